//! How often a run takes each transition. The counts balance at each state and are connected, and the
//! points that each guard reads are a total, which ties the run to sums and counts.

use crate::lower::{Role, Total};
use crate::rules::abstraction::Abstraction;
use crate::rules::basis::Basis;
use crate::rules::lemma::Lemma;
use crate::rules::parts::Sum;
use crate::term::{Int, OrderedMap, OrderedSet, SortId, TermId, Terms};

/// The state of the empty tree. A word is a tree that only grows left.
pub const LEAF: usize = 0;

#[derive(Clone, Copy, Debug)]
pub struct Transition {
    pub state: usize,
    pub children: [usize; 2],
    /// The position of its guard among the flow's.
    pub class: usize,
    pub count: TermId,
}

/// The transitions taken within one stretch of a word, or in one tree.
#[derive(Debug)]
pub struct Flow {
    /// Under which the rest holds.
    pub(super) premise: TermId,
    /// For each state, that the run starts in it, and that the word ends in it.
    pub(super) starts: Vec<TermId>,
    pub(super) ends: Vec<TermId>,
    transitions: Vec<Transition>,
    /// The points that it reads, and how many they are.
    inside: TermId,
    size: TermId,
    /// A cell that tells by which guard a point is read. Pricing needs to know no more of the run.
    class: TermId,
    /// Each guard, with the summand that is 1 at the points read by it.
    guards: OrderedMap<TermId, TermId>,
}

impl Flow {
    /// A flow over the points that satisfy `inside`, without states yet.
    pub(super) fn new(
        t: &mut Terms,
        facts: &mut Abstraction,
        inside: TermId,
        size: TermId,
    ) -> Flow {
        let (x, names) = (t.variable(SortId::INT, &[]), &mut facts.lowering.names);
        let class = names.fresh(t, ("class", Role::State), &[SortId::INT], SortId::INT);
        let (transitions, guards, starts, ends) = Default::default();
        Flow {
            premise: TermId::TRUE,
            starts,
            ends,
            transitions,
            inside,
            size,
            class: t.app(class, &[x]),
            guards,
        }
    }

    pub(super) fn add(&mut self, t: &mut Terms, state: usize, children: [usize; 2], guard: TermId) {
        let class = self.guards.get_index_of(&guard).unwrap_or(self.guards.len());
        self.guards.entry(guard).or_insert_with(|| {
            let number = t.int(class);
            let parts = [self.inside, t.eq(self.class, number), guard];
            let read = t.and(&parts);
            t.indicator(read)
        });
        self.transitions.push(Transition {
            state,
            children,
            class,
            count: t.fresh_constant("taken", SortId::INT),
        });
    }

    pub fn premise(&self) -> TermId {
        self.premise
    }

    pub fn starts(&self) -> &[TermId] {
        &self.starts
    }

    pub fn ends(&self) -> &[TermId] {
        &self.ends
    }

    pub fn transitions(&self) -> &[Transition] {
        &self.transitions
    }

    /// For each class, the summand that is 1 at its points.
    pub fn classes(&self) -> impl Iterator<Item = TermId> {
        self.guards.values().copied()
    }

    /// How many points each guard reads.
    pub fn sums(&self, t: &mut Terms) -> Vec<Sum> {
        let x = t.variable(SortId::INT, &[]);
        let sum = |(class, summand): (usize, TermId)| {
            let own = self.transitions.iter().filter(|transition| transition.class == class);
            let value = t.combination(own.map(|transition| (Int::ONE, transition.count)));
            Sum(Total { value, finite: TermId::TRUE, x, summand })
        };
        self.classes().enumerate().map(sum).collect()
    }

    /// A transition is taken at each point, and each state is left as often as it is entered.
    pub fn balance(&self, t: &mut Terms) -> Lemma {
        let counts: Vec<TermId> =
            self.transitions.iter().map(|transition| transition.count).collect();
        let mut claims: Vec<TermId> =
            counts.iter().map(|&count| t.le(TermId::ZERO, count)).collect();
        let all = t.sum(&counts);
        claims.push(t.eq(all, self.size));
        let ends = self.ends.iter().zip(&self.starts);
        let mut balances: Vec<Vec<(Int, TermId)>> = ends
            .map(|(&end, &start)| {
                vec![(Int::ONE, t.indicator(end)), (Int::NEG_ONE, t.indicator(start))]
            })
            .collect();
        for transition in &self.transitions {
            balances[transition.state].push((Int::ONE, transition.count));
            transition
                .children
                .iter()
                .for_each(|&child| balances[child].push((Int::NEG_ONE, transition.count)));
        }
        for balance in balances.into_iter().skip(LEAF + 1) {
            let balance = t.combination(balance);
            claims.push(t.eq(balance, TermId::ZERO));
        }
        Lemma::new(Basis::Flow, self.premise, t.and(&claims))
    }

    /// Using one of these states takes a start there, or a transition into them from elsewhere.
    pub fn connectivity(&self, t: &mut Terms, states: &OrderedSet<usize>) -> Lemma {
        let (mut inside, mut ways_in) = (Vec::new(), Vec::new());
        for transition in &self.transitions {
            let used = t.lt(TermId::ZERO, transition.count);
            if states.contains(&transition.state) {
                inside.push(used);
            } else if transition.children.iter().any(|child| states.contains(child)) {
                ways_in.push(used);
            }
        }
        ways_in.extend(states.iter().filter_map(|&state| self.starts.get(state)));
        let conditions = [self.premise, t.or(&inside)];
        Lemma::new(Basis::Connectivity, t.and(&conditions), t.or(&ways_in))
    }
}
