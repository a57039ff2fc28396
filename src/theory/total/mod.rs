//! Totals. Without the named points, the totals of a domain are a sum of the summand vectors of
//! anonymous points, which is the star of linear integer arithmetic. The check either writes them as
//! such a sum, which gives the blocks of a model, or learns why that is impossible. Its cost depends
//! on the number of totals, and never on their values or on the number of Venn regions.

mod combination;
mod cone;
mod hole;
mod lattice;
mod lemma;
mod point;
mod polyhedron;
mod pricing;
mod program;
mod simplex;
mod walk;

use std::rc::Rc;

pub use pricing::Pool;
pub use simplex::primitive;

use super::candidate::{HOLE, Origin, Point, Row};
use super::domain::{Anchor, Domain, Form};
use super::region::{Block, Region};
use super::shape::Slot;
use super::{Check, Purpose, Result};
use crate::lower::{Range, Role, Total, confined};
use crate::model::Value;
use crate::term::{Int, OrderedMap, OrderedSet, Size, SortId, TermId};
use point::Unknown;
use pricing::{Membership, Pricing};

/// Named points tried as generators in each region.
const SEEDS_PER_REGION: usize = 8;

/// One coordinate of the vector of totals.
#[derive(Clone, Debug)]
pub struct Dimension {
    pub value: TermId,
    pub finite: TermId,
    pub summand: TermId,
    /// What a coefficient costs in a lemma. Those that depend on the order of cuts cost more.
    weight: u32,
    /// The value that it counts, if it is an image's count.
    element: Option<Value>,
    range: Option<Range>,
    /// Whether it is the number of points in its range.
    is_room: bool,
}

impl Dimension {
    pub fn new(value: TermId, summand: TermId, weight: u32) -> Dimension {
        Dimension {
            value,
            finite: TermId::TRUE,
            summand,
            weight,
            element: None,
            range: None,
            is_room: false,
        }
    }
}

pub struct Totals {
    pub dimensions: Vec<Dimension>,
    /// The summands at each named value.
    named: Vec<Vec<Int>>,
    pub rest: Vec<Int>,
}

impl Totals {
    /// For each total that the named points leave unexplained, the unit form that is positive on it.
    pub fn nonzero_forms(&self) -> Vec<Vec<Int>> {
        let unit = |(at, rest): (usize, &Int)| {
            (0..self.rest.len())
                .map(|other| if other == at { rest.signum() } else { Int::ZERO })
                .collect()
        };
        self.rest.iter().enumerate().filter(|(_, rest)| !rest.is_zero()).map(unit).collect()
    }
}

impl Check<'_> {
    /// The totals of a domain, with the number of points in each range and region as further ones.
    pub(super) fn totals(
        &mut self,
        domain: &Domain,
        regions: &[Region],
        extra: Vec<Dimension>,
    ) -> Result<Totals> {
        let x = self.t.variable(domain.sort, &[]);
        let (mut dimensions, mut rooms) = (Vec::new(), OrderedMap::default());
        for &total in &domain.totals {
            let Total { value, finite, summand, .. } = self.lowering.kernel.totals[total];
            if self.candidate.holds(self.t, finite) {
                let element = self
                    .lowering
                    .kernel
                    .counted
                    .get(&value)
                    .map(|&element| self.candidate.value(self.t, element));
                let range = confined(self.t, x, summand).map(|(range, _)| range);
                rooms.extend(range.map(|range| (range, 2)));
                dimensions.push(Dimension {
                    value,
                    finite,
                    summand,
                    weight: 2,
                    element,
                    range,
                    is_room: false,
                });
            }
        }
        let natural: OrderedSet<(Int, Int)> = rooms
            .keys()
            .map(|&(lo, hi)| (self.candidate.int(self.t, lo), self.candidate.int(self.t, hi)))
            .collect();
        for region in regions {
            match (&region.lo, &region.hi, self.t.size(domain.sort)) {
                (Some((_, lo)), Some((_, hi)), _) if region.lane.is_some() => {
                    let parts = [self.t.within(*lo, x, *hi), region.is_in_lane(self.t, x)];
                    let (inside, [first, last]) = (
                        self.t.and(&parts),
                        [*lo, *hi].map(|bound| region.points_below(self.t, bound)),
                    );
                    dimensions.push(Dimension::new(
                        self.t.length(first, last),
                        self.t.indicator(inside),
                        3,
                    ));
                }
                (Some((from, lo)), Some((to, hi)), _)
                    if !natural.contains(&(from.clone(), to.clone())) =>
                {
                    _ = rooms.insert((*lo, *hi), 3)
                }
                (.., Size::Finite(size)) => {
                    dimensions.push(Dimension::new(self.t.int(size), TermId::ONE, 2))
                }
                _ => {}
            }
        }
        for ((lo, hi), weight) in rooms {
            let inside = self.t.within(lo, x, hi);
            let (length, summand) = (self.t.length(lo, hi), self.t.indicator(inside));
            dimensions.push(Dimension {
                range: Some((lo, hi)),
                is_room: true,
                ..Dimension::new(length, summand, weight)
            });
        }
        dimensions.extend(extra);
        let mut rest: Vec<Int> = dimensions
            .iter()
            .map(|dimension| self.candidate.int(self.t, dimension.value))
            .collect();
        let mut named = Vec::new();
        for (value, class) in &domain.named {
            self.budget.poll()?;
            self.candidate.bind([(x, Point::named(value.clone()))]);
            let summand_at = |dimension: &Dimension| {
                let mut summand = dimension.summand;
                if domain.alternating {
                    summand = self.t.instantiate(summand, &[(x, class[0])]);
                    summand = self.lowering.ground(self.t, summand);
                }
                self.candidate.int(self.t, summand)
            };
            let vector: Vec<Int> = dimensions.iter().map(summand_at).collect();
            rest.iter_mut().zip(&vector).for_each(|(rest, own)| *rest -= own);
            named.push(vector);
        }
        Ok(Totals { dimensions, named, rest })
    }

    /// Makes the summands at named points ground terms, where they compute an index or hold a binder.
    /// Returns whether that is news.
    pub(super) fn ground_irregular_summands(&mut self, domain: &Domain) -> bool {
        let known = self.lowering.kernel.reads.len();
        for &total in &domain.totals {
            let shape = self.domains.shape(Form::Total(total));
            let is_constrained = |&slot: &Slot| self.domains.position(Anchor::Slot(slot)).is_some();
            if shape.alternating || shape.nested.iter().any(is_constrained) {
                let total = self.lowering.kernel.totals[total];
                for class in domain.named.values() {
                    let summand = self.t.instantiate(total.summand, &[(total.x, class[0])]);
                    self.lowering.track(self.t, summand);
                }
            }
        }
        self.lowering.kernel.reads.len() > known
    }

    fn with_pricing<R>(
        &mut self,
        (domain, regions, totals): (&Domain, &[Region], &Totals),
        work: impl FnOnce(&mut Self, &mut Pricing) -> Result<R>,
    ) -> Result<R> {
        let formula = self.point_formula(domain, &totals.dimensions)?;
        let all_pure = formula.parameters.is_empty() && formula.background.is_empty();
        let switch = |(at, premise): (usize, &point::Premise)| match all_pure
            && (premise.atom == TermId::TRUE || self.lowering.is_fact(premise.atom))
        {
            true => TermId::TRUE,
            false => {
                self.lowering.names.constant(self.t, ("premise", TermId::TRUE, at), SortId::BOOL)
            }
        };
        let switches = formula.premises.iter().enumerate().map(switch).collect();
        let weights = totals.dimensions.iter().map(|dimension| dimension.weight).collect();
        let (pool, mut probe) =
            (std::mem::take(&mut self.memory.history(domain.anchor).pool), self.take_probe()?);
        let mut pricing =
            Pricing::new(self.t, (formula, switches, weights), pool, &mut *probe, self.budget);
        self.seed(domain, regions, &mut pricing)?;
        let result = work(self, &mut pricing)?;
        self.memory.queries += pricing.queries;
        self.memory.history(domain.anchor).pool = pricing.close()?;
        self.memory.probe = Some(probe);
        Ok(result)
    }

    /// Offers copies of named points as generators: they cost no query and suit any model.
    fn seed(&mut self, domain: &Domain, regions: &[Region], pricing: &mut Pricing) -> Result<()> {
        for region in regions.iter().filter(|_| domain.sort == SortId::INT || !domain.computed) {
            self.budget.poll()?;
            let Some(value) = region.samples(domain, 1).pop() else { continue };
            let copies = self.sources(domain, region).into_iter().take(SEEDS_PER_REGION);
            for like in [None].into_iter().chain(copies.map(|like| Some(like.clone()))) {
                let row = Some(Rc::new(Row { like, ..Row::default() }));
                self.candidate.bind([(pricing.formula.x, Point { value: value.clone(), row })]);
                let cells = pricing
                    .formula
                    .unknowns
                    .values()
                    .map(|&(_, term)| self.candidate.value(self.t, term))
                    .collect();
                pricing.offer(self.t, cells);
            }
        }
        Ok(())
    }

    /// Checks the counts of each element by themselves, which is where most conflicts between images
    /// lie and is far cheaper than checking all together. Returns whether it found one.
    pub(super) fn check_elements(
        &mut self,
        domain: &Domain,
        regions: &[Region],
        totals: &Totals,
    ) -> Result<bool> {
        let mut groups: OrderedMap<&Value, Vec<usize>> = OrderedMap::default();
        for (at, dimension) in totals.dimensions.iter().enumerate() {
            dimension
                .element
                .iter()
                .for_each(|element| groups.entry(element).or_default().push(at));
        }
        if groups.len() < 2 {
            return Ok(false);
        }
        self.with_pricing((domain, regions, totals), |this, pricing| {
            let mut found = false;
            for mut group in groups.into_values() {
                let ranges: Vec<Option<Range>> =
                    group.iter().map(|&at| totals.dimensions[at].range).collect();
                let is_room = |d: &Dimension| d.is_room && ranges.contains(&d.range);
                group.extend(
                    (0..totals.dimensions.len()).filter(|&at| is_room(&totals.dimensions[at])),
                );
                if let Membership::Outside(form, core) =
                    pricing.membership(this.t, &group, &totals.rest)?
                {
                    this.refute(domain, totals, pricing, &group, (form, core))?;
                    found = true;
                }
            }
            Ok(found)
        })
    }

    /// Fills the regions with blocks that make up the totals. Returns whether it refined instead.
    pub(super) fn check_totals(
        &mut self,
        domain: &Domain,
        regions: &mut [Region],
        totals: &Totals,
    ) -> Result<bool> {
        if totals.rest.iter().all(Int::is_zero) {
            return Ok(false);
        }
        let masses = self.masses(totals);
        let blocks = self.with_pricing((domain, regions, totals), |this, pricing| {
            let Some(points) = this.fill(domain, totals, pricing)? else { return Ok(None) };
            Ok(Some(
                points
                    .into_iter()
                    .map(|(cells, times)| this.block(pricing, &cells, times))
                    .collect::<Vec<_>>(),
            ))
        })?;
        let Some(blocks) = blocks else { return Ok(true) };
        let is_unnamed = masses.iter().any(|&at| !totals.rest[at].is_zero());
        if is_unnamed && self.is_first_try(Purpose::Named, domain) {
            // Models are easiest when every element of an image is named.
            self.prefer_zero(domain, totals, domain.points.iter().copied().collect(), &masses);
            return Ok(true);
        }
        for (place, block) in blocks {
            let fits =
                |region: &&mut Region| place.as_ref().is_none_or(|place| region.contains(place));
            if let Some(region) = regions.iter_mut().rev().find(fits) {
                region.hint = region.hint.take().or(place.filter(|_| domain.computed));
                region.blocks.push(block);
            }
        }
        Ok(false)
    }

    /// The dimensions that are the sizes of images.
    pub(super) fn masses(&self, totals: &Totals) -> Vec<usize> {
        let is_mass = |&at: &usize| {
            self.lowering.names.role_of(self.t, totals.dimensions[at].summand) == Role::Image
        };
        (0..totals.rest.len()).filter(is_mass).collect()
    }

    /// The block of a generator, and the place that it was found at if that matters.
    fn block(&mut self, pricing: &Pricing, cells: &[Value], times: Int) -> (Option<Value>, Block) {
        let (mut row, mut place) = (Row::default(), None);
        let unknowns = || pricing.formula.unknowns.values().zip(cells);
        for ((unknown, _), value) in unknowns() {
            match unknown {
                Unknown::Point => place = Some(value.clone()),
                Unknown::Column(symbol, key) => {
                    _ = row.cells.insert((*symbol, key.clone()), value.clone())
                }
                _ => {}
            }
        }
        let row = Rc::new(row);
        for ((unknown, term), value) in unknowns() {
            if let Unknown::Nested(symbol, _) = unknown {
                let point = Point { value: place.clone().unwrap_or(HOLE), row: Some(row.clone()) };
                self.candidate.bind([(pricing.formula.x, point)]);
                let key = self
                    .t
                    .args(*term)
                    .iter()
                    .map(|&arg| self.candidate.value(self.t, arg))
                    .collect();
                self.candidate.suggest(*symbol, key, value.clone(), Origin::Row);
            }
        }
        (place, Block { rows: vec![row], times })
    }

    /// Names more points of the rest, and more each time. Returns all named points.
    pub(super) fn peel_some(&mut self, domain: &Domain, totals: &Totals) -> Vec<TermId> {
        let (forms, turn) = (totals.nonzero_forms(), self.turn(domain));
        let chosen: Vec<Vec<Int>> =
            forms.iter().cycle().skip(turn).take(1 + turn / 2).cloned().collect();
        self.peel(domain, &totals.dimensions, &chosen)
    }

    /// Prefers that `points` account for all of some totals.
    pub(super) fn prefer_zero(
        &mut self,
        domain: &Domain,
        totals: &Totals,
        points: Vec<TermId>,
        dimensions: &[usize],
    ) {
        self.memory.tried.insert((Purpose::Named, domain.anchor), points.len());
        let rest = self.rest(domain, &totals.dimensions, points);
        let is_zero = |&at: &usize| {
            let total = rest.total(self.t, &[(at, TermId::ONE)]);
            self.t.eq(total, TermId::ZERO)
        };
        let wishes: Vec<TermId> = dimensions.iter().map(is_zero).collect();
        let wish = self.t.and(&wishes);
        self.prefer(Purpose::Named, domain.anchor, wish);
    }
}
