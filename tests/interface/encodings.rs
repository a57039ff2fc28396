//! One script, saved in every way that editors save files.

use std::io::Read;

use satchel_smt::{Script, Solver};

const SCRIPT: &str = "; Rümmer\n(declare-const |größe| Int)\n(assert ; é\n (< |größe| 0 |größe|))
(check-sat)\n(echo \"ü\")\n(assert oops)";
const OUTPUT: &str = "unsat\n\"ü\"\n(error \"line 7 column 9: unknown symbol `oops`\")\n";

/// Gives one byte for each read, as a slow pipe may.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(&mut buffer[..1])
    }
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_encoding_gives_the_same_output() {
    let marked = format!("\u{FEFF}{SCRIPT}");
    let variants: [(&str, Vec<u8>); 10] = [
        ("no final newline", SCRIPT.into()),
        ("byte-order mark", marked.clone().into()),
        ("CRLF", SCRIPT.replace('\n', "\r\n").into()),
        ("CR", SCRIPT.replace('\n', "\r").into()),
        ("DOS end of file", format!("{SCRIPT}\n\x1A").into()),
        ("Latin-1", SCRIPT.chars().map(|c| c as u8).collect()),
        ("UTF-16LE", utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16LE without a mark", utf16(SCRIPT, u16::to_le_bytes)),
        ("UTF-16 with surrogates", utf16(&marked.replace("größe", "𝑥"), u16::to_le_bytes)),
    ];
    for (name, bytes) in variants {
        assert_eq!(crate::dialogue(&bytes), OUTPUT, "{name}");
        let (mut solver, mut output) = (Solver::new(), Vec::new());
        Script::new(&mut solver, Trickle(&bytes), &mut output, std::io::sink()).for_each(drop);
        assert_eq!(output, OUTPUT.as_bytes(), "{name}, byte by byte");
    }
}
