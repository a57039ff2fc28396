//! The numbers, conditions and summands that one clause speaks of.

use super::claims;
use super::loops::{Walks, branches, counters};
use super::view::View;
use super::words::{
    Kind, Words, access, accesses, add_summand, is_atom, point, reads, replaced, summed,
};
use crate::clauses::{Clause, bundle, rebuild};
use crate::simplify::Guard;
use crate::term::{Int, Linear, Op, OrderedSet, SortId, TermId, Terms};
use crate::tuning::WIDEST_PLAIN_NUMBER;

/// Whether an atom only says that a value fits a machine word, which clients say of every value.
pub fn is_about_width(t: &Terms, atom: TermId, others: &[TermId]) -> bool {
    let is_wide =
        |own: TermId| t.as_int(own).is_some_and(|value| *value > Int::from(WIDEST_PLAIN_NUMBER));
    let is_capped = |value: TermId| {
        others
            .iter()
            .any(|&own| t.op(own) == Op::Le && t.args(own)[0] == value && is_wide(t.args(own)[1]))
    };
    matches!((t.op(atom), t.args(atom)), (Op::Le, &[a, b]) if (is_wide(b) || a == TermId::ZERO) && (is_capped(a) || is_capped(b)))
}

pub fn harvest(t: &mut Terms, clause: &Clause, views: &[View], walks: &Walks, words: &mut Words) {
    let Some(main) = views.first() else { return };
    let counters = counters(t, clause, views, walks);
    // A set that is only bounded from above is tested at its greatest.
    let bounded = clause.constraints.iter().filter(|&&own| t.op(own) == Op::Subset);
    let pairs = Vec::from_iter(
        bounded
            .map(|&own| (t.args(own)[0], t.args(own)[1]))
            .filter(|&(x, _)| matches!(t.op(x), Op::Var(_)) && !main.has(x)),
    );
    let clause = &clause.changed(t, |t, all| t.substitute_with(all, &pairs, rebuild));
    let (terms, is_entry) = (clause.terms(), clause.body.is_empty());
    let parts = t.post_order(&terms, |part| !t.op(part).binds());
    let is_test = |t: &Terms, own: TermId| !is_about_width(t, own, &clause.constraints);
    let atoms = Vec::from_iter(parts.iter().copied().filter(|&own| is_atom(t, own)));
    for &atom in &atoms {
        words.add(if is_entry || !is_test(t, atom) { Kind::Fact } else { Kind::Condition }, atom);
    }
    for &universal in clause.constraints.iter().filter(|&&own| t.op(own) == Op::Forall) {
        words.add(Kind::Fact, universal);
    }
    let mut amounts = OrderedSet::default();
    for &part in &parts {
        if t.op(part) == Op::Add
            || t.op(part) == Op::Le && is_test(t, part) && (!is_entry || t.free(part).len() > 1)
        {
            let monomials = t
                .args(part)
                .iter()
                .flat_map(|&own| Linear::difference(t, own, TermId::ZERO).monomials);
            amounts.extend(monomials.map(|own| own.0));
        }
        totals_in(t, part, words);
    }
    amounts
        .iter()
        .filter(|&&own| matches!(t.op(own), Op::Var(_)))
        .for_each(|&own| _ = words.add(Kind::Number, own));
    // What the constraints say of a new value, they may say of the argument that it becomes.
    for (&old, &new) in clause
        .body
        .iter()
        .take(1)
        .zip(&clause.head)
        .filter(|(a, b)| a.predicate == b.predicate)
        .flat_map(|(a, b)| a.arguments.iter().zip(&b.arguments))
    {
        if old != new && !t.is_closed(new) && t.sort(new) == SortId::INT {
            // An index that leaps, as the ends of a binary search do, cuts the cells as a counter does.
            if !matches!(t.op(new), Op::Var(_))
                && accesses(t, &terms).iter().any(|own| t.mentions(own.1, old))
            {
                words.add(Kind::Counter, old);
            }
            for &own in clause
                .constraints
                .iter()
                .filter(|&&own| t.args(own).contains(&new))
                .collect::<Vec<_>>()
            {
                words.add(Kind::Fact, replaced(t, own, new, old));
            }
        }
    }
    let all = accesses(t, &terms);
    let tests = Vec::from_iter(clause.constraints.iter().copied().filter(|&own| is_test(t, own)));
    for index in OrderedSet::from_iter(all.iter().map(|own| own.1)) {
        let is_walked = t.free(index).iter().any(|x| counters.contains_key(x)) && !reads(t, index);
        if t.is_closed(index) || t.index_and_cell(t.sort(index)).is_some() {
            continue;
        }
        let (x, k) = (point(t, t.sort(index), 0), summed(t, t.sort(index)));
        let kind = if is_walked { Kind::Walked } else { Kind::Keyed };
        let general =
            |t: &mut Terms, formulas: &[TermId]| {
                let each = Vec::from_iter(formulas.iter().map(|&own| replaced(t, own, index, x)));
                Vec::from_iter(each.into_iter().filter(|&own| {
                    t.mentions(own, x) && views.iter().any(|view| view.sees(t, own))
                }))
            };
        let (mut passed, guard): (Vec<TermId>, Vec<TermId>) =
            general(t, &tests).into_iter().partition(|&own| reads(t, own));
        // Signs are guessed of every cell, and counted only where a loop tests them.
        let is_sign = |t: &Terms, own: TermId| {
            !is_walked && t.op(own) == Op::Le && t.args(own)[0] == TermId::ZERO
        };
        passed.retain(|&own| !is_sign(t, own));
        let arrays = Vec::from_iter(all.iter().filter(|own| own.1 == index).map(|own| own.0));
        if !is_walked && !guard.is_empty() {
            words.add(Kind::Guard, t.and(&guard));
            let ends = Vec::from_iter(guard.iter().filter_map(|&own| t.guard_on(x, own)));
            let lo = ends
                .iter()
                .find_map(|own| if let Guard::AtLeast(lo) = own { Some(*lo) } else { None });
            let hi = ends
                .iter()
                .find_map(|own| if let Guard::Below(hi) = own { Some(*hi) } else { None });
            for (&array, (lo, hi)) in arrays.iter().zip(lo.zip(hi).into_iter().cycle()) {
                words.add(Kind::Span, bundle(t, &[array, lo, hi]));
            }
        }
        let mut conditions =
            general(t, &Vec::from_iter(atoms.iter().copied().filter(|&own| is_test(t, own))));
        conditions.retain(|&own| reads(t, own) && is_atom(t, own) && !is_sign(t, own));
        for &written in parts
            .iter()
            .filter(|&&own| t.op(own) == Op::Store && t.args(own)[1] == index)
            .collect::<Vec<_>>()
        {
            let (Some((array, _)), value) = (access(t, written), t.args(written)[2]) else {
                continue;
            };
            for (_, value) in
                branches(t, value).into_iter().filter(|own| t.is_closed(own.1)).collect::<Vec<_>>()
            {
                let cell = t.select(array, x);
                conditions.extend((t.sort(cell) != SortId::BOOL).then(|| t.eq(cell, value)));
            }
        }
        for &condition in &conditions {
            words.add(Kind::Condition, condition);
        }
        // What a step may do, the state before it allows with a step of nothing.
        for &test in tests.iter().filter(|_| !is_walked) {
            let own = replaced(t, test, index, x);
            let steps =
                t.free(own).iter().filter(|&&y| y != x && !main.has(y) && t.sort(y) == SortId::INT);
            let steps = Vec::from_iter(steps.map(|&y| (y, TermId::ZERO)));
            let idle = t.substitute_with(own, &steps, rebuild);
            if t.op(idle) == Op::Le
                && !steps.is_empty()
                && t.mentions(idle, x)
                && t.free(idle).len() > 2
            {
                words.add(Kind::Condition, idle);
            }
        }
        // The amounts of those entries that pass a test of their other fields.
        for &condition in conditions.iter().filter(|_| !is_walked) {
            let entries = accesses(t, &[condition]);
            for &cell in parts
                .iter()
                .filter(|&&own| {
                    t.op(own) != Op::Select && is_cell(t, own) && t.sort(own) == SortId::INT
                })
                .collect::<Vec<_>>()
            {
                let own = replaced(t, cell, index, x);
                if accesses(t, &[own]) == entries
                    && !t.post_order(&[condition], |_| true).contains(&own)
                    && amounts.contains(&cell)
                {
                    let part = t.when(condition, own);
                    add_summand(t, words, kind, (x, k), part);
                }
            }
        }
        conditions.push(t.and(&passed));
        for condition in conditions {
            let denial = t.not(condition);
            let counted = [condition, denial].map(|own| t.indicator(own));
            for &own in &counted[..if is_walked { 1 } else { 2 }] {
                add_summand(t, words, kind, (x, k), own);
            }
        }
        for array in arrays
            .into_iter()
            .filter(|_| !is_walked && t.sort(index) == SortId::INT)
            .collect::<Vec<_>>()
        {
            words.add(Kind::Position, bundle(t, &[array, index]));
        }
        // Cells that serve as indices are counted by value.
        if let (Op::Select | Op::VecGet, &[array, at]) = (t.op(index), t.args(index)) {
            let k = summed(t, t.sort(at));
            let cell = t.make(t.op(index), &[array, k], t.sort(index));
            let is_it = t.eq(cell, x);
            words.add(Kind::Keyed, t.indicator(is_it));
        }
    }
    for &part in &parts {
        cells_in(t, part, main, &|x| counters.contains_key(&x), words);
    }
    if clause.head.is_none() {
        claims::wishes(t, clause, main, &counters, words);
        // A goal about any one cell may hold because it holds of their total.
        for &test in &tests {
            let total = t.rewrite(test, rebuild, |t, cell| {
                let (_, index) = accesses(t, &[cell])
                    .pop()
                    .filter(|_| is_cell(t, cell) && t.sort(cell) == SortId::INT)?;
                let k = summed(t, t.sort(index));
                let body = (!main.sees(t, index)).then(|| replaced(t, cell, index, k))?;
                Some(t.make(Op::Total, &[k, body], SortId::INT))
            });
            let atom = if t.op(total) == Op::Not { t.args(total)[0] } else { total };
            words.add(Kind::Fact, atom);
        }
    }
}

/// Whether a term is an integer or a truth value that is read from a collection.
fn is_cell(t: &Terms, term: TermId) -> bool {
    matches!(t.sort(term), SortId::INT | SortId::BOOL)
        && matches!(t.op(term), Op::Select | Op::Field(..) | Op::VecGet)
        && reads(t, term)
}

/// A cell is a number where the state says which, and a summand along each index that the clause chooses.
fn cells_in(
    t: &mut Terms,
    cell: TermId,
    main: &View,
    is_counter: &dyn Fn(TermId) -> bool,
    words: &mut Words,
) {
    if !is_cell(t, cell) {
        return;
    }
    let (mut path, mut at) = (Vec::new(), cell);
    while let (Op::Select | Op::Field(..) | Op::VecGet | Op::Store, &[below, ..]) =
        (t.op(at), t.args(at))
    {
        path.extend((t.op(at) != Op::Store).then_some(at));
        at = below;
    }
    let indices = Vec::from_iter(path.iter().filter_map(|&step| t.args(step).get(1).copied()));
    let with = |t: &mut Terms, mut indices: Vec<TermId>| {
        path.iter().rfold(at, |below, &step| {
            let args = [below].into_iter().chain(t.args(step).get(1).and_then(|_| indices.pop()));
            t.make(t.op(step), &Vec::from_iter(args), t.sort(step))
        })
    };
    words.add(Kind::Number, with(t, indices.clone()));
    for (place, &index) in indices.iter().enumerate().filter(|_| indices.len() <= 2) {
        let is_chosen = !main.sees(t, index)
            || reads(t, index)
            || !t.free(index).iter().any(|&x| is_counter(x)) && !t.is_closed(index);
        if is_chosen && t.op(path[0]) != Op::VecGet {
            let each = (0..indices.len()).map(|own| {
                if own == place {
                    summed(t, t.sort(index))
                } else {
                    point(t, t.sort(indices[own]), 0)
                }
            });
            let each = each.collect();
            let body = with(t, each);
            words.add(
                Kind::Keyed,
                if t.sort(body) == SortId::BOOL { t.indicator(body) } else { body },
            );
        }
    }
}

/// The totals that the clause itself has.
fn totals_in(t: &mut Terms, term: TermId, words: &mut Words) {
    match (t.op(term), t.args(term)) {
        (op @ (Op::ArraySum | Op::ArrayCount | Op::ArrayBagOf), &[cells, lo, hi])
            if t.sort(term) != SortId::REAL =>
        {
            let k = summed(t, SortId::INT);
            let mut cell =
                if t.op(cells) == Op::Lambda { t.beta(cells, &[k]) } else { t.select(cells, k) };
            if op == Op::ArrayBagOf {
                let x = point(t, t.sort(cell), 0);
                cell = t.eq(cell, x);
            }
            for (array, _) in accesses(t, &[cell]) {
                words.add(Kind::Span, bundle(t, &[array, lo, hi]));
            }
            words.add(Kind::Walked, if op == Op::ArraySum { cell } else { t.indicator(cell) });
        }
        (Op::Card | Op::Sum | Op::VecSum, _) if t.sort(term) == SortId::INT => {
            _ = words.add(Kind::Number, term)
        }
        (Op::HasSum, &[cells, sum]) if t.sort(sum) == SortId::INT => {
            let k = summed(t, t.signature_of(cells).0);
            words.add(
                Kind::Keyed,
                if t.op(cells) == Op::Lambda { t.beta(cells, &[k]) } else { t.select(cells, k) },
            );
        }
        _ => {}
    }
}
