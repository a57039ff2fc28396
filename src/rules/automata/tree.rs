//! All languages asked of one tree make one bottom-up deterministic automaton, whose state is the set
//! of their states that accept.

use super::flow::{Flow, LEAF};
use super::guards::{Splitter, appended, within_limits};
use super::regex::Guards;
use crate::budget::Reason;
use crate::rules::abstraction::Abstraction;
use crate::rules::basis::Basis;
use crate::rules::lemma::Lemma;
use crate::rules::referee::Referee;
use crate::term::{OrderedSet, SortId, TermId, Terms};

/// A rule of some language, with its states numbered among those of all.
struct Rule {
    guard: TermId,
    state: usize,
    children: [usize; 2],
}

/// The flow of the kernel's tree at a position, and the lemma that each node is read by some guard and
/// that the root is in some state.
pub fn tree_flow(
    t: &mut Terms,
    facts: &mut Abstraction,
    referee: &mut Referee,
    guards: &mut Guards,
    position: usize,
) -> Result<Option<(Flow, Lemma)>, Reason> {
    let Some((&handle, tree)) = facts.trees.get_index(position) else { return Ok(None) };
    let (z, size, languages) = (t.variable(SortId::INT, &[]), tree.size, tree.languages.clone());
    let (present, label) = (t.app(tree.present, &[z]), t.app(tree.label, &[z]));
    let (mut accepts, mut of_empty, mut rules) = (Vec::new(), Vec::new(), Vec::new());
    for language in &languages {
        let (automaton, base) = (t.tree_language(language.index).clone(), accepts.len());
        accepts.extend(facts.lowering.accepting_states(t, handle, language));
        of_empty.extend(automaton.accepts_empty);
        for (rule, &guard) in automaton.rules.iter().zip(&language.guards) {
            let guard = t.beta(guard, &[label]);
            rules.push(Rule {
                guard,
                state: base + rule.state,
                children: [base + rule.left, base + rule.right],
            });
        }
    }
    let mut flow = Flow::new(t, facts, present, size);
    let mut splitter = Splitter { t, facts, referee, possible: &mut guards.possible };
    // The flag keeps the empty tree, which is `LEAF`, apart from any other that the same states accept.
    let mut states: OrderedSet<(bool, Vec<bool>)> = OrderedSet::from_iter([(true, of_empty)]);
    let mut newest = LEAF;
    while newest < states.len() {
        let pairs = (0..newest).flat_map(|other| [[newest, other], [other, newest]]);
        for children in pairs.chain([[newest, newest]]) {
            let applies =
                |rule: &&Rule| (0..2).all(|side| states[children[side]].1[rule.children[side]]);
            let applicable: Vec<&Rule> = rules.iter().filter(applies).collect();
            for (guard, accepting) in outcomes(&mut splitter, &applicable, accepts.len())? {
                flow.add(splitter.t, states.insert_full((false, accepting)).0, children, guard);
            }
            within_limits(states.len(), flow.transitions().len())?;
        }
        newest += 1;
    }
    let cases: Vec<TermId> = flow.classes().map(|summand| t.eq(summand, TermId::ONE)).collect();
    let (empty, some_case) = (t.empty_tree(t.sort(handle)), t.or(&cases));
    let is_root = |(is_empty, accepting): &(bool, Vec<bool>)| {
        let claims = [t.eq(handle, empty)].into_iter().chain(accepts.iter().copied());
        let truths = [is_empty].into_iter().chain(accepting);
        let literals: Vec<TermId> =
            claims.zip(truths).map(|(claim, &truth)| t.eq(claim, TermId::of_bool(truth))).collect();
        t.and(&literals)
    };
    flow.starts = states.iter().map(is_root).collect();
    flow.ends = vec![TermId::FALSE; states.len()];
    let classified = t.implies(present, some_case);
    let claims = [t.forall(&[z], classified), t.or(&flow.starts)];
    Ok(Some((flow, Lemma::fact(Basis::Step, t.and(&claims)))))
}

/// The sets of states that these rules can make accept a node, each with the labels that do it.
fn outcomes(
    splitter: &mut Splitter,
    rules: &[&Rule],
    states: usize,
) -> Result<Vec<(TermId, Vec<bool>)>, Reason> {
    let mut outcomes = vec![(TermId::TRUE, Vec::new())];
    for state in 0..states {
        let guards: Vec<TermId> =
            rules.iter().filter(|rule| rule.state == state).map(|rule| rule.guard).collect();
        let accepts = splitter.t.or(&guards);
        let cases = [(accepts, true), (splitter.t.not(accepts), false)];
        outcomes = splitter.refine(&outcomes, &cases, |earlier, own| appended(earlier, own))?;
    }
    Ok(outcomes)
}
