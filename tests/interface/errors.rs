//! Each kind of bad input, with the place and the words of its error.

use satchel_smt::ErrorKind::{self, Name, Sort, State, Syntax, Unsupported};
use satchel_smt::{Error, Solver};

const NAMES: &str = "(declare-const x Int) (declare-const B (Bag Int)) (declare-fun f (Int) Int)
    (declare-datatype Option (par (T) ((none) (some (it T)))))";

fn error(script: &str) -> Error {
    let mut solver = Solver::new();
    solver.run(NAMES).unwrap();
    solver.run(script).expect_err(script)
}

/// The script has a `^` before the place of the error.
const ERRORS: &[(&str, ErrorKind, &str)] = &[
    ("^)", Syntax, "`)` closes nothing"),
    ("^(assert (= x 1)", Syntax, "the input ends with 1 `)` missing from this command"),
    ("(echo ^\"hi)", Syntax, "the input ends inside this string"),
    ("(assert (= x ^1x))", Syntax, "malformed number `1x`"),
    ("(echo ^\u{201C}hi\u{201D})", Syntax, "unexpected curly quote (U+201C)"),
    ("(assert^\u{A0}true)", Syntax, "unexpected non-breaking space (U+00A0)"),
    ("(declare-const caf^é Int)", Syntax, "unexpected character `é` (U+00E9)"),
    ("^check-sat", Syntax, "expected a command in parentheses, found `check-sat`"),
    ("^(assert)", Syntax, "expected `(assert term)`, found `(assert)`"),
    ("(assert (let (^(y)) y))", Syntax, "expected `(name term)`, found `(y)`"),
    ("(set-option :print-success ^yes)", Syntax, "expected `true` or `false`, found `yes`"),
    ("(^chek-sat)", Name, "unknown command `chek-sat`"),
    ("(assert\n  (= 0 (^bag.crad B)))", Name, "unknown symbol `bag.crad`"),
    ("(declare-const y ^int)", Name, "unknown sort `int`"),
    ("(declare-const ^x Int)", Name, "`x` is already declared"),
    ("(assert (forall ((y Int) (^y Int)) true))", Name, "`y` is bound twice"),
    ("(define-fun g ((y Int)) Int (^g y))", Name, "unknown symbol `g`"),
    (
        "(assert (forall ((y Int)) (! (> y 0) :named ^n)))",
        Name,
        "a named term has a bound variable",
    ),
    ("(define-tree-language L ((n Int)) ((A (node true A ^C))))", Name, "unknown state `C`"),
    ("(assert ^x)", Sort, "expected Bool, found Int"),
    ("(assert (> x ^true))", Sort, "argument 2 of `>`: expected Int, found Bool"),
    ("(assert (= 0 (f ^0.5)))", Sort, "argument 1 of `f`: expected Int, found Real"),
    ("(assert (= 0 ^(f 1 2)))", Sort, "`f` takes 1 argument, found 2"),
    (
        "(assert (= 0 (set.card ^B)))",
        Sort,
        "argument 1 of `set.card`: expected a set, found (Bag Int)",
    ),
    ("(assert (= B ^bag.empty))", Sort, "the sort of `bag.empty` is ambiguous here"),
    ("(assert (= (some 1) ^none))", Sort, "the sort of `none` is ambiguous here"),
    (
        "(assert (= B ^(as bag.empty (Set Int))))",
        Sort,
        "`bag.empty` cannot have the sort (Set Int)",
    ),
    ("(declare-const y (^Set Int Int))", Sort, "the sort `Set` takes 1 argument(s), found 2"),
    ("(assert (match (some 1) ^((none true))))", Sort, "`match` has no case for `some`"),
    (
        "(declare-datatype ^Loop ((again (next Loop))))",
        Sort,
        "the datatype `Loop` has no finite value",
    ),
    ("(^declare-heap (Int Int))", Unsupported, "unsupported: the command `declare-heap`"),
    ("(define-funs-rec ((g () Int)) ^(1 2))", Syntax, "expected 1 term(s), found `(1 2)`"),
    ("(define-fun-rec g ((y Int)) Int ^(= y (g y)))", Sort, "expected Int, found Bool"),
    (
        "(assert (= 0 (seq.len ^B)))",
        Sort,
        "argument 1 of `seq.len`: expected a sequence, found (Bag Int)",
    ),
    (
        "(assert (= 0 (bag.fold ^f 0 B)))",
        Sort,
        "argument 1 of `bag.fold`: expected a function of two arguments, found (Array Int Int)",
    ),
    ("(assert (= x ^1/0))", Syntax, "expected a term, found `1/0`"),
    (
        "(declare-const y Float32) (assert (^fp.isNaN y))",
        Unsupported,
        "unsupported: the operator `fp.isNaN`",
    ),
    (
        "(declare-sort-parameter X) (assert ^(forall ((y X)) false))",
        Unsupported,
        "unsupported: an assertion with a sort parameter",
    ),
    ("(assert (= 0 (^str.len \"a\")))", Unsupported, "unsupported: the operator `str.len`"),
    ("(declare-const y ^Unicode)", Unsupported, "unsupported: the sort `Unicode`"),
    (
        "(declare-datatype ^D ((leaf) (node (marks (Array D Bool)))))",
        Unsupported,
        "unsupported: a datatype that is recursive through (Array D Bool)",
    ),
    (
        "(declare-datatype ^D ((node (kids (Array Int D)))))",
        Sort,
        "the datatype `D` has no finite value",
    ),
    ("(declare-const ^R RegLan)", Unsupported, "unsupported: variables of sort RegLan"),
    (
        "(declare-datatype ^D ((node (kids (Set D)))))",
        Unsupported,
        "unsupported: a datatype that is recursive through (Set D)",
    ),
    ("^(pop 1)", State, "cannot pop 1 scope(s): 0 open"),
    ("^(get-model)", State, "there is no model: the current assertions have not been checked"),
];

#[test]
fn errors_name_the_place_and_the_fault() {
    for &(marked, kind, message) in ERRORS {
        let before = marked.split('^').next().unwrap();
        let column = 1 + before.rsplit('\n').next().unwrap().chars().count();
        let place = (1 + before.matches('\n').count(), column);
        let error = error(&marked.replace('^', ""));
        assert_eq!((error.message(), error.kind(), error.position()), (message, kind, Some(place)));
    }
}

#[test]
fn errors_come_with_hints_and_the_source() {
    let misspelled = error("(assert (= 0 (bag.crad B)))");
    assert_eq!(misspelled.hint(), Some("did you mean `bag.card`?"));
    assert_eq!(misspelled.excerpt(), Some("(assert (= 0 (bag.crad B)))\n              ^^^^^^^^"));
    assert_eq!(error("(assert (= 0 (set.card B)))").hint(), Some("did you mean `bag.card`?"));
    assert_eq!(error("(declare-const y int)").hint(), Some("did you mean `Int`?"));
    assert_eq!(error("(assert zebra)").hint(), None);
}
