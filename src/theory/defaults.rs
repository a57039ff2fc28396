//! Default rows. The points of a region that no total accounts for copy a named point, which preserves
//! the universals of the array property fragment (Bradley and Manna). Where no named point will do, a
//! new one is named.

use std::rc::Rc;

use super::candidate::{Point, Row, number};
use super::domain::{Domain, Form};
use super::region::Region;
use super::universal::advance;
use super::{Check, Result};
use crate::lower::{Basis, Role, Total};
use crate::model::Value;
use crate::term::{Int, Op, OrderedSet, Size, SortId, SortKind, SymbolId, TermId};

const MOST_ELEMENTS_NAMED: usize = 256;
/// Points named per domain in the hope of a default row, once the fragment gives no promise of one.
const MOST_IRREGULAR_ATTEMPTS: usize = 4;

impl Check<'_> {
    /// Gives each region that needs one a default row. Returns whether it named a point instead.
    pub(super) fn choose_defaults(
        &mut self,
        domain: &Domain,
        regions: &mut [Region],
    ) -> Result<bool> {
        let totals: Vec<Total> =
            domain.totals.iter().map(|&total| self.lowering.kernel.totals[total]).collect();
        let (finite, mut endless): (Vec<Total>, Vec<_>) =
            totals.iter().partition(|total| self.candidate.holds(self.t, total.finite));
        // A declared sort may as well have no more elements than are in use.
        let optional =
            matches!(self.t.kind(domain.sort), SortKind::Declared(_)) && endless.is_empty();
        let dense =
            domain.named.last().is_none_or(|(last, _)| *number(last) < domain.named.len().into());
        // But tuples or sets of its elements may need more of them.
        let is_open = |sort: SortId| {
            self.t.size(sort) == Size::Open && !matches!(self.t.kind(sort), SortKind::Declared(_))
        };
        let wants_room = !optional
            || self.domains.all.iter().any(|other| other.is_counted() && is_open(other.sort));
        let mut news = false;
        for region in regions.iter_mut().rev() {
            if !wants_room && dense
                || region
                    .room
                    .as_ref()
                    .is_some_and(|room| domain.is_counted() || *room <= Int::ZERO)
            {
                continue;
            }
            let mut samples = region.samples(domain, 2);
            if let (Some((hi, _)), true) = (&region.hi, domain.sequential && region.lo.is_some()) {
                samples.push(Value::Int(hi - 1));
            }
            for row in self.default_rows(domain, region) {
                self.budget.poll()?;
                let points: Vec<Point> = samples
                    .iter()
                    .map(|value| Point { value: value.clone(), row: Some(row.clone()) })
                    .collect();
                let is_zero = |this: &mut Self, total: &Total| {
                    this.candidate.bind([(total.x, points[0].clone())]);
                    this.candidate.int(this.t, total.summand).is_zero()
                };
                if !finite.iter().all(|total| is_zero(self, total))
                    || !self.admits(domain, &points, true)?
                {
                    continue;
                }
                let before = endless.len();
                endless.retain(|total| is_zero(self, total));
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
            region.is_endless = wants_room && !region.default.is_empty();
            if region.default.is_empty() && !optional {
                news |= self.name_point_in(domain, region, None);
            }
        }
        for total in endless {
            self.memory.history(domain.anchor).is_refuted = true;
            news |= self.name_point_in(domain, &Region::default(), Some(&total));
        }
        Ok(news)
    }

    /// No declared sort is empty, and one that has an element `@U_n` has those before it too.
    pub(super) fn name_required_elements(&mut self) {
        for domain in self
            .domains
            .all
            .iter()
            .filter(|domain| matches!(self.t.kind(domain.sort), SortKind::Declared(_)))
            .collect::<Vec<&Domain>>()
        {
            let number = |&point: &TermId| match self.t.op(point) {
                Op::Numeral(index) => usize::try_from(self.t.integer_at(index)).ok(),
                _ => None,
            };
            let highest =
                domain.points.iter().filter_map(number).filter(|&n| n <= MOST_ELEMENTS_NAMED).max();
            let mut required: Vec<TermId> =
                (0..highest.unwrap_or(0)).map(|n| self.t.numeral(n.into(), domain.sort)).collect();
            required.retain(|element| !domain.points.contains(element));
            required.extend(
                domain.points.is_empty().then(|| self.t.fresh_constant("some", domain.sort)),
            );
            required.into_iter().for_each(|element| _ = self.lowering.track(self.t, element));
        }
    }

    /// The named points whose copies may fit into a region.
    pub(super) fn sources<'d>(&self, domain: &'d Domain, region: &Region) -> Vec<&'d Value> {
        if domain.sequential {
            return region.neighbours(domain);
        }
        region
            .named(domain)
            .filter(|(_, class)| !class.iter().any(|point| domain.pins.contains(point)))
            .map(|(value, _)| value)
            .collect()
    }

    /// The rows worth trying as a region's default, the likeliest first.
    fn default_rows(&mut self, domain: &Domain, region: &Region) -> Vec<Rc<Row>> {
        let sources = self.sources(domain, region);
        let has_sparse = domain
            .cells
            .iter()
            .any(|&(cell, _)| self.lowering.names.role_of(self.t, cell).is_sparse());
        let copy =
            |like: &Value, blank: bool| Row { like: Some(like.clone()), blank, ..Row::default() };
        let mut rows = if domain.relational && !sources.is_empty() {
            Vec::new()
        } else {
            vec![Row::default()]
        };
        rows.extend(sources.iter().map(|like| copy(like, true)));
        if has_sparse && (region.room.is_some() || self.t.size(domain.sort) != Size::Infinite) {
            rows.extend(sources.iter().map(|like| copy(like, false)));
        }
        if domain.relational && has_sparse {
            rows.push(Row::default());
        }
        if domain.sort == SortId::INT
            && (domain.relational || domain.irregular)
            && domain.totals.is_empty()
        {
            let rising = self.integer_columns(domain);
            for like in region.neighbours(domain) {
                let all_at = |slope: i32| {
                    rising.iter().map(|&symbol| (symbol, Int::from(slope))).collect::<Vec<_>>()
                };
                let alone = rising
                    .iter()
                    .filter(|_| rising.len() > 1)
                    .map(|&symbol| vec![(symbol, Int::ONE)]);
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
    pub(super) fn integer_columns(&self, domain: &Domain) -> OrderedSet<SymbolId> {
        let column = |&(cell, _): &(TermId, TermId)| match (
            self.t.op(cell),
            self.t.args(cell),
            self.t.sort(cell),
        ) {
            (Op::App(symbol), [_], SortId::INT)
                if self.lowering.names.role(symbol) == Role::Plain =>
            {
                Some(symbol)
            }
            _ => None,
        };
        domain.cells.iter().filter_map(column).collect()
    }

    /// Whether the true universals hold among anonymous points, and if asked between them and the named
    /// ones. Those outside the fragment are left to the evaluator.
    pub(super) fn admits(
        &mut self,
        domain: &Domain,
        points: &[Point],
        with_named: bool,
    ) -> Result<bool> {
        for &(universal, position) in &domain.universals {
            if self.is_true(universal)
                && !self.holds_with(universal, position, domain, points, with_named)?
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether a universal holds with one of `points` at `position`, and with those, and if asked the
    /// named ones, at the other positions.
    fn holds_with(
        &mut self,
        universal: usize,
        position: usize,
        domain: &Domain,
        points: &[Point],
        with_named: bool,
    ) -> Result<bool> {
        let form = Form::Universal(universal);
        let shape = self.domains.shape(form);
        if shape.alternating || domain.sort != SortId::INT && shape.usages[position].computed {
            return Ok(true);
        }
        let choices: Vec<Vec<Point>> = (0..shape.usages.len())
            .map(|other| {
                let theirs = self.domains.of_variable(form, other);
                let own = points.iter().filter(|_| theirs.anchor == domain.anchor).cloned();
                let named = theirs.named.keys().filter(|_| with_named && other != position);
                own.chain(named.map(|value| Point::named(value.clone()))).collect()
            })
            .collect();
        let limits: Vec<usize> = choices.iter().map(Vec::len).collect();
        let (mut tuple, mut steps) = (vec![0; limits.len()], 0_u32);
        while !limits.contains(&0) {
            steps += 1;
            if steps % 256 == 0 {
                self.budget.poll()?;
            }
            let definition = &self.lowering.kernel.universals[universal];
            let chosen = tuple.iter().zip(&choices).map(|(&digit, choice)| choice[digit].clone());
            self.candidate.bind(definition.variables.iter().copied().zip(chosen));
            if !self.candidate.holds(self.t, definition.body) {
                return Ok(false);
            }
            if !advance(&mut tuple, &limits) {
                break;
            }
        }
        Ok(true)
    }

    /// Names a point of a region; if `endless` is given, one far out at which it has a summand.
    pub(super) fn name_point_in(
        &mut self,
        domain: &Domain,
        region: &Region,
        endless: Option<&Total>,
    ) -> bool {
        if let (Some((lo, cut)), Some(_)) = (&region.lo, &region.hi) {
            // The first anonymous point follows a named one, unless it starts the region.
            let Some(sample) = region.samples(domain, 1).pop() else { return false };
            let before = domain
                .named
                .get(&Value::Int(number(&sample) - 1))
                .filter(|_| number(&sample) != lo);
            let distance = self.t.int(number(&sample) - lo);
            let point = match before {
                Some(class) => self.t.offset(class[0], 1),
                None => self.t.sum(&[*cut, distance]),
            };
            // A progression is pinned down by both its ends.
            let last =
                region.hi.as_ref().filter(|(_, hi)| domain.computed && domain.cuts.contains(hi));
            let last = last
                .is_some_and(|&(_, hi)| self.domains.name(domain.anchor, self.t.offset(hi, -1)));
            return self.domains.name(domain.anchor, point) || last;
        }
        let attempts = &mut self.memory.history(domain.anchor).far_points;
        *attempts += 1;
        if (domain.irregular || endless.is_some() || domain.relational)
            && *attempts > MOST_IRREGULAR_ATTEMPTS * domain.period as usize + domain.totals.len()
        {
            return false;
        }
        let t = &mut *self.t;
        let far = t.fresh_constant("far", domain.sort);
        let passed = if domain.sequential { &domain.points } else { &domain.cuts };
        let below: Vec<TermId> = passed.iter().map(|&cut| t.lt(far, cut)).collect();
        let above: Vec<TermId> = passed.iter().map(|&cut| t.lt(cut, far)).collect();
        let sides = [t.and(&below), t.and(&above)];
        let mut facts = vec![match (&region.lo, &region.hi) {
            (None, Some(_)) => sides[0],
            (Some(_), None) => sides[1],
            _ => t.or(&sides),
        }];
        facts.extend(domain.pins.iter().map(|&pin| t.differ(far, pin)));
        facts.push(region.is_in_lane(t, far));
        let mut premise = endless.map_or(TermId::TRUE, |total| t.not(total.finite));
        if t.size(domain.sort) == Size::Infinite || endless.is_some() {
            facts.extend(domain.sparse_cells_vanish(t, self.lowering, far));
            for total in domain.totals.iter().map(|&total| &self.lowering.kernel.totals[total]) {
                let summand = t.instantiate(total.summand, &[(total.x, far)]);
                let zero = t.eq(summand, TermId::ZERO);
                facts.push(if endless.is_some_and(|own| own.value == total.value) {
                    t.not(zero)
                } else {
                    t.implies(total.finite, zero)
                });
            }
        } else if !matches!(t.size(domain.sort), Size::Finite(size) if size > domain.pins.len().into())
        {
            // The sort may have no other value.
            let x = t.variable(domain.sort, &[]);
            let others: Vec<TermId> = domain.pins.iter().map(|&pin| t.differ(x, pin)).collect();
            let other = t.and(&others);
            premise = t.exists(&[x], other);
            self.lowering.track(t, premise);
        }
        let facts = t.and(&facts);
        self.lowering.learn(t, Basis::Far, premise, facts);
        self.lowering.track(t, far);
        self.domains.name(domain.anchor, far)
    }
}
