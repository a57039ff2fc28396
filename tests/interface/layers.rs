//! The shape of the source: layers import one way, and the files of the search import no circle.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

const LAYERS: [&str; 9] =
    ["term", "smtlib", "model", "engine", "lower", "rules", "theory", "construct", "solver"];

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
