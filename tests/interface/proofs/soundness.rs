//! No proof refutes a script that has a model.

use std::collections::BTreeSet;

use satchel_smt::{Answer, ErrorKind};

use super::{Case, cases, solver_with, stored, tokens};

/// Steps of one row take the same kind of subject, so that a swap often gets as far as a claim.
const KINDRED: [&[&str]; 7] = [
    &["bound", "balance", "residue", "far", "size"],
    &["witness", "least", "instance"],
    &["given", "expand"],
    &["unfold", "solution", "universe"],
    &["combine", "decompose"],
    &["least-member", "greatest-member", "chosen-member", "least-gap"],
    &["endless-rays", "endless-sort"],
];

#[test]
fn stored_proofs_still_pass() {
    for Case { title, script, proof } in stored() {
        let holes = solver_with(script).check_proof(proof, &[]);
        assert!(holes.unwrap_or_else(|error| panic!("{title}: {error}")).is_empty(), "{title}");
    }
}

#[test]
fn stored_proofs_use_every_rule() {
    let used = BTreeSet::from_iter(stored().iter().flat_map(|case| tokens(case.proof)));
    let table = include_str!("../../../src/check/step.rs").lines();
    let rules = table.filter_map(|line| line.trim().strip_prefix("(\"")?.split_once("\", Rule::"));
    let rules = Vec::from_iter(rules.map(|(name, _)| name));
    assert!(rules.len() >= 15, "{rules:?}");
    for rule in rules.into_iter().chain(["claim", "refute", "define", "declare"]) {
        assert!(used.contains(rule), "no stored proof uses {rule}");
    }
}

/// Each would pass, or get past the step at fault, if the checker lacked one side condition.
#[test]
fn forged_proofs_fail_for_their_reasons() {
    let mut faults = Vec::new();
    for case in cases(include_str!("forged.txt")) {
        let mut solver = solver_with(case.script);
        let (answer, reason) = (solver.check(), case.notes("error: ").next().unwrap());
        match solver.check_proof(case.proof, &[]) {
            Err(error) if error.message().contains(reason) && answer == Answer::Sat => {}
            other => {
                let other = other.map_err(|error| error.to_string());
                faults.push(format!("{} {answer}, {other:?}", case.title));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// The position after the term that starts at `start`.
fn end_of(words: &[String], start: usize) -> usize {
    let mut depth = 0;
    let closes = |word: &String| {
        depth += i32::from(word == "(") - i32::from(word == ")");
        depth <= 0
    };
    start + words[start..].iter().position(closes).unwrap() + 1
}

fn is_numbered(word: &str, letter: char) -> bool {
    word.strip_prefix(letter).is_some_and(|rest| rest.parse::<u32>().is_ok())
}

/// The proof with one thing changed. Its labels are `s1`, `s2`, ... and its witnesses `w1`, `w2`, ...
fn mutants(case: &Case) -> BTreeSet<String> {
    let (words, script) = (tokens(case.proof), tokens(case.script));
    let declared = script.windows(2).filter(|pair| pair[0] == "declare-const").map(|pair| &pair[1]);
    let witnesses = words.iter().filter(|word| is_numbered(word, 'w'));
    let constants = BTreeSet::from_iter(declared.chain(witnesses).map(String::as_str));
    let spliced = |from: usize, to: usize, new: &str| {
        format!("{} {new} {}", words[..from].join(" "), words[to..].join(" "))
    };
    let renamed = |text: &str, old: &str, new: &str| {
        Vec::from_iter(text.split(' ').map(|word| if word == old { new } else { word })).join(" ")
    };
    let mut found = BTreeSet::new();
    for (at, word) in
        words.iter().enumerate().skip("( proof :version 1 :check 1".split(' ').count())
    {
        let mut swap = |new: &str| _ = found.insert(spliced(at, at + 1, new));
        if let Ok(number) = word.parse::<i32>() {
            [number - 1, number + 1].iter().for_each(|other| swap(&other.to_string()));
        }
        let signs: [&[&str]; 2] = [&["+", "-"], &["<", "<="]];
        for row in KINDRED.iter().chain(&signs).filter(|row| row.contains(&word.as_str())) {
            row.iter().for_each(|other| swap(other));
        }
        if word == ":at" {
            let mut point = at + 2;
            while words[point] != ")" {
                let end = end_of(&words, point);
                let others = constants.iter().chain(&["0", ""]);
                found.extend(others.map(|other| spliced(point, end, other)));
                point = end;
            }
        } else if is_numbered(word, 'w') {
            found.extend(constants.iter().map(|other| renamed(&words.join(" "), word, other)));
        } else if is_numbered(word, 's') && words[at - 1] == "(" && words[at - 2] != ":from" {
            found.insert(renamed(&spliced(at - 1, end_of(&words, at - 1), ""), word, ""));
        }
    }
    found.remove(&words.join(" "));
    found
}

#[test]
fn no_mutant_refutes_a_satisfiable_twin() {
    let (mut tried, mut reached_a_claim) = (0, 0);
    for case in stored() {
        let mutants = mutants(&case);
        assert!(mutants.len() >= 10 && case.twins().count() > 0, "{}", case.title);
        for (twin, (old, new)) in case.twins().zip(case.changes()) {
            let mut solver = solver_with(&twin);
            assert_eq!(solver.check(), Answer::Sat, "{twin}");
            // A proof that follows the twin's change fails only where the reasoning does.
            let (old, new) = (tokens(old).join(" "), tokens(new).join(" "));
            let followed = tokens(case.proof).join(" ").replace(&old, &new);
            for proof in mutants.iter().map(String::as_str).chain([case.proof, &followed]) {
                let Err(error) = solver.check_proof(proof, &[]) else { panic!("{twin}{proof}") };
                assert_ne!(error.kind(), ErrorKind::Limit, "{error}\n{proof}");
                tried += 1;
                reached_a_claim += usize::from(error.message().contains("does not follow"));
            }
        }
    }
    println!("{tried} mutants, of which {reached_a_claim} failed only at a claim");
    assert!(tried > 1000 && reached_a_claim > 400, "{tried}, {reached_a_claim}");
}
