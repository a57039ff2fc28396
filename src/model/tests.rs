//! The evaluator on models that only a search would build: long runs, ramps, cycles and pumps.
//! Its agreement with naive semantics on small values is tested in `tests/trust`.

use std::sync::Arc;

use super::{Evaluator, Fill, Graph, Meaning, Model, Oracle, Step, Tree, Value};
use crate::Solver;
use crate::budget::{Budget, Reason};
use crate::engine::{Engines, Mode, Verdict};
use crate::term::{Int, Op, SortId, TermId, Terms};

const BILLION: i64 = 1_000_000_000;
const DECLARATIONS: &str = "
    (declare-sort U 0) (declare-sort Three 0)
    (declare-datatypes ((Color 0) (List 0) (Nat 0) (Odd 0))
      (((red) (green) (blue)) ((nil) (cons (head Int) (tail List))) ((zero) (next (pred Nat)))
       ((wrap (inner Odd)) (base (number Int)))))
    (declare-const steps (Array Int Int)) (declare-const rising (Array Int Int))
    (declare-const wave (Array Int Int)) (declare-const rows (Array Int (Array Int Int)))
    (declare-const many (Set U)) (declare-const reals (Set Real)) (declare-const heavy (Bag Int))
    (declare-const owners (Array U Int)) (declare-const labels (Array String Int))
    (declare-const wide (Array (_ BitVec 256) Int)) (declare-const pairs (Set (Tuple Int Int)))
    (declare-const chain (Tree Int)) (declare-const same-chain (Tree Int))
    (declare-const full (Tree Int)) (declare-fun f (Int) Int)
    (define-const N Int 1000000000)
    (define-const waves (Seq Int) (seq.of_array wave 0 N)) (define-const odds (Seq Int) (seq.of_array rising 0 N))
    (define-const column (Relation Int) (set.map (lambda ((x Int)) (tuple x)) (set.range 1 3000)))
    (define-fun-rec upto ((a (Array Int Int)) (n Int)) Int
      (ite (<= n 0) 0 (+ (upto a (- n 1)) (select a (- n 1)))))
    (define-fun-rec total ((s (Seq Int))) Int
      (ite (= (seq.len s) 0) 0 (+ (seq.nth s 0) (total (seq.extract s 1 (seq.len s))))))
    (define-fun sorted ((a (Array Int Int)) (lo Int) (hi Int)) Bool
      (forall ((p Int) (q Int)) (=> (and (<= lo p) (<= p q) (< q hi)) (<= (select a p) (select a q)))))
    (define-fun is ((v Int)) RegLan (re.at (lambda ((p Int)) (= (select wave p) v))))
    (define-tree-language Even ((x Int))
      ((E (empty) (node true O Nil)) (O (node true E Nil)) (Nil (empty))))";

fn int(number: i64) -> Value {
    Value::Int(number.into())
}

fn graph(default: Value, runs: Vec<(i64, Fill)>, points: Vec<(Value, Value)>) -> Value {
    let runs = runs.into_iter().map(|(start, fill)| (start.into(), fill)).collect();
    Value::Graph(Arc::new(Graph { default, runs, points }))
}

/// `fill` on `0..BILLION`, and `outside` elsewhere.
fn long(outside: Value, fill: Fill, points: Vec<(Value, Value)>) -> Value {
    graph(outside.clone(), vec![(0, fill), (BILLION, Fill::Same(outside))], points)
}

fn spine(period: usize, times: i64) -> Value {
    let empty = Arc::new(Tree::Empty);
    let step = Step { label: int(2), descends_left: true, sibling: empty.clone() };
    Value::Tree(Arc::new(Tree::Pump {
        path: vec![step; period],
        times: times.into(),
        below: empty,
    }))
}

/// Counts the questions that it is asked.
struct Counting(usize);

impl Oracle for Counting {
    fn satisfiable(&mut self, terms: &mut Terms, formula: TermId) -> Result<bool, Reason> {
        self.0 += 1;
        let mut engine = Engines::default().open(Mode::Quantified)?;
        engine.assert(terms, formula)?;
        match engine.check(terms, &[], None, &Budget::default())? {
            Verdict::Unknown(why) => Err(Reason::Engine(why)),
            verdict => Ok(verdict == Verdict::Sat),
        }
    }
}

struct Fixture {
    solver: Solver,
    model: Model,
    oracle: Counting,
}

impl Fixture {
    fn new() -> Fixture {
        let mut this =
            Fixture { solver: Solver::new(), model: Model::default(), oracle: Counting(0) };
        this.solver.run(DECLARATIONS).unwrap();
        let (yes, no) = (Value::Bool(true), Value::Bool(false));
        let steps = (0..100).map(|n| (n * BILLION, Fill::Same(int(n)))).collect();
        let steps = graph(int(0), steps, vec![]);
        let rising = long(int(0), Fill::Ramp { first: 3.into(), step: 2.into() }, vec![]);
        let half = Value::Real(Arc::new("1/2".parse().unwrap()));
        let pair = |a, b| (Value::Data(0, [int(a), int(b)].into()), yes.clone());
        let full =
            (0..60).fold(Arc::new(Tree::Empty), |t, _| Arc::new(Tree::Node(int(1), t.clone(), t)));
        for (name, value) in [
            ("rows", long(steps.clone(), Fill::Same(rising.clone()), vec![])),
            ("steps", steps),
            ("rising", rising),
            ("wave", long(int(0), Fill::Cycle(vec![int(1), int(-1), int(0)]), vec![])),
            ("many", long(no.clone(), Fill::Same(yes.clone()), vec![(int(5), no.clone())])),
            ("reals", long(no.clone(), Fill::Same(yes.clone()), vec![(half, yes.clone())])),
            (
                "heavy",
                long(int(0), Fill::Cycle(vec![int(BILLION), int(0)]), vec![(int(-1), int(3))]),
            ),
            ("owners", long(int(0), Fill::Ramp { first: 1.into(), step: 1.into() }, vec![])),
            ("labels", long(int(0), Fill::Same(int(2)), vec![(Value::Text("x".into()), int(7))])),
            ("wide", graph(int(1), vec![(100, Fill::Same(int(0)))], vec![(int(200), int(9))])),
            ("pairs", graph(no, vec![], vec![pair(1, 2), pair(-2, 5)])),
            ("chain", spine(2, 3 * BILLION)),
            ("same-chain", spine(3, 2 * BILLION)),
            ("full", Value::Tree(full)),
        ] {
            this.assign(name, Meaning::Value(value));
        }
        let three = this.sort("Three");
        this.model.sizes.insert(three, 3.into());
        this
    }

    fn term(&mut self, text: &str) -> TermId {
        let term = self.solver.term(text).unwrap_or_else(|error| panic!("{text}: {error}"));
        self.solver.id(term).unwrap()
    }

    fn sort(&mut self, text: &str) -> SortId {
        let term = self.term(&format!("(lambda ((x {text})) true)"));
        self.solver.terms.sort(self.solver.terms.args(term)[0])
    }

    fn assign(&mut self, name: &str, meaning: Meaning) {
        let constant = self.term(name);
        let Op::App(symbol) = self.solver.terms.op(constant) else {
            panic!("{name} is not declared")
        };
        self.model.symbols.insert(symbol, meaning);
    }

    fn with<T>(&mut self, work: impl FnOnce(&mut Evaluator) -> T) -> T {
        work(&mut Evaluator::new(&mut self.solver.terms, &self.model, &mut self.oracle))
    }

    fn holds(&mut self, text: &str) -> Result<bool, Reason> {
        let formula = self.term(text);
        self.with(|evaluator| evaluator.first_failure(&[formula])).map(|failure| failure.is_none())
    }

    /// Each line is a formula that is true.
    fn assert_all(&mut self, formulas: &str, asks_oracle: bool) {
        for formula in formulas.lines().map(str::trim).filter(|line| !line.is_empty()) {
            self.oracle.0 = 0;
            assert_eq!(self.holds(formula), Ok(true), "{formula}");
            assert_eq!(self.oracle.0 > 0, asks_oracle, "{formula}");
        }
    }
}

#[test]
fn sweeps_settle_long_runs_without_the_oracle() {
    Fixture::new().assert_all(include_str!("tests/swept.txt"), false);
}

#[test]
fn the_oracle_settles_the_rest() {
    Fixture::new().assert_all(include_str!("tests/consulted.txt"), true);
}

#[test]
fn an_undetermined_operand_counts_only_when_it_matters() {
    let mut fixture = Fixture::new();
    let hard = "(forall ((s (Set Int))) (>= (set.card s) 0))";
    assert!(matches!(fixture.holds(hard), Err(Reason::Incomplete(_))));
    assert_eq!(fixture.holds(&format!("(or {hard} (= N N))")), Ok(true));
    assert_eq!(fixture.holds(&format!("(and {hard} (< N 0))")), Ok(false));
    assert!(fixture.holds(&format!("(and {hard} (= N N))")).is_err());
}

#[test]
fn illegal_models_are_refused() {
    let yes = || Value::Bool(true);
    let falling = Fill::Ramp { first: 5.into(), step: (-1).into() };
    for (name, value) in [
        ("many", graph(Value::Bool(false), vec![(7, Fill::Same(yes()))], vec![])),
        ("reals", long(yes(), Fill::Same(yes()), vec![])),
        ("heavy", graph(int(0), vec![], vec![(int(1), int(-1))])),
        ("heavy", long(int(0), falling, vec![])),
        ("owners", graph(int(0), vec![], vec![(int(-1), int(1))])),
        ("steps", graph(yes(), vec![], vec![])),
    ] {
        let mut fixture = Fixture::new();
        fixture.assign(name, Meaning::Value(value));
        assert!(fixture.holds("true").is_err(), "{name}");
    }
    let mut fixture = Fixture::new();
    assert!(fixture.holds("(= (as @Three_3 Three) (as @Three_0 Three))").is_err());
    let formula = "(set.is_empty (as set.universe (Set U)))";
    assert_eq!(fixture.holds(formula), Ok(false));
    let sort = fixture.sort("(Set U)");
    fixture
        .model
        .unspecified
        .insert((Op::Universe, sort), graph(Value::Bool(false), vec![], vec![]));
    assert!(fixture.holds(formula).is_err());
}

#[test]
fn unspecified_cases_follow_the_model() {
    let mut fixture = Fixture::new();
    let (set, only) = (fixture.sort("(Set Int)"), |value| graph(int(value), vec![], vec![]));
    let by_dividend = graph(int(4), vec![], vec![(int(1), int(8))]);
    fixture.model.unspecified.extend([
        ((Op::Div, SortId::INT), by_dividend),
        ((Op::Choose, set), only(7)),
        ((Op::Min, set), int(6)),
    ]);
    let formulas = "
        (and (= (div 1 0) 8) (= (div 2 0) 4) (= (mod 2 0) 0))
        (= (set.choose (set.range 5 9)) (set.choose (set.range 1 0)) 7)
        (set.member (set.choose (set.range 1 3)) (set.range 1 3))
        (= (set.min (set.range 1 0)) 6)";
    fixture.assert_all(formulas, false);
    fixture.assert_all("(forall ((x Int) (y Int)) (=> (= (* y y) 0) (>= (div x y) 4)))", true);
}

#[test]
fn a_closed_form_stands_in_only_for_a_long_run() {
    let mut fixture = Fixture::new();
    let long = "(= (upto rising N) (* N (+ N 2)))";
    assert!(fixture.holds(long).is_err());
    let call = fixture.term("(upto rising 0)");
    let Op::App(upto) = fixture.solver.terms.op(call) else { panic!("not a call") };
    let form =
        fixture.term("(lambda ((a (Array Int Int)) (n Int)) (ite (= n 2) 99 (array.sum a 0 n)))");
    fixture.model.closed_forms.insert(upto, form);
    fixture.assert_all(&format!("{long}\n(= (upto rising 2) 8)"), false);
}

#[test]
fn an_axiom_counts_as_a_definition_only_if_it_is_one() {
    let with_axioms = |bodies: [&str; 2]| {
        let mut fixture = Fixture::new();
        fixture.solver.run("(declare-fun g (Int) Int)").unwrap();
        let mut claim = String::from("(and (= (f 4) 10)");
        for (name, body) in ["f", "g"].into_iter().zip(bodies) {
            let text = format!("(forall ((n Int)) (= ({name} n) {body}))");
            let (axiom, call) = (fixture.term(&text), fixture.term(&format!("({name} 0)")));
            let Op::App(symbol) = fixture.solver.terms.op(call) else { panic!("not a call") };
            fixture.model.axioms.insert(symbol, axiom);
            claim += &text;
        }
        fixture.holds(&(claim + ")"))
    };
    assert_eq!(with_axioms(["(ite (<= n 0) 0 (+ (g n) (f (- n 1))))", "n"]), Ok(true));
    assert!(with_axioms(["10", "(+ (g n) 1)"]).is_err());
    assert!(with_axioms(["(ite (= n 4) 10 (+ (g n) 1))", "(f n)"]).is_err());
}

#[test]
fn a_decomposition_is_checked() {
    let mut fixture = Fixture::new();
    let star = "(int.star-contains (lambda ((x Int)) (or (= x 3) (= x 5))) 3000000005)";
    let summands = |pairs: [(i64, i64); 2]| pairs.map(|(x, n)| (vec![x.into()], n.into())).to_vec();
    for wrong in [[(3, BILLION), (5, 2)], [(3, BILLION), (1, 5)], [(3, BILLION + 5), (5, -2)]] {
        fixture.model.decompositions = vec![summands(wrong)];
        assert!(fixture.holds(star).is_err());
    }
    fixture.model.decompositions.push(summands([(3, BILLION), (5, 1)]));
    assert_eq!(fixture.holds(star), Ok(true));
}

#[test]
fn rank_inverts_nth() {
    let mut fixture = Fixture::new();
    let finite =
        [("Color", 3), ("(Set Bool)", 4), ("(Array Color Color)", 27), ("(Tuple Three Bool)", 6)];
    let infinite = "Real;String;List;Odd;(Tuple Int U);(Set Int);(Set (Set U));(Bag Bool);\
        (Array Int Color);(Array Bool Int);(Vec Int);(Seq Bool);(Tree Bool);(Tree Int);(Set (_ BitVec 64))";
    let unary = [("Nat", None)];
    let far = Int::from(BILLION).pow(2);
    let sorts = finite.map(|(sort, size)| (sort, size, None)).into_iter();
    let sorts = sorts.chain(unary.map(|(sort, far)| (sort, 20, far)));
    for (text, count, far) in sorts.chain(infinite.split(';').map(|sort| (sort, 40, Some(&far)))) {
        let sort = fixture.sort(text);
        let (model, terms) = (&fixture.model, &fixture.solver.terms);
        for rank in (0..count).map(Int::from).chain(far.cloned()) {
            let value = model.nth(terms, sort, &rank).unwrap_or_else(|| panic!("{text} {rank}"));
            assert_eq!(model.rank(terms, sort, &value), Some(rank), "{text}");
        }
        let ends = finite.iter().any(|sort| sort.0 == text);
        assert_eq!(model.nth(terms, sort, &count.into()).is_none(), ends, "{text}");
    }
}

#[test]
fn values_read_back_and_render() {
    let mut fixture = Fixture::new();
    for (text, shown) in [
        ("rising", "[0..1000000000: (3, 5, 7, ...), else: 0]"),
        ("wave", "[0..1000000000: repeat(1, -1, 0), else: 0]"),
        ("many", "{U#0..U#5, U#6..U#1000000000}"),
        ("reals", "{values 0..1000000000, 1/2}"),
        ("heavy", "{-1×3, 0..1000000000×repeat(1000000000, 0)}"),
        ("owners", "[U#0..U#1000000000: (1, 2, 3, ...), else: 0]"),
        ("labels", "[values 0..1000000000: 2, \"x\": 7, else: 0]"),
        ("pairs", "{(1, 2), (-2, 5)}"),
        ("(bag.union_disjoint (bag 2 3) (bag 5))", "{2×3, 5}"),
        (
            "(vec.of_array steps 7 2000000000)",
            "vec 7..2000000000 [7..1000000000: 0, 1000000000..2000000000: 1]",
        ),
        ("(seq.extract odds 1 3)", "[5, 7, 9]"),
        ("(seq.rev waves)", "seq 0..1000000000 [0..1000000000: repeat(1, 0, -1)]"),
        ("(as seq.empty (Seq U))", "[]"),
        ("(vec.const red 3 1)", "vec 3..1 []"),
        (
            "(tree.node (cons 1 nil) (as tree.empty (Tree List)) (as tree.empty (Tree List)))",
            "node(cons(1, nil), empty, empty)",
        ),
        ("(lambda ((x Int)) (* x x (select wave 0)))", ""),
        ("(lambda ((x Int)) (+ x (select wave x)))", ""),
        (
            "(let ((e (as tree.empty (Tree Int)))) (let ((s (tree.node 1 (tree.node 2 e e) e))) (tree.node 0 s s)))",
            "node(0, #1=node(1, node(2, empty, empty), empty), #1)",
        ),
        ("(lambda ((x Real)) x)", ""),
        ("rows", ""),
        ("wide", ""),
        ("full", ""),
    ] {
        let term = fixture.term(text);
        let (sort, value) =
            (fixture.solver.terms.sort(term), fixture.with(|e| e.value(term)).unwrap());
        let written = fixture.model.to_term(&mut fixture.solver.terms, &value, sort).unwrap();
        let written = crate::smtlib::term_text(&fixture.solver.terms, written);
        assert_eq!(fixture.holds(&format!("(= {text} {written})")), Ok(true), "{text}: {written}");
        if !shown.is_empty() {
            assert_eq!(fixture.model.render(&fixture.solver.terms, &value, sort), shown);
        }
    }
}

#[test]
fn long_chains_of_definitions_are_evaluated() {
    let (mut fixture, length) = (Fixture::new(), 5_000);
    let declare =
        |n| format!("(declare-const a{n} (Array Int Int)) (declare-const s{n} (Set Int))");
    fixture.solver.run(&(0..=length).map(declare).collect::<String>()).unwrap();
    for n in 0..length {
        let write = fixture.term(&format!("(store a{n} {n} (+ 1 (select a{n} (- {n} 1))))"));
        fixture.assign(&format!("a{}", n + 1), Meaning::Term(write));
        let insertion = fixture.term(&format!("(set.insert (* 2 {n}) s{n})"));
        fixture.assign(&format!("s{}", n + 1), Meaning::Term(insertion));
    }
    let formula = format!("(= (select a{length} (- {length} 1)) (set.card s{length}) {length})");
    assert_eq!(fixture.holds(&formula), Ok(true));
}

/// Each operator on all operands of three bits: the engine confirms the values, and a sweep with the
/// operands left open finds the same ones.
#[test]
fn bit_vector_operators_agree_with_the_engine() {
    let binary = "concat bvand bvor bvxor bvadd bvsub bvmul bvudiv bvurem bvsdiv bvsrem bvsmod bvshl \
        bvlshr bvashr bvule bvult bvsle bvslt";
    let unary = "bvnot;bvneg;bv2nat;(_ extract 2 1);(_ repeat 2);(_ zero_extend 2);(_ sign_extend 2);\
        (_ rotate_left 4);(_ rotate_right 1)";
    let bodies = binary.split(' ').map(|op| format!("({op} x y)"));
    let bodies = bodies.chain(unary.split(';').map(|op| format!("({op} x)")));
    let mut fixture = Fixture::new();
    for body in bodies.chain(["((_ int2bv 2) (- (bv2nat x) (bv2nat y)))".to_owned()]) {
        let mut equations = Vec::new();
        for (x, y) in (0..64).map(|n| (format!("(_ bv{} 3)", n / 8), format!("(_ bv{} 3)", n % 8)))
        {
            let term = fixture.term(&format!("(let ((x {x}) (y {y})) {body})"));
            let value = fixture.with(|evaluator| evaluator.value(term)).unwrap();
            let terms = &mut fixture.solver.terms;
            let value = super::literal(terms, &value, terms.sort(term));
            equations.push(terms.make(Op::Eq, &[term, value], SortId::BOOL));
            let value = crate::smtlib::term_text(terms, value);
            let by_x = format!("(let ((y {y})) (lambda ((x (_ BitVec 3))) {body}))");
            let by_y = format!("(let ((x {x})) (lambda ((y (_ BitVec 3))) {body}))");
            let tabulated = |array| format!("(ite true {array} {array})");
            let swept = format!(
                "(= {value} (select {} {x}) (select {} {y}))",
                tabulated(by_x),
                tabulated(by_y)
            );
            assert_eq!(fixture.holds(&swept), Ok(true), "{swept}");
        }
        let terms = &mut fixture.solver.terms;
        let all = terms.make(Op::And, &equations, SortId::BOOL);
        let some_differs = terms.make(Op::Not, &[all], SortId::BOOL);
        assert_eq!(fixture.oracle.satisfiable(terms, some_differs), Ok(false), "{body}");
    }
}
