//! Looks for a derivation of `false` among ever deeper ones. All of one depth are one formula, in which each
//! state is a term over the state before, and the sketch picks one.

use super::calls::Calls;
use super::sketch::{Sketch, close};
use crate::budget::Reason;
use crate::clauses::{Atom, Clause, System};
use crate::engine::{Engine, Mode, Verdict};
use crate::solver::query::Workshop;
use crate::term::{Map, Op, OrderedMap, SortId, TermId, Terms, deep};
use crate::tuning::{CLASSES_IN_SKETCH, LATEST_SAMPLED, SAMPLED_DEPTHS};

/// A place in a derivation. Those of one chain and depth exclude each other, and so can share their constants.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    /// Chain 0 leads to the goal, and is exactly so deep. Each call starts another, which may be shorter.
    chain: usize,
    depth: usize,
    /// Of the calls that start here.
    nesting: usize,
}

/// A clause at some place, while its body is being unrolled.
struct Way {
    clause: usize,
    is_taken: TermId,
    place: Place,
    values: Map<TermId, TermId>,
    /// The shared constants that it has taken.
    constants: Vec<TermId>,
    /// A node for each atom of the body.
    premises: Vec<usize>,
}

struct Node {
    holds: TermId,
    arguments: Vec<TermId>,
    /// The first that is taken counts.
    ways: Vec<Way>,
}

/// Terms of a clause, each with the value that it must have.
type Equations = Vec<(TermId, TermId)>;
type Given = Vec<Option<TermId>>;

struct Tree<'a> {
    t: &'a mut Terms,
    system: &'a System,
    calls: Calls,
    nodes: Vec<Node>,
    known: Map<(Option<usize>, Given, Place), Option<usize>>,
    chains: usize,
    constants: Map<(usize, usize, SortId, usize), TermId>,
}

/// The value of the first case that is taken, or else of the last.
fn first_of(t: &mut Terms, cases: impl DoubleEndedIterator<Item = (TermId, TermId)>) -> TermId {
    let chosen =
        cases.rev().reduce(|later, (is_taken, value)| (is_taken, t.ite(is_taken, value, later.1)));
    chosen.map_or(TermId::FALSE, |(_, value)| value)
}

impl<'a> Tree<'a> {
    fn new(t: &'a mut Terms, system: &'a System) -> Tree<'a> {
        let (nodes, known, chains, constants) = Default::default();
        Tree { t, system, calls: Calls::of(system), nodes, known, chains, constants }
    }

    fn value(&mut self, way: &mut Way, term: TermId) -> TermId {
        let mut pairs = Vec::new();
        for x in self.t.free(term).to_vec() {
            let (t, Place { chain, depth, .. }) = (&mut *self.t, way.place);
            if !way.values.contains_key(&x) {
                let mut shared = (0..).map(|number| {
                    let key = (chain, depth, t.sort(x), number);
                    *self.constants.entry(key).or_insert_with(|| t.fresh_input("x", key.2))
                });
                let unused = shared.find(|own| way.constants.iter().all(|used| used != own));
                way.constants.extend(unused);
                way.values.extend(unused.map(|constant| (x, constant)));
            }
            pairs.push((x, way.values[&x]));
        }
        self.t.substitute_with(term, &pairs, crate::clauses::rebuild)
    }

    fn unify(&mut self, way: &mut Way, term: TermId, value: TermId, equations: &mut Equations) {
        match self.t.op(term) {
            Op::Var(_) if !way.values.contains_key(&term) => _ = way.values.insert(term, value),
            _ => equations.push((term, value)),
        }
    }

    fn node(&mut self, predicate: Option<usize>, given: Given, place: Place) -> Option<usize> {
        let key = (predicate, given, place);
        if let Some(&known) = self.known.get(&key) {
            return known;
        }
        let node = deep(|| self.build(predicate, &key.1, place)).map(|node| {
            self.nodes.push(node);
            self.nodes.len() - 1
        });
        self.known.insert(key, node);
        node
    }

    fn build(&mut self, predicate: Option<usize>, given: &Given, place: Place) -> Option<Node> {
        let system = self.system;
        let mut ways: Vec<(Way, Equations)> = Vec::new();
        for (number, clause) in system.clauses.iter().enumerate() {
            let fits = if clause.body.is_empty() {
                place.depth == 0 || place.chain > 0
            } else {
                place.depth > 0
            };
            if fits && clause.head.as_ref().map(|head| head.predicate) == predicate {
                let place =
                    Place { depth: if clause.body.is_empty() { 0 } else { place.depth }, ..place };
                let (is_taken, premises) =
                    (self.t.fresh_input("way", SortId::BOOL), vec![0; clause.body.len()]);
                let (values, constants, mut equations) = Default::default();
                let mut way = Way { clause: number, is_taken, place, values, constants, premises };
                for (&own, value) in clause.head.iter().flat_map(|head| &head.arguments).zip(given)
                {
                    value
                        .iter()
                        .for_each(|&value| self.unify(&mut way, own, value, &mut equations));
                }
                ways.push((way, equations));
            }
        }
        let choices = Vec::from_iter(ways.iter().map(|(way, _)| way.is_taken));
        let is_call = given.iter().any(Option::is_some);
        for slot in 0.. {
            let mut groups =
                OrderedMap::<(usize, Vec<bool>), Vec<(usize, usize, Given)>>::default();
            for (number, (way, _)) in ways.iter_mut().enumerate() {
                let body = &system.clauses[way.clause].body;
                let Some(&at) = self.calls.order(self.t, body).get(slot) else { continue };
                let given = self.given_to(way, &body[at], is_call || slot > 0);
                let key = (body[at].predicate, given.iter().map(Option::is_some).collect());
                groups.entry(key).or_default().push((number, at, given));
            }
            if groups.is_empty() {
                break;
            }
            self.chains += 1;
            let below = match slot {
                0 => Place { depth: place.depth - 1, ..place },
                _ => Place { chain: self.chains, depth: place.nesting, nesting: place.nesting / 2 },
            };
            let mut dead = Vec::new();
            for ((called, mask), members) in groups {
                let merged = Vec::from_iter((0..mask.len()).map(|at| {
                    let cases =
                        members.iter().filter_map(|own| Some((ways[own.0].0.is_taken, own.2[at]?)));
                    mask[at].then(|| first_of(self.t, cases))
                }));
                let child = self.node(Some(called), merged, below);
                for (number, at, _) in members {
                    let ((way, equations), Some(child)) = (&mut ways[number], child) else {
                        dead.push(number);
                        continue;
                    };
                    way.premises[at] = child;
                    let results = system.clauses[way.clause].body[at]
                        .arguments
                        .iter()
                        .zip(self.nodes[child].arguments.clone());
                    for ((&own, value), _) in results.zip(&mask).filter(|(_, is_given)| !**is_given)
                    {
                        self.unify(way, own, value, equations);
                    }
                }
            }
            let mut numbers = 0..;
            ways.retain(|_| numbers.next().is_some_and(|number| !dead.contains(&number)));
        }
        self.join(ways, choices)
    }

    /// The arguments that a call is given. It gives back the others.
    fn given_to(&mut self, way: &mut Way, atom: &Atom, is_call: bool) -> Given {
        let given = |&argument: &TermId| {
            let is_known =
                !matches!(self.t.op(argument), Op::Var(_)) || way.values.contains_key(&argument);
            let is_collection = self.t.index_and_cell(self.t.sort(argument)).is_some();
            (is_known && (is_call || is_collection)).then(|| self.value(way, argument))
        };
        atom.arguments.iter().map(given).collect()
    }

    fn join(&mut self, ways: Vec<(Way, Equations)>, mut choices: Vec<TermId>) -> Option<Node> {
        let (system, mut kept, mut results) = (self.system, Vec::new(), Vec::<Vec<TermId>>::new());
        for (mut way, equations) in ways {
            let clause = &system.clauses[way.clause];
            let mut parts = Vec::from_iter(way.premises.iter().map(|&node| self.nodes[node].holds));
            parts.extend(clause.constraints.iter().map(|&own| self.value(&mut way, own)));
            for (term, value) in equations {
                let own = self.value(&mut way, term);
                parts.push(self.t.eq(own, value));
            }
            let mut result = vec![self.t.and(&parts)];
            if result[0] != TermId::FALSE {
                let arguments = clause.head.iter().flat_map(|head| &head.arguments);
                result.extend(arguments.map(|&own| self.value(&mut way, own)));
                results.push(result);
                kept.push(way);
            }
        }
        // A way that has gone may still select what a call is given.
        choices.retain(|&choice| kept.iter().all(|way| way.is_taken != choice));
        let mut parts = Vec::from_iter(choices.into_iter().map(|gone| self.t.not(gone)));
        parts.push(kept.last()?.is_taken);
        let mut arguments = Vec::from_iter((0..results[0].len()).map(|at| {
            first_of(
                self.t,
                kept.iter().zip(&results).map(|(way, result)| (way.is_taken, result[at])),
            )
        }));
        parts.push(arguments.remove(0));
        Some(Node { holds: self.t.and(&parts), arguments, ways: kept })
    }
}

/// Clauses without a body, each for the states of a predicate some steps after it is first reached.
pub fn early_states(t: &mut Terms, system: &System, predicate: usize) -> Vec<Clause> {
    let mut tree = Tree::new(t, system);
    let given = vec![None; system.predicates[predicate].parameters.len()];
    let mut at = |depth: usize| {
        let node =
            tree.node(Some(predicate), given.clone(), Place { chain: 0, depth, nesting: 0 })?;
        let Node { holds, arguments, .. } = &tree.nodes[node];
        let head = Some(Atom { predicate, arguments: arguments.clone() });
        Some(Clause { constraints: vec![*holds], head, ..Clause::default() })
    };
    let Some(first) = (0..=LATEST_SAMPLED).find(|&depth| at(depth).is_some()) else {
        return Vec::new();
    };
    SAMPLED_DEPTHS.iter().filter_map(|more| at(first + more)).collect()
}

#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// Of the chain to the goal.
    pub depth: usize,
    /// The depth of its calls.
    pub nesting: usize,
    /// How many elements of a declared sort may be used, if not any number.
    pub world: Option<usize>,
}

/// All derivations of one depth, in an engine.
pub struct Unrolling {
    engine: Box<dyn Engine>,
    nodes: Vec<Node>,
}

pub enum Picked {
    /// Clauses of the system, root first.
    Tree(Vec<usize>),
    Undecided,
    Nothing,
}

impl Unrolling {
    /// `None` if no derivation has that shape.
    pub fn new(
        shop: &mut Workshop,
        system: &System,
        Shape { depth, nesting, world }: Shape,
    ) -> Result<Option<Unrolling>, Reason> {
        let mut tree = Tree::new(shop.t, system);
        let Some(root) = tree.node(None, Vec::new(), Place { chain: 0, depth, nesting }) else {
            return Ok(None);
        };
        let (nodes, mut sketch) = (tree.nodes, Sketch::of_small_values(2 + depth + nesting, world));
        let holds = sketch.ground(shop.t, nodes[root].holds);
        let mut engine = shop.engines.open(Mode::Ground)?;
        for formula in close(shop.t, &mut sketch, &[holds], &[], CLASSES_IN_SKETCH) {
            engine.assert(shop.t, formula)?;
        }
        Ok(Some(Unrolling { engine, nodes }))
    }

    /// No tree is picked twice.
    pub fn pick(&mut self, shop: &mut Workshop, effort: u32) -> Result<Picked, Reason> {
        match self.engine.check(shop.t, &[], Some(effort), shop.budget)? {
            Verdict::Sat => {}
            Verdict::Unsat => return Ok(Picked::Nothing),
            Verdict::Unknown(_) => return Ok(Picked::Undecided),
        }
        let (mut tree, mut otherwise, mut stack) =
            (Vec::new(), Vec::new(), vec![self.nodes.len() - 1]);
        while let Some(node) = stack.pop() {
            for way in &self.nodes[node].ways {
                if self.engine.values(shop.t, &[way.is_taken])?[0].as_bool() == Some(true) {
                    otherwise.push(shop.t.not(way.is_taken));
                    tree.push(way.clause);
                    stack.extend(way.premises.iter().rev());
                    break;
                }
                otherwise.push(way.is_taken);
            }
        }
        let another = shop.t.or(&otherwise);
        self.engine.assert(shop.t, another)?;
        Ok(Picked::Tree(tree))
    }
}
