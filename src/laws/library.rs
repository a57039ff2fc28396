//! The text of the laws. Each is found by a glance at its first words, and parsed when it is first used.

use std::borrow::Cow;
use std::sync::{LazyLock, OnceLock};

use super::pattern::Pattern;
use crate::smtlib::{Expression, Reader, Sexp, operator};
use crate::term::{Map, Op};

// A check seldom needs all three, so each is looked through when it is first wanted.
static DEFINITIONS: LazyLock<Shelf> = LazyLock::new(|| {
    Shelf::of(&[include_str!("../../laws/definitions.smt2"), include_str!("../../laws/rows.smt2")])
});
static REWRITES: LazyLock<Shelf> =
    LazyLock::new(|| Shelf::of(&[include_str!("../../laws/rewrites.smt2")]));
static FACTS: LazyLock<Shelf> = LazyLock::new(|| {
    Shelf::of(&[
        include_str!("../../laws/proofs.smt2"),
        include_str!("../../laws/ranges.smt2"),
        include_str!("../../laws/images.smt2"),
        include_str!("../../laws/sizes.smt2"),
        include_str!("../../laws/totals.smt2"),
        include_str!("../../laws/inductions.smt2"),
        include_str!("../../laws/relations.smt2"),
    ])
});

/// A law with one of these sorts in its first line, or of these prefixes in its second, is two laws.
const VARIANTS: [[(&str, &str); 3]; 2] = [
    [("any.", "(Any "), ("set.", "(Set "), ("bag.", "(Bag ")],
    [("row.", "(Row "), ("vec.", "(Vec "), ("seq.", "(Seq ")],
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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
    /// Among those of its kind.
    pub(super) number: usize,
    text: &'static str,
    /// A prefix and a sort of the text, and those that take their place.
    variant: Option<[(&'static str, &'static str); 2]>,
    parsed: OnceLock<Option<Expression>>,
    pattern: OnceLock<Option<Pattern>>,
}

#[derive(Default)]
struct Shelf {
    laws: Vec<Law>,
    by_head: Map<Op, Vec<usize>>,
}

impl Shelf {
    fn of(files: &[&'static str]) -> Shelf {
        let mut shelf = Shelf::default();
        for file in files {
            let (mut start, mut end) = (None, 0);
            for line in file.split_inclusive('\n').chain(["\n"]) {
                if line.starts_with("(define-") {
                    start = Some(end);
                } else if let Some(start) = start.take_if(|_| line == "\n") {
                    shelf.add(&file[start..end]);
                }
                end += line.len();
            }
        }
        shelf
    }

    fn add(&mut self, text: &'static str) {
        let mut lines = text.split('\n');
        let [first, second] = [(); 2].map(|()| lines.next().unwrap_or_default());
        let mut words = first.split(' ');
        let kind = match words.next() {
            Some("(define-operator") => Kind::Definition,
            Some("(define-property") => Kind::Property,
            Some("(define-rewrite") => Kind::Rewrite,
            _ => Kind::Fact,
        };
        let name = words.next().unwrap_or_default();
        let is_used = |[(prefix, sort), ..]: &[(&str, &str); 3]| {
            first.contains(sort) || second.contains(prefix)
        };
        let variants = match VARIANTS.into_iter().find(is_used) {
            Some([general, a, b]) => &[Some([general, a]), Some([general, b])][..],
            None => &[None],
        };
        for &variant in variants {
            let (number, parsed, pattern) = (self.laws.len(), OnceLock::new(), OnceLock::new());
            let law = Law { name, kind, number, text, variant, parsed, pattern };
            if kind != Kind::Fact
                && let Some(op) = operator(&law.spelled(head(second)))
            {
                self.by_head.entry(op).or_default().push(number);
            }
            self.laws.push(law);
        }
    }
}

/// The name of the operator with which a left side starts.
fn head(left: &str) -> &str {
    let left = left.trim_start_matches([' ', '(']);
    left.strip_prefix("as ").unwrap_or(left).split([' ', ')']).next().unwrap_or(left)
}

#[cfg(test)]
pub fn all() -> impl Iterator<Item = &'static Law> {
    [&DEFINITIONS, &REWRITES, &FACTS].into_iter().flat_map(|shelf| &shelf.laws)
}

/// The variants of a fact or a rewrite.
pub fn named(name: &str) -> impl Iterator<Item = &'static Law> {
    [&FACTS, &REWRITES]
        .into_iter()
        .flat_map(|shelf| &shelf.laws)
        .filter(move |law| law.name == name)
}

pub fn headed_by(kind: Kind, op: Op) -> impl Iterator<Item = &'static Law> {
    let shelf: &Shelf = if kind == Kind::Rewrite { &REWRITES } else { &DEFINITIONS };
    let laws = shelf.by_head.get(&op).into_iter().flatten().map(|&number| &shelf.laws[number]);
    laws.filter(move |law| law.kind == kind)
}

impl Law {
    /// Some of its text, as this variant has it.
    fn spelled(&self, text: &'static str) -> Cow<'static, str> {
        match self.variant {
            Some([general, own]) => text.replace(general.0, own.0).replace(general.1, own.1).into(),
            None => text.into(),
        }
    }

    fn members(&self) -> Vec<Sexp<'_>> {
        let parsed = self.parsed.get_or_init(|| Reader::only(&self.spelled(self.text)).ok());
        parsed.as_ref().map_or(Vec::new(), |expression| expression.root().members())
    }

    /// The left side of an equation.
    pub(super) fn pattern(&'static self) -> Option<&'static Pattern> {
        let read = || {
            let names = Vec::from_iter(self.parameters().iter().map(|(name, _)| name.text()));
            Pattern::of(*self.parts().first()?, &names)
        };
        self.pattern.get_or_init(read).as_ref()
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
