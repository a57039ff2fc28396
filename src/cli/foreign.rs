//! The flags that clients pass to Z3 and cvc5, respelled as ours. Most become `--option NAME=VALUE`.

use std::ffi::OsString;
use std::path::Path;

/// Flags of cvc5 that take a value, which may be the next argument.
const WITH_VALUE: &str = "rlimit rlimit-per quant-dsplit user-pat decision simplification inst-when \
    term-db-mode trigger-sel bv-solver bitblast nl-ext dag-thresh sat-random-seed model-u-print \
    solve-bv-as-int macros-quant-mode inst-max-rounds inst-max-level";

/// Options of ours that cvc5 has flags for.
const STANDARD: &str = "print-success produce-models produce-assignments produce-assertions \
    produce-unsat-cores produce-unsat-assumptions global-declarations rlimit rlimit-per";

/// How cvc5's other flags begin. None of them has an effect.
const INERT: &str = "arith- arrays- bitblast bv- cbqi cegqi check-models continued-execution \
    condense-function-values dag-thresh decision dt- e-matching enum-inst finite-model-find fmf- \
    force-logic fp-exp full-saturate-quant inst- interactive macros-quant mbqi model-u-print \
    multi-trigger- nl- output-lang pre-skolem-quant quant- sat-random-seed sets-ex simplification \
    solve-bv-as-int stats- strict-parsing strings- term-db-mode trigger-sel uf- user-pat";

fn is_in(list: &str, name: &str) -> bool {
    list.split(' ').any(|known| known == name)
}

pub fn respell(arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let (mut arguments, mut respelled) = (arguments, Vec::<OsString>::new());
    while let Some(mut argument) = arguments.next() {
        let name = argument.to_str().and_then(|text| text.strip_prefix("--"));
        if name == Some("option") || name.is_some_and(|name| is_in(WITH_VALUE, name)) {
            argument.extend([OsString::from("="), arguments.next().unwrap_or_default()]);
        }
        match argument.to_str().and_then(|text| of_z3(text).or_else(|| of_cvc5(text))) {
            Some(ours) => respelled.extend((!ours.is_empty()).then(|| ours.into())),
            None => respelled.push(argument),
        }
    }
    respelled
}

/// Z3's flags have one dash and a colon, and its parameters have no dash at all. An empty result is a
/// flag without effect.
fn of_z3(text: &str) -> Option<String> {
    let is_parameter = text.split_once('=').is_some_and(|(name, _)| {
        name.starts_with(|first: char| first.is_ascii_alphabetic())
            && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(&byte))
    });
    Some(match (text, text.split_once([':', '='])) {
        _ if is_parameter && (text.ends_with(".smt2") || Path::new(text).exists()) => return None,
        ("-smt2" | "-nw", _) | (_, Some(("-v", _))) => String::new(),
        ("-in", _) => "--incremental".to_owned(),
        ("-st", _) => "--stats".to_owned(),
        ("-version", _) => "--version".to_owned(),
        ("-model", _) => "--model".to_owned(),
        (_, Some(("-t" | "timeout", limit))) => format!("--tlimit-per={limit}"),
        (_, Some(("-T", limit))) => format!("--total-seconds={limit}"),
        (_, Some(("-memory" | "memory_max_size", limit))) => format!("--memory={limit}"),
        (_, Some(("smt.random_seed" | "--random-seed", seed))) => format!("--seed={seed}"),
        _ if is_parameter => format!("--parameter={text}"),
        _ => return None,
    })
}

fn of_cvc5(text: &str) -> Option<String> {
    let flag = text.strip_prefix("--")?;
    let (name, value) = match (flag.split_once('='), flag.strip_prefix("no-")) {
        (Some(pair), _) => pair,
        (None, Some(name)) => (name, "false"),
        (None, None) => (flag, "true"),
    };
    if is_in(STANDARD, name) {
        return Some(format!("--option={name}={value}"));
    }
    let is_inert = INERT.split(' ').any(|start| name.starts_with(start));
    (is_inert || flag == "no-incremental").then(String::new)
}
