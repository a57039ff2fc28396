//! Traversal and substitution. Input may nest to any depth, so a walk either keeps its own stack or
//! recurses through `deep`.

use super::{Map, Op, Set, SortId, TermId, Terms};
use crate::budget::spend;

/// Runs one level of a recursion, on a new stack segment from the heap when the current one is low.
pub fn deep<R>(level: impl FnOnce() -> R) -> R {
    spend(8);
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}

/// Builds a term from an operator, arguments and a sort; it may simplify.
pub type Rebuild = fn(&mut Terms, Op, &[TermId], SortId) -> TermId;

impl Terms {
    /// Each subterm of `roots` that `enter` accepts, once, arguments first. What `enter` refuses is
    /// not descended into.
    pub fn post_order(
        &self,
        roots: &[TermId],
        mut enter: impl FnMut(TermId) -> bool,
    ) -> Vec<TermId> {
        let (mut order, mut seen) = (Vec::new(), Set::default());
        let mut stack: Vec<(TermId, bool)> =
            roots.iter().rev().map(|&root| (root, false)).collect();
        while let Some((term, expanded)) = stack.pop() {
            spend(2);
            if expanded {
                order.push(term);
            } else if seen.insert(term) && enter(term) {
                stack.push((term, true));
                stack.extend(self.args(term).iter().rev().map(|&arg| (arg, false)));
            }
        }
        order
    }

    /// Every subterm of `roots`, arguments first. It sweeps the store, which beats `post_order` on a
    /// whole input.
    pub fn subterms(&self, roots: &[TermId]) -> Vec<TermId> {
        let mut reached: Vec<Option<TermId>> =
            vec![None; roots.iter().max().map_or(0, |last| last.index() + 1)];
        spend(reached.len() / 4);
        roots.iter().for_each(|&root| reached[root.index()] = Some(root));
        for index in (0..reached.len()).rev() {
            if let Some(term) = reached[index] {
                self.args(term).iter().for_each(|&arg| reached[arg.index()] = Some(arg));
            }
        }
        reached.into_iter().flatten().collect()
    }

    /// Rebuilds a term from the leaves up, with what `change` gives for each rebuilt part. Binders are
    /// entered with new variables, so they capture nothing that `change` looks for or puts in.
    pub fn rewrite(
        &mut self,
        term: TermId,
        rebuild: Rebuild,
        mut change: impl FnMut(&mut Terms, TermId) -> Option<TermId>,
    ) -> TermId {
        self.rewrite_part(term, rebuild, &mut change, &mut Map::default())
    }

    fn rewrite_part(
        &mut self,
        term: TermId,
        rebuild: Rebuild,
        change: &mut dyn FnMut(&mut Terms, TermId) -> Option<TermId>,
        done: &mut Map<TermId, TermId>,
    ) -> TermId {
        if let Some(&result) = done.get(&term) {
            return result;
        }
        let (op, sort, mut args) = (self.op(term), self.sort(term), self.args(term).to_vec());
        let built = if let ([bound @ .., body], true) = (&mut args[..], op.binds()) {
            let opening: Vec<(TermId, TermId)> =
                bound.iter().map(|&old| (old, self.fresh_variable(self.sort(old)))).collect();
            let opened = self.substitute(*body, &opening);
            let changed = deep(|| self.rewrite_part(opened, rebuild, change, done));
            let mut closing = Vec::new();
            for (variable, (old, new)) in bound.iter_mut().zip(opening) {
                match self.free(changed).contains(&old) {
                    true => *variable = new,
                    false => closing.push((new, old)),
                }
            }
            *body = self.substitute(changed, &closing);
            self.make(op, &args, sort)
        } else {
            for arg in &mut args {
                *arg = deep(|| self.rewrite_part(*arg, rebuild, change, done));
            }
            rebuild(self, op, &args, sort)
        };
        let result = change(self, built).unwrap_or(built);
        done.insert(term, result);
        result
    }

    /// Replaces free variables, all at once and without capture.
    pub fn substitute(&mut self, term: TermId, pairs: &[(TermId, TermId)]) -> TermId {
        self.substitute_with(term, pairs, Terms::make)
    }

    pub fn substitute_with(
        &mut self,
        term: TermId,
        pairs: &[(TermId, TermId)],
        rebuild: Rebuild,
    ) -> TermId {
        let pairs: Map<TermId, TermId> =
            pairs.iter().copied().filter(|(from, to)| from != to).collect();
        self.replace(term, &pairs, &mut Map::default(), rebuild)
    }

    fn replace(
        &mut self,
        term: TermId,
        pairs: &Map<TermId, TermId>,
        done: &mut Map<TermId, TermId>,
        rebuild: Rebuild,
    ) -> TermId {
        if !self.free(term).iter().any(|variable| pairs.contains_key(variable)) {
            return term;
        }
        if let Some(&result) = pairs.get(&term).or_else(|| done.get(&term)) {
            return result;
        }
        let (op, mut args) = (self.op(term), self.args(term).to_vec());
        match &mut args[..] {
            [bound @ .., body] if op.binds() => {
                let reaching = |&variable: &TermId| Some((variable, *pairs.get(&variable)?));
                let mut inner: Map<TermId, TermId> =
                    self.free(term).iter().filter_map(reaching).collect();
                for variable in bound {
                    if inner.values().any(|&value| self.free(value).contains(variable)) {
                        let renamed = self.fresh_variable(self.sort(*variable));
                        inner.insert(std::mem::replace(variable, renamed), renamed);
                    }
                }
                *body = deep(|| self.replace(*body, &inner, &mut Map::default(), rebuild));
            }
            args => {
                for arg in args {
                    *arg = deep(|| self.replace(*arg, pairs, done, rebuild));
                }
            }
        }
        let result = rebuild(self, op, &args, self.sort(term));
        done.insert(term, result);
        result
    }
}
