//! From the words of a predicate to its guesses.

use super::words::{Kind, Words, accesses, point, points_of, reads, summed};
use crate::clauses::{fields, is_record};
use crate::solver::guess::{Breadth, Facts, cell_of, disjunction, measure};
use crate::solver::horn::present::function;
use crate::solver::horn::table::Table;
use crate::term::{Op, OrderedMap, OrderedSet, SortId, SortKind, TermId, Terms};
use crate::tuning::{
    MOST_CELLS, MOST_CONDITIONS, MOST_GUARDS, MOST_IN_TRIPLES, MOST_JOINED, MOST_NUMBERS,
    MOST_TOTALS,
};

/// Numbers and conditions, at the same points.
#[derive(Clone, Default)]
struct Parts {
    numbers: OrderedSet<TermId>,
    conditions: OrderedSet<TermId>,
}

struct Maker<'a> {
    t: &'a mut Terms,
    words: &'a Words,
    breadth: Breadth,
    parts: OrderedMap<Vec<TermId>, Parts>,
    /// By their guards.
    tables: OrderedMap<TermId, Facts>,
}

/// The first table is about the state as a whole.
pub fn tables(t: &mut Terms, parameters: &[TermId], words: &Words, breadth: Breadth) -> Vec<Table> {
    let mut maker =
        Maker { t, words, breadth, parts: OrderedMap::default(), tables: OrderedMap::default() };
    if breadth > Breadth::Stated {
        maker.add_totals();
    }
    for &parameter in parameters {
        maker.add_value(parameter, 0);
    }
    if breadth > Breadth::Stated {
        [Kind::Number, Kind::Condition]
            .iter()
            .flat_map(|&kind| words.of(kind))
            .for_each(|word| maker.add(word));
    }
    let mut all = maker.relate_scalars();
    if breadth > Breadth::Stated {
        all.extend(maker.relate_cells());
    }
    if breadth > Breadth::Stated {
        all.extend(maker.join_sequences(parameters));
    }
    maker.state_claims();
    all.extend(maker.tables.into_iter().map(|(guard, facts)| Table::new(guard, facts)));
    all
}

impl Maker<'_> {
    fn add(&mut self, term: TermId) {
        let (t, sort) = (&*self.t, self.t.sort(term));
        if !t.is_closed(term) && matches!(sort, SortId::INT | SortId::BOOL) {
            let parts = self.parts.entry(points_of(t, term)).or_default();
            (if sort == SortId::INT { &mut parts.numbers } else { &mut parts.conditions })
                .insert(term);
        }
    }

    /// The scalars in a value, at so many points already.
    fn add_value(&mut self, value: TermId, depth: usize) {
        let (sort, t) = (self.t.sort(value), &mut *self.t);
        let (index, _) = match t.index_and_cell(sort) {
            _ if is_record(t, sort) => {
                return fields(t, value)
                    .into_iter()
                    .take(MOST_CELLS)
                    .for_each(|own| self.add_value(own, depth));
            }
            Some(signature) if self.breadth > Breadth::Stated => signature,
            _ => return self.add(value),
        };
        let (mut parts, mut cell) = (Vec::from_iter(measure(t, value)), None);
        if let SortKind::Seq(element) = t.kind(sort) {
            parts.extend((element == SortId::INT).then(|| t.make(Op::VecSum, &[value], element)));
            let (x, bag) = (point(t, element, depth), t.bag_of(value));
            parts.extend(cell_of(t, bag, x));
            if depth == 0 && element == SortId::INT {
                let (cell, inside) =
                    (t.make(Op::VecGet, &[value, x], element), t.within(TermId::ZERO, x, parts[0]));
                let mut signs = Facts::new(vec![cell]);
                signs.guess_bounds(&[1], 1);
                self.tables.insert(inside, signs);
            }
        } else if depth < 2 && t.index_and_cell(index).is_none() {
            let x = point(t, index, depth);
            cell = cell_of(t, value, x);
        }
        let is_empty = parts.first().filter(|_| depth == 0).map(|&size| t.le(size, TermId::ZERO));
        parts.into_iter().chain(is_empty).for_each(|own| self.add(own));
        cell.into_iter().for_each(|cell| self.add_value(cell, depth + 1));
    }

    /// The ranges of some arrays that the program speaks of, and their parts on each side of where it stands.
    fn spans(&mut self, arrays: &[TermId], is_walked: bool) -> OrderedSet<[TermId; 2]> {
        let (t, words) = (&mut *self.t, self.words);
        let of_arrays = |kinds: &[Kind]| {
            let all = Vec::from_iter(
                kinds.iter().flat_map(|&kind| words.of(kind)).map(|word| t.args(word).to_vec()),
            );
            let takes_any = is_walked && !all.iter().any(|word| arrays.contains(&word[0]));
            let own = all.into_iter().filter(|word| takes_any || arrays.contains(&word[0]));
            Vec::from_iter(own.filter(|word| !word[1..].iter().any(|&end| reads(t, end))))
        };
        let edges = |kinds: &[Kind]| {
            OrderedSet::from_iter(of_arrays(kinds).into_iter().map(|word| word[1]))
        };
        let (given, moving) = (of_arrays(&[Kind::Span]), edges(&[Kind::Below, Kind::From]));
        let (edges, mut spans) =
            (edges(&[Kind::Below, Kind::From, Kind::Position]), OrderedSet::default());
        for span in &given {
            spans.extend(edges.iter().map(|&edge| [span[1], edge]));
            spans.insert([span[1], span[2]]);
        }
        spans.extend(moving.iter().flat_map(|&lo| moving.iter().map(move |&hi| [lo, hi])));
        spans.extend(given.iter().flat_map(|span| edges.iter().map(|&edge| [edge, span[2]])));
        spans.retain(|&[lo, hi]| match t.lt(lo, hi) {
            TermId::TRUE => t.is_closed(lo),
            is_proper => is_proper != TermId::FALSE,
        });
        spans
    }

    /// Whether a counter only hands out new keys of blank arrays, so that their totals need no range.
    fn is_numbering(&self, end: TermId, arrays: &[TermId]) -> bool {
        let (t, words) = (&*self.t, self.words);
        let tests = [Kind::Condition, Kind::Guard].map(|kind| words.of(kind)).concat();
        let is_tested = |x: TermId| tests.iter().any(|&own| t.mentions(own, x) && !reads(t, own));
        arrays.iter().all(|own| words.of(Kind::Blank).contains(own))
            && words.of(Kind::Counter).into_iter().any(|x| t.mentions(end, x) && !is_tested(x))
    }

    fn add_totals(&mut self) {
        let mut totals: Vec<Vec<TermId>> = Vec::new();
        for kind in [Kind::Walked, Kind::Keyed] {
            for body in self.words.of(kind) {
                let t = &mut *self.t;
                let Some(k) = points_of(t, body).into_iter().find(|&x| x == summed(t, t.sort(x)))
                else {
                    continue;
                };
                if self.words.of(Kind::Counter).iter().any(|&counter| t.mentions(body, counter)) {
                    continue;
                }
                let mut own = Vec::from_iter(
                    (kind == Kind::Keyed).then(|| t.make(Op::Total, &[k, body], SortId::INT)),
                );
                let arrays = Vec::from_iter(accesses(t, &[body]).into_iter().map(|own| own.0));
                if t.sort(k) == SortId::INT
                    && arrays.iter().all(|&own| matches!(t.kind(t.sort(own)), SortKind::Array(..)))
                {
                    let (op, cell) = match t.as_guarded(body) {
                        Some((test, TermId::ONE)) => (Op::ArrayCount, test),
                        _ => (Op::ArraySum, body),
                    };
                    let cells = function(t, k, cell);
                    for [lo, hi] in self.spans(&arrays, kind == Kind::Walked) {
                        let needs_range = self.breadth == Breadth::Wide
                            || ![lo, hi].iter().any(|&end| self.is_numbering(end, &arrays));
                        own.push(if needs_range {
                            self.t.make(op, &[cells, lo, hi], SortId::INT)
                        } else {
                            self.t.make(Op::Total, &[k, body], SortId::INT)
                        });
                    }
                    own.dedup();
                }
                totals.push(own);
            }
        }
        for extreme in self.words.of(Kind::Extreme) {
            let (op, cells) = (self.t.op(extreme), self.t.args(extreme)[0]);
            let spans = self.spans(&[cells], true).into_iter();
            totals.push(
                spans.map(|[lo, hi]| self.t.make(op, &[cells, lo, hi], SortId::INT)).collect(),
            );
        }
        // The first range of each summand before the second of any.
        let most = if self.breadth == Breadth::Wide { 2 * MOST_TOTALS } else { MOST_TOTALS };
        let ranked = (0..most).flat_map(|rank| totals.iter().filter_map(move |own| own.get(rank)));
        let (plain, at_points): (Vec<TermId>, Vec<TermId>) =
            ranked.partition(|&&own| points_of(self.t, own).is_empty());
        for own in [plain, at_points] {
            own.into_iter().take(most).for_each(|total| self.add(total));
        }
    }

    /// That the whole-domain totals among some numbers exist, and equations and bounds among the numbers.
    fn related(&mut self, own: &[TermId], beside: &[TermId], widest: usize) -> Facts {
        // A variable that only names something, as an address does, is in no order.
        let amounts = self.words.of(Kind::Number);
        let is_amount =
            |own: &TermId| !matches!(self.t.op(*own), Op::Var(_)) || amounts.contains(own);
        let (leading, names): (Vec<TermId>, Vec<TermId>) = own.iter().copied().partition(is_amount);
        let mut facts = Facts::new([&leading, beside, &names].concat());
        let (t, ordered) = (&*self.t, [&leading, beside].concat());
        // Of many numbers, counts are the first to be left out of triples: most are only there because of a test.
        let is_count = |own: TermId| match t.op(own) {
            Op::Total => t.as_guarded(t.args(own)[1]).is_some_and(|own| own.1 == TermId::ONE),
            op => op == Op::ArrayCount,
        };
        let others = ordered.iter().filter(|&&own| !is_count(own)).count();
        let widest = Vec::from_iter(ordered.iter().map(|&own| {
            let company = if is_count(own) { ordered.len() } else { others };
            if company > MOST_IN_TRIPLES { widest.min(2) } else { widest }
        }));
        facts.guess_bounds(&widest, leading.len());
        for &total in own.iter().filter(|&&own| self.t.op(own) == Op::Total).collect::<Vec<_>>() {
            let args = self.t.args(total).to_vec();
            facts.guess(self.t.make(Op::Finite, &args, SortId::BOOL), &[]);
        }
        facts
    }

    fn relate_scalars(&mut self) -> Vec<Table> {
        let Parts { numbers, conditions } =
            self.parts.shift_remove(&Vec::new()).unwrap_or_default();
        let numbers = Vec::from_iter(numbers.into_iter().take(2 * MOST_TOTALS + MOST_NUMBERS));
        let conditions = Vec::from_iter(conditions.into_iter().take(MOST_CONDITIONS));
        let widest = if self.breadth == Breadth::Stated { 2 } else { 3 };
        let mut facts = self.related(&numbers, &[], widest);
        facts.guess_clauses(
            self.t,
            &conditions,
            if self.breadth == Breadth::Stated { 1 } else { 2 },
        );
        for atom in [Kind::Fact, Kind::Condition].into_iter().flat_map(|kind| self.words.of(kind)) {
            let t = &mut *self.t;
            let has_total =
                t.post_order(&[atom], |_| true).into_iter().any(|own| t.op(own) == Op::Total);
            if points_of(t, atom).is_empty()
                && !t.is_closed(atom)
                && (!has_total || self.breadth > Breadth::Stated)
            {
                facts.guess_clauses(t, &[atom], 1);
                if let (Op::Le, &[a, b]) = (t.op(atom), t.args(atom)) {
                    let beyond = t.offset(b, 1);
                    [t.le(b, a), t.le(a, beyond)].into_iter().for_each(|own| facts.guess(own, &[]));
                }
            }
        }
        let mut all = vec![Table::new(TermId::TRUE, facts)];
        for (at, &condition) in conditions.iter().enumerate() {
            let is_flag = matches!(self.t.op(condition), Op::Var(_));
            let breadth = if is_flag { Breadth::Simple } else { Breadth::Wide };
            if self.breadth >= breadth && at < MOST_GUARDS {
                for guard in [condition, self.t.not(condition)] {
                    all.push(Table::new(
                        guard,
                        self.related(&numbers, &[], if is_flag { 3 } else { 2 }),
                    ));
                }
            }
        }
        self.parts.insert(
            Vec::new(),
            Parts { numbers: numbers.into_iter().collect(), conditions: OrderedSet::default() },
        );
        all
    }

    fn relate_cells(&mut self) -> Vec<Table> {
        let (mut all, parts) = (Vec::new(), self.parts.clone());
        let scalars = parts[&Vec::new()]
            .numbers
            .iter()
            .copied()
            .filter(|&own| matches!(self.t.op(own), Op::Var(_)));
        let scalars = Vec::from_iter(scalars.take(if self.breadth == Breadth::Wide {
            MOST_CELLS
        } else {
            0
        }));
        for (points, own) in parts.iter().filter(|(points, _)| !points.is_empty()) {
            let numbers = Vec::from_iter(own.numbers.iter().copied().take(MOST_TOTALS));
            let mut conditions = own.conditions.clone();
            if let [_, inner] = points[..] {
                // The members of each inner collection against the outer ones, and against those of another.
                let t = &mut *self.t;
                let (x, other) = (point(t, t.sort(inner), 0), point(t, t.sort(points[0]), 2));
                let (outer, mut apart) =
                    (parts.get(&vec![x]).map(|own| &own.conditions), Facts::new(Vec::new()));
                for &member in &own.conditions {
                    let both = [member, t.substitute(member, &[(points[0], other)])];
                    let (both, same) = (t.and(&both), t.eq(points[0], other));
                    apart.guess(t.implies(both, same), &[]);
                }
                all.push(Table::new(TermId::TRUE, apart));
                conditions.extend(
                    outer.into_iter().flatten().map(|&own| t.substitute(own, &[(x, inner)])),
                );
            }
            // A flag or a membership often says that some amount is not zero.
            if conditions
                .iter()
                .any(|&own| matches!(self.t.op(own), Op::Select | Op::Field(..) | Op::Member))
            {
                conditions.extend(numbers.iter().map(|&number| self.t.le(number, TermId::ZERO)));
            }
            let conditions = Vec::from_iter(conditions.into_iter().take(MOST_CELLS + 2));
            let mut guards = OrderedSet::from_iter([TermId::TRUE]);
            guards.extend(
                self.words
                    .of(Kind::Guard)
                    .into_iter()
                    .filter(|&own| points_of(self.t, own) == *points),
            );
            let keyed = guards.len();
            // What is put in, or changed, has passed a guard.
            let mut admitted = Facts::new(Vec::new());
            for &guard in guards.iter().skip(1).take(MOST_GUARDS / 2) {
                for &number in numbers
                    .iter()
                    .filter(|&&own| matches!(self.t.op(own), Op::Count))
                    .collect::<Vec<_>>()
                {
                    let ways = [self.t.le(number, TermId::ZERO), guard];
                    admitted.guess(disjunction(self.t, &ways), &[]);
                }
                for &member in conditions
                    .iter()
                    .filter(|&&own| self.t.op(own) == Op::Member)
                    .collect::<Vec<_>>()
                {
                    let ways = [self.t.not(member), guard];
                    admitted.guess(disjunction(self.t, &ways), &[]);
                }
            }
            all.push(Table::new(TermId::TRUE, admitted));
            if let [x] = points[..]
                && self.t.sort(x) == SortId::INT
                && !self.words.of(Kind::Counter).is_empty()
            {
                let spans = self.spans(&[], true).into_iter();
                guards.extend(spans.map(|[lo, hi]| self.t.within(lo, x, hi)));
            }
            guards.truncate(MOST_GUARDS);
            let walked = keyed..guards.len();
            if let ([x], Breadth::Wide) = (&points[..], self.breadth) {
                let tests = own.conditions.iter().take(MOST_GUARDS / 2);
                for guard in Vec::from_iter(tests.flat_map(|&test| [test, self.t.not(test)])) {
                    guards.insert(guard);
                    all.push(self.distinct_cells(*x, guard, &numbers));
                }
            }
            for (at, guard) in guards.into_iter().enumerate() {
                // In a range of indices, a point is no value to be counted.
                let is_cell = |&own: &TermId| {
                    !walked.contains(&at)
                        || !matches!(self.t.op(own), Op::Total | Op::ArraySum | Op::ArrayCount)
                };
                let numbers = Vec::from_iter(numbers.iter().copied().filter(is_cell));
                let mut beside = scalars.clone();
                beside.extend(points.iter().filter(|&&x| {
                    guard != TermId::TRUE
                        && self.breadth == Breadth::Wide
                        && self.t.sort(x) == SortId::INT
                }));
                let mut facts = self.related(&numbers, &beside, 2);
                let widest =
                    if numbers.is_empty() && self.breadth == Breadth::Wide { 3 } else { 2 };
                facts.guess_clauses(self.t, &conditions, widest);
                all.push(Table::new(guard, facts).for_points());
            }
        }
        all
    }

    /// Where the order of cells matters, one sequence may be two others in a row, perhaps with one turned round.
    fn join_sequences(&mut self, parameters: &[TermId]) -> Option<Table> {
        let (t, mut facts) = (&mut *self.t, Facts::new(Vec::new()));
        let sort = t.sort(*self.words.of(Kind::Ordered).first()?);
        let all = Vec::from_iter(
            parameters.iter().copied().filter(|&own| t.sort(own) == sort).take(MOST_JOINED),
        );
        for &whole in &all {
            for &first in all.iter().filter(|&&own| own != whole) {
                let turned = t.make(Op::SeqRev, &[first], sort);
                let mut ways = vec![vec![first], vec![turned]];
                for &other in all.iter().filter(|&&own| own != whole && own != first) {
                    ways.extend([vec![first, other], vec![turned, other], vec![other, turned]]);
                }
                ways.retain(|way| self.breadth == Breadth::Wide || !way.contains(&turned));
                for way in ways {
                    let joined =
                        if let [only] = way[..] { only } else { t.make(Op::SeqConcat, &way, sort) };
                    facts.guess(t.eq(whole, joined), &[]);
                }
            }
        }
        Some(Table::new(TermId::TRUE, facts))
    }

    /// That no two points that pass a test have the same number, as tickets have not.
    fn distinct_cells(&mut self, x: TermId, test: TermId, numbers: &[TermId]) -> Table {
        let (t, mut facts) = (&mut *self.t, Facts::new(Vec::new()));
        let y = point(t, t.sort(x), 1);
        for &cell in numbers.iter().filter(|&&own| t.op(own) == Op::Select).collect::<Vec<_>>() {
            let other = t.substitute(cell, &[(x, y)]);
            facts.guess(t.differ(cell, other), &[]);
        }
        let both = [test, t.substitute(test, &[(x, y)]), t.differ(x, y)];
        Table::new(t.and(&both), facts)
    }

    /// The ways to confine a claim to the cells that loops have done, or have yet to do.
    fn cuts(&mut self, body: TermId) -> OrderedSet<TermId> {
        let (t, words) = (&mut *self.t, self.words);
        let (own, mut cuts) = (accesses(t, &[body]), OrderedSet::from_iter([TermId::TRUE]));
        let is_wide = self.breadth == Breadth::Wide;
        let edges = [Kind::Below, Kind::From].map(|kind| words.tuples::<2>(t, kind)).concat();
        let is_any_own = edges.iter().any(|edge| own.iter().any(|read| read.0 == edge[0]));
        let points =
            Vec::from_iter(points_of(t, body).into_iter().filter(|&x| t.sort(x) == SortId::INT));
        let mut cut = |t: &mut Terms, index: TermId, edge: TermId| {
            cuts.extend([t.lt(index, edge), t.le(edge, index)])
        };
        for &(array, index) in
            own.iter().filter(|read| t.sort(read.1) == SortId::INT).collect::<Vec<_>>()
        {
            let is_fixed = points_of(t, index).is_empty() && !points.is_empty();
            for edge in edges
                .iter()
                .filter(|edge| !is_fixed && (edge[0] == array || !is_any_own || is_wide))
            {
                cut(t, index, edge[1]);
            }
        }
        if points.len() > 1 || is_wide || edges.is_empty() {
            for (counter, &x) in words
                .of(Kind::Counter)
                .into_iter()
                .flat_map(|own| points.iter().map(move |x| (own, x)))
            {
                let next = t.offset(counter, 1);
                [counter, next].into_iter().for_each(|edge| cut(t, x, edge));
            }
        }
        // An inner loop may disturb an order only where it stands.
        if let [_, .., last] = points[..] {
            let counters = words.of(Kind::Counter);
            for (&outer, &inner) in counters
                .iter()
                .flat_map(|a| counters.iter().map(move |b| (a, b)))
                .filter(|(a, b)| a != b)
            {
                let both = [t.le(last, outer), t.differ(last, inner)];
                cuts.insert(t.and(&both));
            }
        }
        if is_wide {
            let mut others = Vec::new();
            for counter in words.of(Kind::Counter) {
                others
                    .extend(points.iter().map(|&x| t.lt(counter, x)).filter(|_| points.len() == 1));
            }
            let flags = words.of(Kind::Condition).into_iter().filter(|&own| {
                t.free(own).len() == 1 && !reads(t, own) && points_of(t, own).is_empty()
            });
            others.extend(
                Vec::from_iter(flags.take(2)).into_iter().flat_map(|own| [own, t.not(own)]),
            );
            for first in Vec::from_iter(cuts.iter().copied()) {
                cuts.extend(others.iter().map(|&other| t.and(&[first, other])));
            }
        }
        cuts
    }

    fn state_claims(&mut self) {
        let kinds = [Kind::Wish, Kind::Effect, Kind::Afterthought];
        let kinds = &kinds[..if self.breadth == Breadth::Wide { 3 } else { 2 }];
        for [guard, body] in
            Vec::from_iter(kinds.iter().flat_map(|&kind| self.words.tuples::<2>(self.t, kind)))
        {
            for cut in self.cuts(body) {
                let guard = self.t.and(&[guard, cut]);
                if guard != TermId::FALSE && !self.t.is_closed(body) {
                    self.tables
                        .entry(guard)
                        .or_insert_with(|| Facts::new(Vec::new()))
                        .guess(body, &[]);
                }
            }
        }
    }
}
