//! Proofs of `unsat`: asking for them, and that the checker takes the good ones and no others.

mod asking;
mod damage;
mod soundness;

use satchel_smt::Solver;

/// A paragraph of a file: comments, a script without a check, and a proof.
struct Case {
    title: &'static str,
    script: &'static str,
    proof: &'static str,
}

impl Case {
    /// What follows a key in the comments.
    fn notes(&self, key: &'static str) -> impl Iterator<Item = &'static str> {
        self.script.lines().filter_map(move |line| line.strip_prefix("; ")?.strip_prefix(key))
    }

    /// The pairs of an old and a new text that each give the script a model.
    fn changes(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
        self.notes("twin: ").map(|twin| twin.split_once(" ~> ").unwrap())
    }

    fn twins(&self) -> impl Iterator<Item = String> {
        self.changes().map(|(old, new)| self.script.replace(old, new))
    }
}

fn cases(text: &'static str) -> Vec<Case> {
    let case = |paragraph: &'static str| {
        let (script, proof) = paragraph.split_at(paragraph.find("(proof ").unwrap());
        Case { title: script.lines().next().unwrap(), script, proof: proof.trim_end() }
    };
    text.split("\n\n").map(case).collect()
}

/// Users keep proofs, so these must pass as they stand for as long as their version is read.
fn stored() -> Vec<Case> {
    cases(include_str!("stored.txt"))
}

fn solver_with(script: &str) -> Solver {
    let mut solver = Solver::new();
    solver.run(script).unwrap_or_else(|error| panic!("{error}\n{script}"));
    solver
}

/// The words and parentheses of a text without comments, strings or bars.
fn tokens(text: &str) -> Vec<String> {
    text.replace('(', " ( ").replace(')', " ) ").split_whitespace().map(str::to_owned).collect()
}
