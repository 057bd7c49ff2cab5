//! Grammars in unfriendly surroundings.

/// Takes every name that the expansion might want for itself.
#[allow(dead_code, non_camel_case_types, unused_macros)]
pub mod shadowed {
    use renamed::sdd;

    type Result = u8;
    struct Vec;
    struct Option;
    struct String;
    struct Box;
    struct Some;
    struct None;
    struct Ok;
    struct Err;
    struct Clone;
    struct Default;
    struct usize;
    struct node;
    struct text;
    struct value;
    mod core {}
    mod std {}
    mod rt {}
    mod logos {}
    macro_rules! vec {
        () => {};
    }
    macro_rules! unreachable {
        () => {};
    }

    #[derive(::core::clone::Clone, Debug, PartialEq)]
    struct Tree(u8);
    #[derive(::core::clone::Clone)]
    struct Output(u8);
    #[derive(::core::clone::Clone)]
    struct Token(u8);
    #[derive(Debug)]
    struct Error;
    struct Builder(u8);

    fn run(number: Result) -> Token {
        Token(number)
    }

    sdd! {
        /// Its attribute, context and error types are private.
        pub grammar private;

        context cx: Builder;
        error Error;
        skip " ";
        token num: Token = "[0-9]" => |digit| run(digit.as_bytes()[0] - b'0');

        /// The user's own `Tree`.
        syn tree: Tree for Root;
        #[fold(Output(0), |a, b| Output(a.0 + b.0))]
        syn total: Output for Tree, Value;
        inh base: Result for Tree;

        Root -> Tree? { Tree.base = cx.0; Root.tree = Tree(Tree.total.map_or(0, |total| total.0)); }
        Tree -> Value % "," { Tree.total += Output(Tree.base); }
        Value -> num { Value.total = Output(num.val.0.checked_mul(2).ok_or(Error)?); }
    }

    sdd! {
        /// A second grammar in the module, with the same symbols.
        pub grammar second;

        syn tree: u8 for Root;

        Root -> "x"* { Root.tree = run(1).0; }
    }

    struct Ref;
    struct Document;
    struct At;
    enum Input {
        Word(u8),
    }

    sdd! {
        /// Evaluated on demand, from the user's own tokens, and with a second start symbol.
        pub grammar third;

        start Root, Start;
        error Error;
        tokens Input { word: Token = Input::Word(number) => run(number); }

        #[circular(Tree(0))] syn tree: Tree for Root;
        syn plus(more: Result): Output for Start;
        collection all: ::std::vec::Vec<Ref<Start>> for Root;
        #[copy] inh root: Ref<Root> for Start;

        Root -> Start { Start.root = Root.ref; Root.tree = Tree(Root.all[0]->plus(1).0); }
        Start::One -> word { Start.plus(more) = Output(word.val.0.checked_add(more).ok_or(Error)?); }
        Start -> word1 word2 { forward = |b| b.start_one(word2.val); Start.root->all += Start.ref; }
    }

    #[test]
    fn a_document_has_its_own_names_too() {
        assert_eq!(third::run("", [4, 7].map(|number| (Input::Word(number), 0..0))).unwrap().tree, Tree(8));
    }

    #[test]
    fn the_users_names_keep_their_meaning() {
        assert_eq!(private::run("1, 2", &mut Builder(10)).unwrap().tree, Tree(16));
        let tree = private::parse("4").unwrap();
        assert_eq!(tree.annotate(&mut Builder(0)).unwrap().output().tree, Tree(8));
        assert_eq!(second::run("xx").unwrap().tree, 1);
        assert_eq!(second::parse("x").unwrap().document().output().unwrap().tree, 1);
    }
}

/// A public grammar with public types, used from outside its module.
pub mod exported {
    /// A context.
    #[derive(Debug, Default)]
    pub struct Seen(pub Vec<String>);

    renamed::sdd! {
        /// Non-ASCII names, tokens and input.
        pub grammar größe;

        context gesehen: Seen;
        error String;
        skip r"\s+";
        token wört = r"\p{Greek}+";
        syn länge: Vec<usize> for Satz;

        Satz -> "«" wört+ "»" {
            gesehen.0.push(wört.lexeme.concat());
            Satz.länge = wört.lexeme.iter().map(|word| word.chars().count()).collect();
        }
    }
}

#[test]
fn a_grammar_is_used_from_another_module() {
    let mut seen = exported::Seen::default();
    assert_eq!(exported::größe::run("« αβ γ »", &mut seen).unwrap().länge, [2, 1]);
    let error: renamed::Error<String> = exported::größe::parse("« α ж").unwrap_err();
    assert_eq!(error.to_string(), "1:5: expected wört or `»`, found `ж`");
    assert_eq!(seen.0, ["αβγ"]);
}

#[test]
fn a_grammar_in_a_function_sees_the_functions_items() {
    #[derive(Clone, Debug, PartialEq)]
    struct Depth(u8);
    struct Step(u8);

    renamed::sdd! {
        pub grammar inner;

        context step: Step;
        inh above: Depth for N;
        #[copy]
        syn depth: Depth for P, N;

        P -> N { N.above = Depth(0); }
        N -> "(" N1 ")" { N1.above = Depth(N.above.0 + step.0); }
           | "x"        { N.depth = N.above; }
    }

    assert_eq!(inner::run("((x))", &mut Step(3)).unwrap().depth, Depth(6));
}

#[test]
fn a_grammar_can_come_from_a_macro() {
    macro_rules! folding {
        ($name:ident, $ty:ty, $sign:literal, $combine:expr, { $($more:tt)* }) => {
            renamed::sdd! {
                grammar $name;

                context cx: String;
                token num: $ty = "[0-9]+";
                syn val: $ty for E;

                E -> E1 $sign num { let next: $ty = num.val; E.val = $combine(E1.val, next); *cx = format!("{cx}{next}"); }
                $($more)*
            }
        };
    }
    folding!(sum, u8, "+", u8::wrapping_add, { | num { E.val = num.val; cx.push('!'); } });
    folding!(most, i64, "|", i64::max, { | { E.val = -1; } });

    let mut log = String::new();
    assert_eq!(sum::run("1+2+3", &mut log).unwrap().val, 6);
    assert_eq!((most::run("|7|5", &mut log).unwrap().val, log.as_str()), (7, "!2375"));
}
