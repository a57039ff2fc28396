//! The meaning of the language on small values, by plain loops. It reads S-expressions and shares
//! nothing with the solver. It is exact, or gives up.

mod automata;
pub mod binders;
mod collections;
mod internal;
mod relations;
mod scalars;
mod sequences;
mod value;

use std::collections::BTreeMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::rc::Rc;

pub use binders::finite_values;
pub use value::{Array, Value};

use crate::sexp::Sexp;

/// The term is too large, ill-sorted, or needs more than loops over small ranges.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Beyond;

pub type Evaluated<T> = Result<T, Beyond>;

/// The longest range that is looped over.
const MAX_RANGE: i128 = 200;
const MAX_CALL_DEPTH: usize = 60;
const MAX_STEPS: u32 = 300_000;

/// An interpretation.
#[derive(Clone, Debug)]
pub struct World {
    /// A function is an array.
    pub values: BTreeMap<Rc<str>, Value>,
    /// The parameters and body of each definition.
    pub definitions: BTreeMap<Rc<str>, (Sexp, Sexp)>,
    /// Of the declared sort; `None` if it is infinite.
    pub size: Option<usize>,
    /// What an unspecified integer may be, and an unspecified element. A hash of the arguments chooses.
    pub loose_integers: Vec<Value>,
    pub loose_elements: Vec<Value>,
    pub universe: Value,
    /// Whether it is that of a model under test, rather than one of many that would do.
    pub is_universe_given: bool,
}

impl World {
    pub fn define(&mut self, command: &Sexp) {
        if let ("define-funs-rec", [heads, bodies]) = command.parts() {
            for (head, body) in heads.items().iter().zip(bodies.items()) {
                let [Sexp::Atom(name), parameters, _] = head.items() else { continue };
                self.definitions.insert(name.clone(), (parameters.clone(), body.clone()));
            }
        }
        if let ("define-const", [Sexp::Atom(name), _, body]) = command.parts() {
            self.definitions.insert(name.clone(), (Sexp::List([].into()), body.clone()));
        }
        if let ("define-fun-rec", [Sexp::Atom(name), parameters, _, body]) = command.parts() {
            self.definitions.insert(name.clone(), (parameters.clone(), body.clone()));
        }
        if let ("define-fun" | "define-tree-language", [Sexp::Atom(name), parameters, .., body]) =
            command.parts()
        {
            self.definitions.insert(name.clone(), (parameters.clone(), body.clone()));
            if let Ok((value, false)) = self.evaluate(&Sexp::Atom(name.clone())) {
                self.values.insert(name.clone(), value);
            }
        }
    }

    /// The value of a term, and whether it rests on a choice that the language leaves to the model.
    pub fn evaluate(&self, term: &Sexp) -> Evaluated<(Value, bool)> {
        self.evaluate_within(term, None)
    }

    /// With a horizon it is not exact: where it would give up on a bound integer, it takes those up
    /// to that far from zero to stand for all.
    pub fn evaluate_within(&self, term: &Sexp, horizon: Option<i128>) -> Evaluated<(Value, bool)> {
        let mut naive =
            Naive { world: self, bound: Vec::new(), is_loose: false, steps: 0, depth: 0, horizon };
        naive.confirm_finiteness(term)?;
        naive.eval(term).map(|value| (value, naive.is_loose))
    }

    pub fn satisfies(&self, formula: &Sexp) -> bool {
        matches!(self.evaluate(formula), Ok((Value::Bool(true), _)))
    }
}

struct Naive<'w> {
    world: &'w World,
    /// `None` hides an outer variable of the same name.
    bound: Vec<(Sexp, Option<Value>)>,
    is_loose: bool,
    steps: u32,
    /// Of calls of definitions.
    depth: usize,
    horizon: Option<i128>,
}

fn range(low: i128, high: i128) -> Evaluated<impl Iterator<Item = Value> + Clone> {
    if high - low > MAX_RANGE { Err(Beyond) } else { Ok((low..high).map(Value::Int)) }
}

impl Naive<'_> {
    fn eval(&mut self, term: &Sexp) -> Evaluated<Value> {
        self.steps += 1;
        if self.steps > MAX_STEPS {
            return Err(Beyond);
        }
        let [head, args @ ..] = term.items() else { return self.atom(term) };
        match (head.name(), args) {
            ("ite", [test, then, otherwise]) => {
                let branch = if self.holds(test)? { then } else { otherwise };
                self.eval(branch)
            }
            (connective @ ("and" | "or" | "=>"), _) => {
                for (place, arg) in args.iter().enumerate() {
                    let decisive =
                        connective == "or" || (connective == "=>" && place + 1 == args.len());
                    if self.holds(arg)? == decisive {
                        return Ok(Value::Bool(connective != "and"));
                    }
                }
                Ok(Value::Bool(connective == "and"))
            }
            ("let", [bindings, body]) => {
                let values = bindings.items().iter().map(|binding| self.eval(&binding.items()[1]));
                let values = values.collect::<Evaluated<Vec<_>>>()?;
                self.with(bindings, &values, |this| this.eval(body))
            }
            ("forall", [variables, body]) => {
                self.always(variables.items(), body, true).map(Value::Bool)
            }
            ("exists", [variables, body]) => {
                self.always(variables.items(), body, false).map(|never| Value::Bool(!never))
            }
            ("lambda", [variables, body]) => self.tabulate(variables, body),
            ("set.comprehension", [variables, test, image]) => {
                self.comprehend(variables, test, image)
            }
            ("as", [name, _]) => self.atom(name),
            ("_", [bits, width]) => scalars::bit_vector_literal(bits.name(), width.name()),
            ("array.in_re", [low, high, language]) => {
                let (low, high) = (self.eval(low)?.int()?, self.eval(high)?.int()?);
                let word: Vec<Value> = range(low, high)?.collect();
                Ok(Value::Bool(self.ends(language, &word, 0)?.contains(&word.len())))
            }
            ("tree.in", [language, tree]) => {
                self.eval(tree).and_then(|tree| self.accepts(language, &tree))
            }
            ("int.star-contains", [predicate, target @ ..]) => self.in_star(predicate, target),
            (op, _) if op.starts_with('@') => self.internal(op, args),
            _ if head.parts().1.first().is_some_and(|kind| kind.name().ends_with(".aggr")) => {
                self.aggregate(head.parts().1, args)
            }
            (op, [function, rest @ ..]) if collections::takes_function(op) => {
                let rest = self.eval_all(rest)?;
                self.higher_order(op, function, &rest)
            }
            _ => self.eval_all(args).and_then(|args| self.apply(head, &args)),
        }
    }

    fn eval_all(&mut self, terms: &[Sexp]) -> Evaluated<Vec<Value>> {
        terms.iter().map(|term| self.eval(term)).collect()
    }

    fn holds(&mut self, formula: &Sexp) -> Evaluated<bool> {
        self.eval(formula)?.truth()
    }

    fn atom(&mut self, atom: &Sexp) -> Evaluated<Value> {
        if let Some((_, value)) = self.bound.iter().rfind(|binding| binding.0 == *atom) {
            return value.clone().ok_or(Beyond);
        }
        match (atom.name(), self.world.values.get(atom.name())) {
            (_, Some(value)) => Ok(value.clone()),
            ("set.universe", _) => Ok(self.universe()),
            (name, _) => match self.world.definitions.get(name) {
                Some((parameters, body)) if parameters.items().is_empty() => {
                    self.enter(|this| this.eval(body))
                }
                Some((parameters, body)) => self.enter(|this| this.tabulate(parameters, body)),
                None => scalars::literal(name),
            },
        }
    }

    fn universe(&mut self) -> Value {
        self.is_loose |= !self.world.is_universe_given;
        self.world.universe.clone()
    }

    fn loose(&mut self, candidates: &[Value], application: impl Hash) -> Value {
        self.is_loose = true;
        let hash = BuildHasherDefault::<DefaultHasher>::default()
            .hash_one((application, &self.world.loose_integers));
        candidates[hash as usize % candidates.len()].clone()
    }

    fn loose_integer(&mut self, application: impl Hash) -> Value {
        self.loose(&self.world.loose_integers, application)
    }

    /// `variables` is a list of pairs that each start with a name.
    fn with<T>(
        &mut self,
        variables: &Sexp,
        values: &[Value],
        work: impl FnOnce(&mut Self) -> Evaluated<T>,
    ) -> Evaluated<T> {
        let outer = self.bound.len();
        for (place, variable) in variables.items().iter().enumerate() {
            self.bound.push((
                variable.items().first().ok_or(Beyond)?.clone(),
                values.get(place).cloned(),
            ));
        }
        let result = work(self);
        self.bound.truncate(outer);
        result
    }

    /// Runs the body of a definition, which sees no bound variable of its caller and may not end.
    fn enter(&mut self, body: impl FnOnce(&mut Self) -> Evaluated<Value>) -> Evaluated<Value> {
        if self.depth == MAX_CALL_DEPTH {
            return Err(Beyond);
        }
        let outer = std::mem::take(&mut self.bound);
        self.depth += 1;
        let result = stacker::maybe_grow(256 << 10, 4 << 20, || body(self));
        (self.depth, self.bound) = (self.depth - 1, outer);
        result
    }

    /// Applies a `lambda`, a named function, an array, or a set as its predicate.
    fn call(&mut self, function: &Sexp, args: &[Value]) -> Evaluated<Value> {
        if let ("lambda", [variables, body]) = function.parts() {
            return self.with(variables, args, |this| this.eval(body));
        }
        if let Some((parameters, body)) = self.world.definitions.get(function.name())
            && !parameters.items().is_empty()
        {
            return self.enter(|this| this.with(parameters, args, |this| this.eval(body)));
        }
        args.iter().try_fold(self.eval(function)?, |function, arg| match function {
            Value::Bag(members) => Ok(Value::Bool(members.contains_key(arg))),
            array => array.array()?.get(arg),
        })
    }

    fn apply(&mut self, head: &Sexp, args: &[Value]) -> Evaluated<Value> {
        let (name, world) = (head.name(), self.world);
        match (head.parts(), args) {
            (("as", [_, sort]), [cell]) if head.items()[1].name() == "const" => {
                self.constant_array(sort.parts().1.first().ok_or(Beyond)?, cell)
            }
            (("_", [kind, function]), _) if kind.name() == "map" => {
                self.pointwise(function.items().first().unwrap_or(function), args)
            }
            (("_", [kind, indices @ ..]), _) if relations::is_relational(kind.name()) => {
                relations::on_relations(kind.name(), indices, args)
            }
            (("_", [kind, indices @ ..]), [arg]) => scalars::indexed(kind.name(), indices, arg),
            _ if world.values.contains_key(name) || world.definitions.contains_key(name) => {
                self.call(head, args)
            }
            _ if relations::is_relational(name) => relations::on_relations(name, &[], args),
            _ if name.starts_with("seq.") => self.on_sequences(name, args),
            _ if name.starts_with("nullable.") => self.on_nullable(name, args),
            _ if name.contains('.') || matches!(name, "bag" | "store" | "eqrange") => {
                self.on_collections(name, args)
            }
            _ => self.on_scalars(name, args),
        }
    }
}
