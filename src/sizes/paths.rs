//! The transitive closure of a relation with few possible edges, one middle node at a time.

use super::write::Writer;
use crate::term::{Op, OrderedSet, SortId, TermId};
use crate::tuning::MOST_NODES_CLOSED;

impl Writer<'_> {
    /// Whether a pair is in a closure.
    pub(super) fn has_path(&mut self, pair: TermId, closure: TermId) -> Option<TermId> {
        if !self.desk.paths.contains_key(&closure) {
            let paths = self.paths_of(self.t.args(closure)[0], self.t.sort(pair))?;
            self.desk.paths.insert(closure, paths);
        }
        let paths = self.desk.paths[&closure].clone();
        let is_it = |(ends, exists): (TermId, TermId)| {
            let parts = [self.build(Op::Eq, &[pair, ends], SortId::BOOL), exists];
            self.t.and(&parts)
        };
        let cases = Vec::from_iter(paths.into_iter().map(is_it));
        Some(self.t.or(&cases))
    }

    /// Each pair of nodes, with when a path joins them.
    fn paths_of(&mut self, edges: TermId, sort: SortId) -> Option<Vec<(TermId, TermId)>> {
        let x = self.t.variable(sort, &[edges]);
        let is_edge = self.build(Op::Member, &[x, edges], SortId::BOOL);
        let pairs = self.points(&[x], (is_edge, true)).filter(|own| self.are_values(&own.1))?.1;
        let nodes = OrderedSet::<TermId>::from_iter(
            pairs.iter().flat_map(|&own| self.t.args(own)).copied(),
        );
        let count = Some(nodes.len()).filter(|&own| own <= MOST_NODES_CLOSED)?;
        let cells = || (0..count).flat_map(|from| (0..count).map(move |to| (from, to)));
        let ends = cells()
            .map(|(from, to)| self.t.make(Op::Construct(0), &[nodes[from], nodes[to]], sort));
        let ends = Vec::from_iter(ends);
        let mut joined = Vec::from_iter(ends.iter().map(|&own| self.at(is_edge, x, own)));
        for middle in 0..count {
            joined = Vec::from_iter(cells().map(|(from, to)| {
                let through =
                    self.t.and(&[joined[from * count + middle], joined[middle * count + to]]);
                self.t.or(&[joined[from * count + to], through])
            }));
        }
        Some(ends.into_iter().zip(joined).collect())
    }
}
