//! Whether recursive definitions terminate, by the size-change principle of Lee, Jones and Ben-Amram.
//!
//! Each function has a few integer measures: its parameters, their sizes, and the distances that its
//! guards compare. Each call says which measures of the callee are at most, or below, which of the
//! caller. If every cycle of calls, repeated, lowers some measure that is not negative, none is endless.

mod facts;
mod inequality;

use self::facts::Facts;
use self::inequality::{Formula, Linear};
use super::{Definition, Map, Op, OrderedSet, Set, SortId, SymbolId, TermId, Terms, deep};

/// Steps for one group of definitions. One that needs more is not known to terminate.
const EFFORT: usize = 2_000_000;
const MOST_MEASURES: usize = 24;

/// A number that depends on a function's parameters: the size of one term, less that of another.
/// The size of an integer is the integer.
type Measure = [TermId; 2];

struct Call {
    caller: usize,
    callee: usize,
    args: Vec<TermId>,
    /// The conditions that lead to the call, each with its truth value.
    guards: Vec<(TermId, bool)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Change {
    Unknown,
    NoRise,
    Fall,
}

/// What a chain of calls does to the measures: a row for each of the caller's, a column for each of
/// the callee's.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Chain {
    caller: usize,
    callee: usize,
    changes: Vec<Vec<Change>>,
}

impl Chain {
    fn then(&self, next: &Chain, columns: usize) -> Chain {
        let through = |row: &Vec<Change>, column: usize| {
            let steps = row.iter().zip(&next.changes).map(|(&a, below)| (a, below[column]));
            let known = steps.filter(|&(a, b)| a.min(b) > Change::Unknown);
            known.map(|(a, b)| a.max(b)).max().unwrap_or(Change::Unknown)
        };
        let rows = self.changes.iter().map(|row| (0..columns).map(|c| through(row, c)).collect());
        Chain { caller: self.caller, callee: next.callee, changes: rows.collect() }
    }
}

struct Analysis<'a> {
    terms: &'a mut Terms,
    group: &'a [(SymbolId, Definition)],
    numbers: Map<SymbolId, usize>,
    has_call: Map<TermId, bool>,
    calls: Vec<Call>,
    effort: usize,
}

/// For each definition, whether its own recursion ends when every function outside it is total.
pub fn terminates(terms: &mut Terms, group: &[(SymbolId, Definition)]) -> Vec<bool> {
    let numbers = group.iter().map(|(symbol, _)| *symbol).zip(0..).collect();
    let (has_call, calls) = Default::default();
    let mut analysis = Analysis { terms, group, numbers, has_call, calls, effort: EFFORT };
    analysis.verdicts().unwrap_or_else(|| vec![false; group.len()])
}

impl Analysis<'_> {
    fn spend(&mut self, steps: usize) -> Option<()> {
        self.effort = self.effort.checked_sub(steps)?;
        Some(())
    }

    fn verdicts(&mut self) -> Option<Vec<bool>> {
        for (caller, (_, definition)) in self.group.iter().enumerate() {
            self.find_calls(caller, definition.body, &mut Vec::new())?;
        }
        let reached = (0..self.group.len()).map(|from| self.reached_from(from));
        let reached = reached.collect::<Option<Vec<_>>>()?;
        let mut cycles: Map<usize, Vec<Call>> = Map::default();
        let component = |of: usize| {
            reached[of].iter().copied().filter(|&other| reached[other].contains(&of)).min()
        };
        for call in std::mem::take(&mut self.calls) {
            if reached[call.callee].contains(&call.caller) {
                cycles.entry(component(call.caller)?).or_default().push(call);
            }
        }
        let mut ends = |calls: Vec<Call>| self.descends(&calls) == Some(true);
        let verdict = |of| component(of).and_then(|c| cycles.remove(&c)).is_none_or(&mut ends);
        let firsts: Vec<bool> = (0..reached.len()).map(verdict).collect();
        Some((0..reached.len()).map(|of| firsts[component(of).unwrap_or(of)]).collect())
    }

    /// The functions that one or more calls lead to.
    fn reached_from(&mut self, from: usize) -> Option<Set<usize>> {
        let (mut reached, mut pending) = (Set::default(), vec![from]);
        while let Some(caller) = pending.pop() {
            // The calls are in the order of their callers.
            let first = self.calls.partition_point(|call| call.caller < caller);
            let own = self.calls[first..].iter().take_while(|call| call.caller == caller);
            let callees: Vec<usize> = own.map(|call| call.callee).collect();
            self.spend(1 + callees.len())?;
            pending.extend(callees.into_iter().filter(|&callee| reached.insert(callee)));
        }
        Some(reached)
    }

    fn callee(&self, term: TermId) -> Option<usize> {
        let Op::App(symbol) = self.terms.op(term) else { return None };
        self.numbers.get(&symbol).copied()
    }

    fn has_call(&mut self, root: TermId) -> bool {
        for term in self.terms.post_order(&[root], |term| !self.has_call.contains_key(&term)) {
            let below = self.terms.args(term).iter().any(|arg| self.has_call[arg]);
            self.has_call.insert(term, below || self.callee(term).is_some());
        }
        self.has_call[&root]
    }

    /// Connectives guard their later operands, as they do when they are run.
    fn find_calls(
        &mut self,
        caller: usize,
        term: TermId,
        guards: &mut Vec<(TermId, bool)>,
    ) -> Option<()> {
        if !self.has_call(term) {
            return Some(());
        }
        let (op, mut args) = (self.terms.op(term), self.terms.args(term).to_vec());
        self.spend(args.len() + guards.len())?;
        if let Some(callee) = self.callee(term) {
            self.calls.push(Call { caller, callee, args: args.clone(), guards: guards.clone() });
        }
        if let ([bound @ .., body], true) = (&args[..], op.binds()) {
            // A bound variable may have the number of a parameter.
            let fresh = |&old: &TermId| (old, self.terms.fresh_variable(self.terms.sort(old)));
            let (renaming, before): (Vec<_>, _) =
                (bound.iter().map(fresh).collect(), self.terms.count());
            args = vec![self.terms.substitute(*body, &renaming)];
            self.spend(self.terms.count() - before)?;
        }
        let outer = guards.len();
        for (place, &arg) in args.iter().enumerate() {
            match (op, place) {
                (Op::Patterns, 1..) => break,
                (Op::Ite, 1..) => {
                    guards.truncate(outer);
                    guards.push((args[0], place == 1));
                }
                (Op::And | Op::Or | Op::Implies, 1..) => {
                    guards.push((args[place - 1], op != Op::Or))
                }
                _ => {}
            }
            deep(|| self.find_calls(caller, arg, guards))?;
        }
        guards.truncate(outer);
        Some(())
    }

    fn measures(&self, function: usize, calls: &[Call]) -> Vec<Measure> {
        let (terms, parameters) = (&*self.terms, &self.group[function].1.parameters);
        let sized = parameters.iter().filter(|&&p| facts::has_size(terms, terms.sort(p)));
        let mut measures: OrderedSet<Measure> = sized.map(|&p| [p, TermId::ZERO]).collect();
        let own = calls.iter().filter(|call| call.caller == function);
        let guards: Vec<TermId> = own.flat_map(|call| &call.guards).map(|guard| guard.0).collect();
        for atom in terms.post_order(&guards, |term| terms.sort(term) == SortId::BOOL) {
            if let (Op::Le | Op::Lt | Op::Eq | Op::Bv(_), &[a, b]) =
                (terms.op(atom), terms.args(atom))
                && facts::is_number(terms, terms.sort(a))
                && terms.free(atom).iter().all(|variable| parameters.contains(variable))
                && !self.has_call[&atom]
            {
                measures.extend([[a, b], [b, a]]);
            }
        }
        measures.into_iter().take(MOST_MEASURES).collect()
    }

    fn chain(&mut self, call: &Call, before: &[Measure], after: &[Measure]) -> Option<Chain> {
        let parameters = self.group[call.callee].1.parameters.iter().copied();
        let pairs: Vec<_> = parameters.zip(call.args.iter().copied()).collect();
        let after = after.iter().map(|sides| sides.map(|side| self.terms.substitute(side, &pairs)));
        let after: Vec<Measure> = after.collect();
        let mut facts = Facts::new(self.terms);
        call.guards.iter().for_each(|&(guard, holds)| facts.assume(guard, holds));
        let mut value = |&[a, b]: &Measure| facts.size(a).minus(&facts.size(b));
        let before: Vec<Linear> = before.iter().map(&mut value).collect();
        let after: Vec<Linear> = after.iter().map(&mut value).collect();
        let known = facts.into_formulas();
        self.spend(known.len())?;
        let mut is_natural = |form: Linear| Formula::imply(&known, form, &mut self.effort);
        let mut changes = Vec::new();
        for old in &before {
            let is_bounded = is_natural(old.clone());
            let change = |new: &Linear| match is_natural(old.minus(new)) {
                false => Change::Unknown,
                true if is_bounded && is_natural(old.minus(new).shifted(-1)) => Change::Fall,
                true => Change::NoRise,
            };
            changes.push(after.iter().map(change).collect());
        }
        Some(Chain { caller: call.caller, callee: call.callee, changes })
    }

    /// Whether no endless run is made of these calls.
    fn descends(&mut self, calls: &[Call]) -> Option<bool> {
        let mut measures = Map::default();
        for call in calls {
            measures.entry(call.caller).or_insert_with(|| self.measures(call.caller, calls));
        }
        let steps = calls.iter().map(|c| self.chain(c, &measures[&c.caller], &measures[&c.callee]));
        let steps = steps.collect::<Option<OrderedSet<Chain>>>()?;
        let (mut chains, mut next) = (steps.clone(), 0);
        while let Some(chain) = chains.get_index(next).cloned() {
            let count = chain.changes.len();
            let repeats = chain.caller == chain.callee && chain.then(&chain, count) == chain;
            if repeats && !(0..count).any(|at| chain.changes[at][at] == Change::Fall) {
                return Some(false);
            }
            self.spend(steps.len() * (1 + count))?;
            let following = steps.iter().filter(|step| step.caller == chain.callee);
            chains.extend(following.map(|step| chain.then(step, measures[&step.callee].len())));
            next += 1;
        }
        Some(true)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn definitions_are_kept_only_if_they_terminate() {
        for line in include_str!("tests.txt").lines().filter(|line| !line.starts_with(';')) {
            let (expected, command) = line.split_once(' ').unwrap();
            let mut solver = crate::Solver::new();
            let names = "(declare-const limit Int) (declare-datatype List ((nil) (cons (head Int) (tail List))))";
            solver.run(&format!("{names} {command}")).unwrap();
            assert_eq!(solver.names.axioms.is_empty(), expected == "yes", "{command}");
        }
    }
}
