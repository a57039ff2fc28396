//! The rule `nodes`: a tree as a set of numbered nodes. The *state* of a subtree says which states of some languages
//! accept it; state 0 is the empty tree's alone. Stored proofs cite states by number, so their order must stay.

use super::patterns::{Guard, MOST_MOVES, decided, is_in, is_table, passes, truth};
use super::step::{Shown, Step, formula, implies};
use crate::term::{Family, Op, OrderedSet, SortId, SortKind, TermId, Terms, TreeRule};

/// For each state, its bits; and each guard with the states of a node and of its two children.
type Automaton = (Vec<Vec<bool>>, Vec<(Guard, [usize; 3])>);

fn determinised(of_empty: Vec<bool>, rules: &[(TermId, TreeRule)]) -> Shown<Automaton> {
    let (mut states, mut moves) = (OrderedSet::from_iter([(true, of_empty)]), Vec::new());
    let mut newest = 0;
    while newest < states.len() {
        for [left, right] in
            (0..newest).flat_map(|own| [[newest, own], [own, newest]]).chain([[newest; 2]])
        {
            let outcomes = decided(|guard| {
                let mut bits = vec![false; states[0].1.len()];
                for &(predicate, rule) in rules {
                    let applies = states[left].1[rule.left] && states[right].1[rule.right];
                    bits[rule.state] = bits[rule.state] || applies && truth(guard, predicate)?;
                }
                Ok(states.insert_full((false, bits)).0)
            })?;
            moves.extend(outcomes.into_iter().map(|(guard, own)| (guard, [own, left, right])));
            (moves.len() <= MOST_MOVES).then_some(()).ok_or("a smaller automaton")?;
        }
        newest += 1;
    }
    Ok((states.into_iter().map(|own| own.1).collect(), moves))
}

fn apply(t: &mut Terms, op: Op, family: Family, args: &[TermId]) -> Shown {
    t.apply(op, family, args).or(Err("terms of other sorts"))
}

/// The witnesses are the nodes, the state of the root, and six arrays. Four give a node's label, its state and those of
/// its children. Two give for a state the parent of a topmost node that is in it, and the depth of that node.
pub fn nodes(t: &mut Terms, step: &Step) -> Shown {
    let (tree, lack) = (step.subject, "a tree, a set of integers, an integer and six arrays");
    let (SortKind::Tree(of), &[nodes, root, labels, own, left, right, parents, depths]) =
        (t.kind(t.sort(tree)), &step.witnesses[..])
    else {
        return Err(lack);
    };
    let fits = t.kind(t.sort(nodes)) == SortKind::Set(SortId::INT)
        && t.sort(root) == SortId::INT
        && is_table(t, labels, of)
        && step.witnesses[3..].iter().all(|&array| is_table(t, array, SortId::INT));
    fits.then_some(()).ok_or(lack)?;
    let z = t.make(Op::Var(0), &[], SortId::INT);
    let label = t.select(labels, z);
    let count = |t: &mut Terms, test: TermId| {
        let weight = t.make(Op::Ite, &[test, TermId::ONE, TermId::ZERO], SortId::INT);
        let weight = t.lambda(&[z], weight);
        apply(t, Op::Sum, Family::Set, &[weight, nodes])
    };
    let (mut claims, mut atoms, mut of_empty, mut rules) = (vec![], vec![], vec![], vec![]);
    for &term in &step.at {
        let value = match (t.op(term), &t.args(term).to_vec()[..]) {
            (Op::TreeSize, &[whole]) if whole == tree => apply(t, Op::Card, Family::Set, &[nodes])?,
            (Op::TreeSum, &[whole]) if whole == tree => {
                apply(t, Op::Sum, Family::Set, &[labels, nodes])?
            }
            (Op::TreeCount, &[test, whole]) if whole == tree => {
                let test = t.select(test, label);
                count(t, test)?
            }
            (Op::TreeIn(language), &[whole, ref guards @ ..]) if whole == tree => {
                let (language, base) = (t.tree_language(language), of_empty.len());
                let moved = |own: &TreeRule| TreeRule {
                    state: base + own.state,
                    left: base + own.left,
                    right: base + own.right,
                };
                rules.extend(guards.iter().copied().zip(language.rules.iter().map(moved)));
                of_empty.extend(&language.accepts_empty);
                atoms.push((term, base));
                continue;
            }
            _ => return Err("sizes, sums, counts and languages of the tree"),
        };
        claims.push(formula(t, Op::Eq, &[term, value]));
    }
    let (states, moves) = determinised(of_empty, &rules)?;
    let is_root = Vec::from_iter((0..states.len()).map(|state| {
        let state = t.int(state);
        formula(t, Op::Eq, &[root, state])
    }));
    let sides = [is_root[0], formula(t, Op::IsEmpty, &[nodes])];
    claims.extend([formula(t, Op::Or, &is_root), formula(t, Op::Eq, &sides)]);
    for (atom, bit) in atoms {
        let accepting = (0..states.len()).filter(|&state| states[state][bit]);
        let accepted = formula(t, Op::Or, &Vec::from_iter(accepting.map(|state| is_root[state])));
        claims.push(formula(t, Op::Eq, &[atom, accepted]));
    }
    let mut cases = Vec::new();
    for (guard, numbers) in moves {
        let mut parts = passes(t, &guard, label);
        parts.extend(
            [own, left, right].into_iter().zip(numbers).map(|(of, state)| is_in(t, of, z, state)),
        );
        cases.push(formula(t, Op::And, &parts));
    }
    let (is_node, moves) = (formula(t, Op::Member, &[z, nodes]), formula(t, Op::Or, &cases));
    let each = implies(t, &[is_node], &[moves]);
    claims.push(formula(t, Op::Forall, &[z, each]));
    for (state, &is_root) in is_root.iter().enumerate().skip(1) {
        let [all, on_left, on_right] = [own, left, right].map(|of| {
            let test = is_in(t, of, z, state);
            count(t, test)
        });
        let at_root = t.make(Op::Ite, &[is_root, TermId::ONE, TermId::ZERO], SortId::INT);
        let places = t.make(Op::Add, &[at_root, on_left?, on_right?], SortId::INT);
        claims.push(formula(t, Op::Eq, &[all?, places]));
        let number = t.int(state);
        let parent = t.select(parents, number);
        let (sides, above) =
            ([left, right].map(|of| is_in(t, of, parent, state)), t.select(own, parent));
        let order = [above, number].map(|state| t.select(depths, state));
        let hangs = [
            formula(t, Op::Member, &[parent, nodes]),
            formula(t, Op::Or, &sides),
            formula(t, Op::Lt, &order),
        ];
        let ways =
            [formula(t, Op::Le, &[all?, TermId::ZERO]), is_root, formula(t, Op::And, &hangs)];
        claims.push(formula(t, Op::Or, &ways));
    }
    Ok(formula(t, Op::And, &claims))
}
