//! Trees. One that constructors build is measured by recursion. Any other is a sparse set of nodes with
//! a label each, so its measures are totals; the theory of runs gives those nodes a shape.

use super::Lowering;
use super::names::Key;
use crate::term::{Int, Op, OrderedSet, SortId, SortKind, SymbolId, TermId, Terms, deep};

/// A tree language with its guards, as lambdas over a label.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Language {
    pub index: u32,
    pub guards: Vec<TermId>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Measure {
    /// The sum of a lambda over the labels. The lambda of an image has a free variable.
    Sum(TermId),
    In(Language),
}

#[derive(Clone, Debug)]
pub struct OpaqueTree {
    /// Both are functions of a node's number.
    pub present: SymbolId,
    pub label: SymbolId,
    pub size: TermId,
    pub languages: OrderedSet<Language>,
}

impl Terms {
    pub fn empty_tree(&mut self, sort: SortId) -> TermId {
        self.numeral(Int::ZERO, sort)
    }

    pub(super) fn label_sort(&self, tree: TermId) -> SortId {
        if let SortKind::Tree(label) = self.kind(self.sort(tree)) { label } else { SortId::INT }
    }
}

impl Lowering {
    /// `parts` are a label and two trees.
    pub(super) fn node(&mut self, t: &mut Terms, parts: &[TermId]) -> TermId {
        let symbol = self.node_symbol(t, parts[1]);
        t.app(symbol, parts)
    }

    pub(super) fn node_symbol(&mut self, t: &mut Terms, tree: TermId) -> SymbolId {
        let (sort, label) = (t.sort(tree), t.label_sort(tree));
        self.names.symbol(t, Key::Node(sort), &[label, sort, sort], sort)
    }

    /// The label and children of a tree, as the arguments of the node that it is, if it is one.
    pub fn children(&mut self, t: &mut Terms, tree: TermId) -> Option<[TermId; 3]> {
        let node = self.node_symbol(t, tree);
        (t.op(tree) == Op::App(node)).then(|| [0, 1, 2].map(|position| t.args(tree)[position]))
    }

    pub(super) fn opaque_tree(&mut self, t: &mut Terms, tree: TermId) -> &mut OpaqueTree {
        if !self.trees.contains_key(&tree) {
            let (node, label) = (&[SortId::INT][..], t.label_sort(tree));
            let present = self.names.symbol(t, Key::Present(tree), node, SortId::BOOL);
            let any = t.variable(label, &[]);
            let label = self.names.symbol(t, Key::Entry(tree, 0), node, label);
            let z = t.variable(SortId::INT, &[]);
            let here = t.app(present, &[z]);
            let one = t.indicator(here);
            let size = self.total(t, z, None, one).value;
            let size = self.ground(t, size);
            self.trees.insert(
                tree,
                OpaqueTree { present, label, size, languages: OrderedSet::default() },
            );
            self.measures
                .edit(t.sort(tree), OrderedSet::default)
                .insert(Measure::Sum(t.lambda(&[any], TermId::ONE)));
        }
        self.trees.get_mut(&tree).expect("it was just added")
    }

    /// The value of a closed `TreeSum` or `TreeIn` of the kernel.
    pub(super) fn measure(&mut self, t: &mut Terms, op: Op, args: &[TermId]) -> TermId {
        let args: Vec<TermId> = args.iter().map(|&arg| self.ground(t, arg)).collect();
        let measure = match op {
            Op::TreeIn(index) => Measure::In(Language { index, guards: args[1..].to_vec() }),
            _ => Measure::Sum(args[1]),
        };
        self.measures.edit(t.sort(args[0]), OrderedSet::default).insert(measure.clone());
        self.measured(t, args[0], &measure)[0]
    }

    pub(super) fn tree_image(&mut self, t: &mut Terms, tree: TermId, y: TermId) -> TermId {
        let tree = self.at(t, tree, &[]);
        let label = t.variable(t.sort(y), &[y]);
        let hit = t.eq(label, y);
        let one = t.indicator(hit);
        let args = [tree, t.lambda(&[label], one)];
        if t.is_closed(tree) {
            self.measure(t, Op::TreeSum, &args)
        } else {
            t.make(Op::TreeSum, &args, SortId::INT)
        }
    }

    /// That two trees agree in all that the input asks about trees.
    pub fn measure_alike(&mut self, t: &mut Terms, a: TermId, b: TermId) -> TermId {
        let mut claims = Vec::new();
        for measure in self.measures.get(&t.sort(a)).cloned().unwrap_or_default() {
            for (of_a, of_b) in
                self.measured(t, a, &measure).into_iter().zip(self.measured(t, b, &measure))
            {
                let agree = t.eq(of_a, of_b);
                let element = t.free(agree).first().copied();
                claims.push(t.forall(element.as_slice(), agree));
            }
        }
        t.and(&claims)
    }

    pub(super) fn measured(
        &mut self,
        t: &mut Terms,
        tree: TermId,
        measure: &Measure,
    ) -> Vec<TermId> {
        match measure {
            Measure::Sum(lambda) => vec![self.fold(t, tree, *lambda)],
            Measure::In(language) => self.accepting_states(t, tree, language),
        }
    }

    pub(super) fn fold(&mut self, t: &mut Terms, tree: TermId, lambda: TermId) -> TermId {
        if let Some(&known) = self.folds.get(&(tree, lambda)) {
            return known;
        }
        let inner =
            |this: &mut Self, t: &mut Terms, part: TermId| deep(|| this.fold(t, part, lambda));
        let sum = if let Some([label, left, right]) = self.children(t, tree) {
            let parts = [t.beta(lambda, &[label]), inner(self, t, left), inner(self, t, right)];
            t.sum(&parts)
        } else if let (Op::Ite, &[condition, yes, no]) = (t.op(tree), t.args(tree)) {
            let (yes, no) = (inner(self, t, yes), inner(self, t, no));
            t.ite(condition, yes, no)
        } else if t.op(tree).is_literal() {
            TermId::ZERO
        } else {
            let &mut OpaqueTree { present, label, .. } = self.opaque_tree(t, tree);
            let z = t.variable(SortId::INT, &[]);
            let (here, label) = (t.app(present, &[z]), t.app(label, &[z]));
            let weight = t.beta(lambda, &[label]);
            let summand = t.when(here, weight);
            self.peel(t, (z, None, t.free(lambda).first().copied()), summand).value
        };
        self.folds.insert((tree, lambda), sum);
        sum
    }

    /// For each state of the language, whether it accepts the tree.
    pub fn accepting_states(
        &mut self,
        t: &mut Terms,
        tree: TermId,
        language: &Language,
    ) -> Vec<TermId> {
        let key = (tree, language.clone());
        if let Some(known) = self.acceptance.get(&key) {
            return known.clone();
        }
        let automaton = t.tree_language(language.index).clone();
        let inner = |this: &mut Self, t: &mut Terms, part: TermId| {
            deep(|| this.accepting_states(t, part, language))
        };
        let states: Vec<TermId> = if let Some([label, left, right]) = self.children(t, tree) {
            let (left, right) = (inner(self, t, left), inner(self, t, right));
            let mut states = vec![TermId::FALSE; left.len()];
            for (rule, &guard) in automaton.rules.iter().zip(&language.guards) {
                let applies = [t.beta(guard, &[label]), left[rule.left], right[rule.right]];
                let applies = t.and(&applies);
                states[rule.state] = t.or(&[states[rule.state], applies]);
            }
            states
        } else if let (Op::Ite, &[condition, yes, no]) = (t.op(tree), t.args(tree)) {
            let (yes, no) = (inner(self, t, yes), inner(self, t, no));
            yes.into_iter().zip(no).map(|(yes, no)| t.ite(condition, yes, no)).collect()
        } else if t.op(tree).is_literal() {
            automaton.accepts_empty.iter().map(|&accepts| TermId::of_bool(accepts)).collect()
        } else {
            self.opaque_tree(t, tree).languages.insert(language.clone());
            let form = t.make(
                Op::TreeIn(language.index),
                &[&[tree], &language.guards[..]].concat(),
                SortId::BOOL,
            );
            let state =
                |state: usize| self.names.constant(t, Key::Accepts(form, state), SortId::BOOL);
            (0..automaton.accepts_empty.len()).map(state).collect()
        };
        self.acceptance.insert(key, states.clone());
        states
    }
}
