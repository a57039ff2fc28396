//! Parameters for one solver: our own, and those that a client has given as text.

use std::ffi::{CStr, CString};
use std::sync::{PoisonError, RwLock};

use z3_sys::{ParamKind, Z3_param_descrs, Z3_params, Z3_solver};

use super::api::{Z3, c_string, global, set_global};
use super::settings::Setting;
use crate::budget::Reason;
use crate::engine::Tuning;

/// Z3's modules that steer a search, and whose parameters a solver takes. The others print, log or
/// serve engines that are not used here.
const OF_A_SOLVER: [&str; 2] = ["smt.", "combined_solver."];
/// Those that Z3 reads only from its settings for the whole process, or whose names clash with the others'.
/// A solver cannot be given a string, such as the cost of an instance.
const OF_THE_PROCESS: [&str; 8] =
    ["pi.", "nnf.", "rewriter.", "tactic.", "sat.", "nlsat.", "lp.", "smt.qi.cost"];

pub struct Parameters {
    z3: Z3,
    pub raw: Z3_params,
}

impl Drop for Parameters {
    fn drop(&mut self) {
        call!(self.z3, Z3_params_dec_ref(self.raw));
    }
}

impl Parameters {
    pub fn new(z3: Z3) -> Result<Parameters, Reason> {
        let raw = get!(z3, Z3_mk_params())?;
        call!(z3, Z3_params_inc_ref(raw));
        Ok(Parameters { z3, raw })
    }

    pub fn set(&self, name: &CStr, setting: Setting) -> Result<(), Reason> {
        let (z3, name) = (self.z3, self.z3.name(name)?);
        match setting {
            Setting::Flag(on) => call!(z3, Z3_params_set_bool(self.raw, name, on)),
            Setting::Number(n) => call!(z3, Z3_params_set_uint(self.raw, name, n)),
            Setting::Fraction(x) => call!(z3, Z3_params_set_double(self.raw, name, x)),
            Setting::Word(word) => call!(z3, Z3_params_set_symbol(self.raw, name, z3.name(word)?)),
        }
        z3.status()
    }

    /// Adds what the client has set.
    pub fn tune(&self, solver: Z3_solver, tuning: &Tuning) -> Result<(), Reason> {
        let given = tuning.parameters.iter().filter_map(of_a_solver);
        let settings = [("candidate_models", "true")].into_iter().chain(given);
        self.set_known(get!(self.z3, Z3_solver_get_param_descrs(solver))?, settings)
    }

    /// Clients are written for many versions of Z3, so a name or a value that this one does not know is left out.
    pub fn set_known<'a>(
        &self,
        known: Z3_param_descrs,
        mut settings: impl Iterator<Item = (&'a str, &'a str)>,
    ) -> Result<(), Reason> {
        let z3 = self.z3;
        call!(z3, Z3_param_descrs_inc_ref(known));
        let set = settings.try_for_each(|(name, value)| {
            let (name, word) = (c_string(name), c_string(value));
            let setting = match call!(z3, Z3_param_descrs_get_kind(known, z3.name(&name)?)) {
                ParamKind::Bool => value.parse().ok().map(Setting::Flag),
                ParamKind::Uint => value.parse().ok().map(Setting::Number),
                ParamKind::Double => value.parse().ok().map(Setting::Fraction),
                ParamKind::Symbol => Some(Setting::Word(&word)),
                _ => None,
            };
            setting.map_or(Ok(()), |setting| self.set(&name, setting))
        });
        call!(z3, Z3_param_descrs_dec_ref(known));
        set
    }

    /// Z3 builds the solver now, and not at its first use.
    pub fn apply(&self, solver: Z3_solver) -> Result<(), Reason> {
        call!(self.z3, Z3_solver_set_params(solver, self.raw));
        self.z3.status()?;
        call!(self.z3, Z3_solver_get_num_scopes(solver));
        self.z3.status()
    }
}

/// A solver knows its parameters without the name of their module.
fn of_a_solver<'a>((name, value): (&'a String, &'a String)) -> Option<(&'a str, &'a str)> {
    let inner = OF_A_SOLVER.iter().find_map(|module| name.strip_prefix(module));
    Some((inner.or((name == "auto_config").then_some(name))?, value))
}

pub type Globals = Vec<(CString, CString)>;

pub fn globals(tuning: &Tuning) -> Globals {
    of_modules(tuning, &OF_THE_PROCESS)
}

fn of_modules(tuning: &Tuning, modules: &[&str]) -> Globals {
    let is_chosen = |name: &str| modules.iter().any(|module| name.starts_with(module));
    let chosen = tuning.parameters.iter().filter(|(name, _)| is_chosen(name));
    chosen.map(|(name, value)| (c_string(name), c_string(value))).collect()
}

/// Runs `work`, which builds a solver. Z3 reads some parameters, such as `smt.qi.eager_threshold` and
/// `smt.case_split`, only then and only from the process, so no other is built beside a client's.
pub fn building<R>(tuning: Option<&Tuning>, work: impl FnOnce() -> R) -> R {
    static BUILDING: RwLock<()> = RwLock::new(());
    if let Some(tuning) = tuning {
        let _alone = BUILDING.write().unwrap_or_else(PoisonError::into_inner);
        let mut globals = of_modules(tuning, &[&OF_A_SOLVER[..], &OF_THE_PROCESS].concat());
        // Under its own name, the context would keep it and hand it to solvers that refuse it.
        let configures = tuning.parameters.get("auto_config");
        globals.extend(configures.map(|value| (c"smt.auto_config".into(), c_string(value))));
        with_globals(&globals, work)
    } else {
        let _shared = BUILDING.read().unwrap_or_else(PoisonError::into_inner);
        work()
    }
}

/// Runs `work` with these settings of the process, and then puts the earlier ones back.
pub fn with_globals<R>(globals: &Globals, work: impl FnOnce() -> R) -> R {
    let exchange = |(name, value): &(CString, CString)| {
        let earlier = global(name).filter(|earlier| earlier != value)?;
        set_global(name, value);
        Some((name.clone(), earlier))
    };
    let earlier: Globals = globals.iter().filter_map(exchange).collect();
    let result = work();
    earlier.iter().for_each(|(name, value)| set_global(name, value));
    result
}
