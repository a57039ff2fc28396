//! A progress line on standard error, when that is a terminal. Anything else that is printed goes
//! through `Clearing`, which takes the line away first.

use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use satchel_smt::{Optimum, Value};

static IS_SHOWN: Mutex<bool> = Mutex::new(false);

/// Erases the line, and keeps it away for as long as the guard lives.
pub fn clear() -> MutexGuard<'static, bool> {
    let mut is_shown = IS_SHOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if std::mem::take(&mut *is_shown) {
        _ = io::stderr().write_all(b"\r\x1b[K");
    }
    is_shown
}

/// Shows what `status` returns, several times a second.
pub fn start(mut status: impl FnMut() -> Option<String> + Send + 'static) {
    if !io::stderr().is_terminal() || std::env::var_os("TERM").is_some_and(|name| name == "dumb") {
        return;
    }
    std::thread::spawn(move || {
        loop {
            std::thread::sleep(Duration::from_millis(200));
            let mut is_shown = clear();
            if let Some(line) = status() {
                *is_shown = io::stderr().write_all(line.as_bytes()).is_ok();
            }
        }
    });
}

/// Where an objective stands, for the line.
pub fn bounds(optimum: Optimum) -> String {
    let Optimum::Between(low, high) = optimum else { return String::new() };
    let [low, high] = [low, high].map(|bound| match bound {
        Some(Value::Int(whole)) => whole.to_string(),
        Some(Value::Real(top, bottom)) => format!("{top}/{bottom}"),
        _ => "?".to_owned(),
    });
    format!(", optimum in {low:.20}..{high:.20}")
}

pub struct Clearing<W>(pub W);

impl<W: Write> Write for Clearing<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let _cleared = clear();
        self.0.write_all(bytes).and(Ok(bytes.len()))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
