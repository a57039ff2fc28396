//! Relations and tables: sizes, closures, cores, and models that are too large to list.

const NAMES: &str = "
    (declare-const A (Relation Int)) (declare-const B (Relation Int))
    (declare-const R (Relation Int Int)) (declare-const S (Relation Int Int))
    (declare-const T (Table Int Int)) (declare-const U (Table Int Int))
    (declare-const M (Bag Int)) (declare-const X (Set Int))";

/// Each line is a formula that holds in every model.
const VALID: &str = "
    (= (set.card (rel.product A B)) (* (set.card A) (set.card B)))
    (= (set.card (rel.transpose R)) (set.card R))
    (= (bag.card ((_ table.project 1) T)) (bag.card T))
    (<= (set.card (rel.join R S)) (* (set.card R) (set.card S)))
    (= (rel.transpose (rel.join R S)) (rel.join (rel.transpose S) (rel.transpose R)))
    (=> (set.subset R S) (set.subset (rel.tclosure R) (rel.tclosure S)))
    (= (rel.tclosure (rel.transpose R)) (rel.transpose (rel.tclosure R)))
    (=> (set.subset (rel.join A R) A) (set.subset (rel.join A (rel.tclosure R)) A))
    (not (set.member 5 (set.comprehension ((i Int)) (<= 0 i 3) (* 2 i))))
    (=> (set.subset (rel.join R R) R) (set.subset (rel.tclosure R) R))
    (= ((_ table.project 0) (table.product T U)) ((_ table.project 2) (table.product U T)))
    (= ((_ table.project 0 2) ((_ table.join 1 1) T T)) ((_ table.project 2 0) ((_ table.join 1 1) T T)))
    (set.member (tuple 1) (set.comprehension ((i Int) (j Int)) (and (<= 0 i 1) (<= 0 j 1)) (tuple (* i j))))";

/// Each line is a formula that has a model.
const SATISFIABLE: &str = "
    (= (bag.card (bag.partition (lambda ((x Int) (y Int)) (= (mod x 2) (mod y 2))) M)) 2)
    (and (set.member 1 X) (set.all (lambda ((x Int)) (set.some (lambda ((y Int)) (= (* 2 y) (- 7 x))) X)) (set.range 1 1)) (set.all (lambda ((y Int)) (set.some (lambda ((x Int)) (< y (* 2 x))) X)) X))
    (distinct (set.card ((_ rel.project 0) R)) (set.card R))
    (distinct ((_ table.project 0) (table.product T U)) ((_ table.project 0) T))
    (and (set.is_empty (as set.universe (Relation Int Int))) (= R S) (not (set.is_empty (rel.product A B))))
    (and (set.member (tuple 0 3) (rel.tclosure R)) (not (set.member (tuple 0 3) (set.union R (rel.join R R)))))
    (and (= (set.card A) (set.card B) 1000000) (= R (rel.product A B)) (> (set.card (rel.transpose R)) 7))";

fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.trim().lines().map(str::trim)
}

#[test]
fn laws_are_proved() {
    for law in lines(VALID) {
        let answer = crate::dialogue(format!("{NAMES} (assert (not {law})) (check-sat)"));
        assert_eq!(answer, "unsat\n", "{law}");
    }
}

#[test]
fn models_are_found_and_read_back() {
    for formula in lines(SATISFIABLE) {
        let output = crate::dialogue(format!("{NAMES} (assert {formula}) (check-sat) (get-model)"));
        let model = output.strip_prefix("sat\n(").and_then(|rest| rest.strip_suffix(")\n"));
        let model = model.unwrap_or_else(|| panic!("{formula}: {output}"));
        let again = crate::dialogue(format!("{model} (check-sat) (get-value ({formula}))"));
        assert!(again.ends_with(" true))\n"), "{formula}: {again}");
    }
}

#[test]
fn a_core_leaves_out_what_is_not_needed() {
    let script = "(set-option :produce-unsat-cores true)
        (assert (! (set.member (tuple 1 2) (rel.join R S)) :named path))
        (assert (! (set.member (tuple 5) A) :named other))
        (assert (! (set.is_empty (rel.transpose S)) :named none))
        (check-sat) (get-unsat-core)";
    assert_eq!(crate::dialogue(format!("{NAMES} {script}")), "unsat\n(path none)\n");
}
