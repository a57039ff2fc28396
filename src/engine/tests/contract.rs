//! What every engine promises, played on the linked Z3 and on real solvers over a pipe.

use super::{Bench, Mode};

/// Within what Z3 and Yices both decide.
const COMMON: &[(Mode, &str)] = &[
    (
        Mode::Ground,
        r#"(declare-consts x y unused Int) (declare-consts r Real) (declare-fun f (Int Int) Int)
        (assert (= (+ x y) 100000000000000000000000)) (assert (= (- y) 7))
        (assert (= (* 3.0 r) (to_real y))) (assert (= (f y 1) 5)) (assert (= (f 0 0) (abs y)))
        (check sat)
        (values (x "100000000000000000000007") (r "-7/3") ((div y 2) "-4") ((mod y 2) "1")
                ((f (- 7) 1) "5") ((f 0 0) "7") ((ite (< x y) 1 (f y 1)) "5") ((to_int r) "-3")
                ((is_int r) "false") ((xor (<= x y) (distinct x y 0)) "true") ((- unused unused) "0"))"#,
    ),
    (
        Mode::Ground,
        r#"(declare-consts x Int) (declare-consts p q s Bool)
        (assert (=> p (< x 0))) (assert (or q (> x 0)))
        (check unsat p s (not q)) (core p (not q))
        (push) (assert (= x 4)) (push) (push) (assert p) (check unsat) (core) (pop) (pop)
        (check sat) (pop) (values (x "4"))
        (push) (assert (= x 5)) (pop) (assert (= x 6)) (push) (check sat) (values (x "6"))"#,
    ),
    (
        Mode::Ground,
        r#"(declare-consts b (_ BitVec 8)) (assert (= (bvmul b #x03) #x01)) (check sat)
        (values (b "171") ((concat b #b1) "343") (((_ extract 3 0) b) "11") ((bvnot b) "84")
                (((_ sign_extend 1) b) "427") (((_ zero_extend 1) b) "171") ((bvneg b) "85")
                (((_ repeat 2) b) "43947") (((_ rotate_left 1) b) "87") (((_ rotate_right 1) b) "213")
                ((bvand b #x0f) "11") ((bvor b #x0f) "175") ((bvxor b #x0f) "164")
                ((bvadd b b) "86") ((bvsub b #x01) "170") ((bvudiv b #x10) "10") ((bvurem b #x10) "11")
                ((bvsdiv b #x10) "251") ((bvsrem b #x10) "251") ((bvsmod b #x10) "11")
                ((bvshl b #x01) "86") ((bvlshr b #x01) "85") ((bvashr b #x01) "213")
                ((bvule b b) "true") ((bvult b b) "false") ((bvsle b #x00) "true") ((bvslt b b) "false"))"#,
    ),
    // Literals stay distinct when the scope that first had them is gone.
    (
        Mode::Ground,
        r##"(declare-consts s t String)
        (push) (assert (= s "a" "b")) (check unsat) (pop)
        (assert (= s "a")) (push) (assert (= s "b")) (check unsat) (pop)
        (assert (distinct t s "b")) (check sat)
        (values (s "'a'") (t "'#0'") ("new" "'new'") ((= s "newer") "false") ((= "x" "y") "false"))
        (values (t "'#0'") ((= t "#0") "true"))"##,
    ),
    // Other elements get the lowest free numbers, and keep them.
    (
        Mode::Ground,
        r#"(declare-sort U 0) (declare-consts a b c d U) (declare-consts S T (Set Int))
        (declare-consts A B (Array Int Int)) (declare-fun g (U) U)
        (assert (= a (as @U_1 U))) (assert (distinct a b c)) (assert (= d (g a) c))
        (assert (distinct S T)) (assert (= A B))
        (check sat)
        (values (b "0") (a "1") (c "2") (T "0") (S "1") (A "0") (B "0"))
        (values ((g a) "2") ((g (as @U_1 U)) "2") ((= b (as @U_0 U)) "true") ((as @U_7 U) "7") (d "2"))"#,
    ),
    (
        Mode::Quantified,
        r#"(declare-consts a b (Array Int Int)) (declare-consts i Int)
        (assert (= b (store a i 3))) (assert (= (select a 1) 4))
        (push) (assert (= a b)) (assert (= i 1)) (check unsat) (pop)
        (assert (distinct (select b 1) 4)) (check sat) (values (i "1") ((select b 1) "3"))"#,
    ),
];

const BEYOND_YICES: &[(Mode, &str)] = &[
    (
        Mode::Ground,
        r#"(declare-datatypes ((Rose 0) (Forest 0))
          (((rose (name String) (tags (Set Int)) (children Forest))) ((nil) (cons (hd Rose) (tl Forest)))))
        (declare-consts r Rose) (declare-consts S (Set Int))
        (push) (assert (= (children r) (cons r nil))) (check unsat) (pop)
        (assert (= (children r) (cons (rose "leaf" S nil) nil)))
        (assert (= (name r) "root")) (assert (distinct S (tags r))) (check sat)
        (values (S "0") (r "c0('root' 1 c1(c0('leaf' 0 c0()) c0()))") (((_ is nil) (children r)) "false"))"#,
    ),
    // The engine begins with linear arithmetic and outgrows it.
    (
        Mode::Ground,
        r#"(declare-consts x y Int) (declare-consts b (_ BitVec 4))
        (assert (< 1 x y)) (push) (assert (< y 20)) (check sat)
        (assert (= (* x y) 35)) (assert (= b ((_ int2bv 4) (+ x 16)))) (check sat)
        (values (x "5") (y "7") ((bv2nat b) "5")) (pop) (assert (> y 20)) (check sat)"#,
    ),
    (
        Mode::Quantified,
        r#"(declare-datatypes ((Node 0)) (((leaf) (node (next (Array Int Bool))))))
        (declare-consts n Node) (declare-consts a b c (Array Bool Bool)) (declare-consts m (Array Int Int))
        (assert (= m (store ((as const (Array Int Int)) 1) 2 3)))
        (assert ((_ is node) n)) (assert (select (next n) 0))
        (check sat) (values (m "[1 2:3]") ((select (next n) 0) "true"))
        (assert (distinct a b c)) (assert (and (select a true) (select b true) (select c true)))
        (check unsat)"#,
    ),
    (
        Mode::Quantified,
        r#"(declare-fun f (Int) Int) (declare-consts a b (Array Int Int)) (declare-consts k Int)
        (assert (forall ((x Int)) (! (> (f x) x) :pattern ((f x)))))
        (assert (= b ((_ map f) a) (lambda ((x Int)) (* 2 x))))
        (assert (exists ((x Int)) (>= (select a x) (+ x x)))) (check unsat)"#,
    ),
];

fn play_all(command: &[&str], transcripts: &[(Mode, &str)]) {
    // One bench for all, so that each engine inherits a used solver.
    let mut bench = Bench::new(command);
    let (mark, level) = (bench.terms.mark(), bench.names.level());
    for &(mode, transcript) in transcripts.iter().chain(transcripts) {
        drop(bench.play(mode, transcript));
        bench.names.restore(level);
        bench.names.forget();
        bench.terms.truncate(mark);
        bench.engines.forget();
    }
    // One engine for many scopes, whose ids are given to other terms each time.
    let mut live = bench.play(Mode::Ground, "(declare-consts k Int) (assert (= k 7))");
    let (mark, level) = (bench.terms.mark(), bench.names.level());
    for (sort, fact, value) in [("Int", "(= v (+ k 1))", "8"), ("Bool", "(= v (> k 1))", "true")] {
        let scope = format!("(push) (declare-consts v {sort}) (assert {fact}) (check sat)");
        bench.go_on(&mut *live, &format!(r#"{scope} (values (v "{value}")) (pop)"#));
        bench.names.restore(level);
        bench.terms.truncate(mark);
        bench.engines.truncate(&bench.terms);
    }
    // Written out, this term has 2^200 nodes.
    let doubling = "(let ((x (f x x))) ".repeat(200) + "x" + &")".repeat(200);
    let mut first = bench.play(
        Mode::Ground,
        &format!(
            r#"(declare-consts x Int) (declare-fun f (Int Int) Int)
            (assert (= x 1 (f 1 1))) (assert (> {doubling} 0)) (check sat)"#
        ),
    );
    bench.play(Mode::Ground, r#"(assert (= x 2)) (check sat) (values (x "2"))"#);
    bench.go_on(&mut *first, &format!(r#"(values (x "1") ({doubling} "1"))"#));
}

#[test]
fn linked_z3_keeps_the_contract() {
    play_all(&[], &[COMMON, BEYOND_YICES].concat());
}

#[test]
#[ignore = "needs z3 on PATH"]
fn installed_z3_keeps_the_contract() {
    play_all(&["z3", "-in"], &[COMMON, BEYOND_YICES].concat());
}

#[test]
#[ignore = "needs yices-smt2 on PATH"]
fn installed_yices_keeps_the_contract() {
    play_all(&["yices-smt2", "--incremental"], COMMON);
}
