//! Which predicates stand for loops, and the paths through a clause.

use crate::clauses::{Clause, System, rebuild, tidy};
use crate::rules::alternatives;
use crate::term::{Linear, Op, Set, SortId, TermId, Terms};
use crate::tuning::MOST_PATHS_OF_A_CLAUSE;

/// The predicates that get an invariant of their own: the heads of loops, and those that only goals use.
pub fn cut_points(system: &System) -> Vec<bool> {
    let count = system.predicates.len();
    let (mut next, mut stack) = (vec![Vec::new(); count], Vec::new());
    let (mut is_cut, mut leads_on) = (vec![false; count], vec![false; count]);
    for clause in system.clauses.iter().rev() {
        let Some(head) = &clause.head else { continue };
        clause.body.iter().for_each(|atom| leads_on[atom.predicate] = true);
        // The other atoms of a body are calls, which return.
        match clause.body.first() {
            Some(first) => next[first.predicate].push(head.predicate),
            None => stack.push((head.predicate, false)),
        }
    }
    let (mut is_seen, mut is_open) = (vec![false; count], vec![false; count]);
    while let Some((at, is_left)) = stack.pop() {
        if is_left {
            is_open[at] = false;
        } else if std::mem::replace(&mut is_seen[at], true) {
            is_cut[at] |= is_open[at];
        } else {
            is_open[at] = true;
            stack.push((at, true));
            stack.extend(next[at].iter().map(|&other| (other, false)));
        }
    }
    let is_last = |at: usize| !leads_on[at] && !system.predicates[at].parameters.is_empty();
    (0..count).map(|at| is_cut[at] || is_last(at)).collect()
}

/// The cases of a choice that keeps variables from being defined, or of a goal.
fn cases(t: &mut Terms, clause: &Clause) -> Option<Vec<Clause>> {
    let given = Set::from_iter(clause.body.iter().flat_map(|atom| &atom.arguments).copied());
    let is_local = |t: &Terms, x: TermId| matches!(t.op(x), Op::Var(_)) && !given.contains(&x);
    let mut variables = clause.variables(t).into_iter();
    let is_derived =
        |x: &TermId| clause.head.as_ref().is_some_and(|head| head.arguments.contains(x));
    if let Some(flag) =
        variables.find(|&x| t.sort(x) == SortId::BOOL && is_local(t, x) && !is_derived(&x))
    {
        let case =
            |value| clause.changed(t, |t, all| t.substitute_with(all, &[(flag, value)], rebuild));
        return Some([TermId::TRUE, TermId::FALSE].map(case).to_vec());
    }
    clause.constraints.iter().enumerate().find_map(|(at, &constraint)| {
        let ways = alternatives(t, constraint);
        let defines = |&way: &TermId| {
            t.conjuncts(way).into_iter().any(|part| {
                t.op(part) == Op::Eq
                    && t.args(part).iter().any(|&x| is_local(t, x) && is_derived(&x))
            })
        };
        (ways.len() > 1 && (clause.head.is_none() || ways.iter().any(defines))).then(|| {
            let mut all = vec![clause.clone(); ways.len()];
            all.iter_mut().zip(ways).for_each(|(case, way)| case.constraints[at] = way);
            all
        })
    })
}

/// A set that a clause only picks out of another, to see that it is large enough, may as well be the other.
fn with_greatest_sets(t: &mut Terms, mut clause: Clause) -> Clause {
    for bound in clause.constraints.clone() {
        let (Op::Subset, &[x, whole]) = (t.op(bound), t.args(bound)) else { continue };
        let size = t.make(Op::Card, &[x], SortId::INT);
        let mut others = clause.terms();
        others.retain(|&own| own != bound && t.mentions(own, x));
        let asks_for_more = |&own: &TermId| {
            let (atom, sign) = if t.op(own) == Op::Not { (t.args(own)[0], 1) } else { (own, -1) };
            let (Op::Le, &[a, b]) = (t.op(atom), t.args(atom)) else { return false };
            let mut form = Linear::difference(t, a, b);
            form.take(size).is_some_and(|factor| factor.signum() == sign.into())
                && form.unknowns().all(|part| !t.mentions(part, x))
                && clause.constraints.contains(&own)
        };
        if matches!(t.op(x), Op::Var(_))
            && !t.mentions(whole, x)
            && others.iter().all(asks_for_more)
        {
            clause.constraints.retain(|&own| own != bound);
            clause = clause.changed(t, |t, all| t.substitute_with(all, &[(x, whole)], rebuild));
        }
    }
    clause
}

/// The same system with a clause for each path, where those are few.
pub fn by_paths(t: &mut Terms, system: &System) -> System {
    let mut clauses = Vec::new();
    for clause in &system.clauses {
        let (mut waiting, mut paths) = (vec![clause.clone()], Vec::new());
        while let Some(path) = waiting.pop() {
            match cases(t, &path) {
                Some(all) => {
                    waiting.extend(all.into_iter().filter_map(|case| Some(tidy(t, case, true)?.0)))
                }
                None => paths.push(path),
            }
            if waiting.len() + paths.len() > MOST_PATHS_OF_A_CLAUSE {
                (waiting, paths) = (Vec::new(), vec![clause.clone()]);
            }
        }
        clauses.extend(paths.into_iter().map(|path| with_greatest_sets(t, path)));
    }
    System { predicates: system.predicates.clone(), clauses }
}
