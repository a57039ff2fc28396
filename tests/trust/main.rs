//! The hunt for wrong answers: generated problems, checked by oracles that share no code with the
//! solver. `docs/trust.md` describes the oracles.
//!
//! The long runs are `long_run`, `long_dialogues`, `long_machines` and `long_optima`. Start one with
//! `cargo test --release --test trust NAME -- --ignored --nocapture`. They read these variables:
//!
//! | Variable | Meaning | Default |
//! |---|---|---|
//! | `TRUST_FORMULAS` | how many problems; how many optima | 200000; 5000 |
//! | `TRUST_DIALOGUES`, `TRUST_STEPS` | how many dialogues, of how many commands | 1000, 300 |
//! | `TRUST_MACHINES` | how many programs | 2000 |
//! | `TRUST_SYSTEMS` | how many Horn systems, in the ordinary test `horn` | 60 |
//! | `TRUST_SECONDS` | stop sooner, after this long | no limit |
//! | `TRUST_SEED` | the first seed | 0 |
//! | `TRUST_PROFILES`, `TRUST_ORACLES` | names, with commas between | all |
//! | `TRUST_TIMEOUT_MS` | the limit for one check | 2000 |
//! | `TRUST_JOBS` | threads | 1 |
//! | `TRUST_KEEP` | a folder that gets every faulty problem, not shrunk | |

mod campaign;
mod dialogue;
mod effort;
mod grammar;
mod horn;
mod machines;
mod naive;
mod optima;
mod oracles;
mod peers;
mod problem;
mod profile;
mod sexp;
mod shrink;
mod worlds;

use std::str::FromStr;
use std::time::{Duration, Instant};

use campaign::Campaign;
use oracles::ORACLES;
use profile::{PROFILES, Profile};

fn setting<T: FromStr>(name: &str) -> Option<T> {
    let text = std::env::var(name).ok()?;
    Some(text.parse().unwrap_or_else(|_| panic!("{name} cannot be {text:?}")))
}

/// Whether a variable that lists names, with commas between them, is unset or has this one.
fn is_selected(variable: &str, name: &str) -> bool {
    setting::<String>(variable).is_none_or(|list| list.split(',').any(|listed| listed == name))
}

fn selected_profiles() -> Vec<&'static Profile> {
    let profiles: Vec<_> =
        PROFILES.iter().filter(|p| is_selected("TRUST_PROFILES", p.name)).collect();
    assert!(!profiles.is_empty(), "TRUST_PROFILES names no profile");
    profiles
}

/// Each paragraph of the file is a problem that was once answered wrongly or not at all.
#[test]
fn shrunk_faults_stay_fixed() {
    for script in include_str!("shrunk.txt").split("\n\n") {
        let (expected, _) = script.trim_start_matches("; ").split_once(':').unwrap();
        let mut solver = satchel_smt::Solver::new();
        solver.set_timeout(Some(Duration::from_secs(60)));
        solver.run(script).unwrap();
        assert_eq!(solver.check().to_string(), expected, "{script}");
    }
}

/// Time-outs depend on the machine, so only the long run counts them as faults.
#[test]
fn quick_run() {
    let campaign = Campaign {
        profiles: PROFILES.iter().filter(|profile| !profile.long).collect(),
        oracles: ORACLES.iter().collect(),
        first_seed: 0,
        formulas: 700,
        timeout: Duration::from_secs(1),
        duration: Duration::MAX,
        timeouts_are_faults: false,
        jobs: 2,
        keep: None,
    };
    let report = campaign.run();
    let table = report.table(&campaign.profiles);
    assert!(report.faults.is_empty(), "{table}");
    for oracle in ORACLES.iter().filter(|oracle| !peers::NAMES.contains(&oracle.name)) {
        assert!(report.total(oracle.name) > 0, "{} confirmed nothing:\n{table}", oracle.name);
    }
}

#[test]
#[ignore = "runs for a long time"]
fn long_run() {
    let campaign = Campaign {
        oracles: ORACLES
            .iter()
            .filter(|oracle| is_selected("TRUST_ORACLES", oracle.name))
            .collect(),
        first_seed: setting("TRUST_SEED").unwrap_or(0),
        formulas: setting("TRUST_FORMULAS").unwrap_or(200_000),
        timeout: Duration::from_millis(setting("TRUST_TIMEOUT_MS").unwrap_or(2000)),
        duration: setting("TRUST_SECONDS").map_or(Duration::MAX, Duration::from_secs),
        timeouts_are_faults: true,
        jobs: setting("TRUST_JOBS").unwrap_or(1),
        keep: setting("TRUST_KEEP"),
        profiles: selected_profiles(),
    };
    let report = campaign.run();
    println!("{}", report.table(&campaign.profiles));
    assert!(report.faults.is_empty());
}

/// For `bench/ablate.py`.
#[test]
#[ignore = "writes files"]
fn write_problems() {
    let folder: std::path::PathBuf = setting("TRUST_KEEP").expect("TRUST_KEEP names a folder");
    std::fs::create_dir_all(&folder).unwrap();
    let profiles = selected_profiles();
    let seeds = setting("TRUST_SEED").unwrap_or(0_u64)..;
    let pairs = seeds.flat_map(|seed| profiles.iter().map(move |&profile| (profile, seed)));
    let pairs = pairs.filter(|(profile, seed)| seed.is_multiple_of(profile.rarity));
    for (profile, seed) in pairs.take(setting("TRUST_FORMULAS").unwrap_or(10_000)) {
        let text = problem::Problem::generate(profile, &mut profile.rng(seed)).text();
        let path = folder.join(format!("{}-{seed}.smt2", profile.name));
        std::fs::write(path, text + "(check-sat)\n").unwrap();
    }
}

#[test]
fn quick_dialogues() {
    let (mut compared, timeout) = (0, Duration::from_secs(1));
    for profile in PROFILES.iter().filter(|profile| profile.decided && !profile.long) {
        compared += dialogue::examine(profile, 0, 60, timeout).unwrap_or_else(|s| panic!("{s}"));
    }
    assert!(compared > 100, "only {compared} answers were compared");
}

#[test]
#[ignore = "runs for a long time"]
fn long_dialogues() {
    let (profiles, start) = (selected_profiles(), Instant::now());
    let duration = setting("TRUST_SECONDS").map_or(Duration::MAX, Duration::from_secs);
    let timeout = Duration::from_millis(setting("TRUST_TIMEOUT_MS").unwrap_or(2000));
    let seeds = setting("TRUST_SEED").unwrap_or(0)..;
    let all = seeds.flat_map(|seed| profiles.iter().map(move |&profile| (profile, seed)));
    let (mut dialogues, mut compared, mut faults) = (0, 0, 0);
    for (profile, seed) in all
        .take(setting("TRUST_DIALOGUES").unwrap_or(1000))
        .take_while(|_| start.elapsed() < duration)
    {
        dialogues += 1;
        match dialogue::examine(profile, seed, setting("TRUST_STEPS").unwrap_or(300), timeout) {
            Ok(answers) => compared += answers,
            Err(script) => {
                println!("{script}");
                faults += 1;
            }
        }
    }
    println!("{dialogues} dialogues, {compared} answers compared, {faults} faults");
    assert_eq!(faults, 0);
}

#[test]
fn quick_machines() {
    let (_, followed) = machines::run(0..24, Duration::from_secs(5));
    assert!(followed > 0);
}

#[test]
#[ignore = "runs for a long time"]
fn long_machines() {
    let (first, count) =
        (setting("TRUST_SEED").unwrap_or(0), setting("TRUST_MACHINES").unwrap_or(2000));
    let timeout = Duration::from_millis(setting("TRUST_TIMEOUT_MS").unwrap_or(2000));
    let (answered, followed) = machines::run(first..first + count, timeout);
    println!("{count} machines, {answered} answered, {followed} of them cut by cut");
    assert!(followed > 0);
}

#[test]
fn quick_optima() {
    let counts = optima::run(0..30, Duration::from_secs(2));
    assert!(counts.iter().all(|&count| count > 5), "{counts:?}");
}

#[test]
#[ignore = "runs for a long time"]
fn long_optima() {
    let (first, count) =
        (setting("TRUST_SEED").unwrap_or(0), setting("TRUST_FORMULAS").unwrap_or(5000));
    let timeout = Duration::from_millis(setting("TRUST_TIMEOUT_MS").unwrap_or(2000));
    let [optima, written, refuted, proved] = optima::run(first..first + count, timeout);
    println!(
        "{optima} optima; {written} checks written out; {proved} of {refuted} refutations proved"
    );
    assert!(optima > 0);
}
