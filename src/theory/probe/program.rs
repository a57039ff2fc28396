//! The constraints and summands at one anonymous point, as a straight-line program over its unknown
//! cells. Running it is far cheaper than asking the engine.

use smallvec::SmallVec;

use crate::term::{Int, Map, Op, TermId, Terms};
use crate::theory::sample::{Sample, apply, number};

/// A form over the summands, and a bound that it must not pass.
pub type Limit<'a> = (&'a [Int], &'a Int);

pub struct Node {
    pub term: TermId,
    pub args: SmallVec<[usize; 3]>,
    pub readers: SmallVec<[usize; 3]>,
    pub is_constraint: bool,
    /// The positions of the summands that it is.
    pub summands: SmallVec<[usize; 1]>,
}

/// Nodes come arguments first, and the unknowns before all others.
pub struct Program {
    pub nodes: Vec<Node>,
    pub unknowns: usize,
    pub constraints: Vec<usize>,
    pub summands: Vec<usize>,
}

impl Program {
    pub fn compile(
        t: &Terms,
        unknowns: &[TermId],
        constraints: &[TermId],
        summands: &[TermId],
    ) -> Program {
        let mut places: Map<TermId, usize> = unknowns.iter().copied().zip(0..).collect();
        let node = |term: TermId| Node {
            term,
            args: SmallVec::new(),
            readers: SmallVec::new(),
            is_constraint: false,
            summands: SmallVec::new(),
        };
        let mut nodes: Vec<Node> = unknowns.iter().copied().map(node).collect();
        for term in
            t.post_order(&[constraints, summands].concat(), |term| !places.contains_key(&term))
        {
            let (place, args): (usize, SmallVec<[usize; 3]>) =
                (nodes.len(), t.args(term).iter().map(|arg| places[arg]).collect());
            args.iter().for_each(|&arg| nodes[arg].readers.push(place));
            nodes.push(Node { args, ..node(term) });
            places.insert(term, place);
        }
        let [constraints, summands]: [Vec<usize>; 2] =
            [constraints, summands].map(|roots| roots.iter().map(|root| places[root]).collect());
        constraints.iter().for_each(|&place| nodes[place].is_constraint = true);
        summands
            .iter()
            .enumerate()
            .for_each(|(position, &place)| nodes[place].summands.push(position));
        Program { nodes, unknowns: unknowns.len(), constraints, summands }
    }

    /// The value of every node.
    pub fn run(&self, t: &Terms, cells: &[Sample]) -> Vec<Sample> {
        let mut values = Vec::with_capacity(self.nodes.len());
        values.extend_from_slice(cells);
        for node in self.unknowns..self.nodes.len() {
            values.push(self.step(t, node, &values));
        }
        values
    }

    /// The value of a node, given those before it.
    pub fn step(&self, t: &Terms, node: usize, values: &[Sample]) -> Sample {
        let (node, holds) =
            (&self.nodes[node], |&arg: &usize| matches!(values[arg], Sample::Bool(true)));
        match (t.op(node.term), &node.args[..]) {
            (Op::And, args) => Sample::Bool(args.iter().all(holds)),
            (Op::Or, args) => Sample::Bool(args.iter().any(holds)),
            (Op::Not, [arg]) => Sample::Bool(!holds(arg)),
            (Op::Ite, [condition, yes, no]) => {
                values[*if holds(condition) { yes } else { no }].clone()
            }
            (Op::Eq, &[a, b]) => Sample::Bool(values[a] == values[b]),
            (Op::Le, &[a, b]) if matches!(values[a], Sample::Int(_)) => {
                Sample::Bool(number(&values[a]) <= number(&values[b]))
            }
            (_, args) => apply(
                t,
                node.term,
                &args.iter().map(|&arg| values[arg].clone()).collect::<SmallVec<[Sample; 3]>>(),
            ),
        }
    }

    /// The summands at a point that meets the constraints.
    pub fn vector(&self, t: &Terms, cells: &[Sample]) -> Option<Vec<Int>> {
        let values = self.run(t, cells);
        let is_valid = self
            .constraints
            .iter()
            .all(|&constraint| matches!(values[constraint], Sample::Bool(true)));
        is_valid.then(|| {
            self.summands.iter().map(|&summand| number(&values[summand]).clone()).collect()
        })
    }
}
