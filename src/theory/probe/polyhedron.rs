//! From any point to an extreme one. Fixing the cases that a point takes leaves a polyhedron on which
//! the summands are linear. Its best vertex, or the ray along which the cost falls for ever, is a
//! generator that will not be outdone by a neighbour, so pricing does not creep.

use super::program::{Limit, Program};
use super::simplex::{Optimum, Simplex, dot, primitive};
use crate::budget::{Budget, Reason};
use crate::term::{Int, Map, Op, OrderedMap, Rational, Set, SortId, Terms, deep};
use crate::theory::sample::{Sample, number};

/// How a term changes with the unknowns, and with the quotients of divisions, by their nodes.
type Slope = OrderedMap<usize, Int>;

pub struct Extreme {
    pub cells: Vec<Sample>,
    /// A direction in which the cells can move, and how the summands change along it.
    pub ray: Option<(Vec<Int>, Vec<Int>)>,
}

struct Cases<'a> {
    t: &'a Terms,
    program: &'a Program,
    values: Vec<Sample>,
    slopes: Map<usize, Slope>,
    justified: Set<usize>,
    /// Each slope with the least and greatest change that it may have.
    limits: Vec<(Slope, Option<Int>, Option<Int>)>,
}

fn add_to(sum: &mut Slope, factor: &Int, other: &Slope) {
    other.iter().for_each(|(&node, rate)| *sum.entry(node).or_default() += factor * rate);
}

/// Moves a point so as to minimise `cost·e` within some limits.
pub fn extreme(
    t: &Terms,
    program: &Program,
    cells: Vec<Sample>,
    cost: &[Int],
    caps: &[Limit],
    budget: &Budget,
) -> Result<Extreme, Reason> {
    let values = program.run(t, &cells);
    let mut cases = Cases {
        t,
        program,
        values,
        slopes: Map::default(),
        justified: Set::default(),
        limits: Vec::new(),
    };
    program.constraints.iter().for_each(|&constraint| cases.justify(constraint));
    let summands: Vec<Slope> =
        program.summands.iter().map(|&summand| cases.slope(summand)).collect();
    let combined = |form: &[Int]| {
        let mut sum = Slope::default();
        form.iter().zip(&summands).for_each(|(factor, summand)| add_to(&mut sum, factor, summand));
        sum
    };
    for &(form, cap) in caps {
        let now: Int = form
            .iter()
            .zip(&program.summands)
            .map(|(factor, &node)| factor * number(&cases.values[node]))
            .sum();
        cases.limits.push((combined(form), None, Some(cap - now)));
    }
    let objective = combined(cost);
    if objective.values().all(Int::is_zero) {
        return Ok(Extreme { cells, ray: None });
    }
    let mut simplex =
        Simplex::new(cases.limits.iter().map(|(_, lower, upper)| (lower.clone(), upper.clone())));
    let mut columns: OrderedMap<usize, usize> = OrderedMap::default();
    for &node in objective.keys().chain(cases.limits.iter().flat_map(|(slope, ..)| slope.keys())) {
        columns.entry(node).or_insert_with(|| {
            let rate = |slope: &Slope| slope.get(&node).cloned().unwrap_or_default();
            simplex.add_column(
                false,
                [-rate(&objective)]
                    .into_iter()
                    .chain(cases.limits.iter().map(|(slope, ..)| rate(slope))),
            )
        });
    }
    let optimum = simplex.maximize(budget)?;
    let mut vertex = cells.clone();
    for (&node, &variable) in columns.iter().filter(|&(&node, _)| node < program.unknowns) {
        vertex[node] = Sample::Int(number(&cells[node]) + simplex.value(variable).trunc());
    }
    let is_exact = columns.values().all(|&variable| simplex.value(variable).is_int());
    let Optimum::Unbounded(column, up) = optimum else {
        let price =
            |cells: &[Sample]| program.vector(t, cells).map(|vector| (dot(cost, &vector), vector));
        let is_better = is_exact
            || price(&vertex).zip(price(&cells)).is_some_and(|((new, vector), (old, _))| {
                new < old && caps.iter().all(|&(form, cap)| dot(form, &vector) <= *cap)
            });
        return Ok(Extreme { cells: if is_better { vertex } else { cells }, ray: None });
    };
    let rates: Vec<Rational> =
        columns.values().map(|&variable| simplex.rate(variable, column, up)).collect();
    let direction: Map<usize, Int> = columns.keys().copied().zip(primitive(&rates)).collect();
    let along = |node: &usize| direction.get(node).cloned().unwrap_or_default();
    let change = summands
        .iter()
        .map(|slope| slope.iter().map(|(node, rate)| rate * along(node)).sum())
        .collect();
    let ray = Some(((0..program.unknowns).map(|node| along(&node)).collect(), change));
    Ok(Extreme { cells: if is_exact { vertex } else { cells }, ray })
}

impl Cases<'_> {
    fn holds(&self, node: usize) -> bool {
        self.values[node] == Sample::Bool(true)
    }

    fn limit(&mut self, slope: Slope, lower: Option<Int>, upper: Option<Int>) {
        if slope.values().any(|rate| !rate.is_zero()) {
            self.limits.push((slope, lower, upper));
        }
    }

    /// Adds the limits under which a node keeps its value.
    fn justify(&mut self, node: usize) {
        if self.justified.insert(node) {
            deep(|| self.justify_level(node));
        }
    }

    fn justify_level(&mut self, node: usize) {
        let (t, program) = (self.t, self.program);
        let (term, args) = (program.nodes[node].term, &program.nodes[node].args[..]);
        match (t.op(term), args) {
            _ if t.sort(term) == SortId::INT => {
                let slope = self.slope(node);
                self.limit(slope, Some(Int::ZERO), Some(Int::ZERO));
            }
            (op @ (Op::And | Op::Or), _) if self.holds(node) == (op == Op::Or) => {
                // The last part is the likeliest to be the general case rather than a special one.
                let decisive =
                    args.iter().rev().copied().find(|&arg| self.holds(arg) == self.holds(node));
                decisive.into_iter().for_each(|arg| self.justify(arg));
            }
            (Op::Ite, &[condition, yes, no]) => {
                self.justify(condition);
                self.justify(if self.holds(condition) { yes } else { no });
            }
            (op @ (Op::Eq | Op::Le), &[a, b]) if t.sort(program.nodes[a].term) == SortId::INT => {
                let mut slope = self.slope(a);
                add_to(&mut slope, &Int::NEG_ONE, &self.slope(b));
                let slack = number(&self.values[b]) - number(&self.values[a]);
                match (op, self.holds(node)) {
                    (Op::Eq, true) => self.limit(slope, Some(Int::ZERO), Some(Int::ZERO)),
                    (_, true) => self.limit(slope, None, Some(slack)),
                    _ if slack > Int::ZERO => self.limit(slope, None, Some(slack - 1)),
                    _ => self.limit(slope, Some(slack + 1), None),
                }
            }
            _ => args.iter().for_each(|&arg| self.justify(arg)),
        }
    }

    fn slope(&mut self, node: usize) -> Slope {
        if let Some(known) = self.slopes.get(&node) {
            return known.clone();
        }
        let slope = deep(|| self.slope_level(node));
        self.slopes.insert(node, slope.clone());
        slope
    }

    fn slope_level(&mut self, node: usize) -> Slope {
        let (t, program) = (self.t, self.program);
        let literal = |node: usize| t.as_int(program.nodes[node].term);
        let mut slope = Slope::default();
        match (t.op(program.nodes[node].term), &program.nodes[node].args[..]) {
            _ if node < program.unknowns => _ = slope.insert(node, Int::ONE),
            (Op::Add, args) => {
                args.iter().for_each(|&arg| add_to(&mut slope, &Int::ONE, &self.slope(arg)))
            }
            (Op::Mul, &[factor, other]) if let Some(factor) = literal(factor) => {
                add_to(&mut slope, factor, &self.slope(other))
            }
            (Op::Ite, &[condition, yes, no]) => {
                self.justify(condition);
                slope = self.slope(if self.holds(condition) { yes } else { no });
            }
            (op @ (Op::Div | Op::Mod), &[dividend, divisor])
                if let Some(divisor) = literal(divisor).filter(|d| **d > Int::ZERO) =>
            {
                let mut remainder = self.slope(dividend);
                remainder.insert(node, -divisor);
                let now = Int::from(dashu_int::ops::RemEuclid::rem_euclid(
                    number(&self.values[dividend]),
                    divisor,
                ));
                self.limit(remainder.clone(), Some(-&now), Some(divisor - 1 - now));
                slope =
                    if op == Op::Mod { remainder } else { Slope::from_iter([(node, Int::ONE)]) };
            }
            (_, args) => args.iter().for_each(|&arg| self.justify(arg)),
        }
        slope
    }
}
