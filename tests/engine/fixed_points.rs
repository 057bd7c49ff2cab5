//! Fixed points whose rules read different things from one round to the next.

use fastrand::Rng;
use pretty_assertions::assert_eq;
use sdd_runtime::sdd;

sdd! {
    /// `t` is true, `or` and `and` name other gates by number, and `one` is an `or` by an ordinary attribute.
    grammar gates;

    skip " +";
    token num: usize = "[0-9]+";
    token kind = "t" | "or" | "and" | "one";
    inh all: Vec<Ref<Gate>> for Gate;
    #[circular(false)] syn on: bool for Gate;
    syn any: bool for Gate;
    syn on: Vec<bool> for P;

    P -> Gate % ";" { Gate.all = Gate.ref; P.on = Gate.on; }
    Gate::Of -> kind num* {
        Gate.any = num.val.iter().any(|&other| Gate.all[other]->on);
        Gate.on = match kind.lexeme {
            "t" => true,
            "one" => Gate->any,
            "or" => num.val.iter().any(|&other| Gate.all[other]->on),
            _ => num.val.iter().all(|&other| Gate.all[other]->on),
        };
    }
}

type Gate = (&'static str, Vec<usize>);

fn least(gates: &[Gate]) -> Vec<bool> {
    gates.iter().fold(vec![false; gates.len()], |on, _| {
        let gate = |(kind, inputs): &Gate| match *kind {
            "t" => true,
            "and" => inputs.iter().all(|&input| on[input]),
            _ => inputs.iter().any(|&input| on[input]),
        };
        gates.iter().map(gate).collect()
    })
}

fn text(gates: &[Gate]) -> String {
    let gate =
        |(kind, inputs): &Gate| inputs.iter().fold(kind.to_string(), |text, input| format!("{text} {input}"));
    gates.iter().map(gate).collect::<Vec<_>>().join(";")
}

#[test]
fn no_value_justifies_itself_after_an_edit() {
    for seed in 0..1500 {
        let mut rng = Rng::with_seed(seed);
        let count = rng.usize(2..9);
        let random = |rng: &mut Rng| {
            let inputs = (0..rng.u8(1..4)).map(|_| rng.usize(..count)).collect();
            (["t", "or", "or", "one", "one", "and"][rng.usize(..6)], inputs)
        };
        let mut model: Vec<Gate> = (0..count).map(|_| random(&mut rng)).collect();
        let first = text(&model);
        let mut document = gates::parse(&first).unwrap().document();
        let nodes = document.all::<gates::symbols::Gate>();
        for _ in 0..10 {
            let (expected, asked) = (least(&model), rng.usize(..count));
            if rng.bool() {
                let any = model[asked].1.iter().any(|&input| expected[input]);
                assert_eq!(*document.at(nodes[asked]).any().unwrap(), any, "seed {seed}");
            }
            assert_eq!(*document.at(nodes[asked]).on().unwrap(), expected[asked], "seed {seed}");
            if rng.bool() {
                assert_eq!(document.output().unwrap().on, expected, "seed {seed}");
            }
            let (edited, (kind, inputs)) = (rng.usize(..count), random(&mut rng));
            model[edited].0 = kind;
            if rng.bool() {
                document.set_kind(nodes[edited], 0, kind).unwrap();
            } else {
                document.replace(nodes[edited], |b| b.gate_of(kind, inputs.clone())).unwrap();
                model[edited].1 = inputs;
            }
        }
    }
}

#[test]
fn news_that_travels_against_the_order_of_evaluation_takes_linear_time() {
    let count = 12_000;
    let mut model: Vec<Gate> =
        (0..count).map(|gate| ("or", vec![(gate + 1) % count, gate.max(1) - 1])).collect();
    model[0].1[1] = count;
    model[count - 1].1.remove(0);
    model.push(("t", Vec::new()));
    let text = text(&model);
    let document = gates::parse(&text).unwrap().document();
    assert!(document.output().unwrap().on.iter().all(|&on| on));
    assert!(document.rules_run() < 10 * count as u64, "{} rules ran", document.rules_run());
}
