//! Where an unknown can lie if a formula is to have some truth value. Formulas have been written, so they are
//! connectives over linear comparisons and reads.

use dashu_int::ops::DivEuclid;

use super::span::{Interval, Span, plus, read_of, times};
use super::write::Writer;
use crate::simplify::extend_each;
use crate::term::{Int, Linear, Map, Op, SortId, SortKind, TermId, deep};
use crate::tuning::{MOST_POINTS, MOST_VALUES_OF_A_SORT};

/// One question.
pub struct Confiner<'w, 't> {
    writer: &'w mut Writer<'t>,
    unknown: TermId,
    /// The whole formula, with its truth value.
    whole: (TermId, bool),
    /// What is taken for granted of other variables, or of a read.
    granted: &'w Map<TermId, Span>,
    done: Map<(TermId, bool), Span>,
}

impl Confiner<'_, '_> {
    /// The values for which a formula may be as wanted, or for which a number may be other than zero.
    fn span(&mut self, term: TermId, truth: bool) -> Span {
        if let Some(known) = self.done.get(&(term, truth)) {
            return known.clone();
        }
        let span = deep(|| self.level(term, truth));
        self.done.insert((term, truth), span.clone());
        span
    }

    fn all_of(&mut self, parts: impl IntoIterator<Item = (TermId, bool)>) -> Span {
        let meet = |all: Span, (part, truth)| all.meet(self.span(part, truth), self.writer.t);
        parts.into_iter().fold(Span::ALL, meet)
    }

    fn any_of(&mut self, parts: impl IntoIterator<Item = (TermId, bool)>) -> Span {
        let mut any = Span::NONE;
        for (part, truth) in parts {
            any = any.join(self.span(part, truth), self.writer.t);
            if any == Span::ALL {
                break;
            }
        }
        any
    }

    fn cases(&mut self, condition: TermId, yes: (TermId, bool), no: (TermId, bool)) -> Span {
        let yes = self.all_of([(condition, true), yes]);
        yes.join(self.all_of([(condition, false), no]), self.writer.t)
    }

    fn level(&mut self, term: TermId, truth: bool) -> Span {
        let (t, x) = (&*self.writer.t, self.unknown);
        let (op, args) = (t.op(term), t.args(term).to_vec());
        let alike = args.iter().map(|&part| (part, truth));
        match (op, &args[..]) {
            _ if term == TermId::of_bool(!truth) || t.is_zero(term) => Span::NONE,
            _ if !truth && !args.is_empty() && self.granted.contains_key(&term) => Span::NONE,
            (Op::Not, &[inner]) => self.span(inner, !truth),
            (Op::And | Op::Or, _) if truth == (op == Op::And) => self.all_of(alike),
            (Op::Mul | Op::ToReal, _) => self.all_of(alike),
            (Op::And | Op::Or | Op::Add, _) => self.any_of(alike),
            (Op::Ite, &[condition, yes, no]) => self.cases(condition, (yes, truth), (no, truth)),
            (Op::Eq, &[a, b]) if t.sort(a) == SortId::BOOL => {
                self.cases(a, (b, truth), (b, !truth))
            }
            (Op::Eq, &[a, b] | &[b, a]) if truth && a == x && t.is_closed(b) => {
                Span::Among(vec![self.writer.key(b)])
            }
            (Op::Eq, &[a, b] | &[b, a])
                if let (Op::Field(0, column), Op::Construct(0)) = (t.op(x), t.op(b))
                    && truth
                    && t.args(x) == [a]
                    && t.is_closed(b) =>
            {
                Span::Among(vec![t.args(b)[column as usize]])
            }
            (Op::Le, &[a, b]) if truth && t.op(a) == Op::Abs && t.sort(a) == SortId::INT => {
                let inner = t.args(a)[0];
                let sides = [inner, self.writer.t.scale(&Int::NEG_ONE, inner)];
                let bounds = sides.map(|own| (self.writer.t.le(own, b), true));
                self.all_of(bounds)
            }
            (Op::Eq | Op::Le, &[a, b]) if t.sort(a) == SortId::INT => {
                let (rising, falling) = (Linear::difference(t, a, b), Linear::difference(t, b, a));
                match (op, truth) {
                    (Op::Le, true) => self.at_most(rising, 0),
                    (Op::Le, false) => self.at_most(falling, -1),
                    (_, true) => {
                        self.at_most(rising, 0).meet(self.at_most(falling, 0), self.writer.t)
                    }
                    _ => self.at_most(rising, -1).join(self.at_most(falling, -1), self.writer.t),
                }
            }
            _ if !truth => Span::ALL,
            _ if let Some((whole, _)) = read_of(t, term).filter(|own| own.1 == x) => {
                self.writer.desk.supports.get(&whole).map_or(Span::ALL, |own| own.span.clone())
            }
            _ if matches!(t.kind(t.sort(x)), SortKind::Set(_)) => {
                let own = self.writer.confined_by(term).into_iter().find(|own| own.0 == x);
                let members = own.and_then(|own| own.1.span.listed(self.writer.t));
                let Some(members) = members else { return Span::ALL };
                let size = self.writer.t.make(Op::Card, &[x], SortId::INT);
                let sizes =
                    self.writer.confine(size, self.whole, self.granted).interval(self.writer.t);
                let most = sizes.1.and_then(|own| usize::try_from(own).ok());
                self.writer.subsets(&members, most.unwrap_or(usize::MAX), self.writer.t.sort(x))
            }
            _ => Span::ALL,
        }
    }

    fn interval(&mut self, term: TermId) -> Interval {
        let own = self.granted.get(&term).cloned().unwrap_or(Span::ALL);
        own.meet(self.writer.span(term), self.writer.t).interval(self.writer.t)
    }

    /// Where `form <= bound` may hold: by solving for the unknown, and where a part that must be negative is not zero.
    fn at_most(&mut self, mut form: Linear, bound: i32) -> Span {
        let room = Int::from(bound) - &form.constant;
        let slope = form.take(self.unknown);
        let (mut least, mut least_elsewhere) = (Some(Int::ZERO), Some(Int::ZERO));
        let mut somewhere = Span::NONE;
        for (part, factor) in form.monomials {
            let low = times(self.interval(part), &factor).0;
            least = plus((least, None), (low.clone(), None)).0;
            let is_natural = low.as_ref().is_some_and(|own| *own >= Int::ZERO);
            match if is_natural { Span::ALL } else { self.span(part, true) } {
                own if own == Span::ALL => {
                    least_elsewhere = plus((least_elsewhere, None), (low, None)).0
                }
                own => somewhere = somewhere.join(own, self.writer.t),
            }
        }
        match (slope, least) {
            (Some(slope), Some(least)) if slope > Int::ZERO => {
                Span::Between(None, Some((room - least).div_euclid(slope)))
            }
            (Some(slope), Some(least)) => {
                Span::Between(Some(-(room - least).div_euclid(-slope)), None)
            }
            (None, _) if least_elsewhere.is_some_and(|own| own > room) => somewhere,
            _ => Span::ALL,
        }
    }
}

impl Writer<'_> {
    pub(super) fn confine(
        &mut self,
        unknown: TermId,
        (term, truth): (TermId, bool),
        granted: &Map<TermId, Span>,
    ) -> Span {
        Confiner { writer: self, unknown, whole: (term, truth), granted, done: Map::default() }
            .span(term, truth)
    }

    /// One of some variables, and terms that have all its values at which the body is as wanted.
    pub fn points(
        &mut self,
        variables: &[TermId],
        body: (TermId, bool),
    ) -> Option<(TermId, Vec<TermId>)> {
        let mut granted = Map::default();
        // One variable may be bounded through the others.
        for _ in 0..variables.len() {
            for &x in variables {
                let span = self.confine(x, body, &granted);
                if let Some(points) = self.listing((x, &span), body, &granted) {
                    return Some((x, points));
                }
                granted.insert(x, span);
            }
        }
        None
    }

    fn listing(
        &mut self,
        (x, span): (TermId, &Span),
        body: (TermId, bool),
        granted: &Map<TermId, Span>,
    ) -> Option<Vec<TermId>> {
        let listed = span.listed(self.t).or_else(|| self.elements(self.t.sort(x)));
        listed.or_else(|| self.rows(x, body, granted))
    }

    /// The values of a tuple, column by column.
    pub(super) fn rows(
        &mut self,
        x: TermId,
        body: (TermId, bool),
        granted: &Map<TermId, Span>,
    ) -> Option<Vec<TermId>> {
        let (sort, mut rows) = (self.t.sort(x), vec![Vec::new()]);
        for (&column, number) in self.t.columns(sort)?.to_vec().iter().zip(0..) {
            let field = self.t.make(Op::Field(0, number), &[x], column);
            let span = self.confine(field, body, granted);
            let values = deep(|| self.listing((field, &span), body, granted))?;
            (rows.len() * values.len() <= MOST_POINTS).then_some(())?;
            rows = extend_each(&rows, &values);
        }
        Some(rows.iter().map(|row| self.t.make(Op::Construct(0), row, sort)).collect())
    }

    /// Terms for all the values of a sort.
    pub(super) fn elements(&mut self, sort: SortId) -> Option<Vec<TermId>> {
        match self.t.kind(sort) {
            SortKind::Set(element) => {
                let members = deep(|| self.elements(element))?;
                self.subsets(&members, usize::MAX, sort).listed(self.t)
            }
            _ => self
                .desk
                .sorts
                .get(&sort)
                .cloned()
                .or(self.t.all_values(sort, MOST_VALUES_OF_A_SORT)),
        }
    }

    /// The sets with at most so many of some members.
    fn subsets(&mut self, members: &[TermId], most: usize, sort: SortId) -> Span {
        let mut subsets = vec![Vec::new()];
        for &member in members {
            let open = subsets.iter().filter(|own| own.len() < most);
            subsets.extend(Vec::from_iter(open.map(|own| [own, &[member][..]].concat())));
            if subsets.len() > MOST_POINTS || !self.is_value(member) {
                return Span::ALL;
            }
        }
        Span::Among(subsets.into_iter().map(|own| self.literal_set(own, sort)).collect())
    }

    /// The values of a written term.
    pub(super) fn span(&mut self, term: TermId) -> Span {
        if let Some(known) = self.desk.known.get(&term).or(self.desk.spans.get(&term)) {
            return known.clone();
        }
        let args = self.t.args(term).to_vec();
        let number = |at: usize| args.get(at).and_then(|&own| self.t.as_int(own)).cloned();
        let (first, divisor) = (number(0), number(1).filter(|own| *own > Int::ZERO));
        let (op, is_integer) = (self.t.op(term), self.t.sort(term) == SortId::INT);
        let between = |(lo, hi): Interval| Span::Between(lo, hi);
        let span = deep(|| match (op, &args[..], first, divisor) {
            _ if self.is_value(term) => Span::Among(vec![term]),
            (Op::Ite, &[_, yes, no], ..) => self.span(yes).join(self.span(no), self.t),
            _ if !is_integer => Span::ALL,
            (Op::Add, ..) => {
                let zero = (Some(Int::ZERO), Some(Int::ZERO));
                between(args.iter().fold(zero, |all, &part| plus(all, self.interval(part))))
            }
            (Op::Mul, &[_, part], Some(factor), _) => between(times(self.interval(part), &factor)),
            (Op::Abs, &[part], ..) => {
                let (lo, hi) = self.interval(part);
                Span::Between(Some(Int::ZERO), lo.zip(hi).map(|(lo, hi)| hi.max(-lo)))
            }
            (Op::Mod, _, _, Some(by)) => Span::Between(Some(Int::ZERO), Some(by - 1)),
            (Op::Div, &[part, _], _, Some(by)) => {
                let (lo, hi) = self.interval(part);
                Span::Between(lo.map(|own| own.div_euclid(&by)), hi.map(|own| own.div_euclid(&by)))
            }
            (Op::Card | Op::Count | Op::VecLen, ..) => Span::Between(Some(Int::ZERO), None),
            _ => Span::ALL,
        });
        self.desk.spans.insert(term, span.clone());
        span
    }

    pub(super) fn interval(&mut self, term: TermId) -> Interval {
        self.span(term).interval(self.t)
    }

    /// The values that some terms may have, if they are few.
    pub fn values_of(&mut self, terms: &[TermId]) -> Option<Vec<TermId>> {
        let join = |all: Span, &term: &TermId| all.join(self.span(term), self.t);
        let listed = terms.iter().fold(Span::NONE, join).listed(self.t);
        listed.or_else(|| self.t.all_values(self.t.sort(terms[0]), MOST_VALUES_OF_A_SORT))
    }
}
