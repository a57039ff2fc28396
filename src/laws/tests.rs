//! Each law parses and has its sorts. `tests/laws` tests that it is true.

use super::library::{self, Kind};
use super::{Laws, equations};
use crate::smtlib::{Names, Reader, read_schema};
use crate::term::{SortId, Terms};

#[test]
fn every_law_is_read_and_found() {
    for (law, number) in library::all().flat_map(|law| [(law, SortId::INT), (law, SortId::REAL)]) {
        let (t, mut names) = (&mut Terms::default(), Names::default());
        let (mut sorts, mut typed) = (vec![("N", number), ("I", SortId::STRING)], Vec::new());
        sorts.extend(["X", "Y", "Z", "E"].map(|name| (name, t.declare_sort(name))));
        for (name, sort) in law.parameters() {
            let sort = names.elaborate(t, |reader| reader.sort_with(&sorts, sort)).unwrap();
            typed.push((name, sort));
        }
        let (parameters, parts) = read_schema(t, &sorts, &typed, &law.parts())
            .unwrap_or_else(|error| panic!("{}: {error}", law.name));
        let found = match (law.kind, &parts[..]) {
            (Kind::Fact, &[formula]) if t.sort(formula) == SortId::BOOL => {
                Laws::default().fact(t, law.name, &parameters)
            }
            (_, &[left, _]) => {
                let listed = equations(t, law.kind, left).find(|each| each.number == law.number);
                let reading = listed.and_then(|law| law.reading(t, left, &mut |_, part| part));
                reading.and_then(|reading| Laws::default().instance(t, reading))
            }
            _ => None,
        };
        let sort = if law.kind == Kind::Property { SortId::BOOL } else { t.sort(parts[0]) };
        assert_eq!(found, t.coerce(parts[parts.len() - 1], sort), "{}", law.name);
        assert!(found.is_some(), "{}", law.name);
    }
}

#[test]
fn no_law_of_a_file_is_passed_over() {
    for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/laws")).unwrap() {
        let text = std::fs::read_to_string(file.unwrap().path()).unwrap();
        for name in text.split("\n(define-").skip(1).map(|law| law.split(' ').nth(1).unwrap()) {
            assert!(library::all().any(|law| law.name == name), "{name}");
        }
    }
}

#[test]
fn a_law_applies_only_at_its_sorts() {
    let (t, mut names) = (&mut Terms::default(), Names::default());
    let mut is_taken = |sort: &str| {
        let text = Reader::only(&format!("(as set.empty (Set {sort}))")).unwrap();
        let like = names.elaborate(t, |reader| reader.term(text.root())).unwrap();
        let size = t.int(3);
        Laws::default().fact(t, "set-of-any-size", &[like, size]).is_some()
    };
    assert_eq!(["Int", "Bool", "(_ BitVec 64)"].map(&mut is_taken), [true, false, false]);
}
