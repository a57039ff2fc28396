//! Runs several files, each with a solver of its own, and prints one line for each in their order.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, mpsc};
use std::time::Instant;

use satchel_smt::{Answer, Canceller, Error, Script};
use serde_json::json;

use super::flags::Settings;
use super::progress::{self, Clearing};
use super::{INTERRUPTED, explain, open, print};

/// The main thread's stack on Linux, so that a file behaves here as it does alone.
const STACK_BYTES: usize = 8 << 20;

static FINISHED: AtomicUsize = AtomicUsize::new(0);
static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);
/// By file, the solvers at work.
static RUNNING: Mutex<BTreeMap<usize, Canceller>> = Mutex::new(BTreeMap::new());

#[derive(Default)]
struct Report {
    /// Each answer, with its model if models were asked for.
    checks: Vec<(Answer, Option<String>)>,
    error: Option<Error>,
    warnings: Vec<u8>,
    statistics: Vec<(&'static str, u64)>,
    seconds: f64,
    engine_seconds: f64,
}

fn solve(settings: &Settings, number: usize) -> Report {
    let (start, mut report) = (Instant::now(), Report::default());
    let input = match open(&settings.files[number]) {
        Ok(input) => input,
        Err(why) => return Report { error: Some(why.into()), ..report },
    };
    let mut solver = settings.solver();
    _ = RUNNING.lock().map(|mut running| running.insert(number, solver.canceller()));
    let mut script = Script::new(&mut solver, input, io::sink(), &mut report.warnings);
    settings.configure(&mut script);
    while report.error.is_none() && !IS_INTERRUPTED.load(Ordering::Relaxed) {
        match script.next() {
            Some(Ok(Some(answer))) => {
                let model = settings.model.then(|| script.solver().describe_model().ok());
                report.checks.push((answer, model.flatten()));
            }
            Some(Ok(None)) => {}
            Some(Err(error)) => report.error = Some(error),
            None => break,
        }
    }
    drop(script);
    _ = RUNNING.lock().map(|mut running| running.remove(&number));
    report.statistics = solver.statistics();
    report.engine_seconds = solver.engine_time().as_secs_f64();
    Report { seconds: start.elapsed().as_secs_f64(), ..report }
}

impl Report {
    fn json(&self, path: &Path, settings: &Settings) -> String {
        let check = |(answer, model): &(Answer, Option<String>)| {
            let mut check = json!({ "answer": answer.to_string() });
            if let Answer::Unknown(reason) = answer {
                check["reason"] = reason.to_string().into();
            }
            if let Some(model) = model {
                check["model"] = model.lines().collect();
            }
            check
        };
        let error = self.error.as_ref().map(|error| {
            let (line, column) = error.position().unzip();
            json!({ "message": error.message(), "line": line, "column": column, "hint": error.hint() })
        });
        let checks: Vec<_> = self.checks.iter().map(check).collect();
        let file = path.to_string_lossy();
        let mut line =
            json!({ "file": file, "checks": checks, "error": error, "seconds": self.seconds });
        if settings.stats {
            line["engine_seconds"] = self.engine_seconds.into();
            line["statistics"] = self.statistics.iter().copied().collect();
        }
        format!("{line}\n")
    }

    fn text(&self, path: &Path, settings: &Settings) -> String {
        let word = |(answer, _): &(Answer, _)| match answer {
            Answer::Unknown(reason) => format!("unknown ({reason})"),
            _ => answer.to_string(),
        };
        let mut words: Vec<String> = self.checks.iter().map(word).collect();
        words.extend(self.error.iter().map(|error| format!("error ({error})")));
        let answers = if words.is_empty() { "no check".to_owned() } else { words.join(" ") };
        let line = format!("{}: {answers} [{:.3} s]", path.display(), self.seconds);
        let mut text = line.replace(char::is_control, " ") + "\n";
        for line in self.checks.iter().flat_map(|(_, model)| model).flat_map(|model| model.lines())
        {
            text += &format!("  {line}\n");
        }
        if settings.stats {
            let counter = |(name, count): &(&str, u64)| format!(", {name} {count}");
            let counters: String = self.statistics.iter().map(counter).collect();
            text += &format!("  engine {:.3} s{counters}\n", self.engine_seconds);
        }
        text
    }

    fn print(&self, path: &Path, settings: &Settings) {
        let line =
            if settings.json { self.json(path, settings) } else { self.text(path, settings) };
        print(line.as_bytes());
        self.error.iter().for_each(explain);
        for warning in String::from_utf8_lossy(&self.warnings).lines().filter(|_| !settings.quiet) {
            let warning = warning.trim_start_matches("; ");
            _ = writeln!(Clearing(io::stderr()), "{}: {warning}", path.display());
        }
    }
}

#[derive(Default)]
struct Summary {
    files: usize,
    sat: usize,
    unsat: usize,
    unknown: usize,
    errors: usize,
}

impl Summary {
    fn add(&mut self, report: &Report) {
        self.files += 1;
        self.errors += usize::from(report.error.is_some());
        for (answer, _) in &report.checks {
            match answer {
                Answer::Sat => self.sat += 1,
                Answer::Unsat => self.unsat += 1,
                _ => self.unknown += 1,
            }
        }
    }
}

fn watch(settings: &Settings, start: Instant) {
    _ = ctrlc::set_handler(|| {
        if IS_INTERRUPTED.swap(true, Ordering::Relaxed) {
            super::exit(INTERRUPTED);
        }
        _ = RUNNING.lock().map(|running| running.values().for_each(Canceller::cancel));
    });
    let total = settings.files.len();
    if !settings.quiet {
        progress::start(move || {
            let (finished, seconds) = (FINISHED.load(Ordering::Relaxed), start.elapsed().as_secs());
            let line = format!("{finished} of {total} files, {seconds} s");
            (seconds > 0 && finished < total).then_some(line)
        });
    }
}

pub fn run(settings: &Settings) -> i32 {
    let (start, next, mut summary) = (Instant::now(), AtomicUsize::new(0), Summary::default());
    watch(settings, start);
    std::thread::scope(|scope| {
        let (sender, reports) = mpsc::channel();
        for _ in 0..settings.jobs.min(settings.files.len()) {
            let (sender, next) = (sender.clone(), &next);
            let work = move || {
                while !IS_INTERRUPTED.load(Ordering::Relaxed) {
                    let number = next.fetch_add(1, Ordering::Relaxed);
                    if number >= settings.files.len() {
                        break;
                    }
                    _ = sender.send((number, solve(settings, number)));
                    FINISHED.fetch_add(1, Ordering::Relaxed);
                }
            };
            // Fewer threads than were asked for still do all the work.
            _ = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        }
        drop(sender);
        let mut waiting = BTreeMap::new();
        for (number, report) in reports {
            waiting.insert(number, report);
            while let Some(report) = waiting.remove(&summary.files) {
                report.print(&settings.files[summary.files], settings);
                summary.add(&report);
            }
        }
    });
    let Summary { files, sat, unsat, unknown, errors } = summary;
    if !settings.json {
        let counts = format!("{sat} sat, {unsat} unsat, {unknown} unknown, {errors} with an error");
        print(
            format!("{files} files: {counts} [{:.3} s]\n", start.elapsed().as_secs_f64())
                .as_bytes(),
        );
    }
    let _cleared = progress::clear();
    match IS_INTERRUPTED.load(Ordering::Relaxed) {
        true => INTERRUPTED,
        false => i32::from(errors > 0 || files < settings.files.len()),
    }
}
