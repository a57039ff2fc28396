//! Z3's solvers. Making one takes several times as long as a small check, so each works inside a
//! scope, and serves the next engine once that scope is popped.

use z3_sys::{Z3_ast, Z3_solver};

use super::api::{Ast, Z3, c_string};
use super::parameters::{Parameters, building};
use super::settings::{Profile, Setting, USES_OF_A_SOLVER, is_safe_logic};
use crate::budget::Reason;
use crate::engine::Tuning;

pub struct Solver {
    z3: Z3,
    pub raw: Z3_solver,
    pub profile: Profile,
    seed: u32,
    uses: u32,
}

impl Drop for Solver {
    fn drop(&mut self) {
        call!(self.z3, Z3_solver_dec_ref(self.raw));
    }
}

impl Solver {
    pub fn new(z3: Z3, profile: Profile, seed: u32) -> Result<Solver, Reason> {
        let raw = match profile {
            Profile::Tactics => get!(z3, Z3_mk_solver()),
            _ => get!(z3, Z3_mk_simple_solver()),
        }?;
        let (solver, parameters) = Solver::adopt(z3, raw, profile, seed)?;
        if profile == Profile::Tactics {
            // Tactics read the settings of the process, where another thread may have a client's.
            parameters.set(c"mbqi", Setting::Flag(true))?;
        }
        building(None, || parameters.apply(raw)).and(Ok(solver))
    }

    /// The solver that the `z3` command would use for a script.
    pub fn tuned(z3: Z3, tuning: &Tuning, seed: u32) -> Result<Solver, Reason> {
        let logic = tuning.logic.as_ref().filter(|logic| is_safe_logic(logic));
        let logic = logic.map(|logic| z3.name(&c_string(logic))).transpose()?;
        let for_logic = logic.and_then(|logic| call!(z3, Z3_mk_solver_for_logic(logic)));
        let raw = for_logic.map_or_else(|| get!(z3, Z3_mk_solver()), Ok)?;
        let (solver, parameters) = Solver::adopt(z3, raw, Profile::Tactics, seed)?;
        building(Some(tuning), || parameters.tune(raw, tuning).and_then(|()| parameters.apply(raw)))
            .and(Ok(solver))
    }

    fn adopt(
        z3: Z3,
        raw: Z3_solver,
        profile: Profile,
        seed: u32,
    ) -> Result<(Solver, Parameters), Reason> {
        call!(z3, Z3_solver_inc_ref(raw));
        let solver = Solver { z3, raw, profile, seed, uses: 0 };
        let parameters = Parameters::new(z3)?;
        for (name, setting) in profile.settings(seed) {
            parameters.set(name, setting)?;
        }
        Ok((solver, parameters))
    }

    pub fn assert(&self, formula: Z3_ast) -> Result<(), Reason> {
        call!(self.z3, Z3_solver_assert(self.raw, formula));
        self.z3.status()
    }

    pub fn push(&self) -> Result<(), Reason> {
        call!(self.z3, Z3_solver_push(self.raw));
        self.z3.status()
    }

    pub fn pop(&self, scopes: u32) -> Result<(), Reason> {
        call!(self.z3, Z3_solver_pop(self.raw, scopes));
        self.z3.status()
    }

    /// Whether the assertions are satisfiable, when Z3 can tell.
    pub fn check(&self, assumptions: &[Z3_ast]) -> Result<Option<bool>, Reason> {
        let (count, first) = (assumptions.len() as u32, assumptions.as_ptr());
        let answer = call!(self.z3, Z3_solver_check_assumptions(self.raw, count, first));
        self.z3.status()?;
        Ok((answer != z3_sys::Z3_L_UNDEF).then_some(answer == z3_sys::Z3_L_TRUE))
    }

    pub fn core(&self) -> Result<Vec<Ast>, Reason> {
        self.z3.elements(get!(self.z3, Z3_solver_get_unsat_core(self.raw))?)
    }
}

/// Solvers are cleaned or deleted only when the next one is taken, which spares the last its teardown.
pub struct Pool {
    z3: Z3,
    idle: Vec<Solver>,
    retired: Vec<Solver>,
}

impl Pool {
    pub fn new(z3: Z3) -> Pool {
        Pool { z3, idle: Vec::new(), retired: Vec::new() }
    }

    /// A solver without assertions.
    pub fn take(&mut self, profile: Profile, seed: u32) -> Result<Solver, Reason> {
        self.clear_retired();
        self.idle.retain(|solver| solver.seed == seed);
        let mut solver = match self.idle.iter().rposition(|solver| solver.profile == profile) {
            Some(position) => {
                let solver = self.idle.remove(position);
                solver.pop(call!(self.z3, Z3_solver_get_num_scopes(solver.raw)))?;
                solver
            }
            None => Solver::new(self.z3, profile, seed)?,
        };
        // A scope would switch the tactics off.
        if profile != Profile::Tactics {
            solver.push()?;
        }
        solver.uses += 1;
        Ok(solver)
    }

    pub fn give_back(&mut self, solver: Solver) {
        if solver.profile == Profile::Tactics || solver.uses >= USES_OF_A_SOLVER {
            self.retire(solver);
        } else {
            self.idle.push(solver);
        }
    }

    pub fn retire(&mut self, solver: Solver) {
        self.retired.push(solver);
    }

    pub fn clear_retired(&mut self) {
        self.retired.clear();
    }
}
