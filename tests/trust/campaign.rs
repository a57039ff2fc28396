//! Runs a range of seeds through the oracles, and reports what they found.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::PathBuf;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use satchel_smt::Answer;

use crate::oracles::{Fault, ORACLES, Oracle, Solvers, Trial};
use crate::problem::Problem;
use crate::profile::Profile;
use crate::shrink::shrink;

/// How many faults of one kind are shrunk and shown.
const EXAMPLES: usize = 2;
/// How long one problem is shrunk for. Each step that keeps a time-out costs the whole time limit.
const SHRINKING: Duration = Duration::from_secs(20);
const SHRINKING_A_TIMEOUT: u32 = 4;

pub struct Campaign {
    pub profiles: Vec<&'static Profile>,
    pub oracles: Vec<&'static Oracle>,
    pub first_seed: u64,
    pub formulas: u64,
    pub timeout: Duration,
    /// No new seed is started after this long.
    pub duration: Duration,
    pub timeouts_are_faults: bool,
    /// How many threads share the seeds.
    pub jobs: usize,
    /// A folder that gets every faulty problem whole. None is shrunk then.
    pub keep: Option<PathBuf>,
}

#[derive(Default)]
pub struct Report {
    /// By profile and column.
    counts: BTreeMap<(&'static str, &'static str), u64>,
    statistics: BTreeMap<&'static str, u64>,
    pub faults: BTreeMap<String, usize>,
}

impl Campaign {
    /// Prints the first faults of each kind as it finds them.
    pub fn run(&self) -> Report {
        let (seeds, start) = (Mutex::new((self.first_seed, 0)), Instant::now());
        let profiles_of =
            |seed: u64| self.profiles.iter().filter(move |each| seed.is_multiple_of(each.rarity));
        let next_seed = || {
            let (seed, formulas) = &mut *seeds.lock().unwrap();
            let goes_on = *formulas < self.formulas && start.elapsed() < self.duration;
            *formulas += profiles_of(*seed).count() as u64;
            *seed += 1;
            goes_on.then_some(*seed - 1)
        };
        let work = || {
            let (mut report, mut solvers) = (Report::default(), Solvers::default());
            while let Some(seed) = next_seed() {
                profiles_of(seed)
                    .for_each(|each| self.examine(each, seed, &mut solvers, &mut report));
            }
            report.statistics = solvers.statistics().into_iter().collect();
            report
        };
        std::thread::scope(|scope| {
            let others = Vec::from_iter((1..self.jobs).map(|_| scope.spawn(work)));
            others.into_iter().fold(work(), |all, other| all.with(other.join().unwrap()))
        })
    }

    fn examine(
        &self,
        profile: &'static Profile,
        seed: u64,
        solvers: &mut Solvers,
        report: &mut Report,
    ) {
        let problem = Problem::generate(profile, &mut profile.rng(seed));
        let (mut trial, start) =
            (Trial::new(&problem, solvers, self.timeout, seed), Instant::now());
        let mut count =
            |column, amount| *report.counts.entry((profile.name, column)).or_default() += amount;
        let mut found = None;
        for oracle in self.oracles.iter().filter(|oracle| seed.is_multiple_of(oracle.rarity)) {
            match (oracle.examine)(&mut trial) {
                Ok(applied) => count(oracle.name, applied.into()),
                Err(fault) if fault.is_timeout() && !self.timeouts_are_faults => {}
                Err(fault) => found = found.or(Some((oracle, fault))),
            }
        }
        count("formulas", 1);
        match trial.solved() {
            Some(Answer::Sat) => count("sat", 1),
            Some(Answer::Unsat) => count("unsat", 1),
            Some(_) => count("unknown", 1),
            None => {}
        }
        count("ms", start.elapsed().as_micros() as u64);
        let Some((oracle, fault)) = found else { return };
        count("faults", 1);
        let seen = report.faults.entry(fault.kind.clone()).or_default();
        *seen += 1;
        if let Some(folder) = &self.keep {
            let script = format!(
                "; {} (oracle {})\n{}(check-sat)\n",
                fault.kind,
                oracle.name,
                problem.text()
            );
            std::fs::write(folder.join(format!("{}-{seed}.smt2", profile.name)), script).unwrap();
        } else if *seen <= EXAMPLES || fault.kind.starts_with("wrong") && *seen <= 5 * EXAMPLES {
            self.show(&problem, seed, oracle, fault);
        }
    }

    fn show(&self, problem: &Problem, seed: u64, oracle: &Oracle, mut fault: Fault) {
        let (start, mut solvers) = (Instant::now(), Solvers::default());
        let allowed =
            if fault.is_timeout() { self.timeout * SHRINKING_A_TIMEOUT } else { SHRINKING };
        let whole_assertions = problem.is_huge() || oracle.name == "rewritten";
        let small = shrink(problem.clone(), whole_assertions, &mut |smaller| {
            let in_time = start.elapsed() < allowed;
            match in_time.then(|| {
                (oracle.examine)(&mut Trial::new(smaller, &mut solvers, self.timeout, seed))
            }) {
                Some(Err(same)) if same.kind == fault.kind => fault = same,
                _ => return false,
            }
            true
        });
        let detail: String = fault.detail.lines().map(|line| format!(";   {line}\n")).collect();
        let origin =
            format!("profile {}, seed {seed}, oracle {}", problem.profile.name, oracle.name);
        println!("; {} ({origin})\n{}(check-sat)\n{detail}", fault.kind, small.text());
    }
}

impl Report {
    fn with(mut self, other: Report) -> Report {
        other.counts.into_iter().for_each(|(key, n)| *self.counts.entry(key).or_default() += n);
        other
            .statistics
            .into_iter()
            .for_each(|(key, n)| *self.statistics.entry(key).or_default() += n);
        other.faults.into_iter().for_each(|(key, n)| *self.faults.entry(key).or_default() += n);
        self
    }

    pub fn total(&self, column: &str) -> u64 {
        self.counts.iter().filter(|entry| entry.0.1 == column).map(|entry| entry.1).sum()
    }

    /// A Markdown table. An oracle's column counts the answers that it confirmed.
    pub fn table(&self, profiles: &[&Profile]) -> String {
        let oracles = ORACLES.iter().map(|oracle| oracle.name);
        let columns = ["formulas", "sat", "unsat", "unknown"].into_iter().chain(oracles);
        let columns: Vec<&str> = columns.chain(["faults", "ms"]).collect();
        let mut text = format!(
            "| profile | {} |\n|---{}|\n",
            columns.join(" | "),
            "|--:".repeat(columns.len())
        );
        let mut row = |name: &str, count: &dyn Fn(&'static str) -> u64| {
            let cell =
                |&column| (count(column) / if column == "ms" { 1000 } else { 1 }).to_string();
            writeln!(
                text,
                "| {name} | {} |",
                columns.iter().map(cell).collect::<Vec<_>>().join(" | ")
            )
            .unwrap();
        };
        for profile in profiles {
            row(profile.name, &|column| {
                self.counts.get(&(profile.name, column)).copied().unwrap_or(0)
            });
        }
        row("all", &|column| self.total(column));
        let counters = self.statistics.iter().map(|(name, count)| format!("{name} {count}"));
        writeln!(text, "\n{}", counters.collect::<Vec<_>>().join(", ")).unwrap();
        self.faults.iter().fold(text, |text, (kind, count)| format!("{text}{count} × {kind}\n"))
    }
}
