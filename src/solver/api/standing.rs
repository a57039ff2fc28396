//! What is known of an objective, as a caller reads it.

use super::value::{Integer, Optimum, Value};
use crate::solver::optimise::{Bracket, Objective};
use crate::term::{Int, Rational};

pub(crate) struct Standing {
    /// As the script wrote it, or the name of a group.
    pub name: Box<str>,
    pub(super) objective: Objective,
    /// The weights of a group are multiplied by this, to be whole.
    pub(super) scale: Int,
    pub(super) bracket: Option<Bracket>,
    pub(super) is_unbounded: bool,
}

impl Standing {
    pub(super) fn optimum(&self) -> Optimum {
        let value = |gain: &Int| {
            let (top, bottom) =
                Rational::from_parts_signed(self.objective.oriented(gain), self.scale.clone())
                    .into_parts();
            match self.scale.is_one() {
                true => Value::Int(Integer(top)),
                false => Value::Real(Integer(top), Integer(bottom.into())),
            }
        };
        let (reached, most) = match &self.bracket {
            _ if self.is_unbounded => return Optimum::Unbounded,
            Some(own) if own.is_closed() => return Optimum::Exactly(value(&own.reached)),
            Some(own) => (Some(value(&own.reached)), own.most.as_ref().map(value)),
            None => (None, None),
        };
        match self.objective.maximises {
            true => Optimum::Between(reached, most),
            false => Optimum::Between(most, reached),
        }
    }

    pub fn maximises(&self) -> bool {
        self.objective.maximises
    }
}
