//! The command line, after the flags of `SATCHEL_FLAGS`.

use std::ffi::OsString;
use std::io::{empty, sink};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::builder::PossibleValuesParser;
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, Command, ValueHint, value_parser};
use clap_complete::Shell;
use satchel_smt::{Reduction, Script, Solver};

use super::foreign::respell;

const EXAMPLES: &str = "\
Examples:
  satchel problem.smt2                     answer the script's commands
  satchel --model problem.smt2             show a small model after each sat
  satchel --timeout 2 --jobs 4 *.smt2      one line for each file, then a summary
  satchel --certify problem.smt2           have a checker confirm each unsat
  satchel -in                              serve a client on standard input
  satchel --reduce qf_lia bags.smt2        print the problem as plain arithmetic
  satchel --engine 'yices-smt2 --incremental' problem.smt2

Flags of Z3 and cvc5 that are accepted:
  -in  -smt2  -st  -t:MS  -T:SECONDS  -memory:MB  -v:N  -version  NAME.NAME=VALUE
  --incremental  --lang smt2  --print-success  --tlimit MS  --tlimit-per MS  --rlimit N
  and cvc5's tuning flags, without effect

SATCHEL_FLAGS in the environment adds flags, for when a client owns the command line.

Exit code: 0 without errors, 1 after an error in the input, 2 for a bad flag, 130 after Ctrl-C.";

const PRELUDES: [(&str, &str); 2] = [
    ("viper", include_str!("../../preludes/viper.smt2")),
    ("dafny", include_str!("../../preludes/dafny.smt2")),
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
    /// Where to write proofs, and where to read those that are to be checked.
    pub proof: Option<PathBuf>,
    pub check_proof: Option<PathBuf>,
    certify: bool,
    /// The limit on a whole script.
    pub total: Option<Duration>,
    pub engine: Vec<String>,
    pub imitates_z3: bool,
    /// The text of one that has been read without error.
    prelude: Option<String>,
    /// Names and values.
    options: Vec<(String, String)>,
    timeout: Option<Duration>,
    megabytes: Option<u64>,
    seed: u32,
    threads: usize,
}

impl Settings {
    /// A solver whose clock starts now.
    pub fn solver(&self) -> Solver {
        let mut solver = Solver::new();
        solver.set_timeout(self.timeout);
        solver.set_deadline(self.total.and_then(|total| Instant::now().checked_add(total)));
        solver.set_memory_limit(self.megabytes.map(|megabytes| megabytes.saturating_mul(1 << 20)));
        solver.set_seed(self.seed);
        solver.set_certify(self.certify);
        solver.set_threads(self.threads);
        solver.set_engine(&self.engine);
        solver.set_small_models(self.model);
        if let Some(prelude) = &self.prelude {
            _ = solver.set_prelude(prelude);
        }
        solver
    }

    pub fn configure(&self, script: &mut Script) {
        script.imitate_z3(self.imitates_z3);
        // Ours have been tried. Z3's parameters are for any version of it, and may be unknown here.
        self.options.iter().for_each(|(name, value)| _ = script.preset(name, value));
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

fn prelude(name: &str) -> Result<String, String> {
    if let Some((_, text)) = PRELUDES.iter().find(|(known, _)| *known == name) {
        return Ok((*text).to_owned());
    }
    let text = std::fs::read(name).map_err(|why| {
        format!(
            "it is neither {} nor a file that can be read: {why}",
            PRELUDES.map(|p| p.0).join(", ")
        )
    })?;
    let text = String::from_utf8_lossy(&text).into_owned();
    Solver::new().set_prelude(&text).map_err(|error| error.to_string()).and(Ok(text))
}

fn parameter(text: &str) -> Result<(String, String), String> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE")?;
    let is_one_token = value.starts_with('"') || !value.contains([' ', '(', ')', ';', ':']);
    let value = if is_one_token { value.to_owned() } else { format!("|{value}|") };
    Ok((name.trim_start_matches(':').to_owned(), value))
}

fn known_option(text: &str) -> Result<(String, String), String> {
    let ((name, value), mut solver) = (parameter(text)?, Solver::new());
    let tried = Script::new(&mut solver, empty(), sink(), sink()).preset(&name, &value);
    match tried.map_err(|error| error.message().to_owned())? {
        true => Ok((name, value)),
        false => Err("there is no such option".to_owned()),
    }
}

fn command() -> Command {
    let switch = |name| Arg::new(name).long(name).action(ArgAction::SetTrue);
    let option = |name, value| Arg::new(name).long(name).value_name(value);
    Command::new("satchel")
        .bin_name("satchel")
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
            option("threads", "N")
                .value_parser(value_parser!(u16).range(1..))
                .help("Let a check use this many threads; its models then vary from run to run"),
            switch("json").help("Print one JSON object for each file"),
            option("reduce", "LOGIC")
                .value_parser(PossibleValuesParser::new(["qf_lia", "qf_uflia"]))
                .ignore_case(true)
                .conflicts_with_all(["json", "model"])
                .help("Print an equisatisfiable script without collections, and do not solve"),
            switch("certify").help("Answer unsat only once a proof has passed the checker"),
            option("proof", "FILE")
                .value_parser(value_parser!(PathBuf))
                .conflicts_with_all(["json", "reduce"])
                .help("Write a proof of each unsat to this file"),
            option("check-proof", "FILE")
                .value_parser(value_parser!(PathBuf))
                .conflicts_with_all(["json", "reduce", "proof"])
                .help("Check the proofs in this file against the script, and do not solve"),
            option("engine", "COMMAND")
                .value_parser(words)
                .help("Solve ground problems with this SMT-LIB solver in place of the linked Z3"),
            option("seed", "N").value_parser(value_parser!(u32)).help("Seed the search"),
            option("option", "NAME=VALUE")
                .action(ArgAction::Append)
                .value_parser(known_option)
                .help("Set an option as set-option does, such as rlimit=1000000"),
            option("as", "SOLVER")
                .value_parser(["z3"])
                .help("Respond as this solver does; on when the program is called `z3`"),
            option("prelude", "NAME|FILE")
                .value_parser(prelude)
                .conflicts_with("reduce")
                .help("Give a verifier's sets and sequences their meaning; `viper` and `dafny` are built in"),
            switch("version").short('V').help("Print version"),
            option("parameter", "NAME=VALUE")
                .action(ArgAction::Append)
                .value_parser(parameter)
                .hide(true),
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
}

/// The arguments, after the flags from the environment.
fn arguments() -> impl Iterator<Item = OsString> {
    let written = std::env::var_os("SATCHEL_FLAGS").unwrap_or_default();
    let Some(added) = written.to_str().and_then(shlex::split) else {
        command()
            .error(ErrorKind::InvalidValue, "SATCHEL_FLAGS is not a list of shell words")
            .exit()
    };
    added.into_iter().map(OsString::from).chain(std::env::args_os().skip(1))
}

fn print_version(imitates_z3: bool) -> ! {
    let own = format!("satchel {}", env!("CARGO_PKG_VERSION"));
    let line = match imitates_z3 {
        true => format!("Z3 version {} - {} bit", z3_version(), usize::BITS),
        false => own,
    };
    super::print(format!("{line}\n").as_bytes());
    super::exit(0)
}

fn z3_version() -> String {
    let (mut solver, mut said) = (Solver::new(), Vec::new());
    let mut script = Script::new(&mut solver, &b"(get-info :version)"[..], &mut said, sink());
    script.imitate_z3(true);
    script.for_each(drop);
    String::from_utf8_lossy(&said).split('"').nth(1).unwrap_or_default().to_owned()
}

/// Exits after `--help`, `--version`, `--completions` or a bad flag.
pub fn parse() -> Settings {
    let program = std::env::args_os().next().unwrap_or_default();
    let is_called_z3 = Path::new(&program).file_stem().is_some_and(|name| name == "z3");
    let matches = command().get_matches_from([program].into_iter().chain(respell(arguments())));
    let imitates_z3 = is_called_z3 || matches.contains_id("as");
    if matches.get_flag("version") {
        print_version(imitates_z3);
    }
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
    let flags = ["reduce", "proof", "check-proof"].into_iter();
    if let Some(flag) = flags.filter(|_| files.len() > 1).find(|flag| matches.contains_id(flag)) {
        command().error(ErrorKind::TooManyValues, format!("--{flag} takes one file")).exit();
    }
    Settings {
        files,
        model: matches.get_flag("model"),
        stats: matches.get_flag("stats"),
        json: matches.get_flag("json"),
        quiet: matches.get_flag("quiet"),
        jobs: matches.get_one::<u16>("jobs").map_or(1, |&jobs| jobs.into()),
        threads: matches.get_one::<u16>("threads").map_or(1, |&threads| threads.into()),
        reduction,
        proof: matches.get_one("proof").cloned(),
        check_proof: matches.get_one("check-proof").cloned(),
        certify: matches.get_flag("certify"),
        total: limit(["tlimit", "total-seconds"]),
        engine: matches.get_one("engine").cloned().unwrap_or_default(),
        imitates_z3,
        prelude: matches.get_one("prelude").cloned(),
        options: ["parameter", "option"]
            .into_iter()
            .flat_map(|name| matches.get_many(name).into_iter().flatten().cloned())
            .collect(),
        timeout: limit(["timeout", "tlimit-per"]),
        megabytes: matches.get_one("memory").copied().filter(|&megabytes| megabytes > 0),
        seed: matches.get_one("seed").copied().unwrap_or(0),
    }
}
