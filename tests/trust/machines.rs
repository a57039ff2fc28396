//! Random state machines, unrolled for many steps in the ways that front ends write them. They are so
//! small that listing their states gives the verdict.

use std::collections::HashSet;
use std::time::Duration;

use fastrand::Rng;
use satchel_smt::{Answer, Solver};

/// Two sets and a ledger over the indices 0 to 2, and a counter.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    a: u8,
    b: u8,
    m: [i32; 3],
    c: i32,
}

const VARIABLES: [(&str, &str); 4] =
    [("a", "(Set Int)"), ("b", "(Set Int)"), ("m", "(Array Int Int)"), ("c", "Int")];

const START: State = State { a: 0b111, b: 0, m: [2, 0, 0], c: 0 };
const STARTED: [&str; 4] = [
    "(= ?a (set.insert 0 1 (set.singleton 2)))",
    "(= ?b (as set.empty (Set Int)))",
    "(= ?m (store ((as const (Array Int Int)) 0) 0 2))",
    "(= ?c 0)",
];

/// Of a state and the input `?x`.
type Condition = (&'static str, fn(State, usize) -> bool);

const GUARDS: [Condition; 6] = [
    ("(set.member ?x ?a)", |s, x| s.a >> x & 1 == 1),
    ("(set.member ?x ?b)", |s, x| s.b >> x & 1 == 1),
    ("(not (set.member ?x ?b))", |s, x| s.b >> x & 1 == 0),
    ("(> (select ?m ?x) 0)", |s, x| s.m[x] > 0),
    ("(< ?c 2)", |s, _| s.c < 2),
    ("(> ?c 0)", |s, _| s.c > 0),
];

const CLAIMS: [Condition; 8] = [
    ("(= (+ (set.card ?a) (set.card ?b)) 3)", |s, _| s.a.count_ones() + s.b.count_ones() == 3),
    ("(<= (set.card ?b) ?c)", |s, _| s.b.count_ones() as i32 <= s.c),
    ("(= (set.card ?b) ?c)", |s, _| s.b.count_ones() as i32 == s.c),
    ("(array.has_sum ?m (- 2 ?c))", |s, _| s.m.iter().sum::<i32>() == 2 - s.c),
    ("(>= (select ?m ?x) 0)", |s, x| s.m[x] >= 0),
    ("(not (and (set.member ?x ?a) (set.member ?x ?b)))", |s, x| (s.a & s.b) >> x & 1 == 0),
    ("(<= ?c 3)", |s, _| s.c <= 3),
    ("(>= ?c 0)", |s, _| s.c >= 0),
];

/// The new value of each variable, where it changes.
type Effect = ([&'static str; 4], fn(&mut State, usize));

const WITHOUT_A: &str = "(set.minus ?a (set.singleton ?x))";
const WITHOUT_B: &str = "(set.minus ?b (set.singleton ?x))";

const EFFECTS: [Effect; 7] = [
    ([WITHOUT_A, "(set.insert ?x ?b)", "", "(+ ?c 1)"], |s, x| {
        (s.a, s.b, s.c) = (s.a & !(1 << x), s.b | 1 << x, s.c + 1)
    }),
    (["(set.insert ?x ?a)", WITHOUT_B, "", "(- ?c 1)"], |s, x| {
        (s.a, s.b, s.c) = (s.a | 1 << x, s.b & !(1 << x), s.c - 1)
    }),
    ([WITHOUT_A, "(set.insert ?x ?b)", "", ""], |s, x| {
        (s.a, s.b) = (s.a & !(1 << x), s.b | 1 << x)
    }),
    (["", WITHOUT_B, "", ""], |s, x| s.b &= !(1 << x)),
    (["?b", "?a", "", ""], |s, _| (s.a, s.b) = (s.b, s.a)),
    (["", "", "(store ?m ?x (- (select ?m ?x) 1))", "(+ ?c 1)"], |s, x| {
        (s.m[x], s.c) = (s.m[x] - 1, s.c + 1)
    }),
    (["", "", "", "?x"], |s, x| s.c = x as i32),
];

type Action = (Condition, Effect);

fn at(text: &str, step: usize) -> String {
    ["a", "b", "m", "c", "x", "op"].iter().fold(text.to_owned(), |text, name| {
        text.replace(&format!("?{name}"), &format!("{name}_{step}"))
    })
}

fn step_formulas(actions: &[Action], step: usize, style: u8) -> Vec<String> {
    let value = |effect: &Effect, variable: usize| match effect.0[variable] {
        "" => format!("{}_{step}", VARIABLES[variable].0),
        text => at(text, step),
    };
    let still: Effect = ([""; 4], |_, _| {});
    let is_next = |variable: usize, value: &str| {
        format!("(= {}_{} {value})", VARIABLES[variable].0, step + 1)
    };
    let moves = |effect: &Effect| {
        format!(
            "(and {})",
            String::from_iter((0..4).map(|each| is_next(each, &value(effect, each))))
        )
    };
    let chosen = Vec::from_iter(
        actions
            .iter()
            .zip(0..)
            .map(|((guard, _), op)| at(&format!("(and (= ?op {op}) {})", guard.0), step)),
    );
    let cases = chosen.iter().zip(actions).map(|(when, (_, effect))| (when, effect));
    match style {
        0 => vec![format!(
            "(or {} {})",
            String::from_iter(
                cases.map(|(when, effect)| format!("(and {when} {})", moves(effect)))
            ),
            moves(&still)
        )],
        1 => {
            let otherwise = format!("(=> (not (or false {})) {})", chosen.concat(), moves(&still));
            cases
                .map(|(when, effect)| format!("(=> {when} {})", moves(effect)))
                .chain([otherwise])
                .collect()
        }
        _ => {
            let nested = |each| {
                cases.clone().fold(value(&still, each), |rest, (when, effect)| {
                    format!("(ite {when} {} {rest})", value(effect, each))
                })
            };
            (0..4).map(|each| is_next(each, &nested(each))).collect()
        }
    }
}

/// A script, and whether it has a model.
fn machine(rng: &mut Rng) -> (String, bool) {
    let action = |rng: &mut Rng| {
        // A guard often suits its effect, so that claims often hold.
        let effect = rng.usize(..EFFECTS.len());
        (
            GUARDS[if rng.bool() {
                [0, 1, 0, 1, 4, 3, 5][effect]
            } else {
                rng.usize(..GUARDS.len())
            }],
            EFFECTS[effect],
        )
    };
    let actions = Vec::from_iter((0..rng.u8(1..=2)).map(|_| action(rng)));
    let (steps, style, claim) =
        ([5, 9, 34][rng.usize(..3)], rng.u8(..3), CLAIMS[rng.usize(..CLAIMS.len())]);
    let (odd, odd_action, is_claimed_throughout) =
        (rng.usize(..2 * steps), [action(rng)], rng.u8(..4) == 0);
    let mut formulas = Vec::from_iter(STARTED.map(|fact| at(fact, 0)));
    let (mut declarations, mut states, mut fails, mut denials) =
        (String::new(), HashSet::from([START]), false, String::new());
    for step in 0..=steps {
        for (name, sort) in VARIABLES.into_iter().chain([("x", "Int"), ("y", "Int"), ("op", "Int")])
        {
            declarations += &format!("(declare-const {name}_{step} {sort})\n");
        }
        if is_claimed_throughout || step == steps {
            fails |= states.iter().any(|&state| (0..3).any(|x| !claim.1(state, x)));
            denials +=
                &at(&format!("(and (<= 0 ?x 2) (not {}))", claim.0), step).replace("x_", "y_");
        }
        if step < steps {
            let actions = if step == odd { &odd_action[..] } else { &actions };
            formulas.extend(
                step_formulas(actions, step, style).into_iter().chain([at("(<= 0 ?x 2)", step)]),
            );
            for (mut state, x, (guard, effect)) in Vec::from_iter(states.iter().flat_map(|&s| {
                (0..3).flat_map(move |x| actions.iter().map(move |&each| (s, x, each)))
            })) {
                if guard.1(state, x) {
                    effect.1(&mut state, x);
                    states.insert(state);
                }
            }
        }
    }
    formulas.push(if is_claimed_throughout { format!("(or {denials})") } else { denials });
    rng.shuffle(&mut formulas);
    (
        declarations
            + &String::from_iter(formulas.iter().map(|formula| format!("(assert {formula})\n"))),
        fails,
    )
}

/// Panics at a wrong answer. Gives how many were answered, and how many of those were followed cut by cut.
pub fn run(seeds: std::ops::Range<u64>, timeout: Duration) -> (usize, usize) {
    let (mut answered, mut followed) = (0, 0);
    for seed in seeds {
        let (script, has_model) = machine(&mut Rng::with_seed(seed));
        let mut solver = Solver::new();
        solver.set_timeout(Some(timeout));
        solver.run(&script).unwrap();
        match solver.check() {
            Answer::Unknown(reason) => println!("machine {seed}: {reason}"),
            answer => {
                assert_eq!(answer == Answer::Sat, has_model, "machine {seed}:\n{script}");
                answered += 1;
                followed +=
                    usize::from(solver.statistics().iter().any(|&(name, _)| name == "cut-queries"));
            }
        }
    }
    (answered, followed)
}
