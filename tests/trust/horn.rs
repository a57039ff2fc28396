//! Random Horn systems over few states, whose verdict is known by listing all that can be derived.

use std::collections::BTreeSet;
use std::fmt::Write;

use fastrand::Rng;
use satchel_smt::{Answer, Solver};

/// A number below 4, and a set of such numbers as its bits.
type State = (i64, u8);
/// A term's text, and its value at the states of a body and an input.
type Term<T> = (String, Box<dyn Fn(&[State], i64) -> T>);

/// The spellings of a set, so that each kind of collection and Spacer get their turn.
#[derive(Clone, Copy)]
enum Sets {
    Finite,
    Arrays,
}

struct Maker {
    rng: Rng,
    sets: Sets,
    atoms: usize,
}

impl Maker {
    fn number(&mut self, depth: u32) -> Term<i64> {
        let (atom, value) = (self.rng.usize(..self.atoms.max(1)), self.rng.i64(0..4));
        match self.rng.u32(..if depth == 0 { 4 } else { 7 }) {
            0 | 1 if self.atoms > 0 => (format!("x{atom}"), Box::new(move |body, _| body[atom].0)),
            2 => ("input".to_owned(), Box::new(|_, input| input)),
            4 | 5 => {
                let ((a, first), (b, second)) = (self.number(depth - 1), self.number(0));
                (
                    format!("(mod (+ {a} {b}) 4)"),
                    Box::new(move |s, i| (first(s, i) + second(s, i)) % 4),
                )
            }
            6 => {
                let ((test, holds), (a, yes), (b, no)) =
                    (self.test(0), self.number(0), self.number(0));
                (
                    format!("(ite {test} {a} {b})"),
                    Box::new(move |s, i| if holds(s, i) { yes(s, i) } else { no(s, i) }),
                )
            }
            _ => (value.to_string(), Box::new(move |_, _| value)),
        }
    }

    fn set(&mut self, depth: u32) -> Term<u8> {
        let atom = self.rng.usize(..self.atoms.max(1));
        if depth > 0 && self.rng.bool() {
            let ((set, bits), (at, place), adds) =
                (self.set(depth - 1), self.number(0), self.rng.u32(..3) > 0);
            let text = match (self.sets, adds) {
                (Sets::Finite, true) => format!("(set.insert {at} {set})"),
                (Sets::Finite, false) => format!("(set.minus {set} (set.singleton {at}))"),
                (Sets::Arrays, _) => format!("(store {set} {at} {adds})"),
            };
            return (
                text,
                Box::new(move |s, i| {
                    bits(s, i) & !(1 << place(s, i)) | u8::from(adds) << place(s, i)
                }),
            );
        }
        match self.sets {
            _ if self.atoms > 0 => (format!("s{atom}"), Box::new(move |body, _| body[atom].1)),
            Sets::Finite => ("(as set.empty S)".to_owned(), Box::new(|_, _| 0)),
            Sets::Arrays => ("((as const S) false)".to_owned(), Box::new(|_, _| 0)),
        }
    }

    fn test(&mut self, depth: u32) -> Term<bool> {
        let ((a, first), (b, second), (set, bits)) =
            (self.number(depth), self.number(0), self.set(0));
        let (text, holds): Term<bool> = match (self.rng.u32(..4), self.sets) {
            (0, _) => (format!("(= {a} {b})"), Box::new(move |s, i| first(s, i) == second(s, i))),
            (1, _) => (format!("(< {a} {b})"), Box::new(move |s, i| first(s, i) < second(s, i))),
            (2, Sets::Finite) => (
                format!("(> (set.card {set}) {a})"),
                Box::new(move |s, i| i64::from(bits(s, i).count_ones()) > first(s, i)),
            ),
            (_, sets) => {
                let text = if let Sets::Finite = sets {
                    format!("(set.member {a} {set})")
                } else {
                    format!("(select {set} {a})")
                };
                (text, Box::new(move |s, i| bits(s, i) >> first(s, i) & 1 == 1))
            }
        };
        if self.rng.u32(..4) > 0 {
            (text, holds)
        } else {
            (format!("(not {text})"), Box::new(move |s, i| !holds(s, i)))
        }
    }
}

struct Clause {
    body: Vec<usize>,
    tests: Vec<Term<bool>>,
    head: Option<(usize, Term<i64>, Term<u8>)>,
}

fn system(seed: u64) -> (String, Vec<Clause>) {
    let (sets, sort) =
        [(Sets::Finite, "(Set Int)"), (Sets::Arrays, "(Array Int Bool)")][seed as usize % 2];
    let mut maker = Maker { rng: Rng::with_seed(seed), sets, atoms: 0 };
    let (predicates, count) = (maker.rng.usize(1..=3), maker.rng.usize(3..=7));
    let (mut text, mut clauses) =
        (format!("(set-logic HORN) (define-sort S () {sort})\n"), Vec::new());
    (0..predicates).for_each(|at| _ = writeln!(text, "(declare-fun P{at} (Int S) Bool)"));
    for number in 0..count {
        maker.atoms = if number == 0 { 0 } else { 1 + usize::from(maker.rng.u32(..5) == 0) };
        let body =
            Vec::from_iter((0..maker.atoms).map(|_| maker.rng.usize(..predicates.min(number))));
        let tests = if number + 1 == count { 2 } else { maker.rng.usize(..=number.min(1)) };
        let tests = Vec::from_iter((0..tests).map(|_| maker.test(1)));
        let derived = if number < predicates { number } else { maker.rng.usize(..predicates) };
        let head = (number + 1 < count).then(|| (derived, maker.number(1), maker.set(2)));
        let atoms = String::from_iter(
            body.iter().enumerate().map(|(at, own)| format!("(P{own} x{at} s{at}) ")),
        );
        let constraints = String::from_iter(tests.iter().map(|test| format!(" {}", test.0)));
        let conclusion = head
            .as_ref()
            .map_or("false".to_owned(), |(at, x, s)| format!("(P{at} {} {})", x.0, s.0));
        _ = writeln!(
            text,
            "(assert (forall ((x0 Int) (s0 S) (x1 Int) (s1 S) (input Int))
               (=> (and {atoms}(<= 0 input) (<= input 3){constraints}) {conclusion})))"
        );
        clauses.push(Clause { body, tests, head });
    }
    (text, clauses)
}

fn derives_false(clauses: &[Clause]) -> bool {
    let mut known = BTreeSet::<(usize, State)>::new();
    loop {
        let before = known.len();
        for Clause { body, tests, head } in clauses {
            let mut bodies = vec![Vec::new()];
            for &predicate in body {
                let states = known.iter().filter(|fact| fact.0 == predicate);
                bodies = states
                    .flat_map(|fact| bodies.iter().map(|own| [&own[..], &[fact.1]].concat()))
                    .collect();
            }
            for (states, input) in
                bodies.iter().flat_map(|own| (0..4).map(move |input| (own, input)))
            {
                if tests.iter().all(|test| test.1(states, input)) {
                    let Some((predicate, number, set)) = head else { return true };
                    known.insert((*predicate, (number.1(states, input), set.1(states, input))));
                }
            }
        }
        if known.len() == before {
            return false;
        }
    }
}

/// `TRUST_SYSTEMS` sets their number.
#[test]
fn horn_systems_get_the_verdicts_that_listing_gives() {
    let (count, mut decided) = (crate::setting("TRUST_SYSTEMS").unwrap_or(60), [0, 0]);
    for seed in 0..count {
        let ((script, clauses), mut solver) = (system(seed), Solver::new());
        let is_unsafe = derives_false(&clauses);
        solver.run(&script).unwrap();
        solver.set_resource_limit(Some(1_000_000));
        match solver.check() {
            Answer::Unknown(_) => continue,
            answer => assert_eq!(answer == Answer::Unsat, is_unsafe, "{script}"),
        }
        decided[usize::from(is_unsafe)] += 1;
    }
    println!("{count} systems: {} safe and {} unsafe were decided", decided[0], decided[1]);
    assert!(
        decided[0] > 0 && decided[1] > 0 && 10 * (decided[0] + decided[1]) >= 8 * count,
        "{decided:?}"
    );
}
