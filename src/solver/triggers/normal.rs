//! Puts a copied problem into the form in which the theories recognise it. A tool that boxes its values
//! and has one sort for all of them hides each collection behind conversions and guards. The prelude's
//! rewrites cancel the conversions, and what the problem states outright settles the guards.

use std::cmp::Reverse;

use super::facts::FactInstances;
use super::instances::parts;
use super::loose::{is_collection, loosened};
use super::prelude::Prelude;
use super::traits::is_quantifier;
use crate::budget::{Budget, Reason};
use crate::term::{Map, Op, OrderedMap, OrderedSet, Set, SortId, TermId, Terms, conjuncts, deep};
use crate::tuning::{MOST_NORMALISING_STEPS, NORMALISING_ROUNDS};

pub struct Problem {
    pub full: Vec<TermId>,
    /// It is weaker, and much easier.
    pub loose: Vec<TermId>,
}

#[derive(Default)]
pub struct Normaliser {
    /// Left and right sides, by the operator on the left.
    rewrites: Map<Op, Vec<[TermId; 2]>>,
    /// Closed terms, with what the problem says that they equal.
    known: OrderedMap<TermId, TermId>,
    done: Map<TermId, TermId>,
    steps: usize,
    /// The prelude's symbols, which give way last.
    meaningful: Set<Op>,
    /// The rest of the problem.
    open: Vec<TermId>,
    facts: Vec<TermId>,
    /// Facts with a quantifier inside, which only the script's own quantifiers need.
    universals: Vec<TermId>,
    /// Facts that a rewrite would cancel. They are for the terms that only turn out to be equal.
    links: Vec<TermId>,
    instances: FactInstances,
}

impl Normaliser {
    pub fn new(t: &mut Terms, prelude: &Prelude) -> Normaliser {
        let mut rewrites: Map<Op, Vec<[TermId; 2]>> = Map::default();
        for sides in &prelude.rewrites {
            let sides = [t.simplified(sides[0]), sides[1]];
            rewrites.entry(t.op(sides[0])).or_default().push(sides);
        }
        let stated = [prelude.rewrites.concat(), prelude.facts.clone()].concat();
        let meaningful = t.subterms(&stated).into_iter().map(|part| t.op(part));
        let meaningful = meaningful.filter(|op| matches!(op, Op::App(_))).collect();
        let mut new = Normaliser { rewrites, meaningful, ..Normaliser::default() };
        let cancels = |&&fact: &&TermId| new.term(t, parts(t, fact).1) == TermId::TRUE;
        (new.links, new.facts) = prelude.facts.iter().partition(cancels);
        let is_universal = |&fact: &TermId| {
            t.post_order(&[parts(t, fact).1], |_| true)
                .into_iter()
                .any(|part| is_quantifier(t, part))
        };
        (new.universals, new.facts) = new.facts.iter().copied().partition(is_universal);
        new
    }

    pub fn expect_quantifiers(&mut self) {
        self.facts.append(&mut self.universals);
    }

    /// Takes in formulas and the instances of the facts, and simplifies each by the others.
    pub fn add(
        &mut self,
        t: &mut Terms,
        formulas: &[TermId],
        budget: &Budget,
    ) -> Result<(), Reason> {
        let all = [&self.open, formulas].concat();
        let mut open = self.conjuncts(t, &all);
        for _ in 0..NORMALISING_ROUNDS {
            let before = self.known.len();
            self.learn(t, &mut open);
            let has_learnt = self.known.len() > before;
            self.reopen(t, &mut open);
            if !has_learnt {
                let all = [open.clone(), self.equations(t)].concat();
                let news = self.instances.extend(t, &self.facts, &all, budget)?;
                if news.is_empty() {
                    break;
                }
                open.extend(news);
            }
            open = self.conjuncts(t, &open);
        }
        self.open = open;
        Ok(())
    }

    pub fn problem(&self, t: &mut Terms, budget: &Budget) -> Result<Problem, Reason> {
        let stated = [self.open.clone(), self.equations(t)].concat();
        let links = FactInstances::default().extend(t, &self.links, &stated, budget)?;
        // A term that is only ever an argument needs no link, if arguments are not compared.
        let outer = t.post_order(&stated, |term| !matches!(t.op(term), Op::App(_)));
        let outer = outer.into_iter().flat_map(|term| t.args(term).to_vec());
        let outer = Vec::from_iter(outer.filter(|&term| !is_collection(t, term)));
        let needed = FactInstances::default().at(t, &self.links, &outer, budget)?;
        let loose = loosened(t, &[&stated[..], &needed].concat(), &self.open);
        Ok(Problem { full: [stated, links].concat(), loose })
    }

    /// What has been learnt of functions. A constant is simply gone.
    fn equations(&self, t: &mut Terms) -> Vec<TermId> {
        let applications =
            Vec::from_iter(self.known.iter().filter(|pair| !t.args(*pair.0).is_empty()));
        applications.into_iter().map(|(&from, &to)| t.eq(from, to)).collect()
    }

    /// Takes the formulas that can be replacements, smallest first, unless an earlier one changes them.
    fn learn(&mut self, t: &Terms, open: &mut Vec<TermId>) {
        let sized = open.drain(..).map(|formula| (t.post_order(&[formula], |_| true), formula));
        let mut sized = Vec::from_iter(sized);
        sized.sort_by_key(|(parts, _)| parts.len());
        let mut news = Set::default();
        for (parts, formula) in sized {
            match replacement(t, &self.meaningful, formula)
                .filter(|_| !parts.iter().any(|part| news.contains(part)))
            {
                Some((from, to)) if !self.known.contains_key(&from) => {
                    self.known.insert(from, to);
                    news.insert(from);
                }
                _ => open.push(formula),
            }
        }
        self.done.clear();
    }

    /// Takes back the replacements whose own terms have changed since.
    fn reopen(&mut self, t: &mut Terms, open: &mut Vec<TermId>) {
        let mut stale = Vec::new();
        for (from, to) in self.known.clone() {
            if [t.args(from), &[to]].concat().into_iter().any(|part| self.term(t, part) != part)
                || self.step(t, from).is_some()
            {
                stale.push((from, to));
            }
        }
        for (from, to) in stale {
            self.known.swap_remove(&from);
            open.push(t.eq(from, to));
            self.done.clear();
        }
    }

    fn conjuncts(&mut self, t: &mut Terms, formulas: &[TermId]) -> Vec<TermId> {
        let normal = Vec::from_iter(formulas.iter().map(|&formula| self.term(t, formula)));
        let signed = conjuncts(t, &normal).into_iter();
        let literals = OrderedSet::from_iter(
            signed.map(|(atom, holds)| if holds { atom } else { t.not(atom) }),
        );
        literals.into_iter().filter(|&literal| literal != TermId::TRUE).collect()
    }

    pub fn term(&mut self, t: &mut Terms, term: TermId) -> TermId {
        if let Some(&normal) = self.done.get(&term) {
            return normal;
        }
        // A term that leads back to itself stays as it is.
        self.done.insert(term, term);
        let normal = deep(|| self.node(t, term));
        self.done.insert(term, normal);
        normal
    }

    fn node(&mut self, t: &mut Terms, term: TermId) -> TermId {
        let (op, sort, mut args) = (t.op(term), t.sort(term), t.args(term).to_vec());
        if let ([variables @ .., body], true) = (&args[..], op.binds()) {
            return self.binder(t, op, variables, *body, sort);
        }
        for arg in &mut args {
            *arg = self.term(t, *arg);
        }
        let built = t.simplify(op, &args, sort);
        let next = self.known.get(&built).copied().or_else(|| self.step(t, built));
        self.steps += usize::from(next.is_some());
        next.filter(|_| self.steps < MOST_NORMALISING_STEPS)
            .map_or(built, |next| self.term(t, next))
    }

    fn step(&mut self, t: &mut Terms, term: TermId) -> Option<TermId> {
        let is_built = |t: &Terms, side| matches!(t.op(side), Op::Construct(_));
        if let (Op::Eq, &[a, b]) = (t.op(term), t.args(term))
            && (is_built(t, a) || is_built(t, b))
            && let Some(sorts) = record(t, t.sort(a))
        {
            let equal = (0..).zip(sorts).map(|(at, sort)| {
                let sides = [a, b].map(|side| t.make(Op::Field(0, at), &[side], sort));
                t.make(Op::Eq, &sides, SortId::BOOL)
            });
            let equal = Vec::from_iter(equal);
            return Some(t.and(&equal));
        }
        self.rewrites.get(&t.op(term))?.clone().into_iter().find_map(|[left, right]| {
            let mut values = Vec::new();
            self.fits(t, left, term, &mut values).then(|| t.substitute(right, &values))
        })
    }

    /// Whether some values for its variables make a pattern the term.
    fn fits(
        &mut self,
        t: &mut Terms,
        pattern: TermId,
        term: TermId,
        values: &mut Vec<(TermId, TermId)>,
    ) -> bool {
        if let Some(&(_, value)) = values.iter().find(|pair| pair.0 == pattern) {
            return value == term;
        }
        let (parts, mut args) = (t.args(pattern).to_vec(), t.args(term).to_vec());
        match t.op(pattern) {
            _ if t.sort(pattern) != t.sort(term) => return false,
            Op::Var(_) => {
                values.push((pattern, term));
                return true;
            }
            op if op == t.op(term) && parts.len() == args.len() => {}
            Op::Construct(_) if record(t, t.sort(term)).is_some() => {
                let fields = (0..).zip(&parts).map(|(at, &part)| {
                    let field = t.make(Op::Field(0, at), &[term], t.sort(part));
                    self.term(t, field)
                });
                args = fields.collect();
            }
            _ => return false,
        }
        parts.into_iter().zip(args).all(|(part, arg)| deep(|| self.fits(t, part, arg, values)))
    }

    /// A variable that is a record gives way to its fields, and a field to the value that a guard gives
    /// it. Nothing else is concluded here: what is left may still range over too much.
    fn binder(
        &mut self,
        t: &mut Terms,
        op: Op,
        variables: &[TermId],
        body: TermId,
        sort: SortId,
    ) -> TermId {
        let is_quantifier = matches!(op, Op::Forall | Op::Exists);
        let (mut bound, mut fields, mut records) = (Vec::new(), Vec::new(), Vec::new());
        for &variable in variables {
            let Some(sorts) = record(t, t.sort(variable)).filter(|_| is_quantifier) else {
                bound.push(variable);
                continue;
            };
            let own = Vec::from_iter(sorts.into_iter().map(|sort| t.fresh_variable(sort)));
            records.push((variable, t.make(Op::Construct(0), &own, t.sort(variable))));
            fields.extend(own);
        }
        let body = t.substitute(body, &records);
        let body = self.term(t, body);
        let clause = match op {
            Op::Exists => t.not(body),
            _ => body,
        };
        let mut guarded = Vec::new();
        for part in if fields.is_empty() { Vec::new() } else { t.disjuncts(clause) } {
            if let (Op::Not, &[guard]) = (t.op(part), t.args(part))
                && let (Op::Eq, &[a, b]) = (t.op(guard), t.args(guard))
                && let (field, value) = if t.is_closed(a) { (b, a) } else { (a, b) }
                && t.is_closed(value)
                && fields.contains(&field)
            {
                fields.retain(|&other| other != field);
                guarded.push((field, value));
            }
        }
        let body = t.substitute(body, &guarded);
        let body = self.term(t, body);
        bound.extend(fields);
        bound.retain(|&variable| !is_quantifier || t.mentions(body, variable));
        if bound.is_empty() {
            return body;
        }
        bound.push(body);
        t.make(op, &bound, sort)
    }
}

/// The sorts of the fields, if there is one constructor and no field has fields of its own.
fn record(t: &Terms, sort: SortId) -> Option<Vec<SortId>> {
    t.datatype(sort).filter(|datatype| datatype.constructors.len() == 1)?;
    t.field_sorts(sort, 0).filter(|sorts| sorts.iter().all(|&field| t.datatype(field).is_none()))
}

/// The term that a formula lets us do without, and what stands for it.
fn replacement(t: &Terms, meaningful: &Set<Op>, formula: TermId) -> Option<(TermId, TermId)> {
    let is_atom = |atom| matches!(t.op(atom), Op::App(_) | Op::Le | Op::Eq | Op::Member);
    match (t.op(formula), t.args(formula)) {
        (Op::Eq, &[a, b]) if t.sort(a) != SortId::BOOL => {
            // The later term gives way, unless it is the one that has a meaning.
            let mut ways = [(a, b), (b, a)];
            ways.sort_by_key(|&(from, _)| (meaningful.contains(&t.op(from)), Reverse(from)));
            ways.into_iter().find(|&(from, to)| {
                let spoils = |part: TermId| part == from || t.op(part) == Op::Ite;
                matches!(t.op(from), Op::App(_) | Op::Field(..))
                    && !t.post_order(&[to], |_| true).into_iter().any(spoils)
            })
        }
        (Op::Not, &[atom]) if is_atom(atom) => Some((atom, TermId::FALSE)),
        _ => is_atom(formula).then_some((formula, TermId::TRUE)),
    }
}

/// Whether each quantifier in a formula reads some collection at each of its variables.
pub fn reads_at_each_variable(t: &Terms, formula: TermId) -> bool {
    let reads = |part: TermId, variable: TermId| match (t.op(part), t.args(part)) {
        (Op::Member | Op::Count, &[place, _]) | (Op::Select | Op::VecGet, &[_, place]) => {
            place == variable || t.op(place) == Op::Add && t.args(place).contains(&variable)
        }
        (Op::SeqContains, &[_, part]) => t.op(part) == Op::SeqUnit && t.args(part) == [variable],
        _ => false,
    };
    let parts = t.post_order(&[formula], |_| true).into_iter();
    let quantifiers = parts.filter(|&part| is_quantifier(t, part));
    quantifiers.flat_map(|each| t.args(each).split_last()).all(|(&body, variables)| {
        variables.iter().all(|&variable| {
            let open = t.post_order(&[body], |part| t.mentions(part, variable));
            open.into_iter().any(|part| reads(part, variable))
        })
    })
}
