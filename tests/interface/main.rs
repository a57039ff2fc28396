//! Satchel as its users meet it: the input language, the protocol, the command and the Rust API.

mod api;
mod clients;
mod command;
mod docs;
mod encodings;
mod errors;
mod horn;
mod language;
mod layers;
mod limits;
mod objectives;
mod preludes;
mod proofs;
mod protocol;
mod reduction;
mod relations;
mod resources;
mod scheduler;
mod sequences;
mod triggers;
mod universe;

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use satchel_smt::{Script, Solver};

/// A problem that keeps any solver busy for far longer than a test runs: 14 pigeons in 13 holes.
fn hard_problem() -> String {
    let (mut text, holes) = (String::new(), 13);
    for pigeon in 0..=holes {
        let seats: Vec<String> = (0..holes).map(|hole| format!("p{pigeon}_{hole}")).collect();
        for (hole, seat) in seats.iter().enumerate() {
            text += &format!("(declare-const {seat} Bool)");
            for other in 0..pigeon {
                text += &format!("(assert (not (and {seat} p{other}_{hole})))");
            }
        }
        text += &format!("(assert (or {}))\n", seats.join(" "));
    }
    text
}

/// What a script prints when it goes on after errors, as it does for a client.
fn dialogue(input: impl AsRef<[u8]>) -> String {
    let (mut solver, mut output) = (Solver::new(), Vec::new());
    Script::new(&mut solver, input.as_ref(), &mut output, std::io::sink()).for_each(drop);
    String::from_utf8(output).unwrap()
}

fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_satchel"));
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// Standard output, standard error and the exit code of the command.
fn satchel(arguments: &[&str], input: &str) -> (String, String, i32) {
    let mut child = command(arguments).spawn().unwrap();
    // The command may exit without reading.
    _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
    (out, err, output.status.code().unwrap())
}

/// Writes a scratch file and returns its path.
fn file(name: &str, content: &str) -> String {
    let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, content).unwrap();
    path.to_str().unwrap().to_owned()
}
