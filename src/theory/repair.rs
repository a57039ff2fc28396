//! What to do when the evaluator turns a model down. The theories take a few things on trust because
//! they nearly always hold: that different handles hold different values, that blocks get along with
//! each other, and that a universal outside the fragment is happy with the default rows.

use std::rc::Rc;

use super::candidate::{Point, Row};
use super::domain::{Anchor, Domain, Form};
use super::region::Region;
use super::values::Builder;
use super::{Check, Result};
use crate::lower::{Universal, is_composite};
use crate::model::{Value, literal};
use crate::term::{Field, Op, OrderedMap, SortId, SortKind, TermId};

/// The engine's effort for one search for a counterexample.
const COUNTEREXAMPLE_EFFORT: u32 = 200_000;

impl Check<'_> {
    /// Returns whether it found anything to change.
    pub fn repair(&mut self) -> Result<bool> {
        if self.unfold_stale_reads()? || self.separate_handles()? || self.name_fields() {
            return Ok(true);
        }
        let (layouts, mut news) = (std::mem::take(&mut self.layouts), false);
        let has_blocks =
            |regions: &[Region]| regions.iter().any(|region| !region.blocks.is_empty());
        // Unnamed elements of an image explain a failure by themselves.
        let elements = self
            .live_images()
            .into_iter()
            .map(|live| live.elements)
            .find(|&at| has_blocks(&layouts[at]));
        for (at, (domain, regions)) in self.domains.all.clone().iter().zip(&layouts).enumerate() {
            if elements.is_some_and(|elements| elements != at) {
                continue;
            }
            news |= self.name_counterexamples(domain, regions)?;
            if has_blocks(regions) {
                let totals = self.totals(domain, regions, Vec::new())?;
                let points = self.peel_some(domain, &totals);
                let masses = self.masses(&totals);
                let all = if masses.is_empty() { (0..totals.rest.len()).collect() } else { masses };
                self.prefer_zero(domain, &totals, points, &all);
                news = true;
            } else if domain.irregular || domain.relational {
                for region in regions
                    .iter()
                    .filter(|region| region.room.is_some() || !news)
                    .collect::<Vec<&Region>>()
                {
                    news |= self.name_point_in(domain, region, None);
                }
            }
        }
        Ok(news)
    }

    /// Names the elements of declared sorts that only the fields of datatypes hold.
    fn name_fields(&mut self) -> bool {
        let known = self.lowering.kernel.opaque.len();
        let mut stack = self.lowering.kernel.reads.to_vec();
        while let Some(term) = stack.pop() {
            let sort = self.t.sort(term);
            match (self.candidate.value(self.t, term), self.t.datatype(sort)) {
                (Value::Data(constructor, _), Some(datatype)) => {
                    let fields = datatype.constructors[constructor as usize].fields.clone();
                    let select = |(field, at): (&Field, u32)| {
                        self.t.simplify(Op::Field(constructor, at), &[term], field.sort)
                    };
                    stack.extend(fields.iter().zip(0..).map(select));
                }
                (value, _) => {
                    let domain = self
                        .domains
                        .position(Anchor::Sort(sort))
                        .filter(|_| matches!(self.t.kind(sort), SortKind::Declared(_)));
                    if domain.is_some_and(|at| !self.domains.all[at].named.contains_key(&value)) {
                        self.lowering.track(self.t, term);
                    }
                }
            }
        }
        self.lowering.kernel.opaque.len() > known
    }

    /// Makes handles that hold the same value equal.
    fn separate_handles(&mut self) -> Result<bool> {
        let mut handles: OrderedMap<(SortId, Value), TermId> = OrderedMap::default();
        for &term in &self.lowering.kernel.opaque {
            let sort = self.t.sort(term);
            if is_composite(self.t, sort) || matches!(self.t.kind(sort), SortKind::Tree(_)) {
                handles.entry((sort, self.candidate.value(self.t, term))).or_insert(term);
            }
        }
        let layouts = std::mem::take(&mut self.layouts);
        let mut builder = Builder::new(self, &layouts);
        let held: Vec<(TermId, Value)> = handles
            .into_iter()
            .map(|((sort, value), term)| (term, builder.convert(value, sort)))
            .collect();
        let (model, mut news) = (builder.model, false);
        self.layouts = layouts;
        for (position, (a, of_a)) in held.iter().enumerate() {
            self.budget.poll()?;
            let sort = self.t.sort(*a);
            for (b, of_b) in &held[..position] {
                if self.t.sort(*b) != sort || model.same(self.t, sort, of_a, of_b) == Some(false) {
                    continue;
                }
                if matches!(self.t.kind(sort), SortKind::Tree(_)) {
                    let opaque: Vec<TermId> = [*a, *b]
                        .into_iter()
                        .filter(|tree| self.lowering.kernel.trees.contains_key(tree))
                        .collect();
                    opaque
                        .into_iter()
                        .for_each(|tree| news |= self.lowering.unfold_tree(self.t, tree));
                } else {
                    news |= self.lowering.separate(self.t, *a, *b);
                }
            }
        }
        Ok(news)
    }

    /// Asks the engine where a universal that computes with its variable fails on a default row.
    fn name_counterexamples(&mut self, domain: &Domain, regions: &[Region]) -> Result<bool> {
        let mut news = false;
        for &(universal, _) in &domain.universals {
            let shape = self.domains.shape(Form::Universal(universal));
            if shape.alternating
                || !matches!(&shape.usages[..], [usage] if usage.computed)
                || !self.is_true(universal)
            {
                continue;
            }
            for region in regions {
                let row = region.default.first().cloned().unwrap_or_else(|| Row::default().into());
                if let Some(point) = self.counterexample(universal, domain, region, row)? {
                    self.lowering.track(self.t, point);
                    news |= self.domains.name(domain.anchor, point);
                }
            }
        }
        Ok(news)
    }

    fn counterexample(
        &mut self,
        universal: usize,
        domain: &Domain,
        region: &Region,
        row: Rc<Row>,
    ) -> Result<Option<TermId>> {
        if matches!(self.t.kind(domain.sort), SortKind::Declared(_) | SortKind::Tree(_))
            || is_composite(self.t, domain.sort)
        {
            return Ok(None);
        }
        let Universal { variables, body, .. } = self.lowering.kernel.universals[universal].clone();
        let (x, candidate) = (variables[0], &mut self.candidate);
        let point = self.lowering.names.constant(self.t, ("anywhere", x, 0), domain.sort);
        candidate.bind([(
            x,
            Point { value: row.like.clone().unwrap_or(Value::Bottom), row: Some(row) },
        )]);
        let fixed = self.t.rewrite_open(body, |t, part| match t.op(part) {
            Op::Var(_) => Some(point),
            op if t.is_closed(part) || matches!(op, Op::App(_)) => {
                let value = candidate.value(t, part);
                Some(literal(t, &value, t.sort(part)))
            }
            _ => None,
        });
        let t = &mut *self.t;
        let mut query = vec![t.not(fixed)];
        for value in domain.named.keys() {
            let named = literal(t, value, domain.sort);
            query.push(t.differ(point, named));
        }
        let [lo, hi] = [&region.lo, &region.hi]
            .map(|bound| bound.as_ref().map(|(value, _)| t.int(value.clone())));
        query.extend(lo.map(|lo| t.le(lo, point)));
        query.extend(hi.map(|hi| t.lt(point, hi)));
        let query = t.and(&query);
        let mut probe = self.take_probe()?;
        let found = probe.example(self.t, query, &[point], COUNTEREXAMPLE_EFFORT, self.budget)?;
        self.memory.probe = Some(probe);
        Ok(found.map(|values| literal(self.t, &values[0], domain.sort)))
    }
}
