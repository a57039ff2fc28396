//! Small random interpretations, and the search among them for a model.

use std::rc::Rc;

use fastrand::Rng;

use crate::naive::{Array, Value, World, finite_values};
use crate::problem::Problem;
use crate::sexp::Sexp;

/// The search restarts so often, and changes one symbol so often after each start.
const RESTARTS: usize = 6;
const STEPS: usize = 60;

pub fn random_value(sort: &Sexp, size: Option<usize>, rng: &mut Rng) -> Value {
    if let Some(values) = finite_values(sort, size) {
        return rng.choice(values).unwrap();
    }
    let (kind, parts) = sort.parts();
    let part = |place: usize, rng: &mut Rng| random_value(&parts[place], size, rng);
    let small = |rng: &mut Rng| rng.choice([-2, -1, 0, 0, 0, 1, 1, 1, 2, 2, 3, 4, 5]).unwrap();
    let few = 0..rng.choice([0, 1, 1, 2, 2, 3, 4, 6]).unwrap();
    match kind {
        "Int" => Value::Int(small(rng)),
        "Real" => Value::Real(format!("{}/2", small(rng)).parse().unwrap()),
        "U" => Value::Element(rng.usize(..4)),
        "String" => Value::data(rng.choice(["\"\"", "\"a\"", "\"b\"", "\"c\""]).unwrap(), &[]),
        "Option" if rng.u8(..3) == 0 => Value::data("none", &[]),
        "Option" => Value::data("some", &[Value::Int(small(rng))]),
        "Tuple" => Value::data("tuple", &Vec::from_iter((0..parts.len()).map(|at| part(at, rng)))),
        "Nullable" if rng.u8(..3) == 0 => Value::data("nullable.null", &[]),
        "Nullable" => Value::data("nullable.some", &[part(0, rng)]),
        "Wrap" => Value::data("wrap", &[random_value(&Sexp::atom("U"), size, rng)]),
        "Box" => {
            let content = random_value(&Sexp::read("(Set Int)"), size, rng);
            Value::data("box", &[content, Value::Int(small(rng))])
        }
        "ExtInt" => rng
            .choice([Value::Bottom, Value::Top])
            .filter(|_| rng.bool())
            .unwrap_or(Value::Int(small(rng))),
        // Sets that nearly fill a finite sort are where its size matters.
        "Set" if rng.u8(..4) == 0 && finite_values(&parts[0], size).is_some() => Value::set(
            finite_values(&parts[0], size).into_iter().flatten().filter(|_| rng.u8(..12) > 0),
        ),
        "Set" => Value::set(few.map(|_| part(0, rng))),
        "Bag" => Value::bag(few.map(|_| (part(0, rng), rng.i128(1..=2)))),
        "Vec" => {
            let (fst, end) = (rng.i128(-1..=1), small(rng));
            Value::Vec { fst, end, cells: (fst..end).map(|_| part(0, rng)).collect() }
        }
        "Seq" => {
            Value::Vec { fst: 0, end: few.end as i128, cells: few.map(|_| part(0, rng)).collect() }
        }
        "List" => few.fold(Value::data("nil", &[]), |rest, _| {
            Value::data("cons", &[Value::Int(small(rng)), rest])
        }),
        "Tree" => random_tree(few.end, &mut |rng| part(0, rng), rng),
        "Array" => {
            // Only an array that is zero nearly everywhere has a sum.
            let zero = parts[1].name() == "Int" && rng.bool();
            let background = if zero { Value::Int(0) } else { part(1, rng) };
            let mut array = Array::constant(&parts[0], size, &background);
            if let Some([negative, _]) = &mut array.rest
                && parts[0].name() == "Int"
                && rng.u8(..6) == 0
            {
                *negative = part(1, rng);
            }
            few.for_each(|_| array.set(part(0, rng), part(1, rng)));
            Value::Array(array.into())
        }
        _ => panic!("no values of the sort {sort}"),
    }
}

fn random_tree(nodes: usize, label: &mut dyn FnMut(&mut Rng) -> Value, rng: &mut Rng) -> Value {
    if nodes == 0 {
        return Value::data("tree.empty", &[]);
    }
    let on_left = rng.usize(..nodes);
    let fields = [
        label(rng),
        random_tree(on_left, label, rng),
        random_tree(nodes - 1 - on_left, label, rng),
    ];
    Value::data("tree.node", &fields)
}

/// A value like another: equal values, permutations and sorted copies are rare by chance, and are
/// what many formulas are about.
fn relative(value: &Value, rng: &mut Rng) -> Value {
    let rearrange = |cells: &mut [Value], rng: &mut Rng| match rng.u8(..3) {
        0 => cells.sort(),
        1 => rng.shuffle(cells),
        _ => {}
    };
    match value {
        Value::Vec { fst, end, cells } => {
            let mut cells = cells.to_vec();
            rearrange(&mut cells, rng);
            Value::Vec { fst: *fst, end: *end, cells: cells.into() }
        }
        Value::Array(array) if matches!(array.cells.keys().next(), Some(Value::Int(_))) => {
            let window = (rng.i128(-1..=1)..rng.i128(2..=5)).map(Value::Int);
            let mut cells: Vec<Value> = window.clone().flat_map(|key| array.get(&key)).collect();
            rearrange(&mut cells, rng);
            let mut array = Array::clone(array);
            window.zip(cells).for_each(|(key, cell)| array.set(key, cell));
            Value::Array(array.into())
        }
        _ => value.clone(),
    }
}

impl Problem {
    /// The definitions of the problem, and nothing for its declared symbols yet.
    pub fn bare_world(&self, size: Option<usize>, rng: &mut Rng) -> World {
        let sorts = [&Sexp::atom("Int"), &self.element_sort];
        let [loose_integers, loose_elements] =
            sorts.map(|sort| (0..3).map(|_| random_value(sort, size, rng)).collect());
        let (values, definitions) = Default::default();
        let mut world = World {
            values,
            definitions,
            size,
            loose_integers,
            loose_elements,
            universe: Value::set([]),
            is_universe_given: false,
        };
        for command in &self.commands {
            world.define(command);
        }
        world
    }

    pub fn random_world(&self, rng: &mut Rng) -> World {
        let size = rng.choice([None, None, None, Some(1), Some(2), Some(3)]).unwrap();
        let mut world = self.bare_world(size, rng);
        world.values.insert("K".into(), Value::Int(1));
        for (name, sort) in self.symbols() {
            world.values.insert(name, random_value(&sort, size, rng));
        }
        let symbols: Vec<(Rc<str>, Sexp)> = self.symbols().collect();
        for (name, sort) in &symbols {
            let twins: Vec<_> = symbols.iter().filter(|twin| twin.1 == *sort).collect();
            if let Some(twin) = rng.choice(twins).filter(|_| !sort.items().is_empty() && rng.bool())
            {
                world.values.insert(name.clone(), relative(&world.values[&twin.0], rng));
            }
        }
        self.choose_universe(&mut world, rng);
        world
    }

    fn choose_universe(&self, world: &mut World, rng: &mut Rng) {
        let sort = self.set_sort();
        let mut sets =
            vec![if rng.bool() { Value::set([]) } else { random_value(&sort, world.size, rng) }];
        sets.extend(self.symbols().filter(|s| s.1 == sort).map(|s| world.values[&s.0].clone()));
        world.universe =
            Value::set(sets.iter().flat_map(|set| set.counts().unwrap().keys().cloned()));
    }

    /// A model, by changing one symbol at a time as long as no fewer assertions hold.
    pub fn search(&self, rng: &mut Rng) -> Option<World> {
        let symbols: Vec<(Rc<str>, Sexp)> = self.symbols().collect();
        let failures = |world: &World, most: usize| {
            self.assertions
                .iter()
                .filter(|formula| !world.satisfies(formula))
                .take(most + 1)
                .count()
        };
        for _ in 0..RESTARTS {
            let mut world = self.random_world(rng);
            let mut failing = failures(&world, self.assertions.len());
            for _ in 0..STEPS {
                let Some((name, sort)) = rng.choice(&symbols).filter(|_| failing > 0) else {
                    break;
                };
                let twin = rng.choice(&symbols).filter(|twin| twin.1 == *sort && twin.0 != *name);
                let value = match twin {
                    Some(twin) => relative(&world.values[&twin.0], rng),
                    None => random_value(sort, world.size, rng),
                };
                let mut changed = world.clone();
                changed.values.insert(name.clone(), value);
                self.choose_universe(&mut changed, rng);
                let now = failures(&changed, failing);
                if now <= failing {
                    (world, failing) = (changed, now);
                }
            }
            if failing == 0 {
                return Some(world);
            }
        }
        None
    }
}
