//! Default rows. The points of a region that no total accounts for copy a named point, which preserves
//! the universals of the array property fragment (Bradley and Manna). Where no named point will do, a
//! new one is named.

use std::rc::Rc;

use crate::budget::Reason;
use crate::lower::Role;
use crate::rules::{self, Far, Side, ordinal};
use crate::term::{BvOp, Int, Map, Op, OrderedSet, Set, Size, SortId, SortKind, SymbolId, TermId};
use crate::theory::{Anchor, Block, Domain, Point, Region, Round, Row, Sample, admits, number};
use crate::tuning::{MOST_ELEMENTS_NAMED, MOST_FAR_ROWS, MOST_IRREGULAR_ATTEMPTS};

/// It remembers nothing beyond a check.
#[derive(Default)]
pub struct Defaults {
    /// How many far points each domain has been given.
    far_points: Map<Anchor, usize>,
    /// The domains with a total that the candidate denied and no row could make endless.
    refuted: Set<Anchor>,
}

impl Defaults {
    pub fn is_refuted(&self, domain: &Domain) -> bool {
        self.refuted.contains(&domain.anchor)
    }

    /// Gives each region that needs one a default row. Returns whether it named a point instead.
    pub fn choose(
        &mut self,
        round: &mut Round,
        domain: &Domain,
        regions: &mut [Region],
    ) -> Result<bool, Reason> {
        let (finite, mut endless): (Vec<usize>, Vec<usize>) = domain
            .totals
            .iter()
            .partition(|&&total| round.holds(round.facts.kernel.totals[total].finite));
        let is_declared = |sort: SortId| matches!(round.t.kind(sort), SortKind::Declared(_));
        // A declared sort may as well have no more elements than are in use.
        let is_optional = is_declared(domain.sort) && endless.is_empty();
        let is_dense =
            domain.named.last().is_none_or(|(last, _)| *number(last) < domain.named.len().into());
        // But tuples or sets of its elements may need more of them.
        let needs_elements = |other: &Domain| {
            other.is_counted() && round.t.size(other.sort) == Size::Open && !is_declared(other.sort)
        };
        let wants_room = !is_optional || round.domains.all.iter().any(needs_elements);
        let mut news = false;
        for region in regions.iter_mut().rev().filter(|_| wants_room || !is_dense) {
            if region.room.as_ref().is_some_and(|room| domain.is_counted() || *room <= Int::ZERO) {
                continue;
            }
            fill(round, domain, region, &finite, &mut endless)?;
            region.is_endless = wants_room && !region.default.is_empty();
            if region.default.is_empty() && !is_optional {
                news |= self.name_point_in(round, domain, region);
            }
        }
        for total in endless {
            self.refuted.insert(domain.anchor);
            news |= self.name_far_point(round, domain, &Region::default(), Some(total));
        }
        Ok(news)
    }

    /// Names a point of a region. Returns whether it did.
    pub fn name_point_in(&mut self, round: &mut Round, domain: &Domain, region: &Region) -> bool {
        let (Some((lo, cut)), Some((_, hi))) = (&region.lo, &region.hi) else {
            return self.name_far_point(round, domain, region, None);
        };
        // The first anonymous point follows a named one, unless it starts the region.
        let Some(sample) = region.samples(domain, 1).pop() else { return false };
        let before =
            domain.named.get(&Sample::Int(number(&sample) - 1)).filter(|_| number(&sample) != lo);
        let (start, distance) = match before {
            Some(class) => (ordinal(round.t, class[0]), TermId::ONE),
            None => (*cut, round.t.int(number(&sample) - lo)),
        };
        let mut places = vec![round.t.sum(&[start, distance])];
        // A progression is pinned down by both its ends.
        if domain.computed && domain.cuts.contains(hi) {
            places.insert(0, round.t.offset(*hi, -1));
        }
        places.into_iter().fold(false, |news, place| {
            let point = match round.t.kind(domain.sort) {
                SortKind::BitVec(width) => {
                    round.t.simplify(Op::Bv(BvOp::FromInt(width)), &[place], domain.sort)
                }
                _ => place,
            };
            round.name(domain, point) | news
        })
    }

    /// Names a point far out; if `endless` is given, one at which that total has a summand.
    fn name_far_point(
        &mut self,
        round: &mut Round,
        domain: &Domain,
        region: &Region,
        endless: Option<usize>,
    ) -> bool {
        let attempts = self.far_points.entry(domain.anchor).or_default();
        *attempts += 1;
        let is_a_guess = domain.irregular || endless.is_some() || domain.relational;
        if is_a_guess
            && *attempts > MOST_IRREGULAR_ATTEMPTS * domain.period as usize + domain.totals.len()
        {
            return false;
        }
        let side = match (&region.lo, &region.hi) {
            (None, Some(_)) => Side::Below,
            (Some(_), None) => Side::Above,
            _ => Side::Either,
        };
        let passed = Vec::from_iter(
            if domain.sequential { &domain.points } else { &domain.cuts }.iter().copied(),
        );
        let (avoided, cells) =
            (Vec::from_iter(domain.pins.iter().copied()), named_rows(round, domain));
        let (sort, totals) = (domain.sort, domain.totals.iter());
        let totals = &Vec::from_iter(totals.map(|&total| round.facts.kernel.totals[total]));
        let endless = endless.and_then(|own| domain.totals.iter().position(|&total| total == own));
        let wanted = Far {
            sort,
            side,
            passed: &passed,
            avoided: &avoided,
            lane: region.lane,
            cells: &cells,
            totals,
            endless,
        };
        round
            .learn_point(domain, |t, facts| {
                let (lemma, point) = rules::far(t, facts, &wanted)?;
                if endless.is_none() && lemma.premise() != TermId::TRUE {
                    // Whether the sort has another value must be checked either way.
                    facts.track(t, lemma.premise());
                }
                Some((lemma, point))
            })
            .is_some()
    }
}

/// The reads of a domain, each with its variable, and with named points in the place of any others.
fn named_rows(round: &mut Round, domain: &Domain) -> Vec<(TermId, TermId)> {
    let mut rows = Vec::new();
    for &(cell, x) in &domain.cells {
        let (Op::App(symbol), mut own) = (round.t.op(cell), vec![cell]) else { continue };
        for position in 0..round.t.args(cell).len() {
            let (variable, slot) = (
                round.t.args(cell)[position],
                Anchor::Slot((round.facts.names.owner(symbol), position)),
            );
            if let (Op::Var(_), Some(theirs), true) =
                (round.t.op(variable), round.domains.position(slot), variable != x)
            {
                let pairs = own.iter().flat_map(|&row| {
                    round.domains.all[theirs].representatives().map(move |point| (row, point))
                });
                let pairs = Vec::from_iter(pairs.take(MOST_FAR_ROWS));
                own = pairs
                    .into_iter()
                    .map(|(row, point)| round.t.instantiate(row, &[(variable, point)]))
                    .collect();
            }
        }
        rows.extend(own.into_iter().map(|row| (row, x)));
    }
    rows
}

/// Gives a region the rows at which the `finite` totals have no summand and the universals hold. It
/// takes more than one while that makes more of the `endless` totals so.
fn fill(
    round: &mut Round,
    domain: &Domain,
    region: &mut Region,
    finite: &[usize],
    endless: &mut Vec<usize>,
) -> Result<(), Reason> {
    let mut samples = region.samples(domain, 2);
    if let (Some((hi, _)), true) = (&region.hi, domain.sequential && region.lo.is_some()) {
        samples.push(Sample::Int(hi - 1));
    }
    for row in default_rows(round, domain, region).into_iter().filter(|_| !samples.is_empty()) {
        round.poll()?;
        let points: Vec<Point> =
            samples.iter().map(|value| Point::anonymous(value.clone(), &row)).collect();
        let is_zero = |round: &mut Round, total: usize| {
            let total = round.facts.kernel.totals[total];
            round.candidate.bind([(total.x, points[0].clone())]);
            round.int(total.summand).is_zero()
        };
        if !finite.iter().all(|&total| is_zero(round, total))
            || !admits(round, domain, &points, true)?
        {
            continue;
        }
        let before = endless.len();
        endless.retain(|&total| is_zero(round, total));
        if endless.len() < before && region.hi.is_some() {
            region.default.clear();
        }
        if endless.len() < before || region.default.is_empty() {
            region.default.insert(0, row);
        }
        if endless.is_empty() {
            break;
        }
    }
    Ok(())
}

/// The rows worth trying as a region's default, the likeliest first.
fn default_rows(round: &Round, domain: &Domain, region: &Region) -> Vec<Rc<Row>> {
    let sources = region.sources(domain);
    let has_sparse = domain.cells.iter().any(|&(cell, _)| round.role(cell).is_sparse());
    let copy =
        |like: &Sample, blank: bool| Row { like: Some(like.clone()), blank, ..Row::default() };
    let mut rows =
        if domain.relational && !sources.is_empty() { Vec::new() } else { vec![Row::default()] };
    rows.extend(sources.iter().map(|like| copy(like, true)));
    if has_sparse && (region.room.is_some() || round.t.size(domain.sort) != Size::Infinite) {
        rows.extend(sources.iter().map(|like| copy(like, false)));
    }
    if domain.relational && has_sparse {
        rows.push(Row::default());
    }
    if domain.sort == SortId::INT
        && (domain.relational || domain.irregular)
        && domain.totals.is_empty()
    {
        let rising = integer_columns(round, domain);
        for like in region.neighbours(domain) {
            let all_at =
                |slope: i32| rising.iter().map(|&symbol| (symbol, Int::from(slope))).collect();
            let alone =
                rising.iter().filter(|_| rising.len() > 1).map(|&symbol| vec![(symbol, Int::ONE)]);
            rows.extend(
                [all_at(1), all_at(-1)]
                    .into_iter()
                    .chain(alone)
                    .map(|slopes| Row { slopes, ..copy(like, true) }),
            );
        }
    }
    rows.into_iter().map(Rc::new).collect()
}

/// The arrays of integers that a domain indexes.
fn integer_columns(round: &Round, domain: &Domain) -> OrderedSet<SymbolId> {
    let column = |&(cell, _): &(TermId, TermId)| match (
        round.t.op(cell),
        round.t.args(cell),
        round.t.sort(cell),
    ) {
        (Op::App(symbol), [_], SortId::INT) if round.role(cell) == Role::Plain => Some(symbol),
        _ => None,
    };
    domain.cells.iter().filter_map(column).collect()
}

/// No declared sort is empty, and one that has an element `@U_n` has those before it too.
pub fn name_required_elements(round: &mut Round) {
    for domain in &round.domains.all {
        if !matches!(round.t.kind(domain.sort), SortKind::Declared(_)) {
            continue;
        }
        let last =
            round.facts.last_elements.get(&domain.sort).and_then(|last| usize::try_from(last).ok());
        let numbers =
            last.filter(|&last| last <= MOST_ELEMENTS_NAMED).into_iter().flat_map(|last| 0..=last);
        let mut required: Vec<TermId> =
            numbers.map(|n| round.t.numeral(n.into(), domain.sort)).collect();
        required.extend(
            (required.is_empty() && domain.points.is_empty())
                .then(|| round.t.fresh_constant("some", domain.sort)),
        );
        required
            .into_iter()
            .filter(|element| !domain.points.contains(element))
            .for_each(|element| round.track(element));
    }
}

/// Orders the blocks of a stretch so that universals over several indices hold between them.
pub fn order_blocks(round: &mut Round, domain: &Domain, region: &mut Region) -> Result<(), Reason> {
    if !domain.sequential || !domain.relational {
        return Ok(());
    }
    let places = region.samples(domain, 2);
    for next in (1..region.blocks.len()).filter(|_| places.len() == 2) {
        for at in (1..=next).rev() {
            let point =
                |(block, value): (&Block, &Sample)| Point::anonymous(value.clone(), &block.rows[0]);
            let pair: Vec<Point> =
                region.blocks[at - 1..=at].iter().zip(&places).map(point).collect();
            if admits(round, domain, &pair, false)? {
                break;
            }
            region.blocks.swap(at - 1, at);
        }
    }
    Ok(())
}
