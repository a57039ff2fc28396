//! Whether a formula holds in a world, whatever the unspecified values are.

use std::collections::BTreeSet;
use std::rc::Rc;

use crate::law::Sorts;
use crate::naive::binders::is_free;
use crate::naive::{Beyond, Evaluated, Value, World};
use crate::sexp::Sexp;
use crate::values::SCALES;
use crate::witnesses;

/// Beyond every index of a world, even one that is shifted by another.
const HORIZON: i128 = 7;

/// What an unspecified integer may be. The semantics chooses by a hash that includes the list, so
/// each turn of it makes other choices, of elements too.
const UNSPECIFIED: [i128; 8] = [-3, -2, -1, 0, 1, 2, 3, 4];

struct Witness {
    name: Rc<str>,
    sort: Sexp,
    candidates: Vec<Value>,
}

/// A formula with its sorts chosen.
pub struct Claim {
    parameters: Sexp,
    witnesses: Vec<Witness>,
    body: Sexp,
    elements: Vec<Value>,
    /// The semantics has one list of unspecified elements, which then is not of every sort.
    pub has_mixed_elements: bool,
    /// Of the last world: whether an unspecified value was met, and whether the horizon was needed.
    pub is_loose: bool,
    pub is_bounded: bool,
}

fn gather_element_sorts(term: &Sexp, sorts: &mut BTreeSet<Sexp>) {
    if let ("Set" | "Bag" | "Vec" | "Seq", [element]) = term.parts() {
        sorts.insert(element.clone());
    }
    term.items().iter().for_each(|item| gather_element_sorts(item, sorts));
}

impl Claim {
    pub fn new(parameters: &Sexp, formula: &Sexp, sorts: &Sorts) -> Claim {
        let (parameters, formula) = (sorts.apply(parameters), sorts.apply(formula));
        let (variables, body) = match formula.parts() {
            ("exists", [variables, body]) => (variables.items(), body.clone()),
            _ => (&[][..], formula.clone()),
        };
        let witnesses = variables.iter().map(Sexp::parts).map(|(name, sort)| Witness {
            name: name.into(),
            sort: sort[0].clone(),
            candidates: witnesses::common(&sort[0]),
        });
        let mut element_sorts = sorts.chosen().cloned().collect();
        gather_element_sorts(&parameters, &mut element_sorts);
        let element = element_sorts.pop_first().unwrap_or(Sexp::atom("Int"));
        Claim {
            parameters,
            witnesses: witnesses.collect(),
            body,
            elements: SCALES[2].all(&element, usize::MAX).unwrap(),
            has_mixed_elements: !element_sorts.is_empty(),
            is_loose: false,
            is_bounded: false,
        }
    }

    pub fn holds(&mut self, world: &mut World) -> Evaluated<bool> {
        (self.is_loose, self.is_bounded) = (false, false);
        world.loose_elements = self.elements.clone();
        world.loose_integers = UNSPECIFIED.map(Value::Int).into();
        for _ in UNSPECIFIED {
            world.loose_integers.rotate_left(1);
            if !self.has_witnesses(world)? {
                return Ok(false);
            }
            if !self.is_loose {
                break;
            }
        }
        Ok(true)
    }

    fn has_witnesses(&mut self, world: &World) -> Evaluated<bool> {
        let body = self.body.clone();
        if self.witnesses.is_empty() {
            return self.truth(&body, world);
        }
        let candidates = self.witnesses.iter().map(|Witness { name, sort, candidates }| {
            let own = witnesses::own(sort, &self.parameters, world);
            (name.clone(), [&own[..], candidates].concat())
        });
        self.search(&body, &candidates.collect::<Vec<_>>(), &mut world.clone())
    }

    fn search(
        &mut self,
        body: &Sexp,
        open: &[(Rc<str>, Vec<Value>)],
        world: &mut World,
    ) -> Evaluated<bool> {
        let body = self.settle(body, open, world)?;
        if let truth @ ("true" | "false") = body.name() {
            return Ok(truth == "true");
        }
        let [(name, candidates), later @ ..] = open else { unreachable!("{body} is settled") };
        for candidate in candidates {
            world.values.insert(name.clone(), candidate.clone());
            if self.search(&body, later, world)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Evaluates the parts that no open witness matters to, so that the search does not repeat them.
    fn settle(
        &mut self,
        formula: &Sexp,
        open: &[(Rc<str>, Vec<Value>)],
        world: &World,
    ) -> Evaluated<Sexp> {
        let constant = |truth: bool| Sexp::atom(if truth { "true" } else { "false" });
        if !open.iter().any(|(name, _)| is_free(&Sexp::Atom(name.clone()), formula)) {
            return self.truth(formula, world).map(constant);
        }
        let (op @ ("and" | "or" | "=>"), args) = formula.parts() else {
            return Ok(formula.clone());
        };
        let mut rest = Vec::new();
        for (place, arg) in args.iter().enumerate() {
            let is_last = place + 1 == args.len();
            let decisive = op == "or" || (op == "=>" && is_last);
            let arg = self.settle(arg, open, world)?;
            if arg == constant(decisive) {
                return Ok(constant(op != "and"));
            }
            if arg != constant(!decisive) || (op == "=>" && is_last) {
                rest.push(arg);
            }
        }
        Ok(match rest.len() {
            0 => constant(op == "and"),
            1 => rest.remove(0),
            _ => Sexp::call(op, rest),
        })
    }

    fn truth(&mut self, formula: &Sexp, world: &World) -> Evaluated<bool> {
        let (value, is_loose) = world.evaluate(formula).or_else(|Beyond| {
            self.is_bounded = true;
            world.evaluate_within(formula, Some(HORIZON))
        })?;
        self.is_loose |= is_loose;
        value.truth()
    }

    pub fn describe(&self, world: &World) -> String {
        let mut text = String::new();
        for (name, sort) in self.parameters.items().iter().map(Sexp::parts) {
            let value = match world.values.get(name) {
                Some(value) => value.text(&sort[0], 1),
                None => world.definitions[name].1.to_string(),
            };
            text += &format!("\n  {name}: {} = {value}", sort[0]);
        }
        if self.is_loose {
            text += "\n  and some choice of the unspecified values";
        }
        text
    }
}
