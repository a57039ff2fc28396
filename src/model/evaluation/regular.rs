//! Regular relations, by Brzozowski's derivatives. A run of a repeated pattern is followed only until
//! a derivative comes round again.

use std::hash::Hash;

use super::datum::{Datum, RecordId, Tag};
use super::evaluator::{Evaluator, Halt, Outcome};
use super::linear::Linear;
use super::sweep::{Range, THOROUGH};
use crate::model::values::scalar::remainder;
use crate::term::{Int, Map, Op, OrderedMap, OrderedSet, TermId, deep};

const MAX_STATES: usize = 1 << 21;
const TOO_MANY_STATES: Halt = Halt::Stuck("an automaton has too many states");

/// Applies `step` so many times, skipping ahead once a state repeats.
pub fn iterate<S: Clone + Eq + Hash>(
    mut state: S,
    times: &Int,
    mut step: impl FnMut(&S) -> Outcome<S>,
) -> Outcome<S> {
    let mut seen = OrderedSet::default();
    while Int::from(seen.len()) < *times {
        let (first, is_new) = seen.insert_full(state.clone());
        if !is_new {
            let phase = (times - first) % (seen.len() - first);
            return Ok(seen[first + phase].clone());
        }
        if seen.len() > MAX_STATES {
            return Err(TOO_MANY_STATES);
        }
        state = step(&state)?;
    }
    Ok(state)
}

type Language = usize;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Shape {
    Nothing,
    EmptyWord,
    /// One index that satisfies the predicate with this number, or any one index.
    Letter(Option<usize>),
    Concat(Language, Language),
    /// The parts are sorted, which keeps the number of derivatives finite.
    Union(Vec<Language>),
    Inter(Vec<Language>),
    Complement(Language),
    Loop(Language, u32, Option<u32>),
}

const NOTHING: Language = 0;
const EMPTY_WORD: Language = 1;
const EVERYTHING: Language = 2;

struct Languages {
    /// Each with whether it has the empty word.
    shapes: OrderedMap<Shape, bool>,
    predicates: OrderedSet<TermId>,
    of_term: Map<TermId, Language>,
    derivatives: Map<(Language, RecordId), Language>,
}

impl Languages {
    fn new() -> Languages {
        let shapes =
            [(Shape::Nothing, false), (Shape::EmptyWord, true), (Shape::Complement(NOTHING), true)];
        Languages {
            shapes: shapes.into_iter().collect(),
            predicates: OrderedSet::default(),
            of_term: Map::default(),
            derivatives: Map::default(),
        }
    }

    fn make(&mut self, shape: Shape) -> Language {
        let nullable = |part: &Language| self.shapes[*part];
        let has_empty_word = match &shape {
            Shape::Concat(NOTHING, _) | Shape::Concat(_, NOTHING) => return NOTHING,
            Shape::Concat(EMPTY_WORD, only) | Shape::Concat(only, EMPTY_WORD) => return *only,
            Shape::Loop(_, least, Some(most)) if least > most => return NOTHING,
            Shape::Loop(_, _, Some(0)) | Shape::EmptyWord => return EMPTY_WORD,
            Shape::Nothing | Shape::Letter(_) => false,
            Shape::Concat(first, second) => nullable(first) && nullable(second),
            Shape::Union(parts) => parts.iter().any(nullable),
            Shape::Inter(parts) => parts.iter().all(nullable),
            Shape::Complement(part) => !nullable(part),
            Shape::Loop(part, least, _) => *least == 0 || nullable(part),
        };
        self.shapes.insert_full(shape, has_empty_word).0
    }

    fn shape(&self, language: Language) -> Shape {
        self.shapes.get_index(language).map_or(Shape::Nothing, |(shape, _)| shape.clone())
    }

    fn join(&mut self, union: bool, parts: Vec<Language>) -> Language {
        let (neutral, absorbing) =
            if union { (NOTHING, EVERYTHING) } else { (EVERYTHING, NOTHING) };
        let flatten = |part| match self.shape(part) {
            Shape::Union(inner) if union => inner,
            Shape::Inter(inner) if !union => inner,
            _ => vec![part],
        };
        let mut parts: Vec<Language> =
            parts.into_iter().filter(|&part| part != neutral).flat_map(flatten).collect();
        parts.sort_unstable();
        parts.dedup();
        match parts[..] {
            [] => neutral,
            [only] => only,
            _ if parts.contains(&absorbing) => absorbing,
            _ => self.make(if union { Shape::Union(parts) } else { Shape::Inter(parts) }),
        }
    }

    /// What may follow an index at which the predicates have the values `truths`, interned as `id`.
    fn derive(&mut self, language: Language, id: RecordId, truths: &[Datum]) -> Language {
        if let Some(&known) = self.derivatives.get(&(language, id)) {
            return known;
        }
        let of = |this: &mut Self, part| deep(|| this.derive(part, id, truths));
        let shape = self.shape(language);
        let derivative = match &shape {
            Shape::Letter(letter) if letter.is_none_or(|n| truths[n] == Datum::bool(true)) => {
                EMPTY_WORD
            }
            Shape::Nothing | Shape::EmptyWord | Shape::Letter(_) => NOTHING,
            &Shape::Concat(first, second) => {
                let head = of(self, first);
                let within = self.make(Shape::Concat(head, second));
                let beyond = if self.shapes[first] { of(self, second) } else { NOTHING };
                self.join(true, vec![within, beyond])
            }
            Shape::Union(parts) | Shape::Inter(parts) => {
                let parts = parts.iter().map(|&part| of(self, part)).collect();
                self.join(matches!(shape, Shape::Union(_)), parts)
            }
            &Shape::Complement(part) => {
                let inner = of(self, part);
                self.make(Shape::Complement(inner))
            }
            &Shape::Loop(part, least, most) => {
                let rest = Shape::Loop(part, least.saturating_sub(1), most.map(|most| most - 1));
                let (head, rest) = (of(self, part), self.make(rest));
                self.make(Shape::Concat(head, rest))
            }
        };
        self.derivatives.insert((language, id), derivative);
        derivative
    }
}

impl Evaluator<'_> {
    fn language(&mut self, all: &mut Languages, term: TermId) -> Outcome<Language> {
        if let Some(&known) = all.of_term.get(&term) {
            return Ok(known);
        }
        let (op, args) = (self.terms.op(term), self.args(term));
        let operands = match op {
            Op::ReAt => &[],
            Op::Ite if self.holds(args[0])? => &args[1..2],
            Op::Ite => &args[2..],
            _ => &args[..],
        };
        let parts = operands.iter().map(|&part| deep(|| self.language(all, part)));
        let parts = parts.collect::<Outcome<Vec<_>>>()?;
        let language = match op {
            Op::Ite => parts[0],
            Op::ReNone => NOTHING,
            Op::ReEps => EMPTY_WORD,
            Op::ReAll => EVERYTHING,
            Op::ReAllChar => all.make(Shape::Letter(None)),
            Op::ReAt => {
                let predicate = all.predicates.insert_full(args[0]).0;
                all.make(Shape::Letter(Some(predicate)))
            }
            Op::ReConcat => {
                parts.iter().rfold(EMPTY_WORD, |rest, &part| all.make(Shape::Concat(part, rest)))
            }
            Op::ReUnion | Op::ReInter => all.join(op == Op::ReUnion, parts),
            Op::ReComp => all.make(Shape::Complement(parts[0])),
            Op::ReDiff => {
                let outside = all.make(Shape::Complement(parts[1]));
                all.join(false, vec![parts[0], outside])
            }
            Op::ReLoop(least, most) => all.make(Shape::Loop(parts[0], least, most)),
            _ => return Err(Halt::Stuck("a language is not a regular expression")),
        };
        all.of_term.insert(term, language);
        Ok(language)
    }

    /// `Op::InRe`.
    pub(super) fn spells(&mut self, args: &[TermId]) -> Outcome<bool> {
        let mut all = Languages::new();
        let mut state = self.language(&mut all, args[2])?;
        // Counting from the start of the word lets a window of fixed length slide with a variable.
        let (low, high) = (self.number(args[0])?, self.number(args[1])?);
        let length = self.larger(high - &low, Linear::default())?;
        let length = self.pin(&length)?;
        let predicates = all.predicates.iter().map(|&predicate| self.function(predicate));
        let predicates = predicates.collect::<Outcome<Vec<_>>>()?;
        let offsets = Range::new(Linear::default(), Linear::of(length.clone()));
        let word = self.tabulate(offsets, THOROUGH, &mut |this, offset| {
            let index = Datum::integer(low.clone() + offset);
            let truths = predicates.iter().map(|predicate| this.read(predicate, &index));
            let truths = truths.collect::<Outcome<Vec<_>>>()?;
            Ok(this.compound(Tag::List, &truths))
        })?;
        for span in word.spans(Some(&Int::ZERO), Some(&length)) {
            let (cells, start) = (span.pattern.cells(), span.start.clone().unwrap_or_default());
            let phase = usize::try_from(remainder(&start, &cells.len().into())).unwrap_or(0);
            let steps = span.length().unwrap_or_default();
            (state, _) = iterate((state, phase), &steps, |&(state, phase)| {
                self.tick();
                if all.shapes.len() > MAX_STATES {
                    return Err(TOO_MANY_STATES);
                }
                let id = self.record_id(&cells[phase])?;
                Ok((all.derive(state, id, &self.record(id).fields), (phase + 1) % cells.len()))
            })?;
        }
        Ok(all.shapes[state])
    }
}
