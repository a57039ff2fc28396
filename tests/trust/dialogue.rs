//! Long random dialogues with one solver. Each answer is compared with that of a solver which has
//! seen only the assertions in force, so whatever outlives its scope shows.

use std::fmt::Write;
use std::io::sink;
use std::time::{Duration, Instant};

use fastrand::Rng;
use satchel_smt::{Answer, Reason, Script, Solver};

use crate::grammar::Grammar;
use crate::oracles::{Fault, Finding, fault, guarded, judge_model, run, solve};
use crate::problem::Problem;
use crate::profile::Profile;
use crate::sexp::Sexp;

/// The names that scopes declare, again and again and with other sorts.
const LOCALS: [&str; 3] = ["local0", "local1", "local2"];
const SHRINKING: Duration = Duration::from_secs(20);
const OPTIONS: &str = "(set-option :produce-unsat-cores true)\n";

/// Any list of steps is a dialogue, so one shrinks by leaving steps out.
#[derive(Clone)]
enum Step {
    Push(usize),
    /// At most so many scopes.
    Pop(usize),
    /// From here to the end of the scope, a local name stands in formulas for this constant.
    Declare {
        local: &'static str,
        constant: Sexp,
        sort: Sexp,
    },
    Assert {
        formula: Sexp,
        is_named: bool,
    },
    /// With these assumptions.
    Check(Vec<Sexp>),
    /// For the value of a formula, whether or not there is a model. It must change nothing.
    Ask(Sexp),
    Interrupt(Interruption),
    Reset {
        is_whole: bool,
    },
}

/// What cuts a check short.
#[derive(Clone, Copy, Debug)]
enum Interruption {
    Cancellation,
    Time(Duration),
    Work(u64),
}

#[derive(Clone, Default)]
struct Scope {
    /// The constant that each stands for, its name and its sort.
    locals: Vec<(Sexp, &'static str, Sexp)>,
    /// Each with its name, if it has one.
    assertions: Vec<(Sexp, Option<String>)>,
}

/// Returns how many answers were compared, or a shrunk script that shows a fault.
pub fn examine(
    profile: &'static Profile,
    seed: u64,
    length: usize,
    timeout: Duration,
) -> Result<usize, String> {
    let mut rng = profile.rng(seed);
    let grammar = profile.draw_grammar(&mut rng);
    let base = Problem::empty(profile, &grammar, &mut rng);
    let mut steps = generate(&base, &grammar, length, &mut rng);
    let hold = |steps: &[Step]| {
        let mut dialogue = Dialogue::new(&base, timeout);
        dialogue.hold(steps).map_err(|fault| (fault, dialogue.script))
    };
    let (mut fault, mut script) = match hold(&steps) {
        Ok(compared) => return Ok(compared),
        Err(found) => found,
    };
    let start = Instant::now();
    for size in [64, 16, 4, 1, 1] {
        for from in (0..steps.len()).step_by(size).rev() {
            let shorter = [&steps[..from], &steps[steps.len().min(from + size)..]].concat();
            if start.elapsed() < SHRINKING
                && let Err(same) = hold(&shorter)
                && same.0.kind == fault.kind
            {
                ((fault, script), steps) = (same, shorter);
            }
        }
    }
    let detail: String = fault.detail.lines().map(|line| format!(";   {line}\n")).collect();
    Err(format!("; {} (profile {}, seed {seed})\n{script}{detail}", fault.kind, profile.name))
}

fn generate(base: &Problem, grammar: &Grammar, length: usize, rng: &mut Rng) -> Vec<Step> {
    let constant = |command: &Sexp| match command.parts() {
        ("declare-fun", [name, parameters, sort]) if parameters.items().is_empty() => {
            Some((name.clone(), sort.clone()))
        }
        _ => None,
    };
    let constants: Vec<(Sexp, Sexp)> = base.commands.iter().filter_map(constant).collect();
    // The number of assertions in force at each depth. Too many make every check slow or unsat.
    let (mut steps, mut load) = (Vec::new(), vec![0]);
    while steps.len() < length {
        let (depth, is_full) = (load.len() - 1, load[load.len() - 1] >= 10);
        let (constant, sort) = rng.choice(&constants).unwrap().clone();
        let assert = |formula, rng: &mut Rng| Step::Assert { formula, is_named: rng.u8(..5) == 0 };
        let step = match rng.u8(..100) {
            0 => Some(Step::Reset { is_whole: rng.bool() }),
            1..14 => Some(Step::Push(if rng.u8(..6) == 0 { 2 } else { 1 })),
            14..28 => Some(Step::Pop(if rng.u8(..6) == 0 { 2 } else { 1 })),
            28..32 => Some(Step::Declare { local: rng.choice(LOCALS).unwrap(), constant, sort }),
            32..64 if is_full || depth == 0 && load[0] >= 4 => {
                Some(if depth == 0 { Step::Push(1) } else { Step::Pop(1) })
            }
            32..40 if depth > 0 => grammar.nonterminal_of(constant.name()).map(|start| {
                let term = grammar.expand(&start, rng.usize(1..=3), rng);
                assert(Sexp::call("=", [constant, term]), rng)
            }),
            32..64 => {
                let planted = depth == 0 || rng.bool();
                base.formula(grammar, planted, rng).map(|formula| assert(formula, rng))
            }
            64..82 => Some(Step::Check(Vec::new())),
            82..84 => base.formula(grammar, false, rng).map(Step::Ask),
            84..95 => {
                let count = rng.usize(1..=3);
                Some(Step::Check(
                    (0..count).flat_map(|_| base.formula(grammar, false, rng)).collect(),
                ))
            }
            95 => Some(Step::Interrupt(Interruption::Cancellation)),
            96..98 => Some(Step::Interrupt(Interruption::Work(rng.u64(1..100) << rng.u8(..7)))),
            _ => {
                Some(Step::Interrupt(Interruption::Time(Duration::from_micros(20 << rng.u8(..8)))))
            }
        };
        match step {
            Some(Step::Push(count)) => load.extend(vec![load[depth]; count]),
            Some(Step::Pop(count)) => load.truncate(load.len() - count.min(depth)),
            Some(Step::Assert { .. }) => load[depth] += 1,
            Some(Step::Reset { .. }) => load = vec![0],
            _ => {}
        }
        steps.extend(step);
    }
    steps
}

struct Dialogue<'p> {
    base: &'p Problem,
    timeout: Duration,
    solver: Solver,
    /// Reset before each use.
    fresh: Solver,
    /// Each holds all that is in force in it.
    outer: Vec<Scope>,
    scope: Scope,
    /// What the solver has been told.
    script: String,
}

impl<'p> Dialogue<'p> {
    fn new(base: &'p Problem, timeout: Duration) -> Dialogue<'p> {
        let (mut solver, mut fresh) = (Solver::new(), Solver::new());
        solver.set_timeout(Some(timeout));
        fresh.set_timeout(Some(timeout));
        let (outer, scope, script) = Default::default();
        Dialogue { base, timeout, solver, fresh, outer, scope, script }
    }

    fn say(&mut self, commands: &str) -> Result<String, Fault> {
        writeln!(self.script, "{}", commands.trim_end()).unwrap();
        // Options last for one call.
        run(&mut self.solver, &format!("{OPTIONS}{commands}"))
    }

    fn hold(&mut self, steps: &[Step]) -> Result<usize, Fault> {
        self.say(&format!("{OPTIONS}{}", self.base.preamble()))?;
        steps.iter().map(|step| self.take(step).map(usize::from)).sum()
    }

    fn localised(&self, formula: &Sexp) -> Sexp {
        formula.map_atoms(&mut |name| {
            let local = self.scope.locals.iter().rfind(|local| local.0.name() == name)?;
            Some(Sexp::atom(local.1))
        })
    }

    /// Returns whether an answer was compared.
    fn take(&mut self, step: &Step) -> Finding {
        let command = match step {
            &Step::Push(count) => {
                self.outer.extend(vec![self.scope.clone(); count]);
                format!("(push {count})")
            }
            &Step::Pop(count) => {
                let count = count.min(self.outer.len());
                (0..count).for_each(|_| self.scope = self.outer.pop().unwrap());
                format!("(pop {count})")
            }
            Step::Declare { local, constant, sort } => {
                if self.scope.locals.iter().any(|known| known.1 == *local) {
                    return Ok(false);
                }
                self.scope.locals.push((constant.clone(), local, sort.clone()));
                format!("(declare-const {local} {sort})")
            }
            Step::Assert { formula, is_named } => {
                let formula = self.localised(formula);
                let name = is_named.then(|| format!("fact{}", self.scope.assertions.len()));
                self.scope.assertions.push((formula.clone(), name.clone()));
                match name {
                    Some(name) => format!("(assert (! {formula} :named {name}))"),
                    None => format!("(assert {formula})"),
                }
            }
            Step::Check(assumptions) => {
                let assumptions: Vec<Sexp> =
                    assumptions.iter().map(|a| self.localised(a)).collect();
                return self.check(&assumptions);
            }
            Step::Ask(formula) => {
                let question = format!("(get-value ({}))", self.localised(formula));
                writeln!(self.script, "{question}").unwrap();
                return guarded(&mut self.solver, |solver| solver.run(&question)).map(|_| false);
            }
            &Step::Interrupt(cause) => return self.interrupt(cause),
            Step::Reset { is_whole } => {
                (self.outer, self.scope) = Default::default();
                let reset = if *is_whole { "(reset)" } else { "(reset-assertions)" };
                format!("{reset}\n{}", self.base.preamble())
            }
        };
        self.say(&command).map(|_| false)
    }

    /// The declarations in force, with these assertions.
    fn problem(&self, assertions: impl IntoIterator<Item = Sexp>) -> Problem {
        let mut problem = self.base.clone();
        for (_, name, sort) in &self.scope.locals {
            problem.commands.push(Sexp::read(&format!("(declare-fun {name} () {sort})")));
        }
        Problem { assertions: assertions.into_iter().collect(), ..problem }
    }

    fn in_force(&self, assumptions: &[Sexp]) -> Problem {
        let asserted = self.scope.assertions.iter().map(|(formula, _)| formula);
        self.problem(asserted.chain(assumptions).cloned())
    }

    fn interrupt(&mut self, cause: Interruption) -> Finding {
        match cause {
            Interruption::Time(after) => self.solver.set_timeout(Some(after)),
            Interruption::Work(units) => self.solver.set_resource_limit(Some(units)),
            Interruption::Cancellation => self.solver.canceller().cancel(),
        }
        writeln!(self.script, "(check-sat) ; cut short by {cause:?}").unwrap();
        let answer = guarded(&mut self.solver, Solver::check)?;
        self.solver.set_timeout(Some(self.timeout));
        self.solver.set_resource_limit(None);
        match answer {
            Answer::Unknown(_) => Ok(false),
            _ => self.compare(&answer, &self.in_force(&[])),
        }
    }

    fn check(&mut self, assumptions: &[Sexp]) -> Finding {
        let check = match assumptions {
            [] => "(check-sat)".to_owned(),
            _ => format!("(check-sat-assuming {})", Sexp::List(assumptions.into())),
        };
        writeln!(self.script, "{check}").unwrap();
        let step = guarded(&mut self.solver, |solver| {
            Script::new(solver, check.as_bytes(), sink(), sink()).next()
        })?;
        let Some(Ok(Some(answer))) = step else { return fault("no answer", format!("{step:?}")) };
        let problem = self.in_force(assumptions);
        let compared = self.compare(&answer, &problem)?;
        match answer {
            Answer::Sat => self.check_model(&problem)?,
            Answer::Unsat => self.check_core(assumptions)?,
            _ => {}
        }
        Ok(compared)
    }

    fn compare(&mut self, answer: &Answer, problem: &Problem) -> Finding {
        match (answer, &solve(&mut self.fresh, &problem.text())?) {
            (Answer::Unknown(Reason::Timeout), _) | (_, Answer::Unknown(_)) => Ok(false),
            (Answer::Unknown(_), _) if !problem.profile.decided => Ok(false),
            (Answer::Unknown(reason), expected) => {
                fault(format!("unknown, but {expected} for a fresh solver"), reason.to_string())
            }
            (_, expected) if answer == expected => Ok(true),
            (_, expected) => {
                fault(format!("wrong: {answer}, but {expected} for a fresh solver"), "")
            }
        }
    }

    fn check_model(&mut self, problem: &Problem) -> Result<(), Fault> {
        match guarded(&mut self.solver, Solver::model_text)? {
            Ok(text) => {
                judge_model(problem, &text, &mut self.solver, &mut Rng::with_seed(0)).map(drop)
            }
            Err(error) if error.to_string().contains("limit") => Ok(()),
            Err(error) => fault("no model", error.to_string()),
        }
    }

    /// The unnamed assertions, the core and the failed assumptions have no model.
    fn check_core(&mut self, assumptions: &[Sexp]) -> Result<(), Fault> {
        let core = Sexp::read(&self.say("(get-unsat-core)")?);
        let used = self.solver.unsat_assumptions().or_else(|e| fault("no core", e.to_string()))?;
        let is_used = |name: &Option<String>| name.as_ref().is_none_or(|name| core.mentions(name));
        let asserted = self.scope.assertions.iter().filter(|(_, name)| is_used(name));
        let formulas =
            asserted.map(|(formula, _)| formula).chain(used.iter().map(|&at| &assumptions[at]));
        let problem = self.problem(formulas.cloned());
        match solve(&mut self.fresh, &problem.text())? {
            Answer::Sat => fault("wrong: core", format!("{core}, and the assumptions {used:?}")),
            _ => Ok(()),
        }
    }
}
