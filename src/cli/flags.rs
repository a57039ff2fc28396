//! The command line: our own flags, and those that clients pass to Z3 and cvc5.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, Command, ValueHint, value_parser};
use clap_complete::Shell;
use satchel_smt::{Reduction, Solver};

const EXAMPLES: &str = "\
Examples:
  satchel problem.smt2                     answer the script's commands
  satchel --model problem.smt2             show a small model after each sat
  satchel --timeout 2 --jobs 4 *.smt2      one line for each file, then a summary
  satchel -in                              serve a client on standard input
  satchel --reduce qf_lia bags.smt2        print the problem as plain arithmetic
  satchel --engine 'yices-smt2 --incremental' problem.smt2

Flags of Z3 and cvc5 that are accepted:
  -in  -smt2  -st  -t:MS  -T:SECONDS  -memory:MB  -v:N  -version  NAME.NAME=VALUE
  --incremental  --lang smt2  --quiet  --produce-models  --tlimit MS  --tlimit-per MS

Exit code: 0 without errors, 1 after an error in the input, 2 for a bad flag, 130 after Ctrl-C.";

/// Flags of cvc5 that ask for what we always do.
const INERT: [&str; 6] = [
    "produce-models",
    "produce-assignments",
    "interactive",
    "no-interactive",
    "sets-exp",
    "arrays-exp",
];

pub struct Settings {
    /// Never empty; `-` is standard input.
    pub files: Vec<PathBuf>,
    pub model: bool,
    pub stats: bool,
    pub json: bool,
    pub quiet: bool,
    pub jobs: usize,
    pub reduction: Option<Reduction>,
    /// The limit on a whole script.
    pub total: Option<Duration>,
    pub engine: Vec<String>,
    timeout: Option<Duration>,
    megabytes: Option<u64>,
    seed: u32,
}

impl Settings {
    /// A solver whose clock starts now.
    pub fn solver(&self) -> Solver {
        let mut solver = Solver::new();
        solver.set_timeout(self.timeout);
        solver.set_deadline(self.total.and_then(|total| Instant::now().checked_add(total)));
        solver.set_memory_limit(self.megabytes.map(|megabytes| megabytes.saturating_mul(1 << 20)));
        solver.set_seed(self.seed);
        solver.set_engine(&self.engine);
        solver.set_small_models(self.model);
        solver
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("expected a number of seconds, such as 10 or 0.5")
}

fn milliseconds(text: &str) -> Result<Duration, &'static str> {
    text.parse().map(Duration::from_millis).or(Err("expected a whole number of milliseconds"))
}

fn words(text: &str) -> Result<Vec<String>, &'static str> {
    shlex::split(text).filter(|words| !words.is_empty()).ok_or("expected a command line")
}

fn command() -> Command {
    let switch = |name| Arg::new(name).long(name).action(ArgAction::SetTrue);
    let option = |name, value| Arg::new(name).long(name).value_name(value);
    Command::new("satchel")
        .bin_name("satchel")
        .version(env!("CARGO_PKG_VERSION"))
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .after_help(EXAMPLES)
        .args_override_self(true)
        .args([
            Arg::new("files")
                .value_name("FILE")
                .action(ArgAction::Append)
                .value_parser(value_parser!(PathBuf))
                .value_hint(ValueHint::FilePath)
                .help("SMT-LIB scripts; standard input if there is none"),
            switch("model").short('m').help("Show a small model after each sat"),
            option("timeout", "SECONDS").value_parser(seconds).help("Limit each check; 0 for none"),
            option("memory", "MB")
                .value_parser(value_parser!(u64))
                .help("Answer unknown once the process holds this much"),
            switch("stats").help("Print counters and times on standard error at the end"),
            option("jobs", "N")
                .short('j')
                .value_parser(value_parser!(u16).range(1..))
                .help("Solve this many files at once"),
            switch("json").help("Print one JSON object for each file"),
            option("reduce", "LOGIC")
                .value_parser(PossibleValuesParser::new(["qf_lia", "qf_uflia"]))
                .ignore_case(true)
                .conflicts_with_all(["json", "model"])
                .help("Print an equisatisfiable script without collections, and do not solve"),
            option("engine", "COMMAND")
                .value_parser(words)
                .help("Solve ground problems with this SMT-LIB solver in place of the linked Z3"),
            option("seed", "N").value_parser(value_parser!(u32)).help("Seed the search"),
            switch("quiet").short('q').help("Print no warnings and no progress"),
            option("completions", "SHELL")
                .value_parser(value_parser!(Shell))
                .help("Print a completion script"),
            switch("incremental").short('i').hide(true),
            option("tlimit", "MS").value_parser(milliseconds).hide(true),
            option("tlimit-per", "MS").value_parser(milliseconds).hide(true),
            option("total-seconds", "SECONDS").value_parser(seconds).hide(true),
            option("lang", "LANGUAGE")
                .short('L')
                .value_parser(["smt2", "smt2.6", "smtlib", "smtlib2", "smtlib2.6", "smt", "auto"])
                .hide(true),
        ])
        .args(INERT.map(|name| switch(name).hide(true)))
}

/// Z3's flags have one dash and a colon, and its parameters have no dash at all.
fn respell(argument: OsString) -> Option<OsString> {
    let Some(text) = argument.to_str() else { return Some(argument) };
    let is_parameter = text.split_once('=').is_some_and(|(name, _)| {
        name.bytes().all(|byte| byte.is_ascii_lowercase() || b"._".contains(&byte))
    });
    let respelled = match (text, text.split_once([':', '='])) {
        _ if is_parameter && PathBuf::from(text).exists() => return Some(argument),
        ("-smt2" | "-nw", _) | (_, Some(("-v", _))) => return None,
        ("-in", _) => "--incremental".to_owned(),
        ("-st", _) => "--stats".to_owned(),
        ("-version", _) => "--version".to_owned(),
        ("-model", _) => "--model".to_owned(),
        (_, Some(("-t" | "timeout", limit))) => format!("--tlimit-per={limit}"),
        (_, Some(("-T", limit))) => format!("--total-seconds={limit}"),
        (_, Some(("-memory", limit))) => format!("--memory={limit}"),
        (_, Some(("smt.random_seed" | "--random-seed", seed))) => format!("--seed={seed}"),
        _ if is_parameter && !text.ends_with(".smt2") => return None,
        _ => return Some(argument),
    };
    Some(respelled.into())
}

/// Exits after `--help`, `--version`, `--completions` or a bad flag.
pub fn parse() -> Settings {
    let matches = command().get_matches_from(std::env::args_os().filter_map(respell));
    if let Some(&shell) = matches.get_one::<Shell>("completions") {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut command(), "satchel", &mut script);
        super::print(&script);
        super::exit(0);
    }
    let limit = |names: [&str; 2]| {
        let limits = names.into_iter().filter_map(|name| matches.get_one::<Duration>(name));
        limits.copied().filter(|limit| !limit.is_zero()).min()
    };
    let files = matches.get_many("files").map_or(vec!["-".into()], |all| all.cloned().collect());
    let reduction = matches.get_one::<String>("reduce").map(|logic| {
        if logic.eq_ignore_ascii_case("qf_lia") { Reduction::QfLia } else { Reduction::QfUfLia }
    });
    if reduction.is_some() && files.len() > 1 {
        command().error(clap::error::ErrorKind::TooManyValues, "--reduce takes one file").exit();
    }
    Settings {
        files,
        model: matches.get_flag("model"),
        stats: matches.get_flag("stats"),
        json: matches.get_flag("json"),
        quiet: matches.get_flag("quiet"),
        jobs: matches.get_one::<u16>("jobs").map_or(1, |&jobs| jobs.into()),
        reduction,
        total: limit(["tlimit", "total-seconds"]),
        engine: matches.get_one("engine").cloned().unwrap_or_default(),
        timeout: limit(["timeout", "tlimit-per"]),
        megabytes: matches.get_one("memory").copied().filter(|&megabytes| megabytes > 0),
        seed: matches.get_one("seed").copied().unwrap_or(0),
    }
}
