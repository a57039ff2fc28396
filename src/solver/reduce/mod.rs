//! Reduction to quantifier-free arithmetic, after Toussaint and after Bradley and Manna: the solver's
//! own lowering, with every universal instantiated at every named point at once.

mod arithmetic;

use crate::budget::Budget;
use crate::engine::Engines;
use crate::lower::{Basis, Linear, Logic, Lowering, NoReduction, Options, Universal, is_composite};
use crate::term::{Map, Op, Set, Size, SortId, SortKind, TermId, Terms};
use crate::theory::{Check, Domain, Domains, Form, Memory, advance, instantiate};

/// Instances in one reduction.
const MOST_INSTANCES: usize = 2_000_000;

pub fn reduce(
    t: &mut Terms,
    engines: &mut Engines,
    assertions: &[TermId],
    logic: Logic,
) -> Result<Vec<TermId>, NoReduction> {
    let subterms = t.post_order(assertions, |_| true);
    let blame = |t: &Terms, why: &'static str, guilty: &dyn Fn(Op, SortKind) -> bool| {
        let found = subterms.iter().copied().find(|&term| guilty(t.op(term), t.kind(t.sort(term))));
        found.map_or(Ok(()), |term| Err(NoReduction { term, why }))
    };
    blame(t, "it is no part of integer arithmetic", &|_, sort| {
        matches!(sort, SortKind::Real | SortKind::BitVec(_) | SortKind::Datatype(_))
    })?;
    blame(t, "it needs the solver's own counting", &|op, sort| {
        matches!(op, Op::InRe | Op::Star | Op::Nth) || matches!(sort, SortKind::Tree(_))
    })?;
    let budget = Budget::default();
    let mut lowering = Lowering::new(Options::default());
    lowering.take_in(t, assertions, &[]);
    let kernel = &lowering.kernel;
    if !kernel.totals.is_empty() || !kernel.images.is_empty() {
        use Op::{ArrayBagOf, ArrayCount, ArraySum, Card, Image, VecBagOf, VecSum};
        blame(t, "it needs the solver's own counting", &|op, _| {
            matches!(op, Card | Image | ArraySum | ArrayCount | ArrayBagOf | VecBagOf | VecSum)
        })?;
    }
    separate_handles(t, &mut lowering);
    let (mut domains, mut memory) = (Domains::default(), Memory::default());
    memory.is_eager = true;
    domains.update(t, &lowering);
    if let Some((term, why)) = domains.first_outside(t, &lowering) {
        return Err(NoReduction { term, why });
    }
    for domain in domains.all.clone() {
        if !domain.totals.is_empty() && !sums_reduce(t, &lowering, &domain) {
            blame(t, "only sums over writes and constant arrays of integers reduce", &|op, _| {
                op == Op::HasSum
            })?;
        }
        for point in further_points(t, &mut lowering, &domain)? {
            domains.name(domain.anchor, point);
        }
    }
    // Without automata this cannot fail. It ties sums across equations.
    _ = Check::new(t, (&mut lowering, &mut domains, &mut memory), engines, &budget).prepare();
    let mut instances = 0;
    for universal in 0..lowering.kernel.universals.len() {
        let (definition, form) =
            (lowering.kernel.universals[universal].clone(), Form::Universal(universal));
        let refuse = |t: &Terms, why: &'static str| {
            Err(NoReduction { term: lowering.source(t, definition.atom), why })
        };
        let points: Vec<_> = (0..definition.variables.len())
            .map(|at| &domains.of_variable(form, at).points)
            .collect();
        let limits: Vec<usize> = points.iter().map(|points| points.len()).collect();
        instances = limits
            .iter()
            .fold(1_usize, |all, &limit| all.saturating_mul(limit))
            .saturating_add(instances);
        if instances > MOST_INSTANCES {
            return refuse(t, "it has more than two million instances");
        } else if !survives_copying(t, &definition) {
            return refuse(
                t,
                "it needs different indices to differ in their cells, which no finite set of instances can say",
            );
        }
        let mut tuple = vec![0; limits.len()];
        while !limits.contains(&0) {
            let chosen: Vec<TermId> =
                tuple.iter().zip(&points).map(|(&digit, points)| points[digit]).collect();
            instantiate(t, &mut lowering, universal, &chosen);
            if !advance(&mut tuple, &limits) {
                break;
            }
        }
    }
    let formulas: Vec<TermId> = lowering.formulas();
    arithmetic::translate(t, &formulas, logic).ok_or_else(|| {
        let is_culprit = |&term: &TermId| {
            let varying = t.args(term).iter().filter(|&&arg| t.as_int(arg).is_none());
            t.op(term) == Op::Mul && varying.count() > 1
                || matches!(t.op(term), Op::Div | Op::Mod) && t.as_int(t.args(term)[1]).is_none()
        };
        NoReduction {
            term: subterms.iter().copied().find(is_culprit).unwrap_or(TermId::TRUE),
            why: "it is not linear",
        }
    })
}

/// Says of each two handles that they differ only if what they hold does.
fn separate_handles(t: &mut Terms, lowering: &mut Lowering) {
    let mut next = 0;
    while let Some(&handle) = lowering.kernel.opaque.get(next) {
        for position in 0..next {
            let earlier = lowering.kernel.opaque[position];
            if t.sort(earlier) == t.sort(handle) && is_composite(t, t.sort(handle)) {
                lowering.separate(t, earlier, handle);
            }
        }
        next += 1;
    }
}

/// Whether the domain is in the logic of Herrmann and Rümmer: sums of arrays, and equations between
/// writes to arrays and constants. Constants need the index sort to be infinite.
fn sums_reduce(t: &mut Terms, lowering: &Lowering, domain: &Domain) -> bool {
    let x = t.variable(domain.sort, &[]);
    let allows_constants = t.size(domain.sort) == Size::Infinite;
    let is_cell = |t: &Terms, term: TermId| matches!(t.op(term), Op::App(_)) && t.args(term) == [x];
    let is_array = |t: &Terms, array: TermId| {
        let (mut stack, mut seen) = (vec![array], Set::default());
        while let Some(term) = stack.pop() {
            match (t.op(term), t.args(term)) {
                _ if !seen.insert(term)
                    || is_cell(t, term)
                    || t.is_closed(term) && allows_constants => {}
                (Op::Ite, &[condition, yes, no]) if t.is_closed(condition) => {
                    stack.extend([yes, no])
                }
                (Op::Ite, &[condition, yes, no])
                    if t.is_closed(yes)
                        && t.op(condition) == Op::Eq
                        && t.args(condition).contains(&x) =>
                {
                    stack.push(no)
                }
                _ => return false,
            }
        }
        true
    };
    let kernel = &lowering.kernel;
    domain.totals.iter().all(|&total| is_cell(t, kernel.totals[total].summand))
        && domain.universals.iter().all(|&(universal, _)| {
            let body = kernel.universals[universal].body;
            t.op(body) == Op::Eq
                && t.args(body).iter().all(|&side| t.sort(side) == SortId::INT && is_array(t, side))
        })
}

/// The points that stand for the anonymous ones, each of which copies the nearest on its left.
fn further_points(
    t: &mut Terms,
    lowering: &mut Lowering,
    domain: &Domain,
) -> Result<Vec<TermId>, NoReduction> {
    let is_vacuous = |t: &mut Terms, &(universal, position): &(usize, usize)| {
        let definition = &lowering.kernel.universals[universal];
        lowering.far_out(t, definition.variables[position], definition.body, None) == TermId::TRUE
    };
    if domain.universals.iter().all(|universal| is_vacuous(t, universal)) {
        return Ok(Vec::new());
    }
    if matches!(t.kind(domain.sort), SortKind::Declared(_))
        || t.all_values(domain.sort, 2).is_some()
    {
        let is_needed = domain.points.is_empty() || !domain.totals.is_empty();
        return Ok(is_needed.then(|| t.fresh_constant("other", domain.sort)).into_iter().collect());
    }
    if t.size(domain.sort) != Size::Infinite {
        let term = lowering.source(t, lowering.kernel.universals[domain.universals[0].0].atom);
        return Err(NoReduction { term, why: "it ranges over a finite sort of collections" });
    }
    let is_ordered = domain.sequential || !domain.cuts.is_empty();
    let mut points: Vec<TermId> =
        domain.pins.iter().filter(|_| is_ordered).map(|&pin| t.offset(pin, 1)).collect();
    let passed: Vec<TermId> = domain.points.iter().chain(&points).copied().collect();
    for is_above in [true, false].into_iter().take(1 + usize::from(is_ordered)) {
        let far = t.fresh_constant("far", domain.sort);
        let beyond = |&point: &TermId| match (is_ordered, is_above) {
            (false, _) => t.differ(far, point),
            (_, true) => t.lt(point, far),
            _ => t.lt(far, point),
        };
        let mut facts: Vec<TermId> = passed.iter().map(beyond).collect();
        facts.extend(domain.sparse_cells_vanish(t, lowering, far));
        let facts = t.and(&facts);
        lowering.assume(t, Basis::Far, facts);
        points.push(far);
    }
    Ok(points)
}

/// Whether a universal holds between two copies of a point once it holds of the point and itself.
fn survives_copying(t: &mut Terms, universal: &Universal) -> bool {
    let (mut stack, mut seen, mut is_monotone) =
        (vec![(universal.body, true)], Set::default(), true);
    while let Some((term, positive)) = stack.pop() {
        if t.free(term).len() < 2 || !seen.insert((term, positive)) {
            continue;
        }
        match (t.op(term), t.args(term)) {
            (Op::Not, &[inner]) => stack.push((inner, !positive)),
            (Op::And | Op::Or, parts) => stack.extend(parts.iter().map(|&part| (part, positive))),
            (Op::Eq | Op::Le, &[a, b]) if is_on_variables(t, term) => {
                let is_strict =
                    t.sort(a) == SortId::INT && !Linear::difference(t, a, b).constant.is_zero();
                is_monotone &= positive == is_strict;
            }
            (_, args) => stack.extend(args.iter().flat_map(|&arg| [(arg, true), (arg, false)])),
        }
    }
    let (&[x, y], false) = (&universal.variables[..], is_monotone) else { return is_monotone };
    let mut merged = Map::default();
    let with_one_row = t.rewrite_open(universal.body, |t, part| {
        matches!(t.op(part), Op::App(_))
            .then(|| *merged.entry(part).or_insert_with(|| t.instantiate(part, &[(y, x)])))
    });
    with_one_row == TermId::TRUE
}

/// Whether an atom speaks of variables and of no cell.
fn is_on_variables(t: &Terms, atom: TermId) -> bool {
    !t.post_order(&[atom], |part| !t.is_closed(part))
        .into_iter()
        .any(|part| matches!(t.op(part), Op::App(_)))
}
