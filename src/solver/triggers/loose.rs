//! A weaker problem, with symbols of their own for applications that are unlikely to be equal. Finding out
//! which collections are equal, or which members of one family they are, costs the theories more than
//! all the rest.

use crate::term::{Map, Op, Set, SortId, TermId, Terms};

pub fn is_collection(t: &Terms, term: TermId) -> bool {
    t.index_and_cell(t.sort(term)).is_some()
}

/// Constants that `undecided` may equate with something stay arguments.
pub fn loosened(t: &mut Terms, formulas: &[TermId], undecided: &[TermId]) -> Vec<TermId> {
    let equations = t.subterms(undecided).into_iter().filter(|&term| t.op(term) == Op::Eq);
    let equated =
        Set::from_iter(equations.flat_map(|term| t.args(term)).map(|&side| whole(t, side)));
    // The functions that give collections or are read at variables, with the places of those.
    let mut families: Map<Op, Set<usize>> = Map::default();
    for term in t.subterms(formulas) {
        if matches!(t.op(term), Op::App(_)) && (is_collection(t, term) || !t.is_closed(term)) {
            let open = t.args(term).iter().enumerate().filter(|pair| !t.is_closed(*pair.1));
            families.entry(t.op(term)).or_default().extend(open.map(|pair| pair.0));
        }
    }
    let (mut symbols, all) = (Map::default(), t.make(Op::And, formulas, SortId::BOOL));
    let loose = t.rewrite(all, Terms::make, |t, term| {
        let (op @ Op::App(_), args) = (t.op(term), t.args(term)) else { return None };
        let is_fixed = |(at, &arg): (usize, &TermId)| match families.get(&op) {
            Some(open) => {
                let constant = whole(t, arg);
                !open.contains(&at)
                    && matches!((t.op(constant), t.args(constant)), (Op::App(_), []))
                    && constant < all
                    && !equated.contains(&constant)
            }
            None => is_collection(t, arg),
        };
        let fixed =
            Vec::from_iter(args.iter().enumerate().map(|pair| is_fixed(pair).then_some(*pair.1)));
        let left = Vec::from_iter(
            args.iter().zip(&fixed).filter(|pair| pair.1.is_none()).map(|pair| *pair.0),
        );
        if left.len() == args.len() {
            return None;
        }
        let sorts = Vec::from_iter(left.iter().map(|&arg| t.sort(arg)));
        let make = || t.input_function("special", &sorts, t.sort(term));
        let symbol = *symbols.entry((op, fixed)).or_insert_with(make);
        Some(t.app(symbol, &left))
    });
    t.args(loose).to_vec()
}

/// The record, if the term is one of its fields.
fn whole(t: &Terms, term: TermId) -> TermId {
    match (t.op(term), t.args(term)) {
        (Op::Field(..), &[record]) => record,
        _ => term,
    }
}
