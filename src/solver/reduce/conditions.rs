//! What must hold of a problem for its instances at named points to say all that it says.

use crate::hints::{Facts, Universal};
use crate::term::Linear;
use crate::term::{Map, Op, Set, Size, SortId, SortKind, TermId, Terms};
use crate::theory::Domain;

/// Whether integers and truth values can stand for all that a value of this sort is made of.
pub fn is_made_of_integers(t: &Terms, sort: SortId) -> bool {
    use SortKind::{Array, Bag, Bool, Declared, ExtInt, Int, RegLan, Set, String, Tree, Vec};
    match t.kind(sort) {
        Bool | Int | ExtInt | String | RegLan | Declared(_) => true,
        Set(part) | Bag(part) | Vec(part) | Tree(part) => is_made_of_integers(t, part),
        Array(index, cell) => is_made_of_integers(t, index) && is_made_of_integers(t, cell),
        _ => false,
    }
}

/// Whether the domain is in the logic of Herrmann and Rümmer: sums of arrays, and equations between
/// writes to arrays and constants. A sum needs an index to spare, a constant needs infinitely many, and
/// the cells must be free to take any value, which a count is not.
pub fn sums_reduce(t: &mut Terms, facts: &Facts, domain: &Domain) -> bool {
    let x = t.variable(domain.sort, &[]);
    let allows_constants = t.size(domain.sort) == Size::Infinite;
    if !allows_constants && !matches!(t.kind(domain.sort), SortKind::Declared(_)) {
        return false;
    }
    let is_cell = |t: &Terms, term: TermId| {
        let role = facts.names.role_of(t, term);
        matches!(t.op(term), Op::App(_)) && t.args(term) == [x] && !role.is_natural()
    };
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
    let kernel = &facts.kernel;
    domain.totals.iter().all(|&total| is_cell(t, kernel.totals[total].summand))
        && domain.universals.iter().all(|&(universal, _)| {
            let body = kernel.universals[universal].body;
            t.op(body) == Op::Eq
                && t.args(body).iter().all(|&side| t.sort(side) == SortId::INT && is_array(t, side))
        })
}

/// Whether a universal holds between two copies of a point once it holds of the point and itself.
pub fn survives_copying(t: &mut Terms, universal: &Universal) -> bool {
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
