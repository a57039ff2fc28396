//! The numbers, conditions and summands that one clause speaks of.

use super::claims;
use super::loops::{Walks, branches, counters};
use super::view::View;
use super::words::{
    Kind, Words, access, accesses, add_summand, is_atom, point, reads, replaced, summed,
};
use crate::clauses::{Clause, bundle, rebuild};
use crate::simplify::Guard;
use crate::term::{Int, Linear, Op, OrderedSet, SortId, SortKind, TermId, Terms};
use crate::tuning::WIDEST_PLAIN_NUMBER;

/// Whether an atom only says that a value fits a machine word, which clients say of every value.
pub fn is_about_width(t: &Terms, atom: TermId, others: &[TermId]) -> bool {
    let is_wide =
        |own: TermId| t.as_int(own).is_some_and(|value| *value > Int::from(WIDEST_PLAIN_NUMBER));
    let is_capped = |value: TermId| {
        others
            .iter()
            .any(|&own| t.op(own) == Op::Le && t.args(own)[0] == value && is_wide(t.args(own)[1]))
    };
    matches!((t.op(atom), t.args(atom)), (Op::Le, &[a, b]) if (is_wide(b) || a == TermId::ZERO) && (is_capped(a) || is_capped(b)))
}

struct Harvest<'a> {
    t: &'a mut Terms,
    words: &'a mut Words,
    clause: &'a Clause,
    views: &'a [View],
    /// The subterms outside binders.
    parts: Vec<TermId>,
    /// The constraints, and then the atoms, that say more than that a value fits a word.
    tests: Vec<TermId>,
    atoms: Vec<TermId>,
    /// What the clause adds or compares.
    amounts: OrderedSet<TermId>,
}

pub fn harvest(t: &mut Terms, clause: &Clause, views: &[View], walks: &Walks, words: &mut Words) {
    let Some(main) = views.first() else { return };
    let counters = counters(t, clause, views, walks);
    let parts = t.post_order(&clause.terms(), |part| !t.op(part).binds());
    let is_test = |own: &TermId| !is_about_width(t, *own, &clause.constraints);
    let tests = clause.constraints.iter().copied().filter(is_test).collect();
    let atoms = parts.iter().copied().filter(|own| is_atom(t, *own) && is_test(own)).collect();
    let mut own =
        Harvest { t, words, clause, views, parts, tests, atoms, amounts: OrderedSet::default() };
    own.scalars();
    own.updates();
    for index in
        OrderedSet::from_iter(accesses(own.t, &clause.terms()).into_iter().map(|read| read.1))
    {
        let t = &*own.t;
        if !t.is_closed(index) && t.index_and_cell(t.sort(index)).is_none() {
            own.at_index(
                index,
                t.free(index).iter().any(|x| counters.contains_key(x)) && !reads(t, index),
            );
        }
    }
    // A cell that only names something, as an owner does, is not worth adding up.
    let amounts = own.t.post_order(&Vec::from_iter(own.amounts), |_| true);
    own.amounts = OrderedSet::from_iter(amounts);
    for &part in &own.parts {
        let is_summed = own.t.sort(part) == SortId::BOOL || own.amounts.contains(&part);
        cells_in(own.t, (part, is_summed), main, &|x| counters.contains_key(&x), own.words);
    }
    if clause.head.is_none() {
        claims::wishes(own.t, clause, main, &counters, own.words);
        own.totals_for_cells();
    }
}

impl Harvest<'_> {
    fn scalars(&mut self) {
        let (t, is_entry) = (&mut *self.t, self.clause.body.is_empty());
        for &atom in self.parts.iter().filter(|&&own| is_atom(t, own)) {
            let is_tested = !is_entry && self.atoms.contains(&atom);
            self.words.add(if is_tested { Kind::Condition } else { Kind::Fact }, atom);
        }
        for &universal in self.clause.constraints.iter().filter(|&&own| t.op(own) == Op::Forall) {
            self.words.add(Kind::Fact, universal);
        }
        for &part in &self.parts {
            let compares = t.op(part) == Op::Le
                && self.atoms.contains(&part)
                && (!is_entry || t.free(part).len() > 1);
            for &side in t.args(part).iter().filter(|_| compares || t.op(part) == Op::Add) {
                self.amounts.extend(Linear::difference(t, side, TermId::ZERO).unknowns());
            }
            totals_in(t, part, self.words);
        }
        for &amount in self.amounts.iter().filter(|&&own| matches!(t.op(own), Op::Var(_))) {
            self.words.add(Kind::Number, amount);
        }
    }

    /// What the constraints say of a new value, they may say of the argument that it becomes.
    fn updates(&mut self) {
        let (t, clause) = (&mut *self.t, self.clause);
        let Some((first, head)) = clause
            .body
            .first()
            .zip(clause.head.as_ref())
            .filter(|(a, b)| a.predicate == b.predicate)
        else {
            return;
        };
        let all = accesses(t, &clause.terms());
        for (&old, &new) in first.arguments.iter().zip(&head.arguments) {
            if old == new || t.is_closed(new) || t.sort(new) == SortId::BOOL {
                continue;
            }
            // An index that leaps, as the ends of a binary search do, cuts the cells as a counter does.
            let is_chosen = matches!(t.op(new), Op::Var(_));
            if t.sort(new) == SortId::INT
                && !is_chosen
                && all.iter().any(|own| t.mentions(own.1, old))
            {
                self.words.add(Kind::Counter, old);
            }
            for &own in &clause.constraints {
                if t.args(own).contains(&new) || is_chosen && t.mentions(own, new) {
                    self.words.add(Kind::Fact, replaced(t, own, new, old));
                }
            }
        }
    }

    /// Those of some formulas that an atom can say of any point in the place of an index.
    fn general(&mut self, formulas: &[TermId], index: TermId, x: TermId) -> Vec<TermId> {
        let mut each = Vec::from_iter(formulas.iter().map(|&own| replaced(self.t, own, index, x)));
        each.retain(|&own| {
            self.t.mentions(own, x) && self.views.iter().any(|view| view.sees(self.t, own))
        });
        each
    }

    /// An index is walked by a counter, or else is a key that the clause chooses.
    fn at_index(&mut self, index: TermId, is_walked: bool) {
        let sort = self.t.sort(index);
        let (x, k) = (point(self.t, sort, 0), summed(self.t, sort));
        let tests = self.general(&self.tests.clone(), index, x);
        let (mut passed, guard): (Vec<TermId>, Vec<TermId>) =
            tests.into_iter().partition(|&own| reads(self.t, own));
        let mut conditions = self.general(&self.atoms.clone(), index, x);
        // Signs are guessed of every cell, and counted only where a loop tests them.
        let t = &*self.t;
        let is_sign =
            |own: TermId| !is_walked && t.op(own) == Op::Le && t.args(own)[0] == TermId::ZERO;
        passed.retain(|&own| !is_sign(own));
        conditions.retain(|&own| reads(t, own) && is_atom(t, own) && !is_sign(own));
        conditions.extend(self.written_values(index, x));
        conditions.iter().for_each(|&own| _ = self.words.add(Kind::Condition, own));
        if !is_walked {
            self.keys(index, x, &guard);
            self.idle_steps(index, x);
            conditions.iter().for_each(|&own| self.amounts_that_pass(own, index, [x, k]));
            self.sums_of_elements(index);
        }
        let t = &mut *self.t;
        conditions.push(t.and(&passed));
        conditions.retain(|&own| is_worth_counting(t, own, x));
        for condition in conditions {
            let (kind, denial) = if is_walked {
                (Kind::Walked, None)
            } else {
                (Kind::Keyed, Some(t.not(condition)))
            };
            for counted in [condition].into_iter().chain(denial) {
                let one = t.indicator(counted);
                add_summand(t, self.words, kind, (x, k), one);
            }
        }
        // Cells that serve as the indices of tallies are counted by value.
        let is_tally = |t: &mut Terms, part: TermId| {
            let (Op::Store, &[below, at, new]) = (t.op(part), t.args(part)) else { return false };
            let old = t.select(below, at);
            at == index
                && t.sort(new) == SortId::INT
                && Linear::difference(t, new, old).monomials.is_empty()
        };
        if let (Op::Select | Op::VecGet, &[array, at]) = (t.op(index), t.args(index))
            && self.parts.iter().any(|&part| is_tally(t, part))
        {
            let k = summed(t, t.sort(at));
            let cell = t.make(t.op(index), &[array, k], sort);
            let is_it = t.eq(cell, x);
            self.words.add(Kind::Keyed, t.indicator(is_it));
        }
    }

    /// That a cell holds one of the constants that the clause writes at an index.
    fn written_values(&mut self, index: TermId, x: TermId) -> Vec<TermId> {
        let (t, mut conditions) = (&mut *self.t, Vec::new());
        for &part in &self.parts {
            let (Op::Store, Some((array, at))) = (t.op(part), access(t, part)) else { continue };
            for (_, value) in branches(t, t.args(part)[2]) {
                if at == index && t.is_closed(value) && t.sort(value) != SortId::BOOL {
                    let cell = t.select(array, x);
                    conditions.push(t.eq(cell, value));
                }
            }
        }
        conditions
    }

    /// The keys that a guard allows.
    fn keys(&mut self, index: TermId, x: TermId, guard: &[TermId]) {
        let (t, mut lo, mut hi) = (&mut *self.t, None, None);
        if !guard.is_empty() {
            self.words.add(Kind::Guard, t.and(guard));
        }
        for &bound in guard {
            match t.guard_on(x, bound) {
                Some(Guard::AtLeast(end)) => lo = lo.or(Some(end)),
                Some(Guard::Below(end)) => hi = hi.or(Some(end)),
                _ => {}
            }
        }
        for (array, at) in accesses(t, &self.clause.terms()) {
            if at == index && t.sort(index) == SortId::INT {
                lo.zip(hi).into_iter().for_each(|(lo, hi)| {
                    _ = self.words.add(Kind::Span, bundle(t, &[array, lo, hi]))
                });
                self.words.add(Kind::Position, bundle(t, &[array, index]));
            }
        }
    }

    /// What a step may do, the state before it allows with a step of nothing.
    fn idle_steps(&mut self, index: TermId, x: TermId) {
        let t = &mut *self.t;
        for &test in &self.tests {
            let own = replaced(t, test, index, x);
            let steps = t
                .free(own)
                .iter()
                .filter(|&&y| y != x && !self.views[0].has(y) && t.sort(y) == SortId::INT);
            let steps = Vec::from_iter(steps.map(|&y| (y, TermId::ZERO)));
            let idle = t.substitute_with(own, &steps, rebuild);
            if t.op(idle) == Op::Le
                && !steps.is_empty()
                && t.mentions(idle, x)
                && t.free(idle).len() > 2
            {
                self.words.add(Kind::Condition, idle);
            }
        }
    }

    /// Elements that serve as amounts are added up.
    fn sums_of_elements(&mut self, index: TermId) {
        let t = &mut *self.t;
        for (of, at) in accesses(t, &self.clause.terms()) {
            let is_held = matches!(t.kind(t.sort(of)), SortKind::Set(_) | SortKind::Bag(_));
            if is_held && at == index && self.amounts.contains(&index) {
                let x = t.variable(SortId::INT, &[]);
                let itself = t.lambda(&[x], x);
                self.words.add(Kind::Number, t.make(Op::Sum, &[itself, of], SortId::INT));
            }
        }
    }

    /// The amounts of those entries that pass a test of their other fields, or that a set or a flag picks.
    fn amounts_that_pass(&mut self, condition: TermId, index: TermId, [x, k]: [TermId; 2]) {
        let t = &mut *self.t;
        let (entries, tested) = (accesses(t, &[condition]), t.post_order(&[condition], |_| true));
        for &cell in &self.amounts {
            let own = replaced(t, cell, index, x);
            let is_field = t.op(cell) != Op::Select && accesses(t, &[own]) == entries;
            let is_picked = matches!(t.op(condition), Op::Member | Op::Select) && own != cell;
            if (is_field || is_picked) && is_cell(t, cell) && !tested.contains(&own) {
                let part = t.when(condition, own);
                add_summand(t, self.words, Kind::Keyed, (x, k), part);
            }
        }
    }

    /// A goal about any one cell may hold because it holds of their total.
    fn totals_for_cells(&mut self) {
        for &test in &self.tests {
            if accesses(self.t, &[test]).into_iter().any(|(_, at)| reads(self.t, at)) {
                continue;
            }
            let total = self.t.rewrite(test, rebuild, |t, cell| {
                let (_, index) = accesses(t, &[cell])
                    .pop()
                    .filter(|_| is_cell(t, cell) && t.sort(cell) == SortId::INT)?;
                let k = summed(t, t.sort(index));
                let body = (!self.views[0].sees(t, index)).then(|| replaced(t, cell, index, k))?;
                Some(t.make(Op::Total, &[k, body], SortId::INT))
            });
            self.words.add(
                Kind::Fact,
                if self.t.op(total) == Op::Not { self.t.args(total)[0] } else { total },
            );
        }
    }
}

/// The size of each set is a number already, and a count of keys by their sizes, or by what their cells point to, is
/// beyond the core.
fn is_worth_counting(t: &Terms, condition: TermId, x: TermId) -> bool {
    let atom = if t.op(condition) == Op::Not { t.args(condition)[0] } else { condition };
    let parts = t.post_order(&[atom], |part| t.mentions(part, x));
    (t.op(atom) != Op::Member || t.args(atom)[0] != x)
        && parts.iter().all(|&own| t.op(own) != Op::Card)
        && accesses(t, &[atom]).into_iter().all(|(_, at)| !reads(t, at) || !t.mentions(at, x))
}

/// Whether a term is an integer or a truth value that is read from a collection.
fn is_cell(t: &Terms, term: TermId) -> bool {
    matches!(t.sort(term), SortId::INT | SortId::BOOL)
        && matches!(t.op(term), Op::Select | Op::Field(..) | Op::VecGet)
        && reads(t, term)
}

/// A cell is a number where the state says which, and a summand along each index that the clause chooses.
fn cells_in(
    t: &mut Terms,
    (cell, is_summed): (TermId, bool),
    main: &View,
    is_counter: &dyn Fn(TermId) -> bool,
    words: &mut Words,
) {
    if !is_cell(t, cell) {
        return;
    }
    let (mut path, mut at) = (Vec::new(), cell);
    while let (Op::Select | Op::Field(..) | Op::VecGet | Op::Store, &[below, ..]) =
        (t.op(at), t.args(at))
    {
        path.extend((t.op(at) != Op::Store).then_some(at));
        at = below;
    }
    let indices = Vec::from_iter(path.iter().filter_map(|&step| t.args(step).get(1).copied()));
    let with = |t: &mut Terms, mut indices: Vec<TermId>| {
        path.iter().rfold(at, |below, &step| {
            let args = [below].into_iter().chain(t.args(step).get(1).and_then(|_| indices.pop()));
            t.make(t.op(step), &Vec::from_iter(args), t.sort(step))
        })
    };
    words.add(Kind::Number, with(t, indices.clone()));
    for (place, &index) in indices.iter().enumerate().filter(|_| is_summed && indices.len() <= 2) {
        let is_chosen = !main.sees(t, index)
            || reads(t, index)
            || !t.free(index).iter().any(|&x| is_counter(x)) && !t.is_closed(index);
        if is_chosen && t.op(path[0]) != Op::VecGet {
            let each = (0..indices.len()).map(|own| {
                if own == place {
                    summed(t, t.sort(index))
                } else {
                    point(t, t.sort(indices[own]), 0)
                }
            });
            let each = each.collect();
            let body = with(t, each);
            words.add(
                Kind::Keyed,
                if t.sort(body) == SortId::BOOL { t.indicator(body) } else { body },
            );
        }
    }
}

/// The totals that the clause itself has.
fn totals_in(t: &mut Terms, term: TermId, words: &mut Words) {
    match (t.op(term), t.args(term)) {
        (op @ (Op::ArraySum | Op::ArrayCount | Op::ArrayBagOf), &[cells, lo, hi])
            if t.sort(term) != SortId::REAL =>
        {
            let k = summed(t, SortId::INT);
            let mut cell =
                if t.op(cells) == Op::Lambda { t.beta(cells, &[k]) } else { t.select(cells, k) };
            if op == Op::ArrayBagOf {
                let x = point(t, t.sort(cell), 0);
                cell = t.eq(cell, x);
            }
            for (array, _) in accesses(t, &[cell]) {
                words.add(Kind::Span, bundle(t, &[array, lo, hi]));
            }
            words.add(Kind::Walked, if op == Op::ArraySum { cell } else { t.indicator(cell) });
        }
        (Op::Count, &[element, bag]) if t.op(bag) == Op::ArrayBagOf => {
            let k = summed(t, SortId::INT);
            let cell = t.select(t.args(bag)[0], k);
            let is_it = t.eq(cell, element);
            words.add(Kind::Walked, t.indicator(is_it));
        }
        (Op::ArrayMin | Op::ArrayMax, &[cells, lo, hi]) if t.sort(term) == SortId::INT => {
            words.add(Kind::Span, bundle(t, &[cells, lo, hi]));
            words.add(Kind::Extreme, term);
        }
        (Op::Card | Op::Sum | Op::VecSum, _) if t.sort(term) == SortId::INT => {
            _ = words.add(Kind::Number, term)
        }
        (Op::Eq | Op::SeqPrefix | Op::SeqSuffix, &[a, b])
            if t.is_sequence(t.sort(a)) && !t.is_closed(a) && !t.is_closed(b) =>
        {
            for &x in t.free(term).iter().filter(|&&x| t.sort(x) == t.sort(a)) {
                words.add(Kind::Ordered, x);
            }
        }
        // An element that the state holds apart counts beside those of its collections.
        (Op::SeqUnit | Op::Copies, &[element, ..]) if matches!(t.op(element), Op::Var(_)) => {
            let x = point(t, t.sort(element), 0);
            let is_it = t.eq(x, element);
            words.add(Kind::Number, t.indicator(is_it));
        }
        (Op::HasSum, &[cells, sum]) if t.sort(sum) == SortId::INT => {
            let k = summed(t, t.signature_of(cells).0);
            words.add(
                Kind::Keyed,
                if t.op(cells) == Op::Lambda { t.beta(cells, &[k]) } else { t.select(cells, k) },
            );
        }
        _ => {}
    }
}
