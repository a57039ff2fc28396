//! Feeds arbitrary bytes to the checker of proofs, as a whole file and as the steps of one proof. No input
//! may panic, refute a script that has a model, or leave a name behind.

#![no_main]

use satchel_smt::{ErrorKind, Script, Solver};

const SATISFIABLE: &str = "(declare-sort U 0) (declare-const u U) (declare-const x Int)
    (declare-const a (Array Int Int)) (declare-const S (Set Int)) (declare-const B (Bag U))
    (declare-datatype L ((nil) (cons (hd Int) (tl L))))
    (define-fun-rec f ((l L)) Int (ite ((_ is nil) l) 0 (+ 1 (f (tl l)))))
    (assert (= S (set.singleton x))) (assert (array.has_sum a x)) (assert (= (bag.card B) 2))
    (assert (forall ((i U)) (= i u))) (assert (int.star-contains (lambda ((i Int)) (= i 2)) x))";

fn solver() -> Solver {
    let mut solver = Solver::new();
    // A limit on work, unlike one on time, stops each run of an input at the same place.
    solver.set_resource_limit(Some(200_000));
    solver.run(SATISFIABLE).unwrap();
    solver
}

fn check_file(bytes: &[u8]) {
    let (mut solver, mut output) = (solver(), Vec::new());
    let mut script = Script::new(&mut solver, &b"(check-sat)"[..], &mut output, std::io::sink());
    if script.check_proofs(bytes).is_ok() {
        assert!(script.any(|step| step.is_err()));
    }
}

fn check_steps(steps: &str) {
    let mut solver = solver();
    match solver.check_proof(&format!("(proof :version 1 :check 1 {steps})"), &[]) {
        Ok(holes) => assert!(!holes.is_empty()),
        Err(error) => {
            let is_whole =
                error.kind() == ErrorKind::Limit || error.message().contains("one proof");
            assert!(is_whole || error.position().is_some(), "{error}");
        }
    }
    assert!(solver.term("w").is_err());
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    check_file(bytes);
    check_steps(&String::from_utf8_lossy(bytes));
});
