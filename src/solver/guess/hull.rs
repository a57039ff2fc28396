//! The linear equations that hold among some numbers in every sample so far (Karr).

use dashu_int::ops::Gcd;

use crate::term::Int;

#[derive(Clone)]
pub struct Hull {
    /// The coefficients of each equation `c·v + k = 0`, with `k` last.
    equations: Vec<Vec<Int>>,
}

impl Hull {
    /// Before any sample, every equation holds.
    pub fn new(numbers: usize) -> Hull {
        Hull {
            equations: (0..=numbers)
                .map(|own| (0..=numbers).map(|at| Int::from(at == own)).collect())
                .collect(),
        }
    }

    pub fn equations(&self) -> &[Vec<Int>] {
        &self.equations
    }

    /// Keeps the equations that hold of a sample too. Returns whether one was lost.
    pub fn admit(&mut self, sample: &[Int]) -> bool {
        self.keep(|equation| {
            equation.iter().zip(sample.iter().chain([&Int::ONE])).map(|(a, b)| a * b).sum()
        })
    }

    /// Keeps the equations that do not need a number.
    pub fn forget(&mut self, number: usize) -> bool {
        self.keep(|equation| equation[number].clone())
    }

    pub fn abandon(&mut self, equation: usize) {
        self.equations.remove(equation);
    }

    /// No other equation has the first number of an equation, and that stays so.
    fn keep(&mut self, error: impl Fn(&[Int]) -> Int) -> bool {
        let Some(broken) = self.equations.iter().rposition(|equation| !error(equation).is_zero())
        else {
            return false;
        };
        let pivot = self.equations.remove(broken);
        let scale = error(&pivot);
        for equation in &mut self.equations {
            let own = error(equation);
            equation
                .iter_mut()
                .zip(&pivot)
                .for_each(|(entry, part)| *entry = &*entry * &scale - part * &own);
            let nonzero = equation.iter().filter(|entry| !entry.is_zero());
            let divisor =
                nonzero.fold(Int::ZERO, |all, entry| all.gcd(entry).into()) * scale.signum();
            equation.iter_mut().for_each(|entry| *entry /= &divisor);
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_the_equation_that_all_samples_share() {
        let mut hull = Hull::new(3);
        let lost = [[1, 2, 8], [5, -1, 13], [3, 0, 10], [0, 7, 11], [9, 9, 31]]
            .map(|sample| hull.admit(&sample.map(Int::from)));
        assert_eq!(lost, [true, true, true, false, false]);
        let [equation] = hull.equations() else { panic!("{:?}", hull.equations()) };
        let signed: Vec<Int> = equation.iter().map(|entry| entry * equation[0].signum()).collect();
        assert_eq!(signed, [2, 1, -1, 4].map(Int::from));
    }
}
