//! Writes a term out, as far as the facts allow. What cannot be written stays as it was.

use super::span::{Span, read_of};
use crate::check::Unfolder;
use crate::laws::{Kind, Laws, equations, premises_of};
use crate::term::{Int, Linear, Map, Op, OrderedMap, Set, SortId, SortKind, TermId, Terms, deep};
use crate::tuning::{MOST_INSTANCES_WRITTEN, MOST_VALUES_OF_A_SORT};

/// Where a collection may be other than false or zero.
#[derive(Clone)]
pub struct Support {
    pub variable: TermId,
    /// Of the collection, at the variable.
    pub read: TermId,
    pub span: Span,
}

pub struct Writer<'t> {
    pub t: &'t mut Terms,
    pub desk: Desk,
}

/// What a writer knows.
#[derive(Default)]
pub struct Desk {
    /// The facts: about cells, collections and declared sorts. The spans of cells hold only values.
    pub(super) known: OrderedMap<TermId, Span>,
    pub(super) supports: OrderedMap<TermId, Support>,
    pub(super) sorts: OrderedMap<SortId, Vec<TermId>>,
    pub(super) spans: Map<TermId, Span>,
    pub(super) done: Map<TermId, TermId>,
    /// How many instances have been written.
    pub instances: usize,
    /// For a total that counts the values of some terms, those.
    tallies: Map<TermId, Vec<TermId>>,
    /// For a closure, its pairs and when each is a member.
    pub(super) paths: Map<TermId, Vec<(TermId, TermId)>>,
    /// One term for each set of values.
    literal_sets: Set<TermId>,
    pub(super) unfolder: Unfolder,
    laws: Laws,
}

impl Writer<'_> {
    /// Two values are equal only if they are one term.
    pub(super) fn is_value(&self, term: TermId) -> bool {
        match self.t.op(term) {
            Op::Construct(_) => deep(|| self.are_values(self.t.args(term))),
            op => op.is_literal() || self.desk.literal_sets.contains(&term),
        }
    }

    pub fn are_values(&self, terms: &[TermId]) -> bool {
        terms.iter().all(|&own| self.is_value(own))
    }

    /// The symbol or universe in which a term is a place, reached by values alone.
    pub fn root(&self, mut term: TermId) -> Option<TermId> {
        loop {
            term = match (self.t.op(term), self.t.args(term)) {
                (Op::App(symbol), keys) => {
                    let is_place = self.are_values(keys) && self.t.definition(symbol).is_none();
                    return is_place.then_some(term);
                }
                (Op::Universe, _) => return Some(term),
                (Op::VecLen | Op::VecFst | Op::VecEnd, &[whole]) => whole,
                _ => read_of(self.t, term).filter(|own| self.is_value(own.1))?.0,
            };
        }
    }

    pub fn has_cells(&self, term: TermId) -> bool {
        self.t.index_and_cell(self.t.sort(term)).is_some()
    }

    pub(super) fn is_cell(&self, term: TermId) -> bool {
        !self.has_cells(term) && self.root(term).is_some()
    }

    pub(super) fn literal_set(&mut self, mut members: Vec<TermId>, sort: SortId) -> TermId {
        members.sort_unstable();
        let single = |&member: &TermId| self.t.make(Op::Singleton, &[member], sort);
        let set = match Vec::from_iter(members.iter().map(single))[..] {
            [] => self.t.make(Op::Empty, &[], sort),
            [only] => only,
            ref parts => self.t.make(Op::Union, parts, sort),
        };
        self.desk.literal_sets.insert(set);
        set
    }

    /// A written term, and a value if it is a set whose members are known.
    pub(super) fn key(&mut self, term: TermId) -> TermId {
        let (term, sort) = (self.write(term), self.t.sort(term));
        let SortKind::Set(element) = self.t.kind(sort) else { return term };
        let listed = |this: &mut Self| {
            let x = this.t.variable(element, &[]);
            let member = this.t.make(Op::Member, &[x, term], SortId::BOOL);
            let member = this.write(member);
            let mut members = Vec::new();
            for point in this.points(&[x], (member, true))?.1 {
                match this.at(member, x, point) {
                    TermId::TRUE if this.is_value(point) => members.push(point),
                    other => (other == TermId::FALSE).then_some(())?,
                }
            }
            Some(this.literal_set(members, sort))
        };
        if self.is_value(term) || !self.t.is_closed(term) {
            term
        } else {
            listed(self).unwrap_or(term)
        }
    }

    /// A term that is equal under the facts, whatever its free variables are.
    pub fn write(&mut self, term: TermId) -> TermId {
        if let Some(&known) = self.desk.done.get(&term) {
            return known;
        }
        let written = deep(|| self.level(term));
        self.desk.done.extend([(term, written), (written, written)]);
        written
    }

    pub(super) fn build(&mut self, op: Op, args: &[TermId], sort: SortId) -> TermId {
        let term = self.t.make(op, args, sort);
        self.write(term)
    }

    pub fn at(&mut self, body: TermId, x: TermId, point: TermId) -> TermId {
        self.desk.instances += 1;
        let instance = self.t.substitute(body, &[(x, point)]);
        self.write(instance)
    }

    fn level(&mut self, term: TermId) -> TermId {
        let (op, sort, mut args) = (self.t.op(term), self.t.sort(term), self.t.args(term).to_vec());
        match (op, &args[..]) {
            (Op::Forall | Op::Total | Op::Finite, _) => return self.binder(term).unwrap_or(term),
            (Op::Exists | Op::Patterns, _) => return self.defined(term).unwrap_or(term),
            (Op::Ite, &[condition, yes, no]) => {
                return match self.write(condition) {
                    TermId::TRUE => self.write(yes),
                    TermId::FALSE => self.write(no),
                    condition => {
                        let (yes, no) = (self.write(yes), self.write(no));
                        self.t.ite(condition, yes, no)
                    }
                };
            }
            (Op::Implies, &[premise, _]) if self.write(premise) == TermId::FALSE => {
                return TermId::TRUE;
            }
            (Op::And | Op::Or, _)
                if args.iter().any(|&own| self.write(own) == TermId::of_bool(op == Op::Or)) =>
            {
                return TermId::of_bool(op == Op::Or);
            }
            (Op::App(_) | Op::Select | Op::VecGet | Op::Field(..), _) => {}
            _ if op.binds() || self.has_cells(term) || sort == SortId::REG_LAN => return term,
            _ if args.iter().any(|&own| self.t.sort(own) == SortId::EXT_INT) => return term,
            _ => {}
        }
        for (position, arg) in args.iter_mut().enumerate() {
            let is_key = matches!(
                (op, position),
                (Op::App(_) | Op::Construct(_), _) | (Op::Member | Op::Count, 0) | (Op::Select, 1)
            );
            *arg = if is_key { self.key(*arg) } else { self.write(*arg) };
        }
        let on_integers = args.first().is_some_and(|&own| self.t.sort(own) == SortId::INT);
        match (op, &args[..]) {
            (Op::Eq, &[a, b]) if self.are_values(&args) => TermId::of_bool(a == b),
            (Op::Eq | Op::Le, &[a, b]) if on_integers => self.compare(op, a, b),
            // Its cases are fewer than those of the `ite` that it is.
            (Op::Abs, &[a]) if !self.is_value(a) => self.t.make(op, &args, sort),
            (Op::Lt, &[a, b]) if on_integers => {
                let reverse = self.compare(Op::Le, b, a);
                self.t.not(reverse)
            }
            (Op::Eq, &[a, b] | &[b, a])
                if let Op::Construct(0) = self.t.op(a)
                    && self.t.columns(self.t.sort(a)).is_some()
                    && !(self.is_value(a) && matches!(self.t.op(b), Op::Var(_))) =>
            {
                let mut same = Vec::new();
                for (own, number) in self.t.args(a).to_vec().into_iter().zip(0..) {
                    let other = self.t.make(Op::Field(0, number), &[b], self.t.sort(own));
                    same.push(self.build(Op::Eq, &[own, other], sort));
                }
                self.t.and(&same)
            }
            _ if op < Op::Select
                && !matches!(op, Op::App(_))
                && !(op != Op::Not && args.first().is_some_and(|&own| self.has_cells(own))) =>
            {
                self.t.simplify(op, &args, sort)
            }
            _ => {
                let built = self.t.make(op, &args, sort);
                self.operator(built).unwrap_or(built)
            }
        }
    }

    /// An operator on collections or a symbol, with written arguments.
    fn operator(&mut self, term: TermId) -> Option<TermId> {
        let (op, args) = (self.t.op(term), self.t.args(term).to_vec());
        match (op, &args[..]) {
            _ if let Some(own) = self.desk.known.get(&term).cloned() => {
                own.listed(self.t).filter(|values| values.len() == 1).map(|values| values[0])
            }
            (Op::Eq, &[a, b]) if a == b => Some(TermId::TRUE),
            (Op::Select, &[mut array, index]) if self.t.op(array) == Op::Store => {
                // A table of weights is long, and the law takes one write at a time.
                while let (Op::Store, &[below, key, _]) = (self.t.op(array), self.t.args(array))
                    && self.t.visibly_equal(key, index) == Some(false)
                {
                    array = below;
                }
                let read = self.t.select(array, index);
                if self.t.op(array) == Op::Store {
                    self.defined(read)
                } else {
                    Some(self.write(read))
                }
            }
            (Op::Member, &[pair, whole]) if self.t.op(whole) == Op::TransitiveClosure => {
                self.has_path(pair, whole)
            }
            (Op::InRe, &[lo, hi, pattern]) => self.spelled(lo, hi, pattern),
            (Op::Min | Op::Max | Op::ArrayMin | Op::ArrayMax, _) => self.extreme(term),
            (Op::VecGet, &[row, _]) if self.root(row).is_none() => self.cell_of_row(term),
            _ => {
                self.defined(term).or_else(|| self.by_support(term)).or_else(|| self.by_cases(term))
            }
        }
    }

    /// What a term is by definition, unless that is a binder that cannot be written.
    fn defined(&mut self, term: TermId) -> Option<TermId> {
        let next = self.desk.unfolder.step(self.t, term)?;
        let top = self.desk.unfolder.top(self.t, next);
        match self.t.op(top) {
            Op::Forall | Op::Total if self.t.op(term) != Op::Select => self.binder(top),
            _ => Some(self.write(next)),
        }
    }

    fn binder(&mut self, binder: TermId) -> Option<TermId> {
        let (op, sort, mut variables) =
            (self.t.op(binder), self.t.sort(binder), self.t.args(binder).to_vec());
        let body = variables.pop().map(|own| self.write(own))?;
        let (x, listed) = self.points(&variables, (body, op != Op::Forall))?;
        (self.desk.instances + listed.len() <= MOST_INSTANCES_WRITTEN).then_some(())?;
        // Terms may be equal, so values are better, unless there are many more of them.
        let is_few = |values: &Vec<TermId>| values.len() <= 8 * listed.len();
        let are_values = self.are_values(&listed);
        let values = if are_values { None } else { self.values_of(&listed).filter(is_few) };
        let points = values.as_ref().unwrap_or(&listed);
        if op == Op::Finite {
            return Some(TermId::TRUE);
        } else if op == Op::Forall {
            variables.retain(|&own| own != x);
            variables.push(body);
            let rest = if variables.len() == 1 { body } else { self.t.make(op, &variables, sort) };
            let instances = Vec::from_iter(points.iter().map(|&point| self.at(rest, x, point)));
            return Some(self.t.and(&instances));
        }
        let mut summands = vec![self.t.zero_of(sort)];
        for (position, &point) in points.iter().enumerate() {
            let earlier = if are_values || values.is_some() { &[] } else { &points[..position] };
            let differs = |&other: &TermId| self.build(Op::Distinct, &[point, other], SortId::BOOL);
            let differences = Vec::from_iter(earlier.iter().map(differs));
            let (is_new, summand) = (self.t.and(&differences), self.at(body, x, point));
            summands.push(self.t.when(is_new, summand));
        }
        let total = self.t.sum(&summands);
        if !are_values
            && listed.len() > 1
            && !self.has_cells(x)
            && listed.iter().all(|&point| self.at(body, x, point) == TermId::ONE)
        {
            self.desk.tallies.insert(total, listed);
        }
        Some(total)
    }

    /// `a = b` or `a <= b`, on integers.
    fn compare(&mut self, op: Op, a: TermId, b: TermId) -> TermId {
        for (full, tally) in [(a, b), (b, a)].into_iter().take(if op == Op::Eq { 2 } else { 1 }) {
            if let Some(terms) = self.desk.tallies.get(&tally).cloned()
                && self.t.as_int(full) == Some(&terms.len().into())
            {
                return self.t.simplify(Op::Distinct, &terms, SortId::BOOL);
            }
        }
        let ((a_lo, a_hi), (b_lo, b_hi)) = (self.interval(a), self.interval(b));
        let is_below = |x: &Option<Int>, y: &Option<Int>| x.is_some() && y.is_some() && x < y;
        if is_below(&b_hi, &a_lo) || op == Op::Eq && is_below(&a_hi, &b_lo) {
            return TermId::FALSE;
        } else if op == Op::Le && is_below(&a_hi, &b_lo.map(|own| own + 1)) {
            return TermId::TRUE;
        } else if op == Op::Le
            && let Some(formula) = self.compare_extreme([a, b])
        {
            return formula;
        } else if op == Op::Le && a == TermId::ONE && self.t.op(b) == Op::Add {
            let count = Linear::difference(self.t, b, TermId::ZERO);
            let condition = |(part, factor): &(TermId, Int)| {
                let (condition, value) = self.t.as_guarded(*part)?;
                (value == TermId::ONE && *factor > Int::ZERO).then_some(condition)
            };
            let conditions = Option::<Vec<_>>::from_iter(count.monomials.iter().map(condition));
            if let Some(conditions) = conditions.filter(|_| count.constant.is_zero()) {
                return self.t.or(&conditions);
            }
        }
        self.t.simplify(op, &[a, b], SortId::BOOL)
    }

    /// `a <= b`, where one side is the greater or the lesser of two terms.
    fn compare_extreme(&mut self, sides: [TermId; 2]) -> Option<TermId> {
        (0..2).find_map(|at| {
            let (Op::Ite, &[order, yes, no]) = (self.t.op(sides[at]), self.t.args(sides[at]))
            else {
                return None;
            };
            let is_greater = self.t.args(order) == [no, yes];
            (self.t.op(order) == Op::Le && (is_greater || self.t.args(order) == [yes, no]))
                .then_some(())?;
            let each = [yes, no].map(|own| {
                let mut sides = sides;
                sides[at] = own;
                self.build(Op::Le, &sides, SortId::BOOL)
            });
            Some(if is_greater == (at == 0) { self.t.and(&each) } else { self.t.or(&each) })
        })
    }

    /// A closed read of a collection whose support has few values.
    fn by_support(&mut self, read: TermId) -> Option<TermId> {
        let (whole, key) = read_of(self.t, read).filter(|_| self.t.is_closed(read))?;
        let Support { variable, read: general, span } = self.desk.supports.get(&whole)?.clone();
        let zero = self.t.zero_like(read);
        if self.is_value(key) {
            let is_inside = match Span::Among(vec![key]).meet(span.clone(), self.t) {
                own if own == Span::NONE => false,
                _ if let Span::Among(points) = span => {
                    points.contains(&key) || !self.are_values(&points)
                }
                _ => true,
            };
            return (!is_inside).then_some(zero);
        }
        let points = span.listed(self.t).filter(|own| self.are_values(own))?;
        Some(points.into_iter().fold(zero, |otherwise, point| {
            let is_here = self.build(Op::Eq, &[key, point], SortId::BOOL);
            let here = self.at(general, variable, point);
            self.t.ite(is_here, here, otherwise)
        }))
    }

    /// A closed read or call, at each value of its first key that is none.
    fn by_cases(&mut self, term: TermId) -> Option<TermId> {
        let (op, sort, mut args) = (self.t.op(term), self.t.sort(term), self.t.args(term).to_vec());
        let position = match op {
            _ if !self.t.is_closed(term) => None,
            Op::App(_) => args.iter().position(|&own| !self.is_value(own)),
            Op::Member | Op::Count => Some(0),
            Op::Select | Op::VecGet => Some(1),
            _ => None,
        };
        let position = position.filter(|&own| !self.is_value(args[own]))?;
        let key = args[position];
        let values = self.values_of(&[key]).filter(|own| own.len() <= MOST_VALUES_OF_A_SORT)?;
        values.into_iter().fold(None, |otherwise, value| {
            (args[position], self.desk.instances) = (value, self.desk.instances + 1);
            let (is_here, here) = (self.t.eq(key, value), self.build(op, &args, sort));
            Some(otherwise.map_or(here, |otherwise| self.t.ite(is_here, here, otherwise)))
        })
    }

    /// A law gives the cell where the index is in range.
    fn cell_of_row(&mut self, read: TermId) -> Option<TermId> {
        let Desk { unfolder, laws, .. } = &mut self.desk;
        let property = equations(self.t, Kind::Property, read).find_map(|law| {
            let reading = law.reading(self.t, read, &mut |t, own| unfolder.top(t, own))?;
            laws.instance(self.t, reading)
        })?;
        let (conditions, claim) = premises_of(self.t, property);
        let conditions = Vec::from_iter(conditions.into_iter().map(|own| self.write(own)));
        let (Op::Eq, &[_, cell]) = (self.t.op(claim), self.t.args(claim)) else { return None };
        let is_inside = Some(self.t.and(&conditions)).filter(|&own| own != TermId::FALSE)?;
        let cell = self.write(cell);
        Some(self.t.ite(is_inside, cell, read))
    }

    /// The least or greatest of few members or cells. Of none, it is unspecified.
    fn extreme(&mut self, term: TermId) -> Option<TermId> {
        let (op, sort, args) = (self.t.op(term), self.t.sort(term), self.t.args(term).to_vec());
        let x = self.t.variable(SortId::INT, &[term]);
        let (takes_part, value, of_none) = match args[..] {
            [array, lo, hi] => (self.t.within(lo, x, hi), self.t.select(array, x), term),
            [whole] if self.t.op(whole) != Op::Empty => {
                let empty = self.t.make(Op::Empty, &[], self.t.sort(whole));
                let member = self.t.make(Op::Member, &[x, whole], SortId::BOOL);
                (member, x, self.t.make(op, &[empty], sort))
            }
            _ => return None,
        };
        let (takes_part, mut has_any, mut best) = (self.write(takes_part), TermId::FALSE, None);
        for point in self.points(&[x], (takes_part, true))?.1 {
            let (counts, own) = (self.at(takes_part, x, point), self.at(value, x, point));
            let before = best.unwrap_or(own);
            let sides =
                if matches!(op, Op::Min | Op::ArrayMin) { [own, before] } else { [before, own] };
            let is_better = self.build(Op::Le, &sides, SortId::BOOL);
            let is_better = self.t.implies(has_any, is_better);
            let wins = self.t.and(&[counts, is_better]);
            (best, has_any) = (Some(self.t.ite(wins, own, before)), self.t.or(&[has_any, counts]));
        }
        Some(self.t.ite(has_any, best?, of_none))
    }
}
