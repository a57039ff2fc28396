//! The text of the laws. Each is found by a glance at its first words, and parsed when it is first used.

use std::sync::{LazyLock, OnceLock};

use crate::smtlib::{Expression, Reader, Sexp, operator};
use crate::term::{Map, Op};

const FILES: [&str; 9] = [
    include_str!("../../laws/definitions.smt2"),
    include_str!("../../laws/rows.smt2"),
    include_str!("../../laws/proofs.smt2"),
    include_str!("../../laws/rewrites.smt2"),
    include_str!("../../laws/ranges.smt2"),
    include_str!("../../laws/images.smt2"),
    include_str!("../../laws/sizes.smt2"),
    include_str!("../../laws/totals.smt2"),
    include_str!("../../laws/inductions.smt2"),
];

/// A law that uses one of these prefixes and sorts is two laws.
const VARIANTS: [[(&str, &str); 3]; 2] = [
    [("any.", "(Any "), ("set.", "(Set "), ("bag.", "(Bag ")],
    [("row.", "(Row "), ("vec.", "(Vec "), ("seq.", "(Seq ")],
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// `(define-operator name parameters left right)`.
    Definition,
    /// `(define-property name parameters term formula)`.
    Property,
    /// `(define-rewrite name parameters left right)`.
    Rewrite,
    /// `(define-law name parameters formula)`.
    Fact,
}

pub struct Law {
    pub name: &'static str,
    pub(super) kind: Kind,
    pub(super) number: usize,
    text: String,
    parsed: OnceLock<Option<Expression>>,
}

struct Library {
    laws: Vec<Law>,
    by_head: Map<Op, Vec<usize>>,
}

static LIBRARY: LazyLock<Library> = LazyLock::new(|| {
    let mut library = Library { laws: Vec::new(), by_head: Map::default() };
    for entry in FILES.iter().flat_map(|file| file.split("\n(define-").skip(1)) {
        let mut words = entry.split([' ', '\n']);
        let kind = match words.next() {
            Some("operator") => Kind::Definition,
            Some("property") => Kind::Property,
            Some("rewrite") => Kind::Rewrite,
            _ => Kind::Fact,
        };
        let name = words.next().unwrap_or_default();
        for text in variants(["(", entry.split("\n\n").next().unwrap_or(entry)].concat()) {
            let number = library.laws.len();
            if let Some(op) = head(&text).filter(|_| kind != Kind::Fact) {
                library.by_head.entry(op).or_default().push(number);
            }
            library.laws.push(Law { name, kind, number, text, parsed: OnceLock::new() });
        }
    }
    library
});

fn variants(text: String) -> Vec<String> {
    match VARIANTS.iter().find(|[(prefix, _), ..]| text.contains(prefix)) {
        Some([(prefix, sort), each @ ..]) => {
            each.map(|own| text.replace(prefix, own.0).replace(sort, own.1)).into()
        }
        None => vec![text],
    }
}

/// The operator of the left side, which starts the second line.
fn head(text: &str) -> Option<Op> {
    let left = text.lines().nth(1)?.trim_start_matches([' ', '(']);
    operator(left.strip_prefix("as ").unwrap_or(left).split([' ', ')']).next()?)
}

pub fn all() -> impl Iterator<Item = &'static Law> {
    LIBRARY.laws.iter()
}

pub fn named(name: &str) -> impl Iterator<Item = &'static Law> {
    all().filter(move |law| law.name == name)
}

pub fn headed_by(op: Op) -> impl Iterator<Item = &'static Law> {
    LIBRARY.by_head.get(&op).into_iter().flatten().map(|&number| &LIBRARY.laws[number])
}

impl Law {
    fn members(&self) -> Vec<Sexp<'_>> {
        let parsed = self.parsed.get_or_init(|| Reader::only(&self.text).ok());
        parsed.as_ref().map_or(Vec::new(), |expression| expression.root().members())
    }

    /// Each with its sort.
    pub(super) fn parameters(&self) -> Vec<(Sexp<'_>, Sexp<'_>)> {
        let list = self.members().get(2).map_or(Vec::new(), |list| list.members());
        list.into_iter().filter_map(|pair| pair.parts("").ok().map(|[a, b]| (a, b))).collect()
    }

    /// The formula, or the two sides.
    pub(super) fn parts(&self) -> Vec<Sexp<'_>> {
        self.members().into_iter().skip(3).collect()
    }
}
