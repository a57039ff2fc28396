//! Chooses between one script, whose responses are printed, and a table of many.

mod allocator;
mod batch;
mod flags;
mod foreign;
mod progress;
mod single;

use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::path::Path;

use satchel_smt::Error;

/// The exit code after Ctrl-C, as shells report it.
const INTERRUPTED: i32 = 130;

/// Returns the exit code.
pub fn run() -> i32 {
    allocator::tune();
    let settings = flags::parse();
    if settings.files.len() > 1 || settings.json {
        batch::run(&settings)
    } else {
        single::run(&settings)
    }
}

/// Ends the program without Z3's exit handlers, which take time and free what another thread may be
/// using. Everything printed has been flushed already.
#[expect(unsafe_code, reason = "calls the OS")]
pub fn exit(code: i32) -> ! {
    // SAFETY: `_exit` has no precondition.
    unsafe { libc::_exit(code) }
}

/// The file, or standard input for `-`.
fn open(path: &Path) -> io::Result<Box<dyn Read>> {
    Ok(if path == "-" { Box::new(io::stdin()) } else { Box::new(File::open(path)?) })
}

/// On a terminal, shows the source of an error and its hint.
fn explain(error: &Error) {
    let mut terminal = io::stderr();
    if terminal.is_terminal() {
        for line in error.excerpt().unwrap_or_default().lines() {
            _ = writeln!(terminal, "  | {line}");
        }
        if let Some(hint) = error.hint() {
            _ = writeln!(terminal, "  hint: {hint}");
        }
    }
}

/// Writes to standard output at once. A closed pipe ends the program quietly.
fn print(bytes: &[u8]) {
    let mut output = progress::Clearing(io::stdout());
    match output.write_all(bytes).and_then(|()| output.flush()) {
        Ok(()) => {}
        Err(why) if why.kind() == io::ErrorKind::BrokenPipe => exit(0),
        Err(why) => {
            _ = writeln!(io::stderr(), "satchel: cannot write the output: {why}");
            exit(1);
        }
    }
}
