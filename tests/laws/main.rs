//! Every law of `laws/` by itself, against the naive semantics in small worlds. No solver takes part.

mod claim;
mod law;
#[allow(dead_code, reason = "the generated problems use more of it")]
#[path = "../trust/naive/mod.rs"]
mod naive;
mod premises;
#[path = "../trust/sexp.rs"]
mod sexp;
mod trial;
mod values;
mod witnesses;
mod worlds;

use std::collections::BTreeSet;

use law::{Law, library};
use premises::drop_each;
use sexp::Sexp;
use trial::{Tally, confirm, never_missed};

/// Laws with premises that they do not need. These guard a value that is unspecified without them,
/// but alike on both sides because it depends only on its arguments.
const KEPT_ON_PURPOSE: &[(&str, &str)] = &[
    // The cells of every vector and sequence are stated within its bounds alone.
    ("get-ite", "(<= (vec.fst u) i) (< i (vec.end u))"),
    ("nth-ite", "(<= 0 i) (< i (seq.len u))"),
    // Values that agree where they are specified must be shown equal with no more than that.
    ("equal-extended", "(= (@rank a) 0)"),
    ("equal-sequences", "(and (<= 0 i) (< i (seq.len s))) (<= 0 i) (< i (seq.len s))"),
    (
        "equal-vectors",
        "(and (<= (vec.fst v) i) (< i (vec.end v))) (<= (vec.fst v) i) (< i (vec.end v))",
    ),
    // A total that does not exist is unspecified.
    (
        "equal-grand-totals",
        "(@finite ((x X)) (ite (rows x) 1 0)) (@finite ((y Y)) (ite (columns y) 1 0))",
    ),
    (
        "classes-of-a-whole",
        "(@finite ((x X)) (ite (rows x) 1 0)) (@finite ((y Y)) (ite (whole y) 1 0))",
    ),
];

#[test]
fn laws_hold_in_small_worlds() {
    let (laws, mut tally) = (Law::read_all(&library()), Tally::default());
    assert!(!laws.is_empty(), "no law was found");
    let faults: Vec<String> = laws.iter().flat_map(|law| confirm(law, &mut tally).err()).collect();
    let names: BTreeSet<_> = laws.iter().map(|law| &law.name).collect();
    println!("{} laws in {} variants\n{tally}", names.len(), laws.len());
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn laws_need_each_premise() {
    let laws = Law::read_all(&library());
    let mut faults = Vec::new();
    for law in &laws {
        let kept = KEPT_ON_PURPOSE.iter().filter(|kept| kept.0 == law.name);
        let kept: BTreeSet<_> = kept.flat_map(|kept| Sexp::read_all(kept.1)).collect();
        let needless = BTreeSet::from_iter(never_missed(law));
        for premise in needless.symmetric_difference(&kept) {
            let fault = match kept.contains(premise) {
                true => "is listed as needless, but is needed or gone",
                false => "is needless, or the worlds are too poor",
            };
            faults.push(format!("{}: {premise} {fault}", law.name));
        }
    }
    let dropped: usize = laws.iter().map(|law| drop_each(&law.formula).len()).sum();
    println!("{dropped} premises dropped");
    assert!(dropped > 0, "no premise was found");
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

fn fault(parameters: &str, formula: &str) -> String {
    let laws = Law::read_all(&format!("(define-law it ({parameters}) {formula})"));
    laws.iter().find_map(|law| confirm(law, &mut Tally::default()).err()).unwrap_or_default()
}

#[test]
fn laws_that_fail_in_a_corner_are_refuted() {
    for (parameters, formula) in [
        ("(x X)", "(exists ((y X)) (distinct x y))"),
        ("(x X) (y X)", "(or (= x y) (exists ((z X)) (distinct x y z)))"),
        ("(x X)", "(@finite ((y X)) 1)"),
        ("(x N)", "(or (<= x 0) (<= 1 x))"),
        ("(c (Any X))", "(<= (any.card c) (set.card (bag.to_set c)))"),
        ("(r (Row X))", "(=> (< 0 (row.len r)) (= (vec.fst r) 0))"),
        ("(lo Int) (hi Int)", "(= (array.sum (lambda ((i Int)) 1) lo hi) (- hi lo))"),
        ("(lo Int) (hi Int)", "(=> (<= lo hi) (exists ((i Int)) (and (<= lo i) (< i hi))))"),
        ("(v (Vec X))", "(<= (vec.fst v) (vec.end v))"),
        ("(e (Array Int Int)) (k Int)", "(= (@finite ((i Int)) (e (+ i k))) true)"),
    ] {
        assert!(fault(parameters, formula).starts_with("it is false"), "{formula}");
    }
}

#[test]
fn laws_that_rest_on_an_unspecified_value_are_refuted() {
    for (parameters, formula) in [
        ("(x X) (i Int)", "(= (seq.nth (seq.unit x) i) x)"),
        ("(v (Vec X)) (i Int)", "(= (vec.get (vec.slice v i (+ i 1)) i) (vec.get v i))"),
        ("", "(= (set.min (as set.empty (Set Int))) 0)"),
        ("", "(<= (@number ext.bottom) (@number ext.top))"),
        ("(s (Set Int))", "(or (set.is_empty s) (= (set.choose s) (set.min s)))"),
        ("(a (Array Int N)) (i Int)", "(= (array.min a i i) (array.max a i i))"),
        ("(e (Array I Int))", "(<= 0 (@total ((x I)) (abs (e x))))"),
    ] {
        assert!(fault(parameters, formula).starts_with("it is false"), "{formula}");
    }
}

#[test]
fn laws_without_a_value_in_some_world_fail() {
    assert!(fault("(n Int)", "(or (< n 3) (unheard-of n))").starts_with("it cannot be evaluated"));
}

#[test]
fn laws_with_a_needless_premise_are_found_out() {
    let laws = Law::read_all(
        "(define-law it ((a Int) (b Int))
           (=> (and (< 0 a) (<= 0 b)) (distinct a b) (or (< 0 (+ a b)) (= a 0))))",
    );
    let needless: Vec<_> = never_missed(&laws[0]).iter().map(ToString::to_string).collect();
    assert_eq!(needless, ["(distinct a b)", "(= a 0)"]);
}
