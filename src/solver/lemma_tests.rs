//! Each kind of lemma holds in random models. A formula is solved, and then its negation, so that
//! lemmas pile up. Then both are dropped and the constants are pinned to random values. Any values
//! are a model of nothing at all, so the search must still say `sat`: only a false lemma can stop it.

use super::Solver;
use super::core::{Outcome, Query};
use super::search::Search;
use crate::budget::Budget;
use crate::lower::{Basis, Names, Options};
use crate::term::{Op, SortId, TermId};

const MODELS: u64 = 8;

const CONSTANTS: [(&str, &str); 13] = [
    ("i", "Int"),
    ("j", "Int"),
    ("n", "Int"),
    ("a", "(Array Int Int)"),
    ("b", "(Array Int Int)"),
    ("s", "(Set Int)"),
    ("r", "(Set Int)"),
    ("q", "(Set Int)"),
    ("x", "(Bag Int)"),
    ("y", "(Bag Int)"),
    ("w", "(Set (_ BitVec 4))"),
    ("t", "(Tree Int)"),
    ("u", "(Tree Int)"),
];

const PRELUDE: &str = "
    (declare-fun f ((Set Int)) Int)
    (define-fun pos () RegLan (re.at (lambda ((p Int)) (> (select a p) 0))))
    (define-fun low () RegLan (re.at (lambda ((p Int)) (<= (select a p) 0))))
    (define-fun churn ((c (Array Int Int))) (Array Int Int) (store (store (store (store c i 1) j 2) n 0) (+ i j) (select c n)))
    (define-fun churn4 ((c (Array Int Int))) (Array Int Int) (churn (churn (churn (churn c)))))
    (define-tree-language Full ((v Int)) ((Any (node (<= v 0) Nil Nil) (node (> v 0) Any Any)) (Nil (empty))))";

/// A formula that makes the solver learn the kinds beside it.
const CASES: &[(&[Basis], &str)] = &[
    (&[Basis::Witness, Basis::Instance], "(and (bag.subbag x y) (bag.member i x) (not (= x y)))"),
    (&[Basis::Choice], "(and (set.member j s) (< (set.min s) (array.max a i n)))"),
    (
        &[Basis::Natural, Basis::Cone],
        "(> (bag.card (bag.inter_min x y)) (- (bag.card x) (bag.count i y)))",
    ),
    (
        &[Basis::Cone],
        "(and (set.member (_ bv3 4) w) (= (set.card w) 13) (set.all (lambda ((e (_ BitVec 4))) (bvugt e #x1)) w))",
    ),
    (
        &[Basis::Range, Basis::Cone],
        "(> (array.count (lambda ((p Int)) (> (select a p) j)) i n) (array.count (lambda ((p Int)) (> (select a p) 0)) i n))",
    ),
    (
        &[Basis::Prefix],
        "(distinct (array.sum a i (+ n 1)) (+ (array.sum a i j) (array.sum a j n) (select a n)))",
    ),
    (&[Basis::Slice], "(and (eqrange a b i j) (distinct (array.sum a i n) (array.sum b i n)))"),
    (
        &[Basis::Slice],
        "(and (forall ((p Int)) (=> (or (< p i) (>= p j)) (= (select a p) (select b p)))) (distinct (array.sum a 0 n) (array.sum b 0 n)))",
    ),
    (
        &[Basis::ReadOverWrite],
        "(> (select (churn4 (churn4 (churn4 (churn4 a)))) (+ n 1)) (+ 2 (abs (select a n)) (abs (select a (+ n 1)))))",
    ),
    (
        &[Basis::Image, Basis::Counted],
        "(and (bag.subbag (array.bagof a i n) x) (not (bag.member (select a j) x)))",
    ),
    (
        &[Basis::Elements],
        "(and (forall ((p Int)) (=> (<= i p j) (<= 0 (select a p) 1))) (> (bag.card (bag.setof (bag.union_max (array.bagof a i j) (array.bagof a i n)))) 2))",
    ),
    (
        &[Basis::Transfer],
        "(and (bag.subbag (array.bagof a i n) (array.bagof b i j)) (> (array.count (lambda ((p Int)) (> (select a p) 0)) i n) (array.count (lambda ((p Int)) (> (select b p) 0)) i j)))",
    ),
    (
        &[Basis::Transfer],
        "(and (= a (store b i j)) (array.has_sum b n) (not (array.has_sum a (+ n j))))",
    ),
    (
        &[Basis::Congruence],
        "(= (array.sum (lambda ((p Int)) (+ (* 4 (select a p)) (* 6 (select b p)))) i n) (+ 1 (* 2 j)))",
    ),
    (
        &[Basis::Cases],
        "(array.has_sum (lambda ((p Int)) (ite (= (select a p) 0) 0 (ite (> (select a p) 0) 3 5))) 7)",
    ),
    (
        &[Basis::Closure],
        "(and (> i 1) (int.star-contains (lambda ((v Int)) (or (= v 10) (= v 13) (= v 17) (= v 22) (= v 29) (= v 31) (= v 37))) (ite (> i 1) 38 39)))",
    ),
    (
        &[Basis::Cone],
        "(and (set.subset s q) (set.subset r q) (< (set.card (set.inter s r)) (- (+ (set.card s) (set.card r)) (set.card q))))",
    ),
    (
        &[Basis::Transfer],
        "(and (bag.subbag (array.bagof a i j) (array.bagof b (- 1) 6)) (> (array.sum (lambda ((p Int)) (- (select a p))) i j) (array.sum (lambda ((p Int)) (- (select b p))) (- 1) 6)))",
    ),
    (&[Basis::Peel], "(and (= (set.card s) 3) (set.all (lambda ((e Int)) (= (* e e e) e)) s))"),
    (&[Basis::Far], "(forall ((p Int)) (=> (> p i) (or (set.member p s) (= (select a p) 1))))"),
    (&[Basis::Star], "(int.star-contains (lambda ((v Int) (z Int)) (and (<= 1 v 2) (= z 1))) i j)"),
    (&[Basis::Extensionality], "(distinct (f s) (f (set.union s r)) (f (set.inter s r)))"),
    (
        &[Basis::Step, Basis::Flow, Basis::Connectivity, Basis::Tree],
        "(and (array.in_re i n (re.++ (re.* low) pos (re.* (re.++ pos low)))) (> n (+ i 3)) (tree.in Full t) (= t (tree.node j u u)) (> (tree.sum u) 1))",
    ),
];

struct Random(u64);

impl Random {
    fn below(&mut self, limit: u64) -> u64 {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) % limit
    }

    fn int(&mut self) -> String {
        ["(- 1)", "0", "0", "1", "1", "2", "3", "5"][self.below(8) as usize].to_owned()
    }

    fn value(&mut self, sort: &str, depth: u64) -> String {
        let stop = depth == 0 || self.below(5) == 0;
        let smaller = |this: &mut Random| this.value(sort, depth - 1);
        match (sort, stop) {
            ("Int", _) => self.int(),
            ("(Array Int Int)", true) => format!("((as const {sort}) {})", self.below(4) / 3),
            ("(Array Int Int)", _) => {
                format!("(store {} {} {})", smaller(self), self.int(), self.int())
            }
            ("(Bag Int)", true) => format!("(as bag.empty {sort})"),
            ("(Bag Int)", _) => format!(
                "(bag.union_disjoint {} (bag {} {}))",
                smaller(self),
                self.int(),
                self.int()
            ),
            ("(Tree Int)", true) => format!("(as tree.empty {sort})"),
            ("(Tree Int)", _) => format!(
                "(tree.node {} {} {})",
                self.int(),
                self.value(sort, depth / 2),
                self.value(sort, depth / 2)
            ),
            (_, true) => format!("(as set.empty {sort})"),
            ("(Set Int)", _) => format!("(set.insert {} {})", self.int(), smaller(self)),
            _ => format!("(set.insert (_ bv{} 4) {})", self.below(16), smaller(self)),
        }
    }
}

/// Parses a formula by asserting it.
fn formula(solver: &mut Solver, text: &str) -> TermId {
    solver.run(&format!("(assert {text})")).unwrap();
    solver.stack.assertions.last().unwrap().formula
}

#[test]
fn lemmas_hold_in_random_models() {
    let budget = Budget::default();
    for &(kinds, text) in CASES {
        let mut solver = Solver::new();
        for (name, sort) in CONSTANTS {
            solver.run(&format!("(declare-const {name} {sort})")).unwrap();
        }
        solver.run(PRELUDE).unwrap();
        let stated = formula(&mut solver, text);
        let denied = solver.terms.make(Op::Not, &[stated], SortId::BOOL);
        let subterms = solver.terms.post_order(&[stated], |_| true);
        let used: Vec<String> = subterms
            .iter()
            .filter_map(|&term| match solver.terms.op(term) {
                Op::App(symbol) => Some(solver.terms.symbol(symbol).name.clone()),
                _ => None,
            })
            .collect();
        for seed in 0..MODELS {
            let mut random = Random(seed);
            let pins = CONSTANTS.iter().filter(|(name, _)| used.iter().any(|other| other == name));
            let pins: String =
                pins.map(|(name, sort)| format!("(= {name} {})", random.value(sort, 3))).collect();
            let pinned = formula(&mut solver, &format!("(and true {pins})"));
            let Solver { terms: t, core, .. } = &mut solver;
            let query = Query { assertions: &[], tracked: &[stated, denied], prefer_small: false };
            let options = Options { name_writes: true, longest_range: None };
            let mut search = Search::new(t, Names::default(), &query, options, &budget);
            for (switch, assertion) in search.switches.clone().into_iter().zip([stated, denied]) {
                (search.switches, search.assertions) = (vec![switch], vec![assertion]);
                _ = search.run(t, core, search.rounds + 40, &budget);
            }
            search.lowering.take_in(t, &[], &[(TermId::TRUE, pinned)]);
            (search.switches, search.assertions) = (Vec::new(), vec![pinned]);
            let outcome = search.run(t, core, search.rounds + 200, &budget);
            assert!(
                matches!(outcome, Ok(Some(Outcome::Sat(_)))),
                "after {text}, no model has {pins}: {:?}",
                outcome.err()
            );
        }
        for kind in kinds {
            assert!(
                solver.core.counters.contains_key(kind.counter()),
                "{text} needed no {kind:?} lemma"
            );
        }
    }
}
