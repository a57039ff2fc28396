//! The shape of trees. A tree that no constructor builds is a domain of nodes with one flow over them.

use std::sync::Arc;

use super::flow;
use crate::budget::Reason;
use crate::model::Tree;
use crate::rules::{self, Flow, Guards, Sum};
use crate::scoped::{Table, scoped};
use crate::term::{Int, OrderedMap, SortId, SortKind, TermId};
use crate::theory::candidate::Point;
use crate::theory::domain::{Region, population};
use crate::theory::round::Round;
use crate::theory::sample::{Sample, default_of, number};

#[derive(Default)]
pub struct Trees {
    /// By tree, with the number of languages that it covers.
    flows: Table<TermId, (usize, Arc<Flow>)>,
    guards: Guards,
}
scoped!(Trees: flows, guards);

/// The tree terms by sort and value.
pub fn tree_classes(round: &mut Round) -> OrderedMap<(SortId, Sample), Vec<TermId>> {
    let (Round { t, facts, candidate, .. }, mut classes) =
        (round, OrderedMap::<_, Vec<TermId>>::default());
    for &term in facts
        .kernel
        .opaque
        .iter()
        .filter(|&&term| matches!(t.kind(t.sort(term)), SortKind::Tree(_)))
    {
        classes.entry((t.sort(term), candidate.value(t, term))).or_default().push(term);
    }
    classes
}

fn nodes_of<'a>(round: &Round<'a>, handle: TermId) -> Option<usize> {
    round.domains.of_symbol(round.facts.trees.get(&handle)?.present)
}

impl Trees {
    /// Gives a flow to each tree that is new, or is in a new language.
    pub fn prepare(&mut self, round: &mut Round) -> Result<(), Reason> {
        let mut position = 0;
        while let Some((&handle, tree)) = round.facts.trees.get_index(position) {
            let languages = tree.languages.len();
            if self.flows.get(&handle).is_none_or(|(covered, _)| *covered < languages)
                && let Some((flow, lemma)) = rules::tree_flow(
                    round.t,
                    round.facts,
                    &mut round.referee,
                    &mut self.guards,
                    position,
                )?
            {
                round.learn(|_, _| Some(lemma));
                flow::state(round, &flow);
                self.flows.insert(handle, (languages, Arc::new(flow)));
            }
            position += 1;
        }
        Ok(())
    }

    /// Ties equal trees together and checks connectivity. Returns whether that is news.
    pub fn check(&self, round: &mut Round) -> bool {
        let mut news = false;
        // An empty tree has no nodes, which settles its measures.
        for (_, class) in
            tree_classes(round).into_iter().filter(|((_, value), _)| !number(value).is_zero())
        {
            for &other in &class[1..] {
                news |= round.learn(|t, facts| rules::equal_trees(t, facts, class[0], other));
            }
        }
        self.flows
            .values()
            .fold(news, |news, (_, flow)| flow::check_connectivity(round, flow) | news)
    }

    /// The totals of the flows of the trees whose nodes are the domain at this position.
    pub fn sums(&self, round: &mut Round, domain: usize) -> Vec<Sum> {
        let own: Vec<&Flow> = self
            .flows
            .iter()
            .filter(|&(&handle, _)| nodes_of(round, handle) == Some(domain))
            .map(|(_, (_, flow))| &**flow)
            .collect();
        own.into_iter().flat_map(|flow| flow.sums(round.t)).collect()
    }

    /// The tree that a handle's nodes make, with labels as the engine gives them.
    pub fn grown(
        &self,
        round: &mut Round,
        handle: TermId,
        layouts: &[Vec<Region>],
    ) -> Option<Arc<Tree>> {
        let (domain, (_, flow)) = (nodes_of(round, handle)?, self.flows.get(&handle)?);
        let label = round.facts.trees[&handle].label;
        let labelled = |(point, count): (Point, Int)| {
            let value = round.candidate.cell(label, std::slice::from_ref(&point));
            (
                point,
                count,
                value
                    .unwrap_or_else(|| default_of(round.t, round.t.symbol(label).result))
                    .shallow(),
            )
        };
        let nodes =
            population(&round.domains.all[domain], &layouts[domain]).map(labelled).collect();
        flow::run_over(round, flow, nodes)
    }
}
