//! Transitive closures. That of rows that are written out is written out too. Any other is a new
//! relation with axioms that the closure meets, but that do not rule out a cycle that supports itself.

use super::rows::Row;
use super::tidy::{columns, open_value, tuple};
use super::{Rewrite, Rewriter, element_of};
use crate::term::{Op, SortId, TermId};
use crate::tuning::MOST_EDGES_CLOSED;

impl Rewriter<'_> {
    fn ends(&mut self, pair: TermId) -> [TermId; 2] {
        let ends = columns(self.t, pair);
        [ends[0], ends[1]]
    }

    pub(super) fn closure_rows(&mut self, closure: TermId) -> Rewrite<Vec<Row>> {
        let edges = self.listed(self.t.args(closure)[0])?;
        let Some(edges) = edges.filter(|edges| edges.len() <= MOST_EDGES_CLOSED) else {
            return self.named_closure(closure).and_then(|name| self.rows(name));
        };
        // Whether a path begins with edge `first` and ends with edge `last`, by Warshall's algorithm.
        let (count, mut paths) = (edges.len(), Vec::new());
        let ends: Vec<[TermId; 2]> = edges.iter().map(|edge| self.ends(edge.element)).collect();
        let pairs = || (0..count).flat_map(|first| (0..count).map(move |last| (first, last)));
        for (first, last) in pairs() {
            let meet = if first == last {
                TermId::TRUE
            } else {
                self.equal(ends[first][1], ends[last][0])?
            };
            paths.push(self.t.and(&[edges[first].guard, edges[last].guard, meet]));
        }
        for middle in 0..count {
            self.budget.poll()?;
            for (first, last) in pairs().filter(|&(a, b)| a != b && a != middle && b != middle) {
                let through =
                    self.t.and(&[paths[first * count + middle], paths[middle * count + last]]);
                paths[first * count + last] = self.t.or(&[paths[first * count + last], through]);
            }
        }
        let row = |((first, last), path): ((usize, usize), TermId)| {
            Row::single(path, tuple(self.t, &[ends[first][0], ends[last][1]]))
        };
        Ok(pairs().zip(paths).map(row).collect())
    }

    pub(super) fn named_closure(&mut self, closure: TermId) -> Rewrite {
        let (question, edges) =
            ((Op::TransitiveClosure, closure, closure), self.t.args(closure)[0]);
        if let Some(&name) = self.answers.get(&question) {
            return Ok(name);
        }
        let name = self.new_collection("closure", closure);
        self.answers.insert(question, name);
        let node = element_of(self.t, name).and_then(|pair| self.t.columns(pair)?.first().copied());
        let [a, b, c] = [(); 3].map(|()| open_value(self.t, node.unwrap_or(SortId::BOOL)).0);
        for (law, arguments) in [
            ("closure-has-edges", &[edges, a, b][..]),
            ("closure-is-transitive", &[edges, a, b, c]),
            ("closure-has-ends", &[edges, a, b]),
        ] {
            if let Some(axiom) = self.laws.fact(self.t, law, arguments) {
                self.value(axiom).and_then(|axiom| self.add_fact(axiom))?;
            }
        }
        self.findings.closures.push((name, edges));
        Ok(name)
    }
}
