//! The shape of trees. All languages asked of one tree make one bottom-up deterministic automaton,
//! whose state is the set of their states that accept.

use std::rc::Rc;
use std::sync::Arc;

use super::super::candidate::{Point, default_of};
use super::super::domain::Anchor;
use super::super::region::Region;
use super::super::{Check, Result};
use super::derivation::LEAF;
use super::{Flow, within_limits};
use crate::lower::{Basis, OpaqueTree, Owner};
use crate::model::{Tree, Value};
use crate::term::{Int, OrderedMap, OrderedSet, SortId, SortKind, TermId};

/// A rule of some language, with its states numbered among those of all.
struct Rule {
    guard: TermId,
    state: usize,
    children: [usize; 2],
}

impl Check<'_> {
    pub(in crate::theory) fn prepare_trees(&mut self) -> Result<()> {
        let mut position = 0;
        while let Some((&handle, tree)) = self.lowering.kernel.trees.get_index(position) {
            let tree = tree.clone();
            if self
                .memory
                .runs
                .trees
                .get(&handle)
                .is_none_or(|(covered, _)| *covered < tree.languages.len())
            {
                let flow = self.tree_flow(handle, &tree)?;
                self.state_flow(&flow, tree.size);
                self.memory.runs.trees.insert(handle, (tree.languages.len(), Rc::new(flow)));
            }
            position += 1;
        }
        Ok(())
    }

    fn tree_flow(&mut self, handle: TermId, tree: &OpaqueTree) -> Result<Flow> {
        let z = self.t.variable(SortId::INT, &[]);
        let (present, label) = (self.t.app(tree.present, &[z]), self.t.app(tree.label, &[z]));
        let (mut accepts, mut of_empty, mut rules) = (Vec::new(), Vec::new(), Vec::new());
        for language in &tree.languages {
            let (automaton, base) = (self.t.tree_language(language.index).clone(), accepts.len());
            accepts.extend(self.lowering.accepting_states(self.t, handle, language));
            of_empty.extend(automaton.accepts_empty);
            for (rule, &guard) in automaton.rules.iter().zip(&language.guards) {
                let guard = self.t.beta(guard, &[label]);
                rules.push(Rule {
                    guard,
                    state: base + rule.state,
                    children: [base + rule.left, base + rule.right],
                });
            }
        }
        let mut flow = self.new_flow(present);
        // The flag keeps the empty tree, which is `LEAF`, apart from any other that the same states accept.
        let mut states: OrderedSet<(bool, Vec<bool>)> = OrderedSet::from_iter([(true, of_empty)]);
        let mut newest = LEAF;
        while newest < states.len() {
            let pairs = (0..newest).flat_map(|other| [[newest, other], [other, newest]]);
            for children in pairs.chain([[newest, newest]]) {
                let applies =
                    |rule: &&Rule| (0..2).all(|side| states[children[side]].1[rule.children[side]]);
                for (guard, accepting) in
                    self.outcomes(rules.iter().filter(applies).collect(), accepts.len())?
                {
                    self.add_transition(
                        &mut flow,
                        states.insert_full((false, accepting)).0,
                        children,
                        guard,
                    );
                }
                within_limits(states.len(), flow.transitions.len())?;
            }
            newest += 1;
        }
        let t = &mut *self.t;
        let cases: Vec<TermId> =
            flow.guards.values().map(|&summand| t.eq(summand, TermId::ONE)).collect();
        let (empty, some_case) = (t.empty_tree(t.sort(handle)), t.or(&cases));
        let is_root = |(is_empty, accepting): &(bool, Vec<bool>)| {
            let claims = [t.eq(handle, empty)].into_iter().chain(accepts.iter().copied());
            let truths = [is_empty].into_iter().chain(accepting);
            let literals: Vec<TermId> = claims
                .zip(truths)
                .map(|(claim, &truth)| t.eq(claim, TermId::of_bool(truth)))
                .collect();
            t.and(&literals)
        };
        let starts: Vec<TermId> = states.iter().map(is_root).collect();
        let classified = t.implies(present, some_case);
        let facts = [t.forall(&[z], classified), t.or(&starts)];
        let facts = t.and(&facts);
        self.lowering.assume(t, Basis::Step, facts);
        Ok(Flow { ends: vec![TermId::FALSE; starts.len()], starts, ..flow })
    }

    /// The sets of states that these rules can make accept a node, each with the labels that do it.
    fn outcomes(&mut self, rules: Vec<&Rule>, states: usize) -> Result<Vec<(TermId, Vec<bool>)>> {
        let mut outcomes = vec![(TermId::TRUE, Vec::new())];
        for state in 0..states {
            let guards: Vec<TermId> =
                rules.iter().filter(|rule| rule.state == state).map(|rule| rule.guard).collect();
            let accepts = self.t.or(&guards);
            let cases = [(accepts, true), (self.t.not(accepts), false)];
            let extend = |(guard, (earlier, own)): (TermId, (Vec<bool>, bool))| {
                (guard, [earlier, vec![own]].concat())
            };
            outcomes = self.refine(outcomes, &cases)?.into_iter().map(extend).collect();
        }
        Ok(outcomes)
    }

    /// The tree terms by sort and value.
    pub(in crate::theory) fn tree_classes(&mut self) -> OrderedMap<(SortId, Value), Vec<TermId>> {
        let mut classes: OrderedMap<(SortId, Value), Vec<TermId>> = OrderedMap::default();
        for &term in &self.lowering.kernel.opaque {
            if matches!(self.t.kind(self.t.sort(term)), SortKind::Tree(_)) {
                classes
                    .entry((self.t.sort(term), self.candidate.value(self.t, term)))
                    .or_default()
                    .push(term);
            }
        }
        classes
    }

    /// Ties equal trees together and checks connectivity. Returns whether that is news.
    pub(in crate::theory) fn check_trees(&mut self) -> bool {
        let mut news = false;
        // An empty tree has no nodes, which settles its measures.
        let classes = self
            .tree_classes()
            .into_iter()
            .filter(|((_, value), _)| *value != Value::Int(Int::ZERO));
        for (_, class) in classes {
            news |= class[1..].iter().fold(false, |news, &other| {
                self.lowering.tie_trees(self.t, class[0], other) | news
            });
        }
        let flows: Vec<Rc<Flow>> =
            self.memory.runs.trees.values().map(|(_, flow)| flow.clone()).collect();
        flows.iter().fold(news, |news, flow| self.check_connectivity(flow) | news)
    }

    fn nodes_of(&self, handle: TermId) -> Option<usize> {
        self.domains.position(Anchor::Slot((
            Owner::Symbol(self.lowering.kernel.trees.get(&handle)?.present),
            0,
        )))
    }

    /// The flows of the trees whose nodes are this domain.
    pub(in crate::theory) fn tree_flows(&self, domain: usize) -> Vec<Rc<Flow>> {
        let own = self
            .memory
            .runs
            .trees
            .iter()
            .filter(|&(&handle, _)| self.nodes_of(handle) == Some(domain));
        own.map(|(_, (_, flow))| flow.clone()).collect()
    }

    /// The tree that a handle's nodes make, with labels as the engine gives them.
    pub(in crate::theory) fn grown(
        &mut self,
        handle: TermId,
        layouts: &[Vec<Region>],
    ) -> Option<Arc<Tree>> {
        let (domain, flow) =
            (self.nodes_of(handle)?, self.memory.runs.trees.get(&handle)?.1.clone());
        let label = self.lowering.kernel.trees[&handle].label;
        let named = self.domains.all[domain]
            .named
            .keys()
            .map(|value| (Point::named(value.clone()), Int::ONE));
        let blocks = layouts[domain].iter().flat_map(|region| &region.blocks);
        let anonymous = blocks.map(|block| {
            (Point { value: Value::Bottom, row: Some(block.rows[0].clone()) }, block.times.clone())
        });
        let labelled = |(point, count): (Point, Int)| {
            let value = self.candidate.cell(label, std::slice::from_ref(&point));
            (point, count, value.unwrap_or_else(|| default_of(self.t, self.t.symbol(label).result)))
        };
        self.run_over(&flow, named.chain(anonymous).map(labelled).collect())
    }
}
