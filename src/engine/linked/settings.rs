//! Every Z3 parameter that we set, and which kind of solver gets which problem.

use std::ffi::CStr;

use super::shape::Theories;
use crate::engine::Mode;

/// For the whole process, since Z3 takes them nowhere else. Compaction costs time on each model and
/// turns tables into terms. Z3 would print its warnings among our responses, and Spacer would take Ctrl-C
/// for itself.
pub const GLOBAL: [(&CStr, &CStr); 3] =
    [(c"model.compact", c"false"), (c"warning", c"false"), (c"ctrl_c", c"false")];

/// How many engines one pooled solver serves. Z3 keeps a little of each after `pop`.
pub const USES_OF_A_SOLVER: u32 = 256;

pub enum Setting<'a> {
    Flag(bool),
    Number(u32),
    Fraction(f64),
    Word(&'a CStr),
}

/// A kind of solver. An engine moves to another when its assertions outgrow the one it has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Profile {
    /// Linear arithmetic and functions. Without the other theories a small check takes half the time.
    Linear,
    /// Any quantifier-free formula.
    General,
    /// What the `z3` command does: preprocessing by tactics, chosen by the formula.
    Tactics,
}

impl Profile {
    pub fn choose(mode: Mode, theories: Theories) -> Profile {
        match mode {
            Mode::Quantified | Mode::Matching => Profile::Tactics,
            _ if theories.has(Theories::OTHER) => Profile::General,
            _ => Profile::Linear,
        }
    }

    pub fn settings(self, seed: u32) -> Vec<(&'static CStr, Setting<'static>)> {
        // Z3 would otherwise replace the handler of Ctrl-C during each check.
        let mut all = vec![(c"ctrl_c", Setting::Flag(false))];
        all.push((c"random_seed", Setting::Number(seed)));
        if self != Profile::Tactics {
            // Both walk whole rows again and again, and a sum over many writes is one long row.
            all.push((c"arith.propagate_eqs", Setting::Flag(false)));
            all.push((c"arith.bprop_on_pivoted_rows", Setting::Flag(false)));
            // These cuts can take seconds on a small problem, and no limit on effort counts them.
            all.push((c"arith.enable_hnf", Setting::Flag(false)));
        }
        if self == Profile::Linear {
            all.push((c"smt.logic", Setting::Word(c"QF_UFLIA")));
        }
        all
    }
}

/// Whether Z3's solver for a logic is known to survive input that lies outside it. A script may name any
/// logic, and Z3 has names for solvers of its own that do not.
pub fn is_safe_logic(name: &str) -> bool {
    let known = "ALL HORN UF BV UFBV LIA LRA NIA NRA ALIA UFLIA UFLRA UFNIA AUFLIA AUFLIRA AUFNIRA \
        QF_UF QF_BV QF_UFBV QF_ABV QF_AUFBV QF_AX QF_DT QF_IDL QF_RDL QF_UFIDL QF_LIA QF_LRA QF_NIA \
        QF_NRA QF_UFLIA QF_UFLRA QF_AUFLIA";
    known.split(' ').any(|logic| logic == name)
}
