//! The associative, commutative ways to combine the elements of a collection, as input terms.

use crate::term::{Op, SortId, SortKind, TermId, Terms, deep};

/// Each term is a `lambda` over the element.
#[derive(Clone, Copy)]
pub enum Combination {
    Sum(TermId),
    All(TermId),
    Any(TermId),
    Extreme {
        of: TermId,
        greatest: bool,
    },
    /// Adds one key to a set or a bag for each element that is kept.
    Collect {
        key: TermId,
        kept: TermId,
    },
}

impl Combination {
    /// What `step` might be, which gives the next result from `result` and `element`.
    pub fn guesses(
        t: &mut Terms,
        step: TermId,
        result: TermId,
        element: TermId,
    ) -> Vec<Combination> {
        let sort = t.sort(result);
        let from = |t: &mut Terms, neutral: TermId| {
            let alone = t.with_part(step, result, neutral);
            t.lambda(&[element], alone)
        };
        match t.kind(sort) {
            SortKind::Bool => {
                vec![
                    Combination::All(from(t, TermId::TRUE)),
                    Combination::Any(from(t, TermId::FALSE)),
                ]
            }
            SortKind::Int | SortKind::Real => {
                let parts = t.post_order(&[step], |part| t.mentions(part, result));
                let rival = parts.iter().find_map(|&part| match (t.op(part), t.args(part)) {
                    (Op::Le | Op::Lt, &[a, b] | &[b, a])
                        if a == result && !t.mentions(b, result) =>
                    {
                        Some(b)
                    }
                    _ => None,
                });
                if let Some(rival) = rival {
                    let of = t.lambda(&[element], rival);
                    return [true, false]
                        .map(|greatest| Combination::Extreme { of, greatest })
                        .to_vec();
                }
                let is_scaled = |&part: &TermId| matches!(t.op(part), Op::Mul | Op::Div | Op::Mod);
                if parts.iter().any(is_scaled) {
                    return Vec::new();
                }
                let zero = t.zero_of(sort);
                vec![Combination::Sum(from(t, zero))]
            }
            SortKind::Set(_) | SortKind::Bag(_) => {
                let Some((kept, Some(key))) = addition(t, step, result, &mut 0) else {
                    return Vec::new();
                };
                let [key, kept] = [key, kept].map(|body| t.lambda(&[element], body));
                let is_apart = !t.mentions(key, result) && !t.mentions(kept, result);
                is_apart.then_some(Combination::Collect { key, kept }).into_iter().collect()
            }
            _ => Vec::new(),
        }
    }

    /// `start`, combined with every element of a set or a bag.
    pub fn over(self, t: &mut Terms, start: TermId, elements: TermId) -> Option<TermId> {
        let sort = t.sort(start);
        let (join, op, function) = match self {
            Combination::Sum(weight) => (Op::Add, Op::Sum, weight),
            Combination::All(predicate) => (Op::And, Op::All, predicate),
            Combination::Any(predicate) => (Op::Or, Op::Some, predicate),
            Combination::Extreme { of, greatest } => {
                return extreme(t, start, of, greatest, elements);
            }
            Combination::Collect { key, kept } => {
                let mut keys = collected(t, key, kept, elements);
                if t.is_set(start) {
                    keys = t.make(Op::Support, &[keys], sort);
                }
                let join = if t.is_set(start) { Op::Union } else { Op::UnionDisjoint };
                return Some(if t.op(start) == Op::Empty {
                    keys
                } else {
                    t.make(join, &[start, keys], sort)
                });
            }
        };
        let combined = t.make(op, &[function, elements], sort);
        Some(t.simplify(join, &[start, combined], sort))
    }
}

/// When `step` adds an element to `result`, and which, if it ever does.
pub fn addition(
    t: &mut Terms,
    step: TermId,
    result: TermId,
    visited: &mut usize,
) -> Option<(TermId, Option<TermId>)> {
    *visited += 1;
    if *visited > crate::tuning::MOST_CASES_OF_A_STEP {
        return None;
    }
    match (t.op(step), &t.args(step).to_vec()[..]) {
        (op, _) if step == result || op == Op::Empty => Some((TermId::FALSE, None)),
        (Op::Singleton, &[key]) | (Op::Copies, &[key, TermId::ONE]) => {
            (t.sort(key) == t.signature_of(step).0).then_some((TermId::TRUE, Some(key)))
        }
        (Op::SeqUnit, &[key]) => {
            (t.sort(key) == t.signature_of(step).1).then_some((TermId::TRUE, Some(key)))
        }
        (Op::Union | Op::UnionDisjoint | Op::SeqConcat, &[a, b] | &[b, a]) if a == result => {
            addition(t, b, result, visited)
        }
        (Op::Ite, &[condition, yes, no]) => {
            let (yes, no) = deep(|| {
                Some((addition(t, yes, result, visited)?, addition(t, no, result, visited)?))
            })?;
            let key = match (yes.1, no.1) {
                (Some(one), Some(other)) => Some(t.ite(condition, one, other)),
                (one, other) => one.or(other),
            };
            Some((t.ite(condition, yes.0, no.0), key))
        }
        _ => None,
    }
}

/// The keys of the cells of a sequence that are kept.
pub fn filtered_and_mapped(t: &mut Terms, key: TermId, kept: TermId, mut cells: TermId) -> TermId {
    if t.args(kept)[1] != TermId::TRUE {
        cells = t.make(Op::SeqFilter, &[kept, cells], t.sort(cells));
    }
    let sort = t.intern_sort(SortKind::Seq(t.signature_of(key).1));
    if is_identity(t, key) { cells } else { t.make(Op::VecMap, &[key, cells], sort) }
}

fn is_identity(t: &Terms, function: TermId) -> bool {
    matches!(t.args(function), [variable, body] if variable == body)
}

/// The half-open bounds of a `set.range`.
pub fn bounds(t: &mut Terms, elements: TermId) -> Option<[TermId; 2]> {
    let (Op::Range, &[lo, last]) = (t.op(elements), t.args(elements)) else { return None };
    Some([lo, t.offset(last, 1)])
}

/// The bag of the keys of the elements that are kept.
fn collected(t: &mut Terms, key: TermId, kept: TermId, mut elements: TermId) -> TermId {
    let (element, value) = t.signature_of(key);
    let [of_elements, of_keys] = [element, value].map(|sort| t.intern_sort(SortKind::Bag(sort)));
    let (keeps_all, keeps_value) = (t.args(kept)[1] == TermId::TRUE, is_identity(t, key));
    if let Some([lo, hi]) = bounds(t, elements) {
        let keys = t.make(Op::ArrayBagOf, &[key, lo, hi], of_keys);
        let marker = t.fresh_variable(value);
        let test = t.with_part(t.args(kept)[1], t.args(key)[1], marker);
        if !t.mentions(test, t.args(kept)[0]) {
            let test = t.lambda(&[marker], test);
            return if keeps_all { keys } else { t.make(Op::Filter, &[test, keys], of_keys) };
        }
    }
    if let (Op::VecBagOf, &[cells]) = (t.op(elements), t.args(elements))
        && t.is_sequence(t.sort(cells))
    {
        let cells = filtered_and_mapped(t, key, kept, cells);
        return t.bag_of(cells);
    }
    if t.is_set(elements) {
        elements = t.make(Op::Support, &[elements], of_elements);
    }
    if !keeps_all {
        elements = t.make(Op::Filter, &[kept, elements], of_elements);
    }
    if keeps_value { elements } else { t.make(Op::Image, &[key, elements], of_keys) }
}

fn extreme(
    t: &mut Terms,
    start: TermId,
    of: TermId,
    greatest: bool,
    elements: TermId,
) -> Option<TermId> {
    let sort = t.sort(start);
    let (is_empty, best) = match bounds(t, elements) {
        Some([lo, hi]) => {
            let op = if greatest { Op::ArrayMax } else { Op::ArrayMin };
            (t.le(hi, lo), t.make(op, &[of, lo, hi], sort))
        }
        None if sort == SortId::INT => {
            let all = t.lambda(&[t.args(of)[0]], TermId::TRUE);
            let keys = collected(t, of, all, elements);
            let is_empty = t.make(Op::IsEmpty, &[elements], SortId::BOOL);
            (is_empty, t.make(if greatest { Op::Max } else { Op::Min }, &[keys], sort))
        }
        None => return None,
    };
    let is_beaten = if greatest { t.le(best, start) } else { t.le(start, best) };
    let stays = t.or(&[is_empty, is_beaten]);
    Some(t.make(Op::Ite, &[stays, start, best], sort))
}
