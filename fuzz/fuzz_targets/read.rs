//! Feeds arbitrary bytes to the reader and the sort checker, without solving. No input may panic,
//! every error has a position, and whatever reads as a term prints as text that reads back.

#![no_main]

use std::time::Instant;

use satchel_smt::{ErrorKind, Script, Solver};

const NAMES: &str = "(declare-sort U 0) (declare-const x Int) (declare-const p Bool)
    (declare-const a (Array Int Int)) (declare-const S (Set Int)) (declare-const B (Bag Int))
    (declare-const v (Vec Int)) (declare-const t (Tree Int)) (declare-const w (_ BitVec 4))
    (declare-datatype List (par (T) ((nil) (cons (head T) (tail (List T))))))
    (declare-const l (List Int)) (declare-fun f (Int) Int)
    (define-fun g ((n Int)) Bool (exists ((k Int)) (> (f k) n)))";

fn solver() -> Solver {
    let mut solver = Solver::new();
    // With the deadline past, no check starts; with an engine named, Z3 does not start either.
    solver.set_deadline(Some(Instant::now()));
    solver.set_engine(&["unused"]);
    solver
}

fn read_script(bytes: &[u8]) {
    let (mut solver, mut output) = (solver(), Vec::new());
    let script = Script::new(&mut solver, bytes, &mut output, std::io::sink());
    for error in script.filter_map(Result::err) {
        assert!(error.position().is_some(), "{error}");
    }
    assert!(std::str::from_utf8(&output).is_ok());
}

fn read_term(text: &str) {
    let mut solver = solver();
    solver.run(NAMES).unwrap();
    let Ok(term) = solver.term(text) else { return };
    let Ok(printed) = solver.term_text(term) else { return };
    if let Err(error) = solver.term(&printed) {
        assert_eq!(error.kind(), ErrorKind::Limit, "{printed}: {error}");
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // A script can send its output to a file, in any encoding.
    let letters: Vec<u8> = bytes.iter().copied().filter(|&byte| byte != 0).collect();
    let text = String::from_utf8_lossy(&letters);
    if text.contains("channel") {
        return;
    }
    read_script(bytes);
    // A name given inside the term may hide an operator that the printer uses.
    if !text.contains(":named") {
        read_term(&text);
    }
});
