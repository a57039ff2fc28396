//! What one anonymous point must satisfy, with the candidate's parameters filled in and its cells
//! turned into unknowns.

use super::question::stand_in;
use crate::budget::Reason;
use crate::check::Words;
use crate::rules::Premise;
use crate::scoped::{List, Table, scoped};
use crate::simplify::extend_each;
use crate::term::{Map, Op, OrderedMap, OrderedSet, Size, SortId, SymbolId, TermId, Terms, deep};
use crate::theory::candidate::{Key, Origin};
use crate::theory::domain::{Domain, Form};
use crate::theory::round::Round;
use crate::theory::sample::Sample;
use crate::tuning::MOST_PREMISE_INSTANCES;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Unknown {
    /// The point itself.
    Point,
    /// A field, if it is a record. Pricing can move a number only if that is an unknown itself.
    Field(usize),
    Column(SymbolId, Key),
    /// A read at a computed index, with the specialised arguments.
    Nested(SymbolId, Vec<TermId>),
    /// A binder that depends on the point. Leaving it free is safe for lemmas.
    Opaque(TermId),
}

/// The constants of point formulas. Using the same ones again lets a pool see that nothing changed.
#[derive(Default)]
pub struct Standins {
    cells: Table<TermId, TermId>,
    switches: List<TermId>,
    words: Words,
}
scoped!(Standins: cells, switches, words);

pub struct PointFormula {
    pub x: TermId,
    /// By the constant that stands for each, with the term that it replaces.
    pub unknowns: OrderedMap<TermId, (Unknown, TermId)>,
    pub premises: Vec<Premise>,
    /// The ground terms that were filled in.
    pub parameters: OrderedSet<TermId>,
    /// The premises' bodies and the summands, specialised.
    pub(super) constraints: Vec<TermId>,
    pub(super) summands: Vec<TermId>,
    /// For each premise, the constant that switches it on; `TRUE` when it is always on.
    pub(super) switches: Vec<TermId>,
    /// That the point is not named, and that nested reads are functions.
    pub(super) background: Vec<TermId>,
    /// Of the unknowns that are words.
    pub(super) bounds: Vec<TermId>,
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

/// What the true universals say of a point of a domain, those about that point alone first.
pub fn premises(round: &mut Round, domain: &Domain) -> Result<Vec<Premise>, Reason> {
    let (x, domains) = (round.t.variable(domain.sort, &[]), round.domains);
    let counts = domain
        .cells
        .iter()
        .filter_map(|&(cell, variable)| Premise::of_count(round.t, round.facts, cell, variable));
    let mut premises: Vec<Premise> = counts.collect();
    for &(universal, position) in &domain.universals {
        let (form, shape) = (Form::Universal(universal), domains.shape(Form::Universal(universal)));
        if !round.is_true(universal) || shape.alternating {
            continue;
        }
        round.poll()?;
        let mut tuples = vec![Vec::new()];
        for other in 0..shape.usages.len() {
            let theirs = domains.of_variable(form, other);
            let own = (theirs.anchor == domain.anchor && other >= position).then_some(x);
            let named = theirs.representatives().filter(|_| other != position);
            tuples = extend_each(&tuples, &own.into_iter().chain(named).collect::<Vec<TermId>>());
            tuples.truncate(MOST_PREMISE_INSTANCES);
        }
        premises.extend(
            tuples.iter().filter_map(|tuple| round.facts.premise(round.t, universal, x, tuple)),
        );
    }
    premises.sort_by_key(|premise| !premise.is_unary());
    Ok(premises)
}

impl PointFormula {
    pub fn new(
        round: &mut Round,
        standins: &mut Standins,
        domain: &Domain,
        summands: &[TermId],
    ) -> Result<PointFormula, Reason> {
        let (x, all) = (round.t.variable(domain.sort, &[]), premises(round, domain)?);
        let (unknowns, parameters, done) = Default::default();
        let mut filler =
            Filler { round, cells: &mut standins.cells, x, unknowns, parameters, done };
        let specialised =
            all.into_iter().map(|premise| (premise, filler.specialise(premise.body())));
        let (premises, constraints): (Vec<Premise>, Vec<TermId>) =
            specialised.filter(|&(_, body)| body != TermId::TRUE).unzip();
        let summands = summands.iter().map(|&summand| filler.specialise(summand)).collect();
        let background = filler.background(domain);
        let Filler { unknowns, parameters, .. } = filler;
        let is_general = parameters.is_empty() && background.is_empty();
        while standins.switches.len() < premises.len() {
            standins.switches.push(round.t.fresh_constant("premise", SortId::BOOL));
        }
        let switch = |(premise, &switch): (&Premise, &TermId)| {
            let is_certain = premise.atom() == TermId::TRUE || round.facts.is_fact(premise.atom());
            if is_general && is_certain { TermId::TRUE } else { switch }
        };
        let switches = premises.iter().zip(&standins.switches).map(switch).collect();
        let mut formula = PointFormula {
            x,
            unknowns,
            premises,
            parameters,
            constraints,
            summands,
            switches,
            background,
            bounds: Vec::new(),
        };
        formula.read_words_as_integers(round, &mut standins.words);
        Ok(formula)
    }

    /// Whether the candidate has no say in it.
    pub fn is_general(&self) -> bool {
        self.parameters.is_empty() && self.background.is_empty()
    }

    /// Then pricing can move a word's value as it does an integer's.
    fn read_words_as_integers(&mut self, round: &mut Round, words: &mut Words) {
        let (t, widths) = (&mut *round.t, &round.referee.widths);
        for term in
            [&mut self.constraints, &mut self.summands, &mut self.background].into_iter().flatten()
        {
            *term = words.translate(t, *term, widths, Terms::simplify).0;
        }
        for (constant, unknown) in std::mem::take(&mut self.unknowns) {
            let twin = words.translate(t, constant, widths, Terms::simplify).0;
            if let (Size::Finite(size), true) = (t.size(t.sort(constant)), twin != constant) {
                let end = t.int(size);
                self.bounds.push(t.within(TermId::ZERO, twin, end));
            }
            self.unknowns.insert(twin, unknown);
        }
    }
}

/// The fields of a value with one constructor, if a number is among them.
fn fields_of_record(t: &mut Terms, record: TermId) -> Option<Vec<TermId>> {
    let sort = Some(t.sort(record)).filter(|&sort| t.field_sorts(sort, 1).is_none())?;
    let sorts = t.field_sorts(sort, 0).filter(|sorts| sorts.contains(&SortId::INT))?;
    Some(
        sorts
            .into_iter()
            .zip(0..)
            .map(|(own, at)| t.make(Op::Field(0, at), &[record], own))
            .collect(),
    )
}

/// An equation, field by field.
fn equal(t: &mut Terms, a: TermId, b: TermId) -> TermId {
    if !matches!(t.op(a), Op::Construct(_)) || t.op(a) != t.op(b) {
        return t.eq(a, b);
    }
    let pairs = t.args(a).to_vec().into_iter().zip(t.args(b).to_vec());
    let same = Vec::from_iter(pairs.map(|(a, b)| t.eq(a, b)));
    t.and(&same)
}

struct Filler<'a, 'r> {
    round: &'a mut Round<'r>,
    cells: &'a mut Table<TermId, TermId>,
    x: TermId,
    unknowns: OrderedMap<TermId, (Unknown, TermId)>,
    parameters: OrderedSet<TermId>,
    done: Map<TermId, TermId>,
}

impl Filler<'_, '_> {
    fn specialise(&mut self, term: TermId) -> TermId {
        if let Some(&known) = self.done.get(&term) {
            return known;
        }
        let result = deep(|| self.specialise_level(term));
        self.done.insert(term, result);
        result
    }

    fn specialise_level(&mut self, term: TermId) -> TermId {
        let (op, sort, x) = (self.round.t.op(term), self.round.t.sort(term), self.x);
        if self.round.t.is_closed(term) {
            self.parameters.extend((!op.is_literal()).then_some(term));
            let value = self.round.value(term);
            return stand_in(self.round.t, &value, sort);
        }
        let (unknown, key) = match op {
            Op::Var(_) if let Some(fields) = fields_of_record(self.round.t, term) => {
                let cells = fields.into_iter().enumerate();
                let cells = cells.map(|(at, field)| self.unknown(Unknown::Field(at), field, field));
                let cells = Vec::from_iter(cells);
                return self.round.t.make(Op::Construct(0), &cells, sort);
            }
            Op::Var(_) => (Unknown::Point, term),
            _ if op.is_form() => (Unknown::Opaque(term), term),
            _ => {
                let originals = self.round.t.args(term).to_vec();
                let open = originals.iter().filter(|&&arg| !self.round.t.is_closed(arg));
                let is_column = matches!(op, Op::App(_)) && open.eq([&x]);
                let specialise =
                    |&arg: &TermId| if is_column && arg == x { x } else { self.specialise(arg) };
                let args: Vec<TermId> = originals.iter().map(specialise).collect();
                if let (Op::Eq, &[a, b]) = (op, &args[..]) {
                    return equal(self.round.t, a, b);
                }
                let Op::App(symbol) = op else { return self.round.t.simplify(op, &args, sort) };
                let key = self.round.t.app(symbol, &args);
                let part =
                    |&arg: &TermId| if arg == x { Sample::Hole } else { self.round.value(arg) };
                match is_column {
                    true => (Unknown::Column(symbol, args.iter().map(part).collect()), key),
                    false => (Unknown::Nested(symbol, args), key),
                }
            }
        };
        self.unknown(unknown, key, term)
    }

    fn unknown(&mut self, unknown: Unknown, key: TermId, term: TermId) -> TermId {
        let sort = self.round.t.sort(term);
        let constant = *self.cells.get_or(key, || self.round.t.fresh_constant("cell", sort));
        self.unknowns.entry(constant).or_insert((unknown, term));
        constant
    }

    fn background(&mut self, domain: &Domain) -> Vec<TermId> {
        let (Round { t, candidate, .. }, mut background) = (&mut *self.round, Vec::new());
        if let Some(&point) = self.done.get(&self.x) {
            for value in domain.named.keys() {
                let named = stand_in(t, value, domain.sort);
                let same = equal(t, point, named);
                background.push(t.not(same));
            }
        }
        for (position, (&constant, (unknown, _))) in self.unknowns.iter().enumerate() {
            let Unknown::Nested(symbol, args) = unknown else { continue };
            let mut others: Vec<(Vec<TermId>, TermId)> = Vec::new();
            for (key, (value, origin)) in candidate.tables.get(symbol).into_iter().flatten() {
                if matches!(origin, Origin::Read(_)) {
                    let key = key
                        .iter()
                        .zip(args)
                        .map(|(part, &arg)| stand_in(t, part, t.sort(arg)))
                        .collect();
                    others.push((key, stand_in(t, value, t.sort(constant))));
                }
            }
            others.extend(self.unknowns.iter().take(position).filter_map(
                |(&earlier, (unknown, _))| match unknown {
                    Unknown::Nested(same, theirs) if same == symbol => {
                        Some((theirs.clone(), earlier))
                    }
                    _ => None,
                },
            ));
            for (theirs, result) in others {
                let mut clause: Vec<TermId> =
                    args.iter().zip(theirs).map(|(&a, b)| t.differ(a, b)).collect();
                clause.push(t.eq(constant, result));
                background.push(t.or(&clause));
            }
        }
        background
    }
}
