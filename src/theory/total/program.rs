//! The constraints and summands at one anonymous point, as a straight-line program over its unknown
//! cells. Running it is far cheaper than asking the engine.

use smallvec::SmallVec;

use super::super::candidate::{apply, number};
use crate::model::Value;
use crate::term::{Int, Map, Op, TermId, Terms};

pub struct Node {
    pub term: TermId,
    pub args: SmallVec<[usize; 3]>,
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
        let mut nodes: Vec<Node> =
            unknowns.iter().map(|&term| Node { term, args: SmallVec::new() }).collect();
        for term in
            t.post_order(&[constraints, summands].concat(), |term| !places.contains_key(&term))
        {
            nodes.push(Node { term, args: t.args(term).iter().map(|arg| places[arg]).collect() });
            places.insert(term, nodes.len() - 1);
        }
        let place_all = |roots: &[TermId]| roots.iter().map(|root| places[root]).collect();
        Program {
            nodes,
            unknowns: unknowns.len(),
            constraints: place_all(constraints),
            summands: place_all(summands),
        }
    }

    /// The value of every node.
    pub fn run(&self, t: &Terms, cells: &[Value]) -> Vec<Value> {
        let mut values = Vec::with_capacity(self.nodes.len());
        values.extend_from_slice(cells);
        for node in &self.nodes[self.unknowns..] {
            let holds = |&arg: &usize| matches!(values[arg], Value::Bool(true));
            values.push(match (t.op(node.term), &node.args[..]) {
                (Op::And, args) => Value::Bool(args.iter().all(holds)),
                (Op::Or, args) => Value::Bool(args.iter().any(holds)),
                (Op::Not, [arg]) => Value::Bool(!holds(arg)),
                (Op::Ite, [condition, yes, no]) => {
                    values[*if holds(condition) { yes } else { no }].clone()
                }
                (_, args) => apply(
                    t,
                    node.term,
                    &args.iter().map(|&arg| values[arg].clone()).collect::<SmallVec<[Value; 3]>>(),
                ),
            });
        }
        values
    }

    /// The summands at a point that meets the constraints.
    pub fn vector(&self, t: &Terms, cells: &[Value]) -> Option<Vec<Int>> {
        let values = self.run(t, cells);
        let is_valid = self
            .constraints
            .iter()
            .all(|&constraint| matches!(values[constraint], Value::Bool(true)));
        is_valid.then(|| {
            self.summands.iter().map(|&summand| number(&values[summand]).clone()).collect()
        })
    }
}
