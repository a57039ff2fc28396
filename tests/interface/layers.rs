//! The shape of the source: layers import one way, and the files of the search import no circle.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

const LAYERS: [&str; 18] = [
    "term",
    "smtlib",
    "laws",
    "model",
    "engine",
    "check",
    "simplify",
    "advice",
    "clauses",
    "rewrite",
    "sizes",
    "lower",
    "rules",
    "hints",
    "prove",
    "theory",
    "construct",
    "solver",
];

fn source() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

/// The files under a folder, without tests.
fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let entries = entries.filter(|path| path.file_stem().unwrap() != "tests");
    entries
        .flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] })
        .filter(|path| path.extension().unwrap() == "rs")
        .collect()
}

/// The files that a file names in its `use` lines, or that it declares and takes something from.
fn imports(file: &Path) -> BTreeSet<PathBuf> {
    let text = std::fs::read_to_string(file).unwrap();
    let own = if file.ends_with("mod.rs") {
        file.parent().unwrap().to_owned()
    } else {
        file.with_extension("")
    };
    let paths =
        text.lines().filter_map(|line| line.strip_prefix("use ").or(line.strip_prefix("pub use ")));
    let resolve = |path: &str| {
        let mut module = own.clone();
        for segment in path.trim_end_matches(';').split("::") {
            match segment {
                "crate" => module = source(),
                "super" => _ = module.pop(),
                _ if module.join(segment).is_dir()
                    || module.join(format!("{segment}.rs")).is_file() =>
                {
                    module.push(segment)
                }
                _ => break,
            }
        }
        if module.is_dir() { module.join("mod.rs") } else { module.with_extension("rs") }
    };
    paths.map(resolve).filter(|other| other != file).collect()
}

#[test]
fn layers_import_only_those_before_them() {
    for (position, layer) in LAYERS.iter().enumerate() {
        for file in files(&source().join(layer)) {
            let is_later = |other: &PathBuf| {
                LAYERS[position + 1..].iter().any(|later| other.starts_with(source().join(later)))
            };
            assert_eq!(imports(&file).into_iter().find(is_later), None, "{}", file.display());
        }
    }
}

#[test]
fn the_files_of_the_search_import_no_circle() {
    let all = ["rules", "theory", "construct", "solver"]
        .into_iter()
        .flat_map(|layer| files(&source().join(layer)));
    let mut graph: BTreeMap<PathBuf, BTreeSet<PathBuf>> =
        all.map(|file| (file.clone(), imports(&file))).collect();
    assert!(graph.values().map(BTreeSet::len).sum::<usize>() > graph.len());
    loop {
        let is_inside = |file: &PathBuf| {
            graph[file].iter().any(|other| graph.contains_key(other))
                && graph.values().any(|own| own.contains(file))
        };
        let Some(free) = graph.keys().find(|file| !is_inside(file)).cloned() else { break };
        graph.remove(&free);
    }
    assert_eq!(Vec::from_iter(graph.keys()), Vec::<&PathBuf>::new());
}

/// The files outside some folders whose text has a word.
fn users_outside(word: &str, folders: &[&str]) -> Vec<PathBuf> {
    let is_inside = |file: &PathBuf| folders.iter().any(|own| file.starts_with(source().join(own)));
    let users = files(&source()).into_iter();
    let (inside, outside): (Vec<_>, _) = users
        .filter(|file| std::fs::read_to_string(file).unwrap().contains(word))
        .partition(is_inside);
    assert!(!inside.is_empty(), "nothing says {word}");
    outside
}

#[test]
fn only_the_reader_makes_declared_symbols() {
    assert_eq!(users_outside(".user_function(", &["smtlib"]), Vec::<PathBuf>::new());
}

#[test]
fn each_folder_touches_only_what_its_job_needs() {
    // Only rules and rewriting state a fact; only rules make a lemma or a kernel symbol with a meaning; only
    // lowering makes a form's constant; and only rewriting and lowering use an equation.
    let owners: [(&str, &[&str]); 6] = [
        ("laws.fact(", &["rules", "rewrite", "check"]),
        ("Lemma::new(", &["rules"]),
        (".lowering.", &["lower", "rules", "prove"]),
        ("constant(t, Key::Form(", &["lower"]),
        (".by_law(", &["rewrite", "lower"]),
        ("make(Op::Lowered", &["rewrite", "lower"]),
    ];
    for (word, folders) in owners {
        assert_eq!(users_outside(word, folders), Vec::<PathBuf>::new(), "{word}");
    }
    for file in ["simplify", "rewrite", "lower"].iter().flat_map(|own| files(&source().join(own))) {
        let is_engine = |other: &PathBuf| other.starts_with(source().join("engine"));
        assert_eq!(imports(&file).into_iter().find(is_engine), None, "{}", file.display());
    }
}

#[test]
fn no_cache_of_lowering_outlasts_its_scope() {
    let mut lasting = BTreeSet::new();
    for file in ["laws", "rewrite", "lower", "rules", "hints"].map(|own| files(&source().join(own)))
    {
        for text in file.iter().map(|file| std::fs::read_to_string(file).unwrap()) {
            for call in text.split("\nscoped!(").skip(1) {
                let fields = call.split_once(");").unwrap().0.split_once(';').unwrap_or_default().1;
                lasting.extend(fields.split(',').map(|field| field.trim().to_owned()));
            }
        }
    }
    // None of these holds a term once its scope is left.
    let known = ["", "abstraction", "engine", "is_busy", "options", "satisfied"];
    assert_eq!(Vec::from_iter(lasting), known);
}

#[test]
fn each_fact_is_stated_by_its_name() {
    let texts =
        |paths: Vec<PathBuf>| paths.into_iter().map(|own| std::fs::read_to_string(own).unwrap());
    let laws =
        std::fs::read_dir(source().join("../laws")).unwrap().map(|entry| entry.unwrap().path());
    let (laws, code): (String, String) =
        (texts(laws.collect()).collect(), texts(files(&source())).collect());
    let names = laws.split("\n(define-law ").skip(1).map(|law| law.split(' ').next().unwrap());
    let names = BTreeSet::from_iter(names);
    assert!(!names.is_empty());
    // Only stored proofs cite this one.
    for name in names.iter().filter(|&&name| name != "least-gap") {
        assert!(code.contains(&format!("\"{name}\"")), "nothing states {name}");
    }
    for used in
        code.split("(Basis::").skip(1).filter_map(|call| call.split_once(", ")?.1.strip_prefix('"'))
    {
        let name = used.split('"').next().unwrap();
        assert!(names.contains(name), "there is no law {name}");
    }
}

#[test]
fn the_checker_is_small_and_shares_nothing_with_the_search() {
    let (mut lines, own) = (0, files(&source().join("check")));
    let simplifying = files(&source().join("simplify")).into_iter().map(std::fs::read_to_string);
    let simplifying = String::from_iter(simplifying.map(Result::unwrap));
    for file in own.into_iter().chain(files(&source().join("laws"))) {
        let text = std::fs::read_to_string(&file).unwrap();
        lines += text.lines().count();
        for path in text.split("crate::").skip(1) {
            let allowed = [
                "term::",
                "smtlib::",
                "laws::",
                "engine::{Engine, Verdict}",
                "budget::",
                "scoped::",
            ];
            assert!(allowed.iter().any(|own| path.starts_with(own)), "{}", file.display());
        }
        // These are methods of `Terms`, so they need no import.
        for name in
            simplifying.split("pub fn ").skip(1).map(|rest| rest.split(['(', '<']).next().unwrap())
        {
            assert!(
                !text.contains(&format!(" t.{name}("))
                    && !text.contains(&format!("(t.{name}("))
                    && !text.contains(&format!(".t.{name}(")),
                "{name}"
            );
        }
    }
    assert!((1..=3000).contains(&lines), "{lines}");
}
