//! The proof for patterns and trees. Steps say of arrays of states what runs must satisfy: where they move, that each
//! state is left as often as it is entered, and that it is reached. A proof of its own refutes that, without automata.

use super::builder::{Builder, Refuter, step};
use super::{Lines, Made};
use crate::budget::Budget;
use crate::check::{Automaton, Guard, Rule, Step, is_in, passes};
use crate::engine::{Engine, Verdict};
use crate::lower::Lowering;
use crate::term::{Map, Op, OrderedMap, OrderedSet, SortId, SortKind, TermId, Terms};
use crate::tuning::{MOST_PROVED_CUTS, MOST_PROVED_STATES};

fn tree_of(t: &Terms, term: TermId) -> Option<TermId> {
    match (t.op(term), t.args(term)) {
        (Op::TreeSize | Op::TreeSum | Op::TreeCount, &[.., tree])
        | (Op::TreeIn(_), &[tree, ..]) => Some(tree),
        _ => None,
    }
}

/// The terms that runs give a value, if there are some and no binder reaches into any.
pub fn automata_in(t: &Terms, formulas: &[TermId]) -> Option<Vec<TermId>> {
    let mut terms = t.post_order(formulas, |_| true);
    terms.retain(|&own| t.op(own) == Op::InRe || tree_of(t, own).is_some());
    (!terms.is_empty() && terms.iter().all(|&own| t.is_closed(own))).then_some(terms)
}

pub fn from_runs(
    t: &mut Terms,
    (assertions, terms): (&[TermId], Vec<TermId>),
    mut engine: Box<dyn Engine>,
    refuter: &mut Refuter,
    budget: &Budget,
) -> Made<Lines> {
    let mut builder = Builder::new(t, assertions, Lowering::default(), &[], refuter);
    builder.give(|_, _| true)?;
    let mut known = builder.context.given.clone();
    let (mut trees, mut words) =
        (OrderedMap::<_, Vec<_>>::default(), OrderedMap::<_, Vec<_>>::default());
    for &term in &terms {
        match (tree_of(builder.t, term), builder.t.args(term)) {
            (Some(tree), _) => trees.entry(tree).or_default().push(term),
            (_, args) => words.entry([args[0], args[1]]).or_default().push(term),
        }
    }
    for (tree, at) in trees {
        known.push(builder.nodes(tree, at)?);
    }
    let cuts = cuts(builder.t, assertions);
    for (range, atoms) in words {
        Reading {
            builder: &mut builder,
            engine: &mut *engine,
            budget,
            range,
            runs: Vec::new(),
            known: &mut known,
        }
        .state(&atoms, &cuts)?;
    }
    let t = &mut *builder.t;
    let names = Vec::from_iter(terms.iter().map(|&own| t.fresh_input("value", t.sort(own))));
    let pairs = Map::from_iter(terms.iter().copied().zip(names.iter().copied()));
    let plain = |&own: &TermId| t.rewrite(own, Terms::make, |_, part| pairs.get(&part).copied());
    let assumed = Vec::from_iter(known.iter().map(plain));
    automata_in(t, &assumed).is_none().then_some(()).ok_or("automata")?;
    let never = builder.refute(&names, &assumed)?;
    builder.instance(never, terms)?;
    builder.finish(&mut *engine, budget, false)
}

/// The indices that the assertions read, or end a range at.
fn cuts(t: &Terms, assertions: &[TermId]) -> Vec<TermId> {
    let mut cuts = OrderedSet::default();
    for part in t.post_order(assertions, |_| true) {
        match (t.op(part), t.args(part)) {
            (Op::InRe, &[lo, hi, _]) | (Op::ArraySum | Op::ArrayCount, &[_, lo, hi]) => {
                cuts.extend([lo, hi])
            }
            (Op::Select | Op::VecGet, &[_, at]) | (Op::Member, &[at, _]) => cuts.extend([at]),
            _ => {}
        }
    }
    cuts.retain(|&own| t.is_closed(own) && t.sort(own) == SortId::INT);
    cuts.into_iter().take(MOST_PROVED_CUTS).collect()
}

impl Builder<'_, '_> {
    fn table(&mut self, cell: SortId) -> TermId {
        let sort = self.t.intern_sort(SortKind::Array(SortId::INT, cell));
        self.t.fresh_input("table", sort)
    }

    fn nodes(&mut self, tree: TermId, at: Vec<TermId>) -> Made {
        let SortKind::Tree(label) = self.t.kind(self.t.sort(tree)) else {
            return Err("trees".into());
        };
        let set = self.t.intern_sort(SortKind::Set(SortId::INT));
        let mut witnesses =
            vec![self.t.fresh_input("nodes", set), self.t.fresh_input("root", SortId::INT)];
        witnesses.extend([label].into_iter().chain([SortId::INT; 5]).map(|cell| self.table(cell)));
        self.add(Step { at, witnesses, ..step(Rule::Nodes, tree) })
    }

    /// The states of a pattern's run, and what is shown of them.
    pub(super) fn run(&mut self, atom: TermId) -> Made<(TermId, TermId)> {
        let states = self.table(SortId::INT);
        Ok((states, self.add(Step { witnesses: vec![states], ..step(Rule::Run, atom) })?))
    }
}

/// The patterns that read one range.
struct Reading<'b, 'a, 'r> {
    builder: &'b mut Builder<'a, 'r>,
    engine: &'b mut dyn Engine,
    budget: &'b Budget,
    range: [TermId; 2],
    /// For each, its array of states and the universal about its moves.
    runs: Vec<(TermId, TermId)>,
    known: &'b mut Vec<TermId>,
}

/// The moves of several automata at once, each from a state under a guard to a state; and those states.
type Product = (Vec<(usize, Guard, usize)>, OrderedSet<Vec<usize>>);

fn product(
    automata: &[Automaton],
    mut can_hold: impl FnMut(&Guard) -> Made<bool>,
) -> Made<Product> {
    let (mut moves, mut states, mut next) =
        (Vec::new(), OrderedSet::from_iter([vec![0; automata.len()]]), 0);
    while let Some(tuple) = states.get_index(next).cloned() {
        let mut ways = vec![(Guard::new(), Vec::new())];
        for (automaton, state) in automata.iter().zip(tuple) {
            let pairs = ways
                .iter()
                .flat_map(|way| automaton.moves[state].iter().map(move |own| (way, own)));
            let agree = pairs.filter(|(way, own)| {
                own.0.iter().all(|&(letter, truth)| !way.0.contains(&(letter, !truth)))
            });
            ways = agree
                .map(|(way, own)| ([&way.0[..], &own.0].concat(), [&way.1[..], &[own.1]].concat()))
                .collect();
        }
        for (guard, targets) in ways {
            if can_hold(&guard)? {
                moves.push((next, guard, states.insert_full(targets).0));
            }
        }
        (states.len() <= MOST_PROVED_STATES).then_some(()).ok_or("automata")?;
        next += 1;
    }
    Ok((moves, states))
}

/// The sets of states that a run can stay in: each state with a loop, and each strongly connected part.
fn loops((moves, states): &Product) -> OrderedSet<Vec<usize>> {
    let reached = Vec::from_iter((0..states.len()).map(|start| {
        let (mut reached, mut stack) = (OrderedSet::default(), vec![start]);
        while let Some(state) = stack.pop() {
            let targets = moves.iter().filter(|own| own.0 == state).map(|own| own.2);
            stack.extend(targets.filter(|&own| reached.insert(own)));
        }
        reached
    }));
    let part = |a: usize| {
        Vec::from_iter(
            (0..states.len()).filter(|&b| reached[a].contains(&b) && reached[b].contains(&a)),
        )
    };
    let singles = moves.iter().filter(|own| own.0 == own.2).map(|own| vec![own.0]);
    (0..states.len())
        .map(part)
        .chain(singles)
        .filter(|own| !own.is_empty() && !own.contains(&0))
        .collect()
}

impl Reading<'_, '_, '_> {
    fn state(&mut self, atoms: &[TermId], cuts: &[TermId]) -> Made<()> {
        let (mut automata, [lo, hi]) = (Vec::new(), self.range);
        for &atom in atoms {
            let (states, shown) = self.builder.run(atom)?;
            let t = &*self.builder.t;
            automata.push(Automaton::of(t, t.args(atom)[2])?);
            self.known.extend(&t.args(shown)[..2]);
            self.runs.push((states, t.args(shown)[2]));
        }
        for &cut in cuts {
            let moves = self.moves_at(cut)?;
            self.known.extend(moves);
        }
        let product = product(&automata, |guard| self.can_hold(guard))?;
        let i = self.builder.t.fresh_variable(SortId::INT);
        let is_at = Vec::from_iter(product.1.iter().map(|tuple| {
            let t = &mut *self.builder.t;
            let each = Vec::from_iter(
                self.runs.iter().zip(tuple).map(|(run, &own)| is_in(t, run.0, i, own)),
            );
            t.and(&each)
        }));
        let is_reached = self.builder.t.or(&is_at);
        let (shown, _) = self.stays(i, is_reached)?;
        let always_reached = self.builder.t.args(shown)[2];
        self.known.push(always_reached);
        for states in loops(&product) {
            let inside = self.builder.t.or(&Vec::from_iter(states.iter().map(|&own| is_at[own])));
            let outside = self.builder.t.not(inside);
            let (shown, moves) = self.stays(i, outside)?;
            self.known.extend(moves.into_iter().chain([shown]));
        }
        for (state, &is_there) in is_at.iter().enumerate() {
            let (t, mut ways) = (&mut *self.builder.t, Vec::new());
            for (from, guard, _) in product.0.iter().filter(|own| own.2 == state) {
                let parts = [passes(t, guard, i), vec![is_at[*from]]].concat();
                ways.push(t.and(&parts));
            }
            let arrives = t.or(&ways);
            let [before, after] = [is_there, arrives].map(|test| {
                let one = t.indicator(test);
                t.lambda(&[i], one)
            });
            for &end in OrderedSet::<&TermId>::from_iter(cuts.iter().chain([&hi]))
                .into_iter()
                .filter(|&&own| own != lo)
            {
                let (shown, odd) =
                    self.builder.law("telescope", vec![before, after, lo, end], &[SortId::INT])?;
                self.moves_at(odd[0])?;
                self.builder.instance(always_reached, odd)?;
                let t = &mut *self.builder.t;
                let (within, balance) = ([t.le(lo, end), t.le(end, hi)], t.args(shown)[2]);
                let within = t.and(&within);
                self.known.push(t.implies(within, balance));
            }
        }
        Ok(())
    }

    /// The checker's automata have moves that no cell can make, and each state costs totals.
    fn can_hold(&mut self, guard: &Guard) -> Made<bool> {
        let Builder { t, context, .. } = &mut *self.builder;
        let index = t.fresh_input("index", SortId::INT);
        let literals = passes(t, guard, index);
        self.engine.push()?;
        for formula in context.unfolder.with_facts(t, &literals) {
            self.engine.assert(t, formula)?;
        }
        let verdict = self.engine.check(t, &[], None, self.budget)?;
        self.engine.pop()?;
        Ok(verdict != Verdict::Unsat)
    }

    fn moves_at(&mut self, index: TermId) -> Made<Vec<TermId>> {
        let instance = |run: &(TermId, TermId)| {
            let shown = self.builder.instance(run.1, vec![index])?;
            Ok(self.builder.t.args(shown)[1])
        };
        self.runs.iter().map(instance).collect()
    }

    /// A formula holds throughout unless a move ends that. Gives those moves too.
    fn stays(&mut self, i: TermId, formula: TermId) -> Made<(TermId, Vec<TermId>)> {
        let at = vec![self.builder.t.lambda(&[i], formula), self.range[0], self.range[1]];
        let (shown, last) = self.builder.law("range-induction", at, &[SortId::INT])?;
        Ok((shown, self.moves_at(last[0])?))
    }
}
