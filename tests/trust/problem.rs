//! Generated problems.

use std::fmt::Write;
use std::rc::Rc;

use fastrand::Rng;

use crate::grammar::Grammar;
use crate::naive::{Value, World};
use crate::profile::Profile;
use crate::sexp::Sexp;

/// What `K` stands for in the problems that the solver sees.
pub const STRETCH: i128 = 1_000_000_000;

/// How often an interpretation is drawn again because it fails a premise of the grammar.
const REDRAWS: usize = 6;

#[derive(Clone)]
pub struct Problem {
    pub profile: &'static Profile,
    /// Declarations and definitions, each after those that it uses.
    pub commands: Vec<Sexp>,
    pub assertions: Vec<Sexp>,
    pub element_sort: Sexp,
    pub shiftable: bool,
    /// An interpretation of the symbols. In a planted problem it is a model.
    pub world: Option<World>,
}

impl Problem {
    /// The declarations of a grammar and an interpretation of them, without assertions.
    pub fn empty(profile: &'static Profile, grammar: &Grammar, rng: &mut Rng) -> Problem {
        let mut problem = Problem {
            profile,
            commands: grammar.commands.iter().map(|each| grammar.expand(each, 3, rng)).collect(),
            assertions: Vec::new(),
            element_sort: grammar.element_sort.clone().unwrap_or(Sexp::atom("Int")),
            shiftable: profile.shiftable,
            world: None,
        };
        problem.world = Some(problem.random_world(rng));
        problem
    }

    pub fn generate(profile: &'static Profile, rng: &mut Rng) -> Problem {
        let grammar = profile.draw_grammar(rng);
        let (mut problem, planted) = (Problem::empty(profile, &grammar, rng), rng.bool());
        let premises: Vec<Sexp> =
            grammar.premises.iter().map(|premise| grammar.expand(premise, 8, rng)).collect();
        for _ in 0..REDRAWS {
            if !premises.iter().all(|premise| problem.planted().satisfies(premise)) {
                problem.world = Some(problem.random_world(rng));
            }
        }
        for premise in premises {
            let premise = if planted { problem.made_true(premise) } else { Some(premise) };
            problem.assertions.extend(premise);
        }
        // A planted problem cannot become unsatisfiable, so it can be made much tighter.
        let most = if planted { 12 } else { 7 };
        let (least, most) = if problem.assertions.is_empty() { (2, most) } else { (0, most / 3) };
        for _ in 0..rng.usize(least..=most) {
            let formula = problem.formula(&grammar, planted, rng);
            problem.assertions.extend(formula);
        }
        let mut problem = problem.prune();
        if planted && !problem.is_huge() {
            let percent = rng.choice([0, 0, 40, 80]).unwrap();
            let pins = problem.pins(problem.planted(), percent, rng);
            problem.shiftable &= pins.is_empty();
            problem.assertions.extend(pins);
        }
        problem
    }

    fn planted(&self) -> &World {
        self.world.as_ref().expect("a generated problem has an interpretation")
    }

    /// A random formula; if `planted`, one that holds in the problem's interpretation.
    pub fn formula(&self, grammar: &Grammar, planted: bool, rng: &mut Rng) -> Option<Sexp> {
        let tight = planted && rng.u8(..4) == 0;
        let start = Sexp::atom(if tight { "$Measure" } else { "$Bool" });
        let term = grammar.expand(&start, rng.usize(2..=4) + usize::from(rng.u8(..8) == 0), rng);
        if planted { self.made_true(term) } else { Some(term) }
    }

    fn made_true(&self, term: Sexp) -> Option<Sexp> {
        Some(match self.planted().evaluate(&term).ok()?.0 {
            Value::Bool(true) => term,
            Value::Bool(false) => Sexp::call("not", [term]),
            value => {
                let mut number = Sexp::read(&value.text(&Sexp::atom("Int"), 1));
                if self.is_huge() {
                    number = Sexp::call("*", [number, Sexp::atom("K")]);
                }
                Sexp::call("=", [term, number])
            }
        })
    }

    /// Formulas that hold some constants to their values. The fewer models are left, the sooner a
    /// wrong lemma excludes them all.
    pub fn pins(&self, world: &World, percent: u8, rng: &mut Rng) -> Vec<Sexp> {
        let mut pins = Vec::new();
        for command in &self.commands {
            if let ("declare-fun", [name, parameters, sort]) = command.parts()
                && parameters.items().is_empty()
                && rng.u8(..100) < percent
            {
                // An equation would be substituted, and leave the solver nothing to do.
                let value = world.values[name.name()].text(sort, 1);
                let pin = Sexp::read(&format!("(not (distinct {name} {value}))"));
                if world.satisfies(&pin) && !pin.mentions("@nth") {
                    pins.push(pin);
                }
            }
        }
        pins
    }

    pub fn is_huge(&self) -> bool {
        self.profile.name == "huge"
    }

    /// Drops the commands that no assertion needs.
    pub fn prune(mut self) -> Problem {
        let (mut users, mut kept) = (self.assertions.clone(), Vec::new());
        for command in self.commands.into_iter().rev() {
            let names = match command.parts() {
                ("declare-datatype", [name, constructors]) => {
                    let constructors = constructors.items().iter().map(|c| c.parts().0);
                    constructors.chain([name.name()]).collect::<Vec<_>>()
                }
                (_, args) => vec![args[0].name()],
            };
            if names.iter().any(|name| users.iter().any(|user| user.mentions(name))) {
                users.push(command.clone());
                kept.insert(0, command);
            }
        }
        self.commands = kept;
        self
    }

    /// The declared symbols. A function has the sort of an array.
    pub fn symbols(&self) -> impl Iterator<Item = (Rc<str>, Sexp)> {
        self.commands.iter().filter_map(|command| match command.parts() {
            ("declare-fun", [Sexp::Atom(name), parameters, result]) => {
                let array = |cell, index: &Sexp| Sexp::call("Array", [index.clone(), cell]);
                Some((name.clone(), parameters.items().iter().rfold(result.clone(), array)))
            }
            _ => None,
        })
    }

    /// The sort whose universe an interpretation has.
    pub fn set_sort(&self) -> Sexp {
        Sexp::call("Set", [self.element_sort.clone()])
    }

    pub fn preamble(&self) -> String {
        self.commands.iter().map(|command| format!("{command}\n")).collect()
    }

    /// The script up to `check-sat`.
    pub fn text(&self) -> String {
        self.preamble() + &asserted(&self.assertions)
    }

    /// The problem with `define` giving the text in place of each declaration.
    pub fn defined(&self, mut define: impl FnMut(&str) -> String) -> String {
        let command = |command: &Sexp| match command.parts() {
            ("declare-fun", [name, ..]) => define(name.name()) + "\n",
            _ => format!("{command}\n"),
        };
        self.commands.iter().map(command).collect()
    }
}

pub fn asserted(formulas: &[Sexp]) -> String {
    formulas.iter().fold(String::new(), |mut text, formula| {
        writeln!(text, "(assert {formula})").unwrap();
        text
    })
}
