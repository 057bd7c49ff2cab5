//! Valid programs, damaged at random.

use fastrand::Rng;
use pretty_assertions::assert_eq;
use translator::front::{self, Language, Options};
use translator::machine::Assembly;
use translator::opt::Pass;
use translator::source::Source;
use translator::tac::Listing;
use translator::{forms, interpreter, tm};

use crate::support::{briefly, compile, compile_as, optimised, seeds};

/// Deletes, repeats, swaps or replaces a few words and signs.
fn damaged(text: &str, rng: &mut Rng) -> String {
    #[rustfmt::skip]
    const FOREIGN: &[&str] = &[
        "void", "struct", "const", "float", "[]", "{}", "{", "}", "*", "&", "\"s\"", "'", "/*", "(*", "case", "goto",
        "≤", "\n", "0", "-1", "2147483647", "1e999", "main", "end", "param", ":", "record", "function", "SP", "#",
    ];
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let characters: Vec<char> = text.chars().collect();
    let mut words: Vec<String> =
        characters.chunk_by(|&a, &b| is_word(a) && is_word(b)).map(String::from_iter).collect();
    let places: Vec<usize> = (0..words.len()).filter(|&index| words[index] != " ").collect();
    for _ in 0..rng.usize(1..=3) {
        let [here, there] = [(); 2].map(|()| places[rng.usize(..places.len())]);
        // A word in place of a word mostly still parses, and so reaches the rules.
        let alike = |&&index: &&usize| {
            index >= there && words[index].starts_with(is_word) == words[here].starts_with(is_word)
        };
        let like = places.iter().find(alike).map_or(there, |&index| index);
        match rng.u32(..7) {
            0 => words[here].clear(),
            1 => words.swap(here, there),
            2 => words[here] += &format!(" {} ", FOREIGN[rng.usize(..FOREIGN.len())]),
            3 => words[here] = FOREIGN[rng.usize(..FOREIGN.len())].into(),
            _ => words[here] = words[like].clone(),
        }
    }
    words.concat()
}

/// Takes a text through every stage. Gives whether it is valid.
fn survives(text: &str, language: Language, options: Options) -> bool {
    let source = Source::new("damaged", text);
    let _ = front::tokens(&source, language).map_err(|errors| source.render(&errors));
    let mut program = match front::translate(&source, language, options) {
        Ok(program) => program,
        Err(errors) => {
            assert!(source.render(&errors).contains("damaged:"), "{text}");
            return false;
        }
    };
    let tree = front::syntax_tree(&source, language, options).unwrap();
    assert_eq!(tree.map(|tree| (tree.dag(), tree.postfix())).is_some(), language != Language::Tac);
    forms::share_subexpressions(&mut program);
    forms::reuse_temps(&mut program);
    let _ = (forms::quads(&program, 0), forms::triples(&program, 0));
    // The reader refuses ill-formed code, so this checks what the front end let through.
    compile_as(&Listing::new(&program).to_string(), Language::Tac, Options::default());
    let best = optimised(&program, Pass::STANDARD);
    let arguments = vec![3; program.top.params];
    briefly(&arguments, |settings, console| interpreter::run(&program, settings, console));
    let assembly = Assembly::compile(&best, &Default::default());
    briefly(&arguments, |settings, console| assembly.run(settings, console, None));
    if let Ok(tiny) = tm::Program::compile(&program, &Default::default()) {
        briefly(&arguments, |settings, console| tiny.run(settings, console, None));
    }
    true
}

#[test]
fn no_damage_causes_a_panic() {
    let dragon = [
        include_str!("../../samples/edit_distance.dragon"),
        include_str!("../../samples/search_tree.dragon"),
        include_str!("../../samples/matrix.dragon"),
        include_str!("programs/features.dragon"),
    ];
    let listings = dragon.map(|text| Listing::new(&compile(text)).to_string());
    let mut texts = vec![(include_str!("../../samples/collatz.kln"), Language::Klein)];
    texts.extend(dragon.map(|text| (text, Language::Dragon)));
    texts.extend([&listings[0], &listings[3]].map(|text| (text.as_str(), Language::Tac)));
    let (mut valid, mut invalid) = (0, 0);
    for seed in seeds(50) {
        let mut rng = Rng::with_seed(seed);
        for &(text, language) in &texts {
            let mut options = Options::default();
            (options.snippet, options.column_major, options.bounds_check) =
                (rng.bool(), rng.bool(), rng.bool());
            let text = damaged(text, &mut rng);
            let verdict = std::panic::catch_unwind(|| survives(&text, language, options));
            *if verdict.unwrap_or_else(|_| panic!("seed {seed}, {options:?}:\n{text}")) {
                &mut valid
            } else {
                &mut invalid
            } += 1;
        }
    }
    assert!(valid > 0 && invalid > valid, "{valid} valid and {invalid} invalid");
}

#[test]
fn nor_does_damage_to_assembly() {
    let program = compile(include_str!("../../samples/search_tree.dragon"));
    let assembly = Assembly::compile(&program, &Default::default()).to_string();
    let tiny = tm::Program::compile(&program, &Default::default()).unwrap().to_string();
    let mut valid = 0;
    for seed in seeds(50) {
        let mut rng = Rng::with_seed(seed);
        let [assembly, tiny] = [&assembly, &tiny].map(|text| Source::new("damaged", damaged(text, &mut rng)));
        let ran = Assembly::parse(assembly.text(), 16)
            .map(|read| briefly(&[], |settings, console| read.run(settings, console, None)));
        let ran_on_tm = tm::Program::parse(tiny.text())
            .map(|read| briefly(&[], |settings, console| read.run(settings, console, None)));
        for (source, result) in [(assembly, ran), (tiny, ran_on_tm)] {
            match result {
                Ok(_) => valid += 1,
                Err(errors) => assert!(source.render(&errors).contains("damaged:"), "seed {seed}"),
            }
        }
    }
    assert!(valid > 0, "some damage reaches the simulators");
}
