//! What one anonymous point must satisfy, with the candidate's parameters filled in and its cells
//! turned into unknowns.

use super::super::candidate::{HOLE, Key, Origin};
use super::super::domain::{Domain, Form};
use super::super::{Check, Result};
use super::Dimension;
use crate::lower::extend_each;
use crate::model::literal;
use crate::term::{Map, Op, OrderedMap, OrderedSet, SymbolId, TermId, Terms, deep};

/// Instances of one universal over several variables that constrain a point.
const MOST_INSTANCES: usize = 400;

/// `atom → body` holds at every point.
#[derive(Clone, Copy, Debug)]
pub struct Premise {
    pub atom: TermId,
    pub body: TermId,
    /// Whether it mentions no named point in place of a variable.
    pub is_unary: bool,
}

#[derive(Clone, Debug)]
pub enum Unknown {
    /// The point itself.
    Point,
    Column(SymbolId, Key),
    /// A read at a computed index, with the specialised arguments.
    Nested(SymbolId, Vec<TermId>),
    /// A binder that depends on the point. Leaving it free is safe for lemmas.
    Opaque,
}

pub struct PointFormula {
    pub x: TermId,
    /// By the constant that stands for each, with the term that it replaces.
    pub unknowns: OrderedMap<TermId, (Unknown, TermId)>,
    pub premises: Vec<Premise>,
    /// The premises' bodies and the summands, specialised.
    pub constraints: Vec<TermId>,
    pub summands: Vec<TermId>,
    /// That the point is not named, and that nested reads are functions.
    pub background: Vec<TermId>,
    /// The ground terms that were filled in.
    pub parameters: OrderedSet<TermId>,
}

/// Whether a term speaks of the cells of `x` and of nothing else.
pub fn is_pure(t: &Terms, term: TermId, x: TermId) -> bool {
    let mut pure = true;
    t.post_order(&[term], |part| {
        let is_cell = matches!(t.op(part), Op::App(_)) && t.args(part) == [x];
        pure &= is_cell || !matches!(t.op(part), Op::App(_) | Op::Var(_));
        pure && !is_cell
    });
    pure
}

impl Check<'_> {
    pub(super) fn premises(&mut self, domain: &Domain, x: TermId) -> Result<Vec<Premise>> {
        let mut premises = Vec::new();
        for &(cell, variable) in &domain.cells {
            if self.t.free(cell) == [variable]
                && self.lowering.names.role_of(self.t, cell).is_natural()
            {
                let cell = self.t.instantiate(cell, &[(variable, x)]);
                premises.push(Premise {
                    atom: TermId::TRUE,
                    body: self.t.le(TermId::ZERO, cell),
                    is_unary: true,
                });
            }
        }
        for &(universal, position) in &domain.universals {
            let form = Form::Universal(universal);
            if !self.is_true(universal) || self.domains.shape(form).alternating {
                continue;
            }
            self.budget.poll()?;
            let definition = self.lowering.kernel.universals[universal].clone();
            let mut tuples = vec![Vec::new()];
            for other in 0..definition.variables.len() {
                let theirs = self.domains.of_variable(form, other);
                let own = (theirs.anchor == domain.anchor && other >= position).then_some(x);
                let named =
                    theirs.named.values().filter(|_| other != position).map(|class| class[0]);
                tuples =
                    extend_each(&tuples, &own.into_iter().chain(named).collect::<Vec<TermId>>());
                tuples.truncate(MOST_INSTANCES);
            }
            for tuple in tuples {
                let pairs: Vec<(TermId, TermId)> =
                    definition.variables.iter().copied().zip(tuple).collect();
                premises.push(Premise {
                    atom: definition.atom,
                    body: self.t.instantiate(definition.body, &pairs),
                    is_unary: pairs.iter().all(|&(_, point)| point == x),
                });
            }
        }
        premises.sort_by_key(|premise| !premise.is_unary);
        Ok(premises)
    }

    pub(super) fn point_formula(
        &mut self,
        domain: &Domain,
        dimensions: &[Dimension],
    ) -> Result<PointFormula> {
        let x = self.t.variable(domain.sort, &[]);
        let mut formula = PointFormula {
            x,
            unknowns: OrderedMap::default(),
            premises: Vec::new(),
            constraints: Vec::new(),
            summands: Vec::new(),
            background: Vec::new(),
            parameters: OrderedSet::default(),
        };
        let mut done = Map::default();
        for premise in self.premises(domain, x)? {
            let constraint = self.specialise(premise.body, &mut formula, &mut done);
            if constraint != TermId::TRUE {
                formula.premises.push(premise);
                formula.constraints.push(constraint);
            }
        }
        for dimension in dimensions {
            let summand = self.specialise(dimension.summand, &mut formula, &mut done);
            formula.summands.push(summand);
        }
        let unknowns = formula.unknowns.clone();
        for (position, (&constant, (unknown, _))) in unknowns.iter().enumerate() {
            match unknown {
                Unknown::Point => {
                    for value in domain.named.keys() {
                        let named = literal(self.t, value, domain.sort);
                        formula.background.push(self.t.differ(constant, named));
                    }
                }
                Unknown::Nested(symbol, args) => {
                    let mut others: Vec<(Vec<TermId>, TermId)> = Vec::new();
                    for (key, (value, origin)) in
                        self.candidate.tables.get(symbol).into_iter().flatten()
                    {
                        if matches!(origin, Origin::Read(_)) {
                            let sorts: Vec<_> = args.iter().map(|&arg| self.t.sort(arg)).collect();
                            let key = key
                                .iter()
                                .zip(sorts)
                                .map(|(part, sort)| literal(self.t, part, sort))
                                .collect();
                            others.push((key, literal(self.t, value, self.t.sort(constant))));
                        }
                    }
                    for (&earlier, (unknown, _)) in unknowns.iter().take(position) {
                        if let Unknown::Nested(same, theirs) = unknown
                            && same == symbol
                        {
                            others.push((theirs.clone(), earlier));
                        }
                    }
                    for (theirs, result) in others {
                        let mut clause: Vec<TermId> =
                            args.iter().zip(theirs).map(|(&a, b)| self.t.differ(a, b)).collect();
                        clause.push(self.t.eq(constant, result));
                        formula.background.push(self.t.or(&clause));
                    }
                }
                _ => {}
            }
        }
        Ok(formula)
    }

    fn specialise(
        &mut self,
        term: TermId,
        formula: &mut PointFormula,
        done: &mut Map<TermId, TermId>,
    ) -> TermId {
        if let Some(&known) = done.get(&term) {
            return known;
        }
        let result = deep(|| self.specialise_level(term, formula, done));
        done.insert(term, result);
        result
    }

    fn specialise_level(
        &mut self,
        term: TermId,
        formula: &mut PointFormula,
        done: &mut Map<TermId, TermId>,
    ) -> TermId {
        let (op, sort, x) = (self.t.op(term), self.t.sort(term), formula.x);
        if self.t.is_closed(term) {
            if !op.is_literal() {
                formula.parameters.insert(term);
            }
            let value = self.candidate.value(self.t, term);
            return literal(self.t, &value, sort);
        }
        let (unknown, key) = match op {
            Op::Var(_) => (Unknown::Point, term),
            _ if op.is_form() => (Unknown::Opaque, term),
            _ => {
                let originals = self.t.args(term).to_vec();
                let open: Vec<TermId> =
                    originals.iter().copied().filter(|&arg| !self.t.is_closed(arg)).collect();
                let is_column = matches!(op, Op::App(_)) && open == [x];
                let mut specialise = |&arg: &TermId| {
                    if is_column && arg == x { x } else { self.specialise(arg, formula, done) }
                };
                let args: Vec<TermId> = originals.iter().map(&mut specialise).collect();
                let Op::App(symbol) = op else { return self.t.simplify(op, &args, sort) };
                let key = self.t.app(symbol, &args);
                let part =
                    |&arg: &TermId| if arg == x { HOLE } else { self.candidate.value(self.t, arg) };
                match is_column {
                    true => (Unknown::Column(symbol, args.iter().map(part).collect()), key),
                    false => (Unknown::Nested(symbol, args), key),
                }
            }
        };
        let constant = self.lowering.names.constant(self.t, ("cell", key, 0), sort);
        formula.unknowns.entry(constant).or_insert((unknown, term));
        constant
    }
}
