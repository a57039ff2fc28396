//! Generated problems, and the profiles that say which parts of the language they use.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt::Write;
use std::rc::Rc;

use fastrand::Rng;

use crate::grammar::Grammar;
use crate::naive::{Value, World};
use crate::sexp::Sexp;

pub struct Profile {
    pub name: &'static str,
    /// Whether its problems lie in a decided fragment, so that `unknown` is a fault.
    pub decided: bool,
    /// Whether its integer indices are all marked by `at`, and never used as data.
    shiftable: bool,
    /// It makes a problem for one seed in so many.
    pub rarity: u64,
    /// Sections of the grammar. Of names joined by `/`, one is drawn.
    sections: &'static str,
}

const fn profile(
    name: &'static str,
    decided: bool,
    shiftable: bool,
    sections: &'static str,
) -> Profile {
    Profile { name, decided, shiftable, rarity: 1, sections }
}

pub const PROFILES: [Profile; 21] = [
    profile("sets", true, false, "core of-any of-int/of-declared sets"),
    profile("bags", true, false, "core of-any of-int/of-declared bags"),
    profile(
        "members",
        true,
        false,
        "core of-any of-int/of-declared sets bags members everywhere/none",
    ),
    profile("order", true, false, "core of-any of-int sets bags order members/none"),
    profile(
        "elements",
        true,
        false,
        "core of-any sets bags members/none \
         of-bool/of-color/of-real/of-bits/of-nibble/of-pair/of-tuple/of-option/of-string/of-small-set/of-set",
    ),
    profile(
        "finite",
        true,
        false,
        "core of-any sets bags/none members/none everywhere/none vectors/none/none of-nibble/of-pair/of-declared",
    ),
    profile("star", true, false, "core star"),
    profile(
        "arrays",
        true,
        true,
        "core by-any arrays properties pointwise/none by-int/by-int/by-int/by-declared/by-bool/by-color/by-bits/by-nibble",
    ),
    profile(
        "sums",
        true,
        true,
        "core by-any arrays sums by-int/by-int/by-declared/by-color/by-bits/by-nibble",
    ),
    profile("ranges", true, true, "core by-any by-int arrays ranges"),
    profile(
        "vectors",
        true,
        false,
        "core of-any of-int/of-declared/of-color bags vectors stratified/none",
    ),
    profile("counting", true, true, "core by-any by-int arrays counting"),
    profile("regular", true, true, "core by-any by-int arrays regular"),
    profile("trees", true, false, "core trees"),
    profile(
        "permutations",
        false,
        true,
        "core by-any by-int arrays permutations properties/none ranges/none",
    ),
    profile(
        "mixed",
        false,
        false,
        "core of-any of-int by-any by-int sets bags arrays seams members/none order/none images/none/none \
         properties/none pointwise/none/none sums/none ranges/none counting/none regular/none/none \
         permutations/none vectors/none trees/none/none",
    ),
    profile(
        "wild",
        false,
        false,
        "core of-any of-int by-any by-int sets bags members images arrays properties counting vectors/none wild",
    ),
    profile("sorting", false, false, "core sorting"),
    profile(
        "nested",
        false,
        false,
        "core of-any of-int sets nested bags/none members/none/none trees/none/none",
    ),
    Profile { rarity: 7, ..profile("patterns", false, false, "core patterns") },
    profile("huge", false, false, "huge"),
];

/// What `K` stands for in the problems that the solver sees.
pub const STRETCH: i128 = 1_000_000_000;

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

thread_local! {
    static GRAMMARS: RefCell<BTreeMap<Vec<&'static str>, Rc<Grammar>>> = RefCell::default();
}

impl Problem {
    pub fn generate(profile: &'static Profile, rng: &mut Rng) -> Problem {
        let draw = |names: &'static str| rng.choice(names.split('/').collect::<Vec<_>>()).unwrap();
        let sections: Vec<&str> = profile.sections.split(' ').map(draw).collect();
        let grammar = GRAMMARS.with_borrow_mut(|known| {
            known
                .entry(sections)
                .or_insert_with_key(|sections| Grammar::of(sections).into())
                .clone()
        });
        let mut problem = Problem {
            profile,
            commands: grammar
                .commands
                .iter()
                .map(|command| grammar.expand(command, 3, rng))
                .collect(),
            assertions: Vec::new(),
            element_sort: grammar.element_sort.clone().unwrap_or(Sexp::atom("Int")),
            shiftable: profile.shiftable,
            world: None,
        };
        let (world, planted) = (problem.random_world(rng), rng.bool());
        // A planted problem cannot become unsatisfiable, so it can be made much tighter.
        for _ in 0..rng.usize(2..=if planted { 12 } else { 7 }) {
            let tight = planted && rng.u8(..4) == 0;
            let start = Sexp::atom(if tight { "$Measure" } else { "$Bool" });
            let term =
                grammar.expand(&start, rng.usize(2..=4) + usize::from(rng.u8(..8) == 0), rng);
            problem.assertions.push(match world.evaluate(&term).map(|result| result.0) {
                _ if !planted => term,
                Ok(Value::Bool(true)) => term,
                Ok(Value::Bool(false)) => Sexp::call("not", [term]),
                Ok(value) => {
                    let mut number = Sexp::read(&value.text(&Sexp::atom("Int"), 1));
                    if problem.is_huge() {
                        number = Sexp::call("*", [number, Sexp::atom("K")]);
                    }
                    Sexp::call("=", [term, number])
                }
                Err(_) => continue,
            });
        }
        let mut problem = problem.prune();
        if planted && !problem.is_huge() {
            problem.pin(&world, rng);
        }
        Problem { world: Some(world), ..problem }
    }

    /// Holds some constants to their planted values. The fewer models are left, the sooner a wrong
    /// lemma excludes them all.
    fn pin(&mut self, world: &World, rng: &mut Rng) {
        let percent = rng.choice([0, 0, 40, 80]).unwrap();
        for command in &self.commands {
            if let ("declare-fun", [name, parameters, sort]) = command.parts()
                && parameters.items().is_empty()
                && rng.u8(..100) < percent
            {
                // An equation would be substituted, and leave the solver nothing to do.
                let value = world.values[name.name()].text(sort, 1);
                let pin = Sexp::read(&format!("(not (distinct {name} {value}))"));
                if world.satisfies(&pin) && !pin.mentions("@nth") {
                    self.assertions.push(pin);
                    self.shiftable = false;
                }
            }
        }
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
