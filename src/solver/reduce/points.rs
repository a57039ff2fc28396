//! The points that stand for the anonymous ones. A model of the instances becomes one of the input
//! when each anonymous point copies such a point, or in an ordered domain the nearest on its left.

use super::NoReduction;
use crate::hints::Facts;
use crate::simplify::extend_each;
use crate::term::{OrderedSet, Size, SortId, SortKind, TermId, Terms};
use crate::theory::{Added, Domain, Domains, Form};

/// By the position of their domain.
#[derive(Default)]
pub struct Representatives {
    /// Beyond all other points: above them, and in an ordered domain also below.
    far: Vec<(usize, Vec<TermId>)>,
    /// In a declared sort, an element that no guard names, if the sort has one.
    others: Vec<(usize, TermId)>,
}

fn is_ordered(domain: &Domain) -> bool {
    domain.sequential || !domain.cuts.is_empty()
}

impl Representatives {
    pub fn name(
        t: &mut Terms,
        lowering: &Facts,
        domains: &Domains,
        added: &mut Added,
    ) -> Result<Representatives, NoReduction> {
        let mut this = Representatives::default();
        for (position, domain) in domains.all.iter().enumerate() {
            let is_vacuous = |t: &mut Terms, &(universal, at): &(usize, usize)| {
                let definition = &lowering.kernel.universals[universal];
                lowering.far_out(t, definition.variables[at], definition.body, None) == TermId::TRUE
            };
            let mut points = Vec::new();
            if domain.sort == SortId::BOOL || domain.universals.iter().all(|u| is_vacuous(t, u)) {
                continue;
            } else if matches!(t.kind(domain.sort), SortKind::Declared(_)) {
                points.push(t.fresh_constant("other", domain.sort));
                this.others.push((position, points[0]));
            } else if t.size(domain.sort) == Size::Infinite {
                let count = 1 + usize::from(is_ordered(domain));
                points.extend((0..count).map(|_| t.fresh_constant("far", domain.sort)));
                this.far.push((position, points.clone()));
                let pins = domain.pins.iter().filter(|_| is_ordered(domain));
                points.extend(pins.map(|&pin| t.offset(pin, 1)));
            } else {
                let atom = lowering.kernel.universals[domain.universals[0].0].atom;
                let why = "it ranges over a finite sort of collections";
                return Err(NoReduction { term: lowering.source(t, atom), why });
            }
            added.extend(points.into_iter().map(|point| (domain.anchor, point)));
        }
        Ok(this)
    }

    pub fn is_far(&self, term: TermId) -> bool {
        self.far.iter().any(|(_, points)| points.contains(&term))
    }

    /// What these points are, once the instances have brought all the others.
    pub fn place(
        &self,
        t: &mut Terms,
        lowering: &Facts,
        domains: &Domains,
        instantiated: &[OrderedSet<TermId>],
    ) -> Result<TermId, NoReduction> {
        let mut facts = self.finite_rows(t, lowering, domains, instantiated)?;
        for (position, ends) in &self.far {
            let domain = &domains.all[*position];
            for (&far, is_above) in ends.iter().zip([true, false]) {
                let passed = domain.points.iter().filter(|point| !ends.contains(point));
                facts.extend(passed.map(|&point| match (is_ordered(domain), is_above) {
                    (false, _) => t.differ(far, point),
                    (_, true) => t.lt(point, far),
                    _ => t.lt(far, point),
                }));
                for &(cell, x) in &domain.cells {
                    if lowering.is_sparse_at(t, cell, x) {
                        let cell = t.instantiate(cell, &[(x, far)]);
                        facts.push(t.eq(cell, t.zero_like(cell)));
                    }
                }
            }
        }
        for &(position, other) in &self.others {
            let domain = &domains.all[position];
            let mut is_pinned = |element: TermId| {
                let cases: Vec<TermId> =
                    domain.pins.iter().map(|&pin| t.eq(element, pin)).collect();
                t.or(&cases)
            };
            let late = domain.points.difference(&instantiated[position]);
            let late: Vec<TermId> = late.map(|&element| is_pinned(element)).collect();
            let (none_to_copy, all_pinned) = (is_pinned(other), t.and(&late));
            facts.push(t.implies(none_to_copy, all_pinned));
        }
        Ok(t.and(&facts))
    }

    /// That each row of a family of sets or bags is empty far out. The far element is chosen after the
    /// rows are, so no row may in turn have to be chosen after it.
    fn finite_rows(
        &self,
        t: &mut Terms,
        lowering: &Facts,
        domains: &Domains,
        instantiated: &[OrderedSet<TermId>],
    ) -> Result<Vec<TermId>, NoReduction> {
        let (mut facts, mut of_rows, mut of_elements) = (Vec::new(), Vec::new(), Vec::new());
        for (universal, definition) in lowering.kernel.universals.iter().enumerate() {
            let form = Form::Universal(universal);
            let domain_of = |x: &TermId| {
                let at = definition.variables.iter().position(|variable| variable == x)?;
                domains.position(domains.of_variable(form, at).anchor)
            };
            for &cell in &domains.shape(form).cells {
                let Some((&x, row)) = t.args(cell).split_last() else { continue };
                let rows: Vec<(TermId, usize)> =
                    row.iter().filter_map(|i| Some((*i, domain_of(i)?))).collect();
                let far = self.far.iter().find(|(position, _)| Some(*position) == domain_of(&x));
                let is_family = !rows.is_empty() && lowering.names.role_of(t, cell).is_sparse();
                let Some((position, ends)) = far.filter(|_| is_family) else { continue };
                of_elements.push(*position);
                of_rows.extend(rows.iter().map(|&(_, position)| position));
                if of_rows.iter().any(|position| of_elements.contains(position)) {
                    let why = "the elements of its sets or bags also index such collections";
                    return Err(NoReduction { term: lowering.source(t, definition.atom), why });
                }
                let (mut variables, mut tuples) = (vec![x], extend_each(&[Vec::new()], ends));
                for (variable, position) in rows {
                    variables.push(variable);
                    tuples = extend_each(&tuples, &Vec::from_iter(instantiated[position].clone()));
                }
                for tuple in tuples {
                    let pairs: Vec<_> = variables.iter().copied().zip(tuple).collect();
                    let read = t.instantiate(cell, &pairs);
                    facts.push(t.eq(read, t.zero_like(read)));
                }
            }
        }
        Ok(facts)
    }
}
