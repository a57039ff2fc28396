//! The ways of finding out that an answer is wrong. Each takes a problem and either passes, does not
//! apply, or reports a fault.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use fastrand::Rng;
use satchel_smt::{Answer, Reason, Solver};

use crate::naive::{Value, World};
use crate::problem::{Problem, STRETCH, asserted};
use crate::sexp::Sexp;
use crate::{effort, peers};

const OTHER_SEEDS: u32 = 3;

#[derive(Clone, Debug)]
pub struct Fault {
    /// Shrinking keeps it, and a report shows few faults of each.
    pub kind: String,
    pub detail: String,
}

impl Fault {
    pub fn is_timeout(&self) -> bool {
        self.kind.ends_with(": timeout")
    }
}

/// `Ok(false)` when the oracle has nothing to say about the problem.
pub type Finding = Result<bool, Fault>;

pub fn fault<T>(kind: impl Into<String>, detail: impl Into<String>) -> Result<T, Fault> {
    Err(Fault { kind: kind.into(), detail: detail.into() })
}

pub struct Oracle {
    pub name: &'static str,
    /// It sees one problem in so many.
    pub rarity: u64,
    pub examine: fn(&mut Trial) -> Finding,
}

pub const ORACLES: &[Oracle] = &[
    Oracle { name: "evaluator", rarity: 1, examine: evaluator },
    Oracle { name: "planted", rarity: 1, examine: planted },
    Oracle { name: "search", rarity: 1, examine: search },
    Oracle { name: "model", rarity: 1, examine: printed_model },
    Oracle { name: "decided", rarity: 1, examine: decided },
    Oracle { name: "read-back", rarity: 8, examine: read_back },
    Oracle { name: "rewritten", rarity: 8, examine: rewritten },
    Oracle { name: "incremental", rarity: 16, examine: incremental },
    Oracle { name: "seeds", rarity: 8, examine: seeds },
    Oracle { name: "pinned", rarity: 1, examine: pinned },
    Oracle { name: "certified", rarity: 2, examine: certified },
    Oracle { name: "bounded", rarity: 16, examine: effort::bounded },
    Oracle { name: "piped", rarity: 64, examine: peers::piped },
    Oracle { name: "cvc5", rarity: 4, examine: peers::cvc5 },
    Oracle { name: "z3", rarity: 1, examine: peers::z3 },
    Oracle { name: "reduced", rarity: 4, examine: peers::reduced },
];

/// Starting an engine takes longer than most problems, so two solvers are reset and used again: one
/// for the problem itself and one for its variants.
#[derive(Default)]
pub struct Solvers {
    main: Solver,
    pub second: Solver,
}

impl Solvers {
    /// The solver's own counters, which show what the problems made it do.
    pub fn statistics(&self) -> Vec<(&'static str, u64)> {
        self.main.statistics()
    }
}

/// One problem, solved at most once for all the oracles.
pub struct Trial<'p> {
    pub problem: &'p Problem,
    pub solvers: &'p mut Solvers,
    pub timeout: Duration,
    pub rng: Rng,
    solved: Option<Result<Answer, Fault>>,
}

pub fn solve(solver: &mut Solver, script: &str) -> Result<Answer, Fault> {
    solver.reset();
    run(solver, script)?;
    guarded(solver, Solver::check)
}

impl<'p> Trial<'p> {
    pub fn new(
        problem: &'p Problem,
        solvers: &'p mut Solvers,
        timeout: Duration,
        seed: u64,
    ) -> Trial<'p> {
        solvers.main.set_timeout(Some(timeout));
        solvers.second.set_timeout(Some(timeout));
        Trial { problem, solvers, timeout, rng: Rng::with_seed(seed), solved: None }
    }

    /// The answer, if some oracle has asked for it.
    pub fn solved(&self) -> Option<&Answer> {
        self.solved.as_ref()?.as_ref().ok()
    }

    pub fn answer(&mut self) -> Result<Answer, Fault> {
        self.solved
            .get_or_insert_with(|| solve(&mut self.solvers.main, &self.problem.text()))
            .clone()
    }

    /// The text of `get-model`, after `sat` and unless it is too large to print.
    fn model(&mut self) -> Result<Option<String>, Fault> {
        if self.answer()? != Answer::Sat {
            return Ok(None);
        }
        match guarded(&mut self.solvers.main, Solver::model_text)? {
            Err(error) if error.to_string().contains("limit") => Ok(None),
            Err(error) => fault("no model", error.to_string()),
            Ok(text) => Ok(Some(text)),
        }
    }

    /// Solves a script that must have the problem's verdict.
    fn variant(&mut self, how: &str, script: &str) -> Finding {
        if let Answer::Unknown(_) = self.answer()? {
            return Ok(false);
        }
        let answer = solve(&mut self.solvers.second, script)?;
        self.compare(&answer, how, script)
    }

    pub fn compare(&mut self, other: &Answer, how: &str, script: &str) -> Finding {
        match (self.answer()?, other) {
            (Answer::Unknown(_), _) | (_, Answer::Unknown(_)) => Ok(false),
            (own, _) if own == *other => Ok(true),
            (own, _) => fault(format!("wrong: {own}, but {other} {how}"), script),
        }
    }
}

pub fn guarded<T>(solver: &mut Solver, work: impl FnOnce(&mut Solver) -> T) -> Result<T, Fault> {
    catch_unwind(AssertUnwindSafe(|| work(solver))).or_else(|panic| {
        *solver = Solver::new();
        let literal = panic.downcast_ref::<&str>().map(|text| text.to_string());
        let message = literal.or(panic.downcast_ref::<String>().cloned()).unwrap_or_default();
        fault(format!("panic: {}", without_particulars(&message)), message)
    })
}

pub fn run(solver: &mut Solver, script: &str) -> Result<String, Fault> {
    guarded(solver, |solver| solver.run(script))?.or_else(|error| {
        fault(
            format!("error: {}", without_particulars(error.message())),
            format!("{error}\n{script}"),
        )
    })
}

/// The start of a message, up to the first term or number that it quotes.
fn without_particulars(message: &str) -> &str {
    message.split(|c: char| c.is_ascii_digit() || "(`".contains(c)).next().unwrap_or("").trim()
}

/// The solver's evaluator gives each assertion the naive truth value in a random interpretation.
fn evaluator(trial: &mut Trial) -> Finding {
    let problem = trial.problem;
    let uses_declared_sort = problem.commands.iter().any(|command| command.mentions("U"));
    let Some(world) = problem.world.as_ref().filter(|w| w.size.is_none() || !uses_declared_sort)
    else {
        return Ok(false);
    };
    let stretch = if problem.is_huge() { STRETCH } else { 1 };
    let script = problem.defined(|name| {
        let sort = problem.symbols().find(|symbol| *symbol.0 == *name).unwrap().1;
        format!("(define-fun {name} () {sort} {})", world.values[name].text(&sort, stretch))
    });
    let solver = &mut trial.solvers.second;
    if solve(solver, &script)? != Answer::Sat {
        // A definition that does not terminate is an assertion.
        if script.contains("define-fun-rec") {
            return Ok(false);
        }
        return fault("no assertions, yet not sat", script);
    }
    let mut compared = false;
    for formula in &problem.assertions {
        let Ok((Value::Bool(expected), false)) = world.evaluate(formula) else { continue };
        let question = format!("(get-value ({formula}))");
        let script = format!("{script}(check-sat)\n{question}");
        let response = run(solver, &question).map_err(|f| Fault { detail: script.clone(), ..f })?;
        if !response.trim_end().ends_with(&format!(" {expected}))")) {
            return fault("wrong: value", format!("{script} ; is {expected}"));
        }
        compared = true;
    }
    Ok(compared)
}

fn wrongly_unsat(problem: &Problem, world: &World) -> Finding {
    let value = |(name, sort): (std::rc::Rc<str>, Sexp)| {
        format!("{name} = {}\n", world.values[&name].text(&sort, 1))
    };
    let values: String = problem.symbols().map(value).collect();
    fault("wrong: unsat", format!("{values}size of U: {:?}", world.size))
}

/// A problem that its own interpretation satisfies is not unsatisfiable.
fn planted(trial: &mut Trial) -> Finding {
    let problem = trial.problem;
    let model = problem
        .world
        .as_ref()
        .filter(|world| problem.assertions.iter().all(|a| world.satisfies(a)));
    match (model, trial.answer()?) {
        (Some(model), Answer::Unsat) => wrongly_unsat(problem, model),
        (model, answer) => Ok(model.is_some() && answer == Answer::Sat),
    }
}

/// An unsatisfiable problem has no small model.
fn search(trial: &mut Trial) -> Finding {
    if trial.answer()? != Answer::Unsat {
        return Ok(false);
    }
    trial
        .problem
        .search(&mut trial.rng)
        .map_or(Ok(true), |model| wrongly_unsat(trial.problem, &model))
}

/// The printed model satisfies the assertions under the naive semantics.
fn printed_model(trial: &mut Trial) -> Finding {
    let Some(text) = trial.model()? else { return Ok(false) };
    judge_model(trial.problem, &text, &mut trial.solvers.main, &mut trial.rng)
}

/// Gives `world` the universe of the solver's model, which `get-model` does not print.
fn adopt_universe(problem: &Problem, world: &mut World, solver: &mut Solver) -> Result<(), Fault> {
    let (sort, text) = (problem.set_sort(), problem.text());
    let sets: Vec<_> = problem.symbols().filter(|symbol| symbol.1 == sort).collect();
    if sets.is_empty() && !text.contains("set.universe") && !text.contains("set.complement") {
        return Ok(());
    }
    let question = format!("(get-value ((as set.universe {sort})))");
    let Ok(response) = guarded(solver, |solver| solver.run(&question))? else { return Ok(()) };
    let Ok((universe, false)) = world.evaluate(&Sexp::read(&response).items()[0].items()[1]) else {
        return Ok(());
    };
    (world.universe, world.is_universe_given) = (universe, true);
    for (name, _) in sets {
        let included = Sexp::read(&format!("(set.subset {name} set.universe)"));
        if world.evaluate(&included) == Ok((Value::Bool(false), false)) {
            return fault("wrong: universe", format!("{response}lacks a member of {name}"));
        }
    }
    Ok(())
}

/// `text` is the model that `solver` has.
pub fn judge_model(problem: &Problem, text: &str, solver: &mut Solver, rng: &mut Rng) -> Finding {
    let size =
        text.split_once("; U has ").and_then(|(_, rest)| rest.split(' ').next()?.parse().ok());
    if size > Some(50) {
        return Ok(false);
    }
    let mut world = problem.bare_world(size, rng);
    Sexp::read(text).items().iter().for_each(|definition| world.define(definition));
    adopt_universe(problem, &mut world, solver)?;

    let mut complete = true;
    for formula in &problem.assertions {
        match world.evaluate(formula) {
            Ok((Value::Bool(false), false)) => {
                return fault("wrong: model", format!("{text}\nfails {formula}"));
            }
            result => complete &= matches!(result, Ok((_, false))),
        }
    }
    Ok(complete)
}

/// A problem of a decided fragment gets an answer. In any other, the evaluator is not what gives up.
fn decided(trial: &mut Trial) -> Finding {
    match trial.answer()? {
        Answer::Unknown(reason) if trial.problem.profile.decided => {
            let text = reason.to_string();
            let kind =
                if reason == Reason::Timeout { "timeout" } else { without_particulars(&text) };
            fault(format!("unknown in {}: {kind}", trial.problem.profile.name), text.as_str())
        }
        // Of a quantifier over all sets the evaluator can only ask the solver.
        _ if trial.problem.assertions.iter().any(binds_a_set) => Ok(false),
        Answer::Unknown(Reason::Incomplete(why)) if why.starts_with("the model ") => {
            fault(format!("unknown: {why}"), "")
        }
        _ => Ok(trial.problem.profile.decided),
    }
}

fn binds_a_set(term: &Sexp) -> bool {
    matches!(term.parts(), ("forall" | "exists", [variables, _]) if variables.mentions("Set"))
        || term.items().iter().any(binds_a_set)
}

/// The solver reads its own model, and the assertions can hold in it.
fn read_back(trial: &mut Trial) -> Finding {
    let Some(text) = trial.model()? else { return Ok(false) };
    let model = Sexp::read(&text);
    let definition = |name: &str| {
        let found = model.items().iter().find(|definition| definition.items()[1].name() == name);
        found.map(Sexp::to_string).unwrap_or_default()
    };
    let script = trial.problem.defined(definition) + &asserted(&trial.problem.assertions);
    trial.variant("in its printed model", &script)
}

fn commuted(term: &Sexp, rng: &mut Rng) -> Sexp {
    let mut items: Vec<Sexp> = term.items().iter().map(|item| commuted(item, rng)).collect();
    let commutative = "and or xor = distinct + set.union set.inter bag.union_max bag.inter_min \
        bag.union_disjoint re.union re.inter";
    // In `(_ map (+ (Int Int) Int))`, what follows the operator is its signature.
    if term.parts().0 == "_" {
        return term.clone();
    }
    if !items.is_empty() && commutative.split(' ').any(|op| op == term.parts().0) {
        rng.shuffle(&mut items[1..]);
    }
    if term.name().is_empty() { Sexp::List(items.into()) } else { term.clone() }
}

/// Renaming, reordering and shifting all indices keep the verdict.
fn rewritten(trial: &mut Trial) -> Finding {
    let (mut problem, rng) = (trial.problem.clone(), &mut trial.rng);
    let renamed = |term: &Sexp| {
        term.map_atoms(&mut |name| {
            let is_declared = trial.problem.symbols().any(|symbol| *symbol.0 == *name);
            is_declared.then(|| Sexp::atom(&format!("renamed.{name}")))
        })
    };
    problem.assertions = problem.assertions.iter().map(|a| commuted(&renamed(a), rng)).collect();
    rng.shuffle(&mut problem.assertions);
    problem.commands = problem.commands.iter().map(renamed).collect();
    for declarations in problem.commands.chunk_by_mut(|a, b| a.parts().0 == b.parts().0) {
        rng.shuffle(declarations);
    }
    let mut script = problem.text();
    if problem.shiftable {
        let shift = rng.choice(["7", "(- 1000000000000)"]).unwrap();
        script = script.replace("Int offset)", &format!("Int (+ offset {shift}))"));
    }
    trial.variant("when rewritten", &script)
}

/// Nothing that was learned under a popped assertion changes the verdict.
fn incremental(trial: &mut Trial) -> Finding {
    let assertions = &trial.problem.assertions;
    let (early, late) = assertions.split_at(trial.rng.usize(..=assertions.len()));
    let mut script = trial.problem.preamble() + &asserted(early);
    if let Some(formula) = trial.rng.choice(late) {
        script += &format!("(push 1)\n(assert (not {formula}))\n(check-sat)\n(pop 1)\n");
        script += &format!("(check-sat-assuming ({formula}))\n(push 1)\n");
    }
    script += &asserted(late);
    trial.variant("after push and pop", &script)
}

/// Other seeds of the search give the same verdict.
fn seeds(trial: &mut Trial) -> Finding {
    let (script, mut confirmed) = (trial.problem.text(), false);
    for seed in 1..=OTHER_SEEDS {
        trial.solvers.second.set_seed(seed);
        let finding = trial.variant("with another seed", &script);
        trial.solvers.second.set_seed(0);
        confirmed |= finding.map_err(|f| Fault { detail: format!("seed {seed}"), ..f })?;
    }
    Ok(confirmed)
}

/// An unsatisfiable problem stays so when some constants are given values. This needs no naive
/// semantics of the assertions, since a `sat` has passed the solver's evaluator.
fn pinned(trial: &mut Trial) -> Finding {
    if trial.answer()? != Answer::Unsat || trial.problem.is_huge() {
        return Ok(false);
    }
    let world = trial.problem.random_world(&mut trial.rng);
    let pins = trial.problem.pins(&world, 60, &mut trial.rng);
    trial.variant("with more assertions", &(trial.problem.text() + &asserted(&pins)))
}

/// The checker accepts the proof of an `unsat`. A hole or a limit is no fault, and confirms nothing.
fn certified(trial: &mut Trial) -> Finding {
    if trial.answer()? != Answer::Unsat {
        return Ok(false);
    }
    let solver = &mut trial.solvers.second;
    solver.set_certify(true);
    let answer = solve(solver, &trial.problem.text());
    solver.set_certify(false);
    match answer? {
        Answer::Unknown(Reason::Incomplete(why)) if why.starts_with("the proof was rejected") => {
            fault("rejected proof", why)
        }
        answer => trial.compare(&answer, "when certified", ""),
    }
}
