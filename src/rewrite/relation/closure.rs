//! Transitive closures. That of rows that are written out is written out too. Any other is a new
//! relation with axioms that the closure meets, but that do not rule out a cycle that supports itself.

use super::rows::Row;
use super::tidy::{columns, open_value, tuple};
use super::{Rewrite, Rewriter, element_of};
use crate::term::{Op, SortId, TermId};
use crate::tuning::{MOST_COMPARED, MOST_EDGES_CLOSED};

/// A transitive relation.
#[derive(Clone, Copy)]
enum Invariant {
    Closure(TermId),
    /// The second is a member of the set if the first is.
    Stays(TermId),
    Order(Op),
}

impl Rewriter<'_> {
    fn ends(&mut self, pair: TermId) -> [TermId; 2] {
        let ends = columns(self.t, pair);
        [ends[0], ends[1]]
    }

    fn related(&mut self, from: TermId, to: TermId, relation: TermId) -> Rewrite {
        let pair = tuple(self.t, &[from, to]);
        self.member(pair, relation)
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
        // A path is an edge, or has a first and a last one with nothing or a path between them.
        let paths = self.every_row(name, &mut |this, pair| {
            let [from, to] = this.ends(pair);
            let [(second, own), (last_but_one, more)] =
                [from, to].map(|end| open_value(this.t, this.t.sort(end)));
            let between =
                [this.equal(second, last_but_one)?, this.related(second, last_but_one, name)?];
            let steps = [
                this.related(from, second, edges)?,
                this.related(last_but_one, to, edges)?,
                this.t.or(&between),
            ];
            let (steps, variables) = (this.t.and(&steps), [own, more].concat());
            let longer = match variables.is_empty() {
                true => steps,
                false => this.t.make(Op::Exists, &[variables, vec![steps]].concat(), SortId::BOOL),
            };
            let ways = [this.member(pair, edges)?, longer];
            Ok(this.t.or(&ways))
        })?;
        for axiom in [self.is_closed_cover(name, edges)?, paths] {
            self.add_fact(axiom)?;
        }
        self.closures.push((name, edges));
        Ok(name)
    }

    /// For some transitive relations, and their converses: if one holds of each edge, it holds of each
    /// path. `collections` are those that the problem names.
    pub(super) fn inductions(&mut self, collections: &[TermId]) -> Rewrite<Vec<TermId>> {
        let (mut closures, mut lemmas) = (self.closures.clone(), Vec::new());
        closures.retain(|&(name, _)| self.t.is_closed(name));
        closures.truncate(MOST_COMPARED);
        for &(name, edges) in &closures {
            let t = &*self.t;
            let Some(&[node, _]) = element_of(t, name).and_then(|pair| t.columns(pair)) else {
                continue;
            };
            let holds_nodes = |&&set: &&TermId| {
                element_of(t, set).is_some_and(|x| x == node || t.columns(x) == Some(&[node]))
            };
            let sets = collections.iter().filter(holds_nodes).take(MOST_COMPARED);
            let others =
                closures.iter().filter(|other| other.0 != name && t.sort(other.0) == t.sort(name));
            let orders =
                [Op::Le, Op::Lt].into_iter().filter(|_| matches!(node, SortId::INT | SortId::REAL));
            let invariants: Vec<Invariant> = (sets.map(|&set| Invariant::Stays(set)))
                .chain(others.map(|other| Invariant::Closure(other.0)))
                .chain(orders.map(Invariant::Order))
                .collect();
            for (invariant, first) in invariants.into_iter().flat_map(|each| [(each, 0), (each, 1)])
            {
                let mut holds = |this: &mut Self, pair| {
                    let ends = this.ends(pair);
                    this.keeps(invariant, ends[first], ends[1 - first])
                };
                let (on_edges, on_paths) =
                    (self.every_row(edges, &mut holds)?, self.every_row(name, &mut holds)?);
                lemmas.push(self.t.implies(on_edges, on_paths));
            }
        }
        Ok(lemmas)
    }

    fn keeps(&mut self, invariant: Invariant, from: TermId, to: TermId) -> Rewrite {
        match invariant {
            Invariant::Closure(name) => self.related(from, to, name),
            Invariant::Order(op) => Ok(self.t.simplify(op, &[from, to], SortId::BOOL)),
            Invariant::Stays(set) => {
                let is_row = element_of(self.t, set) != Some(self.t.sort(from));
                let [from, to] =
                    [from, to].map(|end| if is_row { tuple(self.t, &[end]) } else { end });
                let (before, after) = (self.member(from, set)?, self.member(to, set)?);
                Ok(self.t.implies(before, after))
            }
        }
    }

    /// That `cover` is transitive and includes `edges`, and so includes their closure.
    pub(super) fn is_closed_cover(&mut self, cover: TermId, edges: TermId) -> Rewrite {
        let is_transitive = self.every_row(cover, &mut |this, first| {
            this.every_row(cover, &mut |this, second| {
                let ([from, middle], [again, to]) = (this.ends(first), this.ends(second));
                let (meet, joined) = (this.equal(middle, again)?, this.related(from, to, cover)?);
                Ok(this.t.implies(meet, joined))
            })
        })?;
        let covers = self.every_row(edges, &mut |this, edge| this.member(edge, cover))?;
        Ok(self.t.and(&[covers, is_transitive]))
    }
}
