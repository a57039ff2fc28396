//! Makes clauses smaller for the search: records become their fields, and arguments go that are always equal to
//! another, that nothing constrains or that nothing needs. What is found is checked on the clauses as they were.

use crate::clauses::{Clause, System, bundle, fields, is_record, rebuild, tidy};
use crate::rules::conjunction;
use crate::simplify::Guard;
use crate::term::{Int, Map, Op, Set, TermId, Terms, deep};

pub struct Reduced {
    pub system: System,
    /// For each parameter, the part of an earlier one that it stands for.
    meanings: Map<TermId, TermId>,
    /// For each predicate, equations among its earlier parameters that its clauses keep.
    equations: Vec<Vec<TermId>>,
}

/// For each predicate and each of its parameters.
type Marks = Vec<Vec<bool>>;

fn leaves(t: &mut Terms, term: TermId, found: &mut Vec<TermId>) {
    match is_record(t, t.sort(term)) {
        true => fields(t, term).into_iter().for_each(|field| deep(|| leaves(t, field, found))),
        false => found.push(term),
    }
}

fn flattened(t: &mut Terms, terms: &[TermId]) -> Vec<TermId> {
    let mut found = Vec::new();
    terms.iter().for_each(|&term| leaves(t, term, &mut found));
    found
}

impl Reduced {
    pub fn of(t: &mut Terms, system: &System) -> Reduced {
        let (mut system, mut meanings) = (system.clone(), Map::default());
        let used = Set::from_iter(
            system.clauses.iter().flat_map(Clause::atoms).map(|atom| atom.predicate),
        );
        for (at, predicate) in system.predicates.iter_mut().enumerate() {
            let parts =
                if used.contains(&at) { flattened(t, &predicate.parameters) } else { Vec::new() };
            let is_whole = |t: &Terms, part: TermId| matches!(t.op(part), Op::Var(_));
            let named = parts
                .iter()
                .map(|&part| if is_whole(t, part) { part } else { t.fresh_variable(t.sort(part)) });
            predicate.parameters = named.collect();
            meanings.extend(predicate.parameters.iter().copied().zip(parts));
        }
        for atom in system.clauses.iter_mut().flat_map(Clause::atoms_mut) {
            atom.arguments = flattened(t, &atom.arguments);
        }
        let mut own =
            Reduced { equations: vec![Vec::new(); system.predicates.len()], system, meanings };
        loop {
            let merged = own.merge(t);
            own.system.clauses.iter_mut().for_each(|clause| drop_loose_bounds(t, clause));
            let (constrained, needed) = (own.constrained(t), own.needed(t));
            let both = constrained
                .iter()
                .zip(needed)
                .map(|(a, b)| a.iter().zip(b).map(|(a, b)| a & b).collect());
            if !own.retain(&both.collect()) && !merged {
                return own;
            }
        }
    }

    /// An invariant of the smaller predicate as one of the predicate that it came from.
    pub fn lifted(&self, t: &mut Terms, predicate: usize, invariant: TermId) -> TermId {
        let mut parts = self.equations[predicate].clone();
        parts.push(invariant);
        let all = conjunction(t, &parts);
        let pairs = t.free(all).iter().filter_map(|x| Some((*x, *self.meanings.get(x)?)));
        t.substitute(all, &Vec::from_iter(pairs))
    }

    /// Returns whether any parameter has gone.
    fn retain(&mut self, kept: &Marks) -> bool {
        let keep = |terms: &mut Vec<TermId>, predicate: usize| {
            let mut marks = kept[predicate].iter();
            terms.retain(|_| marks.next() == Some(&true));
        };
        for (at, predicate) in self.system.predicates.iter_mut().enumerate() {
            keep(&mut predicate.parameters, at);
        }
        for atom in self.system.clauses.iter_mut().flat_map(Clause::atoms_mut) {
            keep(&mut atom.arguments, atom.predicate);
        }
        kept.iter().flatten().any(|is_kept| !is_kept)
    }

    /// For each predicate that may be derived and each parameter, a value or the first parameter that it always equals.
    fn patterns(&self, t: &mut Terms) -> Vec<Option<Vec<TermId>>> {
        let System { predicates, clauses } = &self.system;
        let mut patterns: Vec<Option<Vec<TermId>>> = vec![None; predicates.len()];
        loop {
            let mut is_settled = true;
            for clause in clauses.iter().filter(|clause| clause.head.is_some()) {
                let (Some(head), Some(known)) =
                    (&clause.head, self.equal_arguments(t, clause, &patterns))
                else {
                    continue;
                };
                let pairs = known.into_iter().filter(|pair| matches!(t.op(pair.0), Op::Var(_)));
                let (pairs, all) = (Vec::from_iter(pairs), bundle(t, &head.arguments));
                let all = t.substitute_with(all, &pairs, rebuild);
                let (new, mut firsts) = (t.args(all), Map::default());
                let old = patterns[head.predicate].as_deref().unwrap_or(new);
                let parts = predicates[head.predicate].parameters.iter().zip(old.iter().zip(new));
                let joined = Some(Vec::from_iter(parts.map(|(&own, (&old, &new))| {
                    if old == new && t.is_closed(new) {
                        new
                    } else {
                        *firsts.entry((old, new)).or_insert(own)
                    }
                })));
                is_settled &= joined == patterns[head.predicate];
                patterns[head.predicate] = joined;
            }
            if is_settled {
                return patterns;
            }
        }
    }

    fn equal_arguments(
        &self,
        t: &Terms,
        clause: &Clause,
        patterns: &[Option<Vec<TermId>>],
    ) -> Option<Vec<(TermId, TermId)>> {
        let mut pairs = Vec::new();
        for atom in &clause.body {
            let parameters = &self.system.predicates[atom.predicate].parameters;
            for (&argument, &same) in atom.arguments.iter().zip(patterns[atom.predicate].as_ref()?)
            {
                let first =
                    (!t.is_closed(same)).then(|| parameters.iter().position(|&own| own == same));
                let same = first.flatten().map_or(same, |at| atom.arguments[at]);
                pairs.extend((same != argument).then_some((argument, same)));
            }
        }
        Some(pairs)
    }

    fn merge(&mut self, t: &mut Terms) -> bool {
        let (patterns, mut kept) = (self.patterns(t), Marks::new());
        for (at, predicate) in self.system.predicates.iter().enumerate() {
            let pairs = predicate
                .parameters
                .iter()
                .zip(patterns[at].as_ref().unwrap_or(&predicate.parameters));
            kept.push(pairs.clone().map(|(own, same)| own == same).collect());
            self.equations[at].extend(
                pairs.filter(|(own, same)| own != same).map(|(&own, &same)| t.eq(own, same)),
            );
        }
        for mut clause in std::mem::take(&mut self.system.clauses) {
            match self.equal_arguments(t, &clause, &patterns) {
                Some(pairs) if !pairs.is_empty() => {
                    clause.constraints.extend(pairs.into_iter().map(|(a, b)| t.eq(a, b)));
                    self.system.clauses.extend(tidy(t, clause, false).map(|(tidied, _)| tidied));
                }
                _ => self.system.clauses.push(clause),
            }
        }
        self.retain(&kept)
    }

    /// The least marks that `spread` adds nothing to.
    fn marks(&self, mut spread: impl FnMut(&Clause, &mut Marks)) -> Marks {
        let mut marks: Marks =
            self.system.predicates.iter().map(|own| vec![false; own.parameters.len()]).collect();
        loop {
            let before = marks.clone();
            self.system.clauses.iter().for_each(|clause| spread(clause, &mut marks));
            if marks == before {
                return marks;
            }
        }
    }

    /// The parameters that some goal depends on.
    fn needed(&self, t: &Terms) -> Marks {
        self.marks(|clause, marks| {
            let uses = uses(t, clause, |is_head, predicate, at| !is_head || marks[predicate][at]);
            for atom in &clause.body {
                let marked = marks[atom.predicate].iter_mut().zip(&atom.arguments);
                marked.for_each(|(mark, argument)| *mark |= uses.get(argument) != Some(&1));
            }
        })
    }

    /// The parameters that the clauses of their predicate do not leave free.
    fn constrained(&self, t: &Terms) -> Marks {
        self.marks(|clause, marks| {
            let uses = uses(t, clause, |is_head, predicate, at| is_head || marks[predicate][at]);
            if let Some(atom) = &clause.head {
                let marked = marks[atom.predicate].iter_mut().zip(&atom.arguments);
                marked.for_each(|(mark, argument)| *mark |= uses.get(argument) != Some(&1));
            }
        })
    }
}

/// For each variable, in how many constraints and counted arguments it occurs.
fn uses(
    t: &Terms,
    clause: &Clause,
    counts: impl Fn(bool, usize, usize) -> bool,
) -> Map<TermId, usize> {
    let (mut uses, mut terms) = (Map::default(), clause.constraints.clone());
    for (place, atom) in clause.atoms().enumerate() {
        let is_counted =
            |&(at, _): &(usize, _)| counts(place == clause.body.len(), atom.predicate, at);
        terms.extend(atom.arguments.iter().enumerate().filter(is_counted).map(|(_, &own)| own));
    }
    terms.iter().flat_map(|&term| t.free(term)).for_each(|&x| *uses.entry(x).or_default() += 1);
    uses
}

/// The integer variable, or cell at a number, that a constraint keeps within some numbers: from the first, below the second.
fn bound(t: &mut Terms, constraint: TermId) -> Option<(TermId, [Option<Int>; 2])> {
    let &[x] = t.free(constraint) else { return None };
    let read = t.post_order(&[constraint], |_| true).into_iter().find(|&part| {
        t.op(part) == Op::Select && t.args(part)[0] == x && t.op(t.args(part)[1]).is_literal()
    });
    let own = read.map_or(x, |read| t.numbered_variable(t.sort(read), 0));
    let constraint = t.rewrite_open(constraint, |_, part| (Some(part) == read).then_some(own));
    let ends = match t.guard_on(own, constraint)? {
        Guard::Is(value) => [Some(t.as_int(value)?.clone()), Some(t.as_int(value)? + 1)],
        Guard::AtLeast(lo) => [Some(t.as_int(lo)?.clone()), None],
        Guard::Below(hi) => [None, Some(t.as_int(hi)?.clone())],
    };
    Some((read.unwrap_or(x), ends))
}

/// Drops the bounds on variables that occur nowhere else, if they can be met.
fn drop_loose_bounds(t: &mut Terms, clause: &mut Clause) {
    let arguments = clause.atoms().flat_map(|atom| &atom.arguments);
    let mut tied = Set::from_iter(arguments.flat_map(|&term| t.free(term)).copied());
    let mut ranges = Map::<TermId, [Option<Int>; 2]>::default();
    for &constraint in &clause.constraints {
        let is_loose = t.free(constraint).iter().all(|x| !tied.contains(x));
        let is_met = is_loose
            && bound(t, constraint).is_some_and(|(term, [lo, hi])| {
                let range = ranges.entry(term).or_default();
                *range = [range[0].take().max(lo), range[1].take().into_iter().chain(hi).min()];
                !matches!(&*range, [Some(lo), Some(hi)] if hi <= lo)
            });
        tied.extend(t.free(constraint).iter().filter(|_| !is_met));
    }
    clause
        .constraints
        .retain(|&own| t.is_closed(own) || t.free(own).iter().any(|x| tied.contains(x)));
}
