//! What is known of the best gain, and which gain to ask for next. The stride is squared until a check fails,
//! and the gap is halved from then on, so the checks are logarithmic in the distance.

use dashu_int::ops::BitTest;

use crate::term::Int;
use crate::tuning::{LONGEST_STRIDE_BITS, STRIDE_OF_A_RAY};

#[derive(Clone, Debug)]
pub struct Bracket {
    /// A model has this gain.
    pub reached: Int,
    /// No model has more.
    pub most: Option<Int>,
    /// A gain whose check had no answer.
    undecided: Option<Int>,
    stride: Int,
}

impl Bracket {
    pub fn new(reached: Int, most: Option<Int>) -> Bracket {
        Bracket { reached, most, undecided: None, stride: Int::ONE }
    }

    pub fn is_closed(&self) -> bool {
        self.most.as_ref() == Some(&self.reached)
    }

    /// Whether the gains have grown so far without a bound that there may be none.
    pub fn is_running_away(&self) -> bool {
        self.most.is_none() && self.stride > Int::from(STRIDE_OF_A_RAY)
    }

    /// `None` when nothing is left to ask.
    pub fn next(&self) -> Option<Int> {
        let below_undecided = self.undecided.as_ref().map(|gain| gain - 1);
        let Some(top) = self.most.clone().into_iter().chain(below_undecided).min() else {
            return (self.stride.bit_len() <= LONGEST_STRIDE_BITS)
                .then(|| &self.reached + &self.stride);
        };
        let half: Int = (top - &self.reached + 1) / 2;
        (half > Int::ZERO).then(|| &self.reached + half.min(self.stride.clone()))
    }

    pub fn reach(&mut self, gain: Int) {
        self.undecided.take_if(|own| *own <= gain);
        self.reached = gain;
        if self
            .most
            .as_ref()
            .or(self.undecided.as_ref())
            .is_none_or(|top| self.stride < top - &self.reached)
        {
            self.stride = (&self.stride * &self.stride).max(&self.stride * 2);
        }
    }

    pub fn refute(&mut self, gain: Int) {
        self.most = Some(gain - 1);
    }

    pub fn leave_open(&mut self, gain: Int) {
        self.undecided = Some(gain);
    }
}
