//! Laws that would burden every search with more totals and points, so only a search on the side states
//! them: the order of summation, equal cells, partitions, tables without repeats, and families of collections.

use super::Facts;
use crate::lower::{Role, confined, is_composite};
use crate::rewrite::Input;
use crate::rules::{self, Basis, Sum};
use crate::term::{Op, OrderedSet, SortId, SortKind, TermId, Terms};
use crate::tuning::MOST_FURTHER_LAWS;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Further {
    EqualCells,
    OrderOfSummation,
    Partitions,
    Tables,
    Families,
}

impl Further {
    pub const ALL: [Further; 5] = [
        Further::EqualCells,
        Further::OrderOfSummation,
        Further::Partitions,
        Further::Tables,
        Further::Families,
    ];
}

/// A law, and its arguments.
#[derive(PartialEq, Eq, Hash)]
enum Suggestion {
    /// At kernel terms.
    Law(&'static str, Vec<TermId>),
    /// A universal, at a collection of the input.
    Member(TermId, TermId),
}

/// A total of totals.
#[derive(Clone, Copy)]
struct Grid {
    variables: [TermId; 2],
    /// The rows and the columns, as functions.
    domains: [TermId; 2],
    cell: TermId,
}

impl Grid {
    /// The arguments of a law about such totals of some cells.
    fn with(self, t: &mut Terms, cells: &[TermId]) -> Vec<TermId> {
        let functions = cells.iter().map(|&cell| t.lambda(&self.variables, cell));
        self.domains.into_iter().chain(functions).collect()
    }
}

impl Facts {
    pub fn suggests(&self, t: &mut Terms, kind: Further) -> bool {
        !self.suggestions(t, kind).is_empty()
    }

    pub fn state_further(&mut self, t: &mut Terms, kind: Further) {
        for suggestion in self.suggestions(t, kind).into_iter().take(MOST_FURTHER_LAWS) {
            match suggestion {
                Suggestion::Law(name, terms) => {
                    let lemma = self.law(t, (Basis::Finiteness, name), &terms);
                    let lemma = lemma.map(|lemma| lemma.checked(t));
                    self.learn(t, lemma);
                }
                Suggestion::Member(atom, collection) => {
                    let law = (Basis::Finiteness, "named");
                    if let Some((named, handle)) =
                        rules::law(t, self, law, &[Input(collection)], Role::Plain)
                    {
                        let lemmas = [Some(named), rules::instance(t, self, atom, &handle)];
                        lemmas.into_iter().for_each(|lemma| _ = self.learn(t, lemma));
                    }
                }
            }
        }
    }

    fn suggestions(&self, t: &mut Terms, kind: Further) -> OrderedSet<Suggestion> {
        OrderedSet::from_iter(match kind {
            Further::EqualCells => self.transfers(t),
            Further::OrderOfSummation => self.exchanges(t),
            Further::Partitions => self.partitions(t),
            Further::Tables => self.through_tables(t),
            Further::Families => self.members(t),
        })
    }

    /// A total as the finite domain that it ranges over, and its summand there.
    pub(super) fn spread(&self, t: &mut Terms, sum: Sum) -> Option<[TermId; 2]> {
        let (x, summand) = (sum.x, sum.summand);
        if let Some(((lo, hi), inner)) = confined(t, x, summand) {
            return Some([t.within(lo, x, hi), inner]);
        }
        let (guard, value) = t.as_guarded(summand).unwrap_or((TermId::TRUE, summand));
        let (mut members, mut others): (Vec<TermId>, Vec<TermId>) =
            t.conjuncts(guard).into_iter().partition(|&part| self.is_sparse_at(t, part, x));
        if members.is_empty() {
            members = std::mem::take(&mut others);
        }
        let (inside, counted) = (t.and(&members), t.and(&others));
        self.is_finite(t, x, inside).then(|| [inside, t.when(counted, value)])
    }

    fn is_finite(&self, t: &mut Terms, x: TermId, inside: TermId) -> bool {
        let counted = t.indicator(inside);
        self.vanishes_far_out(t, x, counted)
    }

    /// The totals over finite domains, each as that and its summand: two functions.
    fn finite_totals(&self, t: &mut Terms) -> Vec<[TermId; 2]> {
        let functions =
            |&sum: &Sum| Some(self.spread(t, sum)?.map(|body| t.lambda(&[sum.x], body)));
        self.kernel.totals.iter().filter_map(functions).take(MOST_FURTHER_LAWS).collect()
    }

    fn grand_totals(&self, t: &mut Terms) -> Vec<Grid> {
        let mut found = Vec::new();
        for &sum in self.kernel.totals.iter() {
            let mut inner = t.post_order(&[sum.summand], |part| !t.is_closed(part));
            inner.retain(|&part| t.op(part) == Op::Total && t.free(part) == [sum.x]);
            for total in inner {
                let (&[y, cell], SortId::INT) = (t.args(total), t.sort(total)) else { continue };
                let Some([rows, _]) = self.spread(t, sum) else { break };
                let (guard, value) = t.as_guarded(cell).unwrap_or((TermId::TRUE, cell));
                let (own, shared): (Vec<TermId>, Vec<TermId>) =
                    t.conjuncts(guard).into_iter().partition(|&part| t.mentions(part, sum.x));
                let (columns, counted) = (t.and(&shared), t.and(&own));
                let domains = [t.lambda(&[sum.x], rows), t.lambda(&[y], columns)];
                found.push(Grid { variables: [sum.x, y], domains, cell: t.when(counted, value) });
            }
        }
        found
    }

    fn exchanges(&self, t: &mut Terms) -> Vec<Suggestion> {
        let grids = self.grand_totals(t).into_iter();
        grids
            .map(|grid| Suggestion::Law("order-of-summation", grid.with(t, &[grid.cell])))
            .collect()
    }

    /// The rows of a total of totals may be the classes of whatever another total ranges over.
    fn partitions(&self, t: &mut Terms) -> Vec<Suggestion> {
        let mut found = Vec::new();
        for Grid { variables: [x, y], domains: [rows, columns], cell } in self.grand_totals(t) {
            let Some((own, weight)) = t.as_guarded(cell).filter(|own| !t.mentions(own.1, x)) else {
                continue;
            };
            let class = t.and(&[t.args(columns)[1], own]);
            let (class, weight) = (t.lambda(&[x, y], class), t.lambda(&[y], weight));
            for sum in self.kernel.totals.iter() {
                if let Some((whole, _)) = t.as_guarded(sum.summand)
                    && t.sort(sum.x) == t.sort(y)
                    && self.is_finite(t, sum.x, whole)
                    && t.lambda(&[sum.x], whole) != rows
                {
                    let terms = vec![rows, class, t.lambda(&[sum.x], whole), weight];
                    found.push(Suggestion::Law("classes-of-a-whole", terms));
                }
            }
        }
        found
    }

    /// A total of totals is carried across an equation that gives its cells, and so comes to any writes.
    fn transfers(&self, t: &mut Terms) -> Vec<Suggestion> {
        let mut found = Vec::new();
        for grid in self.grand_totals(t) {
            let mut reads = t.post_order(&[grid.cell], |part| !t.is_closed(part));
            reads.retain(|&read| matches!(t.op(read), Op::App(_)) && t.free(read).len() == 2);
            for universal in self.kernel.universals.iter().filter(|own| own.variables.len() == 2) {
                let cases = t.disjuncts(universal.body).into_iter();
                for (equation, &read) in cases.flat_map(|case| reads.iter().map(move |x| (case, x)))
                {
                    let (Op::Eq, &[a, b]) = (t.op(equation), t.args(equation)) else { continue };
                    let is_defined = |&(left, _): &(TermId, TermId)| {
                        t.op(left) == t.op(read)
                            && universal.variables.iter().all(|x| t.args(left).contains(x))
                    };
                    let Some((left, right)) = [(a, b), (b, a)].into_iter().find(is_defined) else {
                        continue;
                    };
                    let mut pairs =
                        Vec::from_iter(t.args(left).iter().copied().zip(t.args(read).to_vec()));
                    pairs.retain(|(x, _)| universal.variables.contains(x));
                    let value = t.instantiate(right, &pairs);
                    let other =
                        t.rewrite_open(grid.cell, |_, part| (part == read).then_some(value));
                    found.push(Suggestion::Law(
                        "equal-grand-totals",
                        grid.with(t, &[grid.cell, other]),
                    ));
                }
            }
        }
        found
    }

    /// The functions whose values are read at, or are compared for two points.
    fn tables(&self, t: &mut Terms) -> OrderedSet<TermId> {
        let universals = self.kernel.universals.iter().map(|own| own.body);
        let bodies = universals.chain(self.kernel.totals.iter().map(|sum| sum.summand));
        let mut tables = OrderedSet::default();
        for part in t.post_order(&Vec::from_iter(bodies), |part| !t.is_closed(part)) {
            let is_compared = matches!((t.op(part), t.args(part)),
                (Op::Eq, &[a, b]) if t.op(a) == t.op(b) && t.free(a) != t.free(b));
            if !is_compared && !matches!(t.op(part), Op::App(_)) {
                continue;
            }
            for value in t.args(part).to_vec() {
                if let (Op::App(_) | Op::Field(..), &[x]) = (t.op(value), t.free(value))
                    && t.args(value).contains(&x)
                {
                    let first = t.variable(t.sort(x), &[]);
                    let value = t.instantiate(value, &[(x, first)]);
                    tables.insert(t.lambda(&[first], value));
                }
            }
        }
        tables
    }

    /// The finite domain in which a table's values lie, by their sort or by a universal.
    fn room_of(&self, t: &mut Terms, table: TermId) -> Option<TermId> {
        let value = t.args(table)[1];
        let (y, mut limits) = (t.fresh_variable(t.sort(value)), Vec::new());
        for universal in self.kernel.universals.iter() {
            let body = t.rewrite_open(universal.body, |_, part| (part == value).then_some(y));
            for case in t.disjuncts(body) {
                let parts = t.conjuncts_of_disjunct(case);
                limits.extend(parts.into_iter().filter(|&part| t.free(part) == [y]));
            }
        }
        let inside = t.and(&limits);
        self.is_finite(t, y, inside).then(|| t.lambda(&[y], inside))
    }

    fn through_tables(&self, t: &mut Terms) -> Vec<Suggestion> {
        let (totals, mut found) = (self.finite_totals(t), Vec::new());
        if totals.is_empty() {
            return found;
        }
        let nothing = |t: &mut Terms, like: TermId| t.lambda(&[t.args(like)[0]], TermId::ZERO);
        for table in self.tables(t).into_iter().take(MOST_FURTHER_LAWS) {
            let ((from, to), room) = (t.signature_of(table), self.room_of(t, table));
            for &[a, f] in &totals {
                if t.signature_of(a).0 != from {
                    continue;
                }
                let fits = |other: &&[TermId; 2]| t.signature_of(other[0]).0 == to;
                let others = totals.iter().filter(fits).filter(|&&other| other != [a, f]);
                let mut all = Vec::from_iter(others.map(|&[b, g]| vec![table, a, f, b, g]));
                if let Some(b) = room.filter(|_| all.is_empty()) {
                    all.push(vec![table, a, nothing(t, a), b, nothing(t, b)]);
                }
                found
                    .extend(all.into_iter().map(|terms| Suggestion::Law("through-a-table", terms)));
            }
        }
        found
    }

    /// A universal over collections is tried on those that the input writes, and on the empty one.
    fn members(&self, t: &mut Terms) -> Vec<Suggestion> {
        let mut found = Vec::new();
        for universal in self.kernel.universals.iter() {
            let &[x] = &universal.variables[..] else { continue };
            let sort = t.sort(x);
            if !is_composite(t, sort) {
                continue;
            }
            let mut written = Vec::from_iter(self.translations().map(|(source, _)| source));
            written
                .retain(|&own| t.sort(own) == sort && t.is_closed(own) && t.op(own) != Op::Lowered);
            if matches!(t.kind(sort), SortKind::Set(_) | SortKind::Bag(_)) {
                written.push(t.make(Op::Empty, &[], sort));
            }
            found.extend(written.into_iter().map(|own| (own, universal.atom)));
        }
        found.sort_unstable();
        found.into_iter().map(|(own, atom)| Suggestion::Member(atom, own)).collect()
    }
}
