//! Linear forms over the integers, and Fourier-Motzkin elimination on them.

use dashu_int::ops::{Abs, DivEuclid, Gcd};

use super::{Int, TermId};

/// Once it is merged, its unknowns are in order and no coefficient is zero.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Linear<Unknown = TermId> {
    pub monomials: Vec<(Unknown, Int)>,
    pub constant: Int,
}

impl<Unknown: Copy + Ord> Linear<Unknown> {
    pub fn of(constant: impl Into<Int>) -> Self {
        Linear { monomials: Vec::new(), constant: constant.into() }
    }

    pub fn unknown(unknown: Unknown) -> Self {
        Linear { monomials: vec![(unknown, Int::ONE)], constant: Int::ZERO }
    }

    pub fn unknowns(&self) -> impl Iterator<Item = Unknown> {
        self.monomials.iter().map(|&(unknown, _)| unknown)
    }

    pub fn as_constant(&self) -> Option<&Int> {
        self.monomials.is_empty().then_some(&self.constant)
    }

    pub fn merge(&mut self) {
        self.monomials.sort_by_key(|&(unknown, _)| unknown);
        self.monomials.dedup_by(|next, kept| {
            next.0 == kept.0 && {
                kept.1 += &next.1;
                true
            }
        });
        self.monomials.retain(|(_, coefficient)| !coefficient.is_zero());
    }

    /// Removes the monomial of an unknown and returns its coefficient.
    pub fn take(&mut self, unknown: Unknown) -> Option<Int> {
        let position = self.unknowns().position(|other| other == unknown)?;
        Some(self.monomials.remove(position).1)
    }

    fn combined(parts: &[(&Self, &Int)]) -> Self {
        let mut sum = Linear::of(0);
        for &(form, factor) in parts {
            sum.monomials.extend(form.monomials.iter().map(|(x, own)| (*x, own * factor)));
            sum.constant += &form.constant * factor;
        }
        sum.merge();
        sum
    }

    pub fn times(&self, factor: &Int) -> Self {
        Linear::combined(&[(self, factor)])
    }

    pub fn plus(&self, other: &Self) -> Self {
        Linear::combined(&[(self, &Int::ONE), (other, &Int::ONE)])
    }

    pub fn minus(&self, other: &Self) -> Self {
        Linear::combined(&[(self, &Int::ONE), (other, &Int::NEG_ONE)])
    }

    pub fn shifted(mut self, by: impl Into<Int>) -> Self {
        self.constant += by.into();
        self
    }

    /// The smallest form that is non-negative at the same integer points.
    fn tightened(mut self) -> Self {
        let coefficients = self.monomials.iter().map(|(_, value)| value.clone());
        let divisor = coefficients.reduce(|a, b| a.gcd(b).into()).map(Abs::abs);
        if let Some(divisor) = divisor.filter(|divisor| !divisor.is_one()) {
            self.monomials.iter_mut().for_each(|(_, value)| *value /= &divisor);
            self.constant = self.constant.div_euclid(divisor);
        }
        self
    }

    /// Whether elimination shows that the forms cannot all be non-negative; `None` when out of effort.
    pub fn contradict(forms: Vec<Self>, effort: &mut usize) -> Option<bool> {
        let mut forms: Vec<Self> = forms.into_iter().map(Linear::tightened).collect();
        loop {
            if forms.iter().any(|form| form.as_constant().is_some_and(|value| *value < Int::ZERO)) {
                return Some(true);
            }
            let monomials = forms.iter().flat_map(|form| &form.monomials);
            let mut signs = Vec::from_iter(monomials.map(|(x, value)| (*x, *value > Int::ZERO)));
            signs.sort_unstable();
            let pairs = |uses: &[(Unknown, bool)]| {
                let down = uses.partition_point(|&(_, is_up)| !is_up);
                (down * (uses.len() - down), uses[0].0)
            };
            let costs = Vec::from_iter(signs.chunk_by(|a, b| a.0 == b.0).map(pairs));
            let Some(&(pairs, unknown)) = costs.iter().min() else { return Some(false) };
            *effort = effort.checked_sub(1 + pairs)?;
            if pairs == 0 {
                // An unknown that is bounded on one side only can satisfy all its forms.
                forms.retain(|form| !form.unknowns().any(|x| costs.contains(&(0, x))));
                continue;
            }
            let (mut up, mut down) = (Vec::new(), Vec::new());
            for mut form in std::mem::take(&mut forms) {
                match form.take(unknown) {
                    Some(rise) if rise > Int::ZERO => up.push((rise, form)),
                    Some(fall) => down.push((-fall, form)),
                    None => forms.push(form),
                }
            }
            for ((rise, a), (fall, b)) in up.iter().flat_map(|a| down.iter().map(move |b| (a, b))) {
                let sum = Linear::combined(&[(a, fall), (b, rise)]).tightened();
                if !forms.contains(&sum) {
                    forms.push(sum);
                }
            }
        }
    }
}
