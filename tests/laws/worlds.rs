//! The worlds in which a law is tried: all up to the largest scale that has few enough, and a sample
//! of the larger ones. They depend on its parameters alone.

use std::rc::Rc;

use fastrand::Rng;

use crate::naive::{Array, Value, World};
use crate::sexp::Sexp;
use crate::values::{SCALES, Scale};

/// The smallest scale is listed in full even if it exceeds its share, up to so many worlds.
const MOST_AT_SMALLEST_SCALE: usize = 5000;
/// For a law, shared among its choices of sorts.
const MOST_LISTED: usize = 4000;
const SAMPLED: usize = 1200;
const FEWEST_SAMPLED: usize = 60;

/// No array is an endless order, so these relations between integers are given by their text.
const RELATIONS: [&str; 4] = ["(< x y)", "(> x y)", "(<= x y)", "(= (+ x 1) y)"];

pub struct Worlds {
    pub listed: Vec<World>,
    /// How many scales the list covers.
    pub scales: usize,
    pub sampled: Vec<World>,
}

type Parameter<'p> = (Rc<str>, &'p Sexp);

impl Worlds {
    pub fn new(parameters: &Sexp, sharing: usize) -> Worlds {
        let pairs = parameters.items().iter().map(Sexp::parts);
        let parameters: Vec<Parameter> =
            pairs.map(|(name, sort)| (name.into(), &sort[0])).collect();
        let (mut listed, mut scales) = (Vec::new(), 0);
        for scale in &SCALES {
            let most = if scales == 0 { MOST_AT_SMALLEST_SCALE } else { MOST_LISTED / sharing };
            let Some(worlds) = list(&parameters, scale, most) else { break };
            (listed, scales) = (worlds, scales + 1);
        }
        let mut rng = Rng::with_seed(0);
        let larger = SCALES[scales..].iter().cycle().take(FEWEST_SAMPLED.max(SAMPLED / sharing));
        let sampled = larger.map(|scale| sample(&parameters, scale, &mut rng)).collect();
        Worlds { listed, scales, sampled }
    }

    pub fn into_each(self) -> impl Iterator<Item = World> {
        self.listed.into_iter().chain(self.sampled)
    }
}

fn empty_world() -> World {
    World {
        values: Default::default(),
        definitions: Default::default(),
        size: None,
        loose_integers: Vec::new(),
        loose_elements: Vec::new(),
        universe: Value::set([]),
        is_universe_given: false,
    }
}

fn list(parameters: &[Parameter], scale: &Scale, most: usize) -> Option<Vec<World>> {
    let (mut columns, mut count) = (Vec::new(), 1);
    for (_, sort) in parameters {
        let values = scale.all(sort, most / count)?;
        count = Some(count * values.len()).filter(|&count| count <= most)?;
        columns.push(values);
    }
    let world = |mut number: usize| {
        let mut world = empty_world();
        for ((name, _), values) in parameters.iter().zip(&columns) {
            world.values.insert(name.clone(), values[number % values.len()].clone());
            number /= values.len();
        }
        world
    };
    Some((0..count).map(world).collect())
}

/// The same value, or one with two neighbouring cells swapped: either is rare by chance.
fn relative(value: &Value, rng: &mut Rng) -> Value {
    if let Value::Vec { fst, end, cells } = value
        && let [first, second, others @ ..] = &cells[..]
        && rng.bool()
    {
        let cells = [second, first].into_iter().chain(others).cloned().collect();
        return Value::Vec { fst: *fst, end: *end, cells };
    }
    let (Value::Array(array), at) = (value, rng.i128(-1..=1)) else { return value.clone() };
    let keys = [at, at + 1].map(Value::Int);
    let mut swapped = Array::clone(array);
    if array.cells.keys().any(|key| keys.contains(key)) && rng.u8(..4) > 0 {
        for (to, from) in keys.iter().zip(keys.iter().rev()) {
            swapped.set(to.clone(), array.get(from).unwrap());
        }
    }
    Value::Array(swapped.into())
}

/// Pairs of places of one sort: the first two collections, and the bounds that follow each.
fn twins(parameters: &[Parameter]) -> Vec<(usize, usize)> {
    let are_alike = |&(a, b): &(usize, usize)| parameters[a].1 == parameters[b].1;
    let pairs = (0..parameters.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
    let first = pairs.filter(are_alike).find(|pair| !parameters[pair.0].1.items().is_empty());
    first.iter().flat_map(|&(a, b)| (a..b).zip(b..parameters.len())).take_while(are_alike).collect()
}

fn sample(parameters: &[Parameter], scale: &Scale, rng: &mut Rng) -> World {
    let mut world = empty_world();
    for (name, sort) in parameters {
        world.values.insert(name.clone(), scale.one(sort, &mut |count| rng.usize(..count)));
    }
    if rng.u8(..3) == 0 {
        for (a, b) in twins(parameters) {
            let value = relative(&world.values[&parameters[a].0], rng);
            world.values.insert(parameters[b].0.clone(), value);
        }
    }
    for (name, sort) in parameters {
        // By chance a relation is dense. This one is most of a cycle.
        if sort.to_string() == "(Set (Tuple Int Int))" && rng.bool() {
            let edges = [[-1, 0], [0, 1], [1, -1]].into_iter().filter(|_| rng.u8(..4) > 0);
            let pairs = edges.map(|ends| Value::data("tuple", &ends.map(Value::Int)));
            world.values.insert(name.clone(), Value::set(pairs));
        }
        if sort.to_string() == "(Array Int (Array Int Bool))" && rng.u8(..4) == 0 {
            let definition = ["((x Int) (y Int))", rng.choice(RELATIONS).unwrap()];
            world.values.remove(name);
            world.definitions.insert(name.clone(), definition.map(Sexp::read).into());
        }
    }
    world
}
