//! Random objectives over unknowns that have few values. Listing those gives the optimum.

use std::time::Duration;

use fastrand::Rng;
use satchel_smt::{Answer, Optimum, Solver};

use crate::grammar::Grammar;
use crate::naive::{Value, World};
use crate::problem::asserted;
use crate::sexp::Sexp;

/// Each unknown, the ways to say that it is small, and how to make its values from three digits.
const UNKNOWNS: [(&str, &[&str], &str); 6] = [
    (
        "s",
        &[
            "(set.subset s (set.range 0 2))",
            "(set.all (lambda ((p Int)) (and (< p 3) (>= (* 2 p) (- 1)))) s)",
        ],
        "(array.indices (store (store (store ((as const (Array Int Bool)) false) 0 (= X 1)) 1 (= Y 1)) 2 (= Z 1)) 0 3)",
    ),
    (
        "t",
        &[
            "(set.subset t (set.insert (- 1) 1 (set.singleton 5)))",
            "(= (set.union t (set.singleton 1)) (set.insert 1 (set.inter t (set.singleton 5))))",
        ],
        "(set.insert (ite (= X 1) 1 9) (ite (= Y 1) 5 9) (ite (= Z 1) (- 1) 9) (as set.empty (Set Int)))",
    ),
    (
        "b",
        &["(bag.subbag b (bag.union_disjoint (bag 1 2) (bag 2 2)))"],
        "(bag.union_disjoint (bag 1 X) (bag 2 Y))",
    ),
    (
        "a",
        &[
            "(forall ((p Int)) (=> (and (<= 0 p) (< p 3)) (<= 0 (select a p) 2)))",
            "(bag.subbag (array.bagof a 0 3) (bag.union_disjoint (bag 0 2) (bag 1 1) (bag 2 3)))",
        ],
        "(store (store (store ((as const (Array Int Int)) 0) 0 X) 1 Y) 2 Z)",
    ),
    (
        "q",
        &[
            "(and (<= (seq.len q) 2) (bag.all (lambda ((p Int)) (or (= p 0) (= p 2))) (seq.bagof q)))",
        ],
        "(seq.extract (seq.++ (seq.unit X) (seq.unit Y)) 0 Z)",
    ),
    ("n", &["(<= 0 n 2)", "(= n 2)", "(or (= n 0) (= (* 2 n) 4))"], "X"),
];

fn values(world: &World, (name, template): (&str, &str), premise: &Sexp) -> Vec<Value> {
    let mut found = Vec::from_iter((0..27).map(|digits| {
        let [x, y, z] = [digits % 3, digits / 3 % 3, digits / 9].map(|own| own.to_string());
        let text = template.replace('X', &x).replace('Y', &y).replace('Z', &z);
        let text = if name == "t" { format!("(set.minus {text} (set.singleton 9))") } else { text };
        world.evaluate(&Sexp::read(&text)).unwrap().0
    }));
    found.sort();
    found.dedup();
    found.retain(|value| {
        let mut world = world.clone();
        world.values.insert(name.into(), value.clone());
        world.evaluate(premise).unwrap().0 == Value::Bool(true)
    });
    found
}

/// A script, its objectives, and their best values if it has a model. `None` if listing is too much.
fn problem(grammar: &Grammar, rng: &mut Rng) -> Option<(String, [Sexp; 2], Option<[i128; 2]>)> {
    let mut draw = |start: &str| grammar.expand(&Sexp::atom(start), rng.usize(2..=4), rng);
    let (mut formulas, objectives) =
        (vec![draw("$Bool"), draw("$Bool")], ["$Measure"; 2].map(draw));
    let mut worlds = vec![World {
        values: Default::default(),
        definitions: Default::default(),
        size: None,
        loose_integers: vec![Value::Int(0)],
        loose_elements: Vec::new(),
        universe: Value::Bag(Default::default()),
        is_universe_given: false,
    }];
    let mut premises = Vec::new();
    for (name, ways, template) in UNKNOWNS {
        if formulas.iter().chain(&objectives).any(|own| own.mentions(name)) {
            premises.push(Sexp::read(rng.choice(ways)?));
            let values = values(&worlds[0], (name, template), premises.last()?);
            (worlds.len() * values.len() <= 700).then_some(())?;
            let with = |(world, value): (&World, &Value)| {
                let mut world = world.clone();
                world.values.insert(name.into(), value.clone());
                world
            };
            let pairs = worlds.iter().flat_map(|world| values.iter().map(move |own| (world, own)));
            worlds = pairs.map(with).collect();
        }
    }
    let mut best = None;
    for world in worlds {
        let exact = |term| world.evaluate(term).ok().filter(|own| !own.1).map(|own| own.0);
        if exact(&formulas[0])? == Value::Bool(true) && exact(&formulas[1])? == Value::Bool(true) {
            let (Value::Int(first), Value::Int(second)) =
                (exact(&objectives[0])?, exact(&objectives[1])?)
            else {
                return None;
            };
            best = best.max(Some([first, -second]));
        }
    }
    formulas.extend(premises);
    rng.shuffle(&mut formulas);
    let script = String::from_iter(grammar.commands.iter().map(|own| format!("{own}\n")));
    Some((script + &asserted(&formulas), objectives, best.map(|[first, second]| [first, -second])))
}

/// Panics at a wrong answer or a rejected proof. Gives how many optima were compared, how many plain checks were
/// answered by writing out, how many refutations were asked for a proof, and how many had one.
pub fn run(seeds: std::ops::Range<u64>, timeout: Duration) -> [usize; 4] {
    let (grammar, mut counts) = (Grammar::of(&["small"]), [0; 4]);
    for seed in seeds {
        let Some((script, [first, second], best)) = problem(&grammar, &mut Rng::with_seed(seed))
        else {
            continue;
        };
        let solver = |more: &str| {
            let mut solver = Solver::new();
            solver.set_timeout(Some(timeout));
            solver.run(&format!("{script}{more}")).unwrap();
            (solver.check(), solver, format!("seed {seed}:\n{script}{more}"))
        };
        let (answer, optimised, context) =
            solver(&format!("(maximize {first}) (minimize {second})"));
        if let Answer::Unknown(reason) = answer {
            println!("{reason} for {context}");
        } else {
            let exactly = |own: i128| Optimum::Exactly(satchel_smt::Value::Int(own.into()));
            let found = (answer == Answer::Sat).then(|| optimised.objectives().unwrap());
            assert_eq!(found, best.map(|own| Vec::from(own.map(exactly))), "{context}");
            counts[0] += 1;
        }
        // In a fresh solver, writing out has the first turn.
        let most = Value::Int(best.unwrap_or_default()[0]).text(&Sexp::atom("Int"), 1);
        for (order, wrong) in [(">", Answer::Sat), (">=", Answer::Unsat)] {
            let (answer, mut plain, context) =
                solver(&format!("(assert ({order} {first} {most}))"));
            assert_ne!(answer, if best.is_some() { wrong } else { Answer::Sat }, "{context}");
            let is_written = plain.statistics().contains(&("answered-by-known-sizes", 1));
            counts[1] += usize::from(is_written);
            if is_written && answer == Answer::Unsat {
                let holes = plain.proof().and_then(|proof| plain.check_proof(&proof, &[]));
                let is_rejected =
                    |error: &satchel_smt::Error| error.kind() != satchel_smt::ErrorKind::Limit;
                assert!(!holes.as_ref().is_err_and(is_rejected), "{holes:?} for {context}");
                counts[2] += 1;
                match holes {
                    Ok(holes) if holes.is_empty() => counts[3] += 1,
                    _ => println!("{holes:?} for {context}"),
                }
            }
        }
    }
    counts
}
