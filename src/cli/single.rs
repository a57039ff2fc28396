//! Runs one script, from a file or from a client, and prints its responses.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use satchel_smt::{Canceller, Script, Solver};

use super::flags::Settings;
use super::progress::{self, Clearing};
use super::{INTERRUPTED, explain, open};

/// Set by Ctrl-C during a check, until the check has answered.
static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Standard output. When nobody reads it any more, there is nothing left to do.
struct Responses;

impl Write for Responses {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        super::print(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Whether the input comes from a client or a person, who can react to an error.
fn is_dialogue(path: &Path) -> bool {
    path == "-" && !Path::new("/dev/stdin").is_file()
}

/// Gives the exit code.
fn refuse(message: &str) -> i32 {
    let message = message.replace('"', "\"\"").replace(char::is_control, " ");
    super::print(format!("(error \"{message}\")\n").as_bytes());
    1
}

fn open_proofs(settings: &Settings, script: &mut Script) -> Result<(), String> {
    if let Some(path) = &settings.proof {
        let is_script = |own: &PathBuf| {
            own.canonicalize().is_ok_and(|own| path.canonicalize().is_ok_and(|it| it == own))
        };
        if settings.files.iter().any(is_script) {
            return Err(format!("{} is the script, and would be overwritten", path.display()));
        }
        let file =
            File::create(path).map_err(|why| format!("cannot write {}: {why}", path.display()));
        script.write_proofs(file?);
    }
    if let Some(path) = &settings.check_proof {
        let text = open(path).map_err(|why| format!("cannot read {}: {why}", path.display()))?;
        script.check_proofs(text).map_err(|error| error.to_string())?;
    }
    Ok(())
}

pub fn run(settings: &Settings) -> i32 {
    let (start, path) = (Instant::now(), &settings.files[0]);
    let input = match open(path) {
        Ok(input) => input,
        Err(why) => return refuse(&format!("cannot read {}: {why}", path.display())),
    };
    let mut solver = settings.solver();
    watch(settings, &solver.canceller());
    let diagnostics: Box<dyn Write> =
        if settings.quiet { Box::new(io::sink()) } else { Box::new(Clearing(io::stderr())) };
    let mut script = Script::new(&mut solver, input, Responses, diagnostics);
    settings.configure(&mut script);
    script.show_models(settings.model);
    script.reduce_to(settings.reduction);
    if let Err(message) = open_proofs(settings, &mut script) {
        return refuse(&message);
    }

    let (mut code, is_dialogue) = (0, is_dialogue(path));
    for step in script {
        if let Err(error) = &step {
            explain(error);
            code = 1;
        }
        if IS_INTERRUPTED.swap(false, Ordering::Relaxed) && !is_dialogue {
            code = INTERRUPTED;
        }
        if code == INTERRUPTED || code != 0 && !is_dialogue && !settings.imitates_z3 {
            break;
        }
    }
    drop(progress::clear());
    if settings.stats {
        print_statistics(&solver, start.elapsed());
    }
    // Freeing memory is wasted time, but an engine on a pipe must be stopped.
    if settings.engine.is_empty() {
        std::mem::forget(solver);
    }
    code
}

/// Starts what runs beside the script: the handler of Ctrl-C, the overall limit and the progress line.
fn watch(settings: &Settings, canceller: &Canceller) {
    let target = canceller.clone();
    _ = ctrlc::set_handler(move || {
        if !target.is_checking() || IS_INTERRUPTED.swap(true, Ordering::Relaxed) {
            let _cleared = progress::clear();
            super::exit(INTERRUPTED);
        }
        target.cancel();
    });
    if let Some(total) = settings.total {
        // Checks stop by themselves at the deadline. This ends a script that goes on after it.
        std::thread::spawn(move || {
            std::thread::sleep(total.saturating_add(Duration::from_millis(500)));
            super::print(b"timeout\n");
            super::exit(1);
        });
    }
    if !settings.quiet {
        let (canceller, mut idle) = (canceller.clone(), Instant::now());
        progress::start(move || {
            if !canceller.is_checking() {
                idle = Instant::now();
            }
            let seconds = idle.elapsed().as_secs();
            let workers = canceller.workers().join(", ");
            let bounds = canceller.bounds().map(progress::bounds).unwrap_or_default();
            (seconds > 0)
                .then(|| format!("solving, {seconds} s{bounds}: {workers} (Ctrl-C interrupts)"))
        });
    }
}

fn print_statistics(solver: &Solver, total: Duration) {
    let (total, engine) = (total.as_secs_f64(), solver.engine_time().as_secs_f64());
    let mut text = format!("(:total-time {total:.6}\n :engine-time {engine:.6}");
    for (name, count) in solver.statistics() {
        text += &format!("\n :{name} {count}");
    }
    _ = writeln!(io::stderr(), "{text})");
}
