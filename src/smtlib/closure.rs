//! Z3's `((_ transitive-closure R) x y)`: a relation that is declared, with its axioms, where it is first used.
//! Each pair in it has a next node and a distance that falls toward an edge, so only the closure meets them.

use super::elaborate::Elaborator;
use super::error::{Error, Result};
use super::names::Binding;
use super::sexp::Sexp;
use crate::term::{Op, SortId, SortKind, SymbolId, TermId};

impl<'a> Elaborator<'_, 'a> {
    pub(super) fn transitive_closure(
        &mut self,
        name: &str,
        relation: Sexp<'a>,
        args: &[TermId],
    ) -> Result<TermId> {
        self.count(name, args, 2)?;
        let edge = relation.symbol()?;
        let sort = self.node_sort(edge, args[0])?;
        if self.local(edge).is_some() {
            return Err(relation.blame(Error::unsupported("the closure of a bound name")));
        }
        // No script can write a name with a bar.
        let (key, args) = (format!("{name}|{edge}"), self.fit(name, &[sort, sort], args)?);
        let known = self.names.meanings(&key).find_map(|binding| match binding {
            Binding::Implicit(own) if self.terms.symbol(own).parameters[0] == sort => Some(own),
            _ => None,
        });
        let closure = match known {
            Some(closure) => closure,
            None if self.is_for_value => {
                return self.reaches(edge, sort, args[0], args[1]).map_err(|e| relation.blame(e));
            }
            None => {
                let closure = self.declare_closure(edge, sort).map_err(|e| relation.blame(e))?;
                self.names.bind(&key, Binding::Implicit(closure));
                closure
            }
        };
        Ok(self.terms.app(closure, &args))
    }

    /// The sort that the relation joins. A path between two integers may lead through reals.
    fn node_sort(&mut self, edge: &str, start: TermId) -> Result<SortId> {
        let joined = |binding| {
            let (mut sorts, mut result) = self.rank(binding);
            while let SortKind::Array(index, cell) = self.terms.kind(result) {
                sorts.push(index);
                result = cell;
            }
            (sorts.len() == 2 && sorts[0] == sorts[1]).then(|| sorts[0])
        };
        let mut sorts = Vec::from_iter(self.names.meanings(edge).filter_map(joined));
        let own = self.terms.sort(start);
        sorts.retain(|&sort| self.terms.coerce(start, sort).is_some());
        self.element(sorts.first().copied().filter(|_| !sorts.contains(&own)).unwrap_or(own))
    }

    fn edge(&mut self, edge: &str, pair: [TermId; 2]) -> Result<TermId> {
        let holds = self.apply_name(edge, &pair, None)?;
        self.refuse_rule_variables(holds, "the relation of a closure")?;
        self.coerce(holds, SortId::BOOL)
    }

    /// The closure with no symbol of its own: `to` is in each set that holds the successors of `from` and of its members.
    fn reaches(&mut self, edge: &str, sort: SortId, from: TermId, to: TermId) -> Result<TermId> {
        let sets = self.terms.intern_sort(SortKind::Array(sort, SortId::BOOL));
        let [x, y, set] = [sort, sort, sets].map(|sort| self.terms.fresh_variable(sort));
        let step = self.edge(edge, [x, y])?;
        let mut test = |op, args: &[TermId]| self.terms.make(op, args, SortId::BOOL);
        let [has_x, has_y, has_end] = [x, y, to].map(|node| test(Op::Select, &[set, node]));
        let is_start = test(Op::Eq, &[x, from]);
        let is_reached = test(Op::Or, &[is_start, has_x]);
        let leads_on = test(Op::And, &[is_reached, step]);
        let follows = test(Op::Implies, &[leads_on, has_y]);
        let is_closed = test(Op::Forall, &[x, y, follows]);
        let claim = test(Op::Implies, &[is_closed, has_end]);
        Ok(test(Op::Forall, &[set, claim]))
    }

    fn declare_closure(&mut self, edge: &str, sort: SortId) -> Result<SymbolId> {
        let [closure, next, distance] =
            [("closure", SortId::BOOL), ("next", sort), ("distance", SortId::INT)].map(
                |(role, result)| {
                    self.terms.input_function(&format!("{role}!{edge}"), &[sort; 2], result)
                },
            );
        let [x, y, z] = [(); 3].map(|()| self.terms.fresh_variable(sort));
        let via = self.terms.app(next, &[x, y]);
        let edges = [self.edge(edge, [x, y])?, self.edge(edge, [x, via])?];
        let terms = &mut *self.terms;
        let [xy, yz, xz, rest] =
            [[x, y], [y, z], [x, z], [via, y]].map(|pair| terms.app(closure, &pair));
        let [far, near] = [[x, y], [via, y]].map(|pair| terms.app(distance, &pair));
        let mut test = |op, args: &[TermId]| terms.make(op, args, SortId::BOOL);
        let goes_on =
            [edges[1], rest, test(Op::Le, &[TermId::ZERO, near]), test(Op::Lt, &[near, far])];
        let (goes_on, both) = (test(Op::And, &goes_on), test(Op::And, &[xy, yz]));
        let has_path = test(Op::Or, &[edges[0], goes_on]);
        for (mut parts, rule) in [
            (vec![x, y], [edges[0], xy]),
            (vec![x, y, z], [both, xz]),
            (vec![x, y], [xy, has_path]),
        ] {
            parts.push(test(Op::Implies, &rule));
            self.names.axioms.push(test(Op::Forall, &parts));
        }
        Ok(closure)
    }
}
