//! A random world, and the naive meaning of the kernel's forms in it.

use fastrand::Rng;

use crate::Solver;
use crate::budget::Budget;
use crate::engine::{Engines, Mode, Verdict};
use crate::hints::Facts;
use crate::lower::{Options, Role};
use crate::rules::{Bench, Lemma, Referee};
use crate::term::{Map, Op, SortId, TermId, Terms};

/// Whatever a world names lies well inside, so both ends stand for all that lies beyond.
pub const WINDOW: std::ops::RangeInclusive<i32> = -3..=7;

const CONSTANTS: [(&str, &str); 12] = [
    ("i", "Int"),
    ("j", "Int"),
    ("n", "Int"),
    ("a", "(Array Int Int)"),
    ("b", "(Array Int Int)"),
    ("s", "(Set Int)"),
    ("r", "(Set Int)"),
    ("x", "(Bag Int)"),
    ("y", "(Bag Int)"),
    ("w", "(Set (_ BitVec 4))"),
    ("t", "(Tree Int)"),
    ("u", "(Tree Int)"),
];

const PRELUDE: &str = "
    (define-fun pos () RegLan (re.at (lambda ((p Int)) (> (select a p) 0))))
    (define-fun low () RegLan (re.at (lambda ((p Int)) (<= (select a p) 0))))
    (define-fun churn ((c (Array Int Int))) (Array Int Int) (store (store (store (store c i 1) j 2) n 0) (- j) (select c n)))
    (define-fun churn4 ((c (Array Int Int))) (Array Int Int) (churn (churn (churn (churn c)))))
        (define-fun-rec zig ((k Int) (v Int)) Int (ite (<= k 0) v (- k (zig (- k 1) (- 1 v)))))
    (define-tree-language Full ((v Int)) ((Any (node (<= v 0) Nil Nil) (node (> v 0) Any Any)) (Nil (empty))))";

fn random_value(rng: &mut Rng, sort: &str, depth: u8) -> String {
    let int =
        |rng: &mut Rng| ["(- 1)", "0", "0", "1", "1", "2", "3", "4"][rng.usize(..8)].to_owned();
    let stop = depth == 0 || rng.u8(..6) == 0;
    let mut smaller = |by: u8| {
        if stop { String::new() } else { random_value(rng, sort, depth.saturating_sub(by)) }
    };
    let (most, half) = (smaller(1), smaller(2));
    match (sort, stop) {
        ("Int", _) => int(rng),
        ("(Array Int Int)", true) => format!("((as const {sort}) {})", rng.u8(..4) / 3),
        ("(Array Int Int)", _) => format!("(store {most} {} {})", int(rng), int(rng)),
        ("(Bag Int)", true) => format!("(as bag.empty {sort})"),
        ("(Bag Int)", _) => format!("(bag.union_disjoint {most} (bag {} {}))", int(rng), int(rng)),
        ("(Tree Int)", true) => format!("(as tree.empty {sort})"),
        ("(Tree Int)", _) => format!("(tree.node {} {most} {half})", int(rng)),
        (_, true) => format!("(as set.empty {sort})"),
        ("(Set Int)", _) => format!("(set.insert {} {most})", int(rng)),
        _ => format!("(set.insert (_ bv{} 4) {most})", rng.u8(..16)),
    }
}

pub struct World {
    pub t: Terms,
    pub facts: Facts,
    pub rng: Rng,
    /// Further formulas that must hold.
    pub claims: Vec<TermId>,
    pub lemmas: usize,
    pub pins: String,
    integers: Vec<TermId>,
    engines: Engines,
}

impl World {
    /// The forms of `formula` are in the kernel, in both polarities.
    pub fn new(formula: &str, seed: u64) -> World {
        let (mut solver, mut rng, mut pins) = (Solver::new(), Rng::with_seed(seed), String::new());
        let words: Vec<&str> = formula.split(['(', ')', ' ']).collect();
        for (name, sort) in CONSTANTS {
            solver.run(&format!("(declare-const {name} {sort})")).unwrap();
            if sort == "Int" || words.contains(&name) || name == "a" && formula.contains("pos") {
                pins += &format!("(= {name} {})", random_value(&mut rng, sort, 3));
            }
        }
        let answers = solver
            .run(&format!("{PRELUDE} (assert (and {pins})) (check-sat) (get-value ({formula}))"))
            .unwrap();
        let is_true = answers.trim_end().ends_with("true))");
        solver
            .run(&format!("(assert {formula}) (assert (not {formula})) (assert (<= (+ i j n) 0))"))
            .unwrap();
        let [pinned, stated, denied, sum] =
            [0, 1, 2, 3].map(|at| solver.stack.assertions[at].formula);
        let (mut t, mut facts) =
            (solver.terms.clone(), Facts::new(Options { name_writes: true, ..Options::default() }));
        facts.recognise(&mut t, &[], &[pinned, stated, denied], &mut |_, _| false);
        let switches = facts.take_in(&mut t, &[], &[pinned, stated, denied]);
        let (claims, integers) = (
            vec![switches[0], switches[if is_true { 1 } else { 2 }]],
            t.args(t.args(sum)[0]).to_vec(),
        );
        World { t, facts, rng, claims, lemmas: 0, pins, integers, engines: Engines::default() }
    }

    pub fn learn(&mut self, rule: impl FnOnce(&mut Terms, &mut Facts) -> Option<Lemma>) {
        if let Some(lemma) = rule(&mut self.t, &mut self.facts) {
            self.lemmas += 1;
            self.facts.learn(&mut self.t, lemma);
        }
    }

    pub fn with_referee<R>(
        &mut self,
        work: impl FnOnce(&mut Terms, &mut Facts, &mut Referee) -> R,
    ) -> R {
        let (bench, budget) = (&mut Bench::default(), &Budget::default());
        work(
            &mut self.t,
            &mut self.facts,
            &mut Referee { bench, engines: &mut self.engines, budget, widths: Vec::new() },
        )
    }

    pub fn number(&mut self, range: std::ops::RangeInclusive<i32>) -> TermId {
        self.t.int(self.rng.i32(range))
    }

    pub fn point(&mut self, sort: SortId) -> TermId {
        match self.rng.usize(..5) {
            _ if sort != SortId::INT => self.t.numeral(self.rng.u8(..16).into(), sort),
            at @ 0..3 => self.integers[at],
            _ => self.number(-1..=4),
        }
    }

    /// Some may be repeated.
    pub fn points(&mut self, sort: SortId) -> Vec<TermId> {
        (0..self.rng.u8(..4)).map(|_| self.point(sort)).collect()
    }

    fn values(&mut self, sort: SortId) -> Vec<TermId> {
        self.t.all_values(sort, 16).unwrap_or_else(|| WINDOW.map(|n| self.t.int(n)).collect())
    }

    /// A term with its forms written out as conjunctions and sums.
    fn written_out(&mut self, term: TermId, done: &mut Map<TermId, TermId>) -> TermId {
        if let Some(&known) = done.get(&term) {
            return known;
        }
        let form = self
            .facts
            .form(term)
            .filter(|&form| matches!(self.t.op(form), Op::Forall | Op::Total | Op::Finite));
        let (op, args) =
            (self.t.op(form.unwrap_or(term)), self.t.args(form.unwrap_or(term)).to_vec());
        let result = match (op, &args[..]) {
            (Op::Forall | Op::Total | Op::Finite, &[x, ref rest @ ..]) => {
                let body =
                    if rest.len() > 1 { self.t.make(op, rest, SortId::BOOL) } else { rest[0] };
                let points = self.values(self.t.sort(x));
                let at = |point| {
                    let instance = self.t.substitute(body, &[(x, point)]);
                    self.written_out(instance, done)
                };
                let parts: Vec<TermId> = points.into_iter().map(at).collect();
                let ends = [parts[0], parts[parts.len() - 1]];
                match op {
                    Op::Forall => self.t.and(&parts),
                    Op::Total => self.t.sum(&parts),
                    _ if self.t.sort(x) != SortId::INT => TermId::TRUE,
                    _ => {
                        let vanish = ends.map(|end| self.t.eq(end, TermId::ZERO));
                        self.t.and(&vanish)
                    }
                }
            }
            (Op::App(symbol), &[element]) if let Some(&image) = self.facts.images.get(&symbol) => {
                let count = self.t.substitute(image.total, &[(image.y, element)]);
                self.written_out(count, done)
            }
            _ => {
                let args: Vec<TermId> =
                    args.iter().map(|&arg| self.written_out(arg, done)).collect();
                if matches!(op, Op::App(symbol) if self.facts.names.role(symbol) != Role::Private && !self.facts.recursion.calls.contains_key(&term))
                {
                    let indices = args.iter().filter(|&&arg| self.t.sort(arg) == SortId::INT);
                    for index in Vec::from_iter(indices.copied()) {
                        let (lo, hi) =
                            (self.t.int(WINDOW.start() - 1), self.t.int(WINDOW.end() + 2));
                        let inside = self.t.within(lo, index, hi);
                        self.claims.push(inside);
                    }
                }
                self.t.simplify(op, &args, self.t.sort(term))
            }
        };
        done.insert(term, result);
        result
    }

    /// Whether the lemmas and claims hold in this world, for some choice of their witnesses.
    pub fn is_consistent(&mut self) -> bool {
        let (mut done, mut engine) = (Map::default(), self.engines.open(Mode::Ground).unwrap());
        for formula in [self.facts.formulas(), self.claims.clone()].concat() {
            let formula = self.written_out(formula, &mut done);
            engine.assert(&self.t, formula).unwrap();
        }
        for claim in self.claims.clone() {
            let claim = self.written_out(claim, &mut done);
            engine.assert(&self.t, claim).unwrap();
        }
        engine.check(&self.t, &[], None, &Budget::default()).unwrap() == Verdict::Sat
    }
}
