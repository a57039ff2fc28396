//! The lattice that generators span. A vector in their cone but off their lattice is an integer hole,
//! and a congruence tells it from all of them.

use dashu_int::ops::DivRemEuclid;

use super::simplex::{dot, primitive};
use crate::term::{Int, Rational};

/// `coefficients·g ≡ 0 (mod modulus)` for every generator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Congruence {
    pub coefficients: Vec<Int>,
    pub modulus: Int,
}

impl Congruence {
    pub fn admits(&self, vector: &[Int]) -> bool {
        (dot(&self.coefficients, vector) % &self.modulus).is_zero()
    }
}

/// A basis in echelon form: each vector with the position of its first non-zero entry.
fn echelon(mut vectors: Vec<Vec<Int>>, dimension: usize) -> Vec<(usize, Vec<Int>)> {
    let mut basis = Vec::new();
    for position in 0..dimension {
        let Some(first) = vectors.iter().position(|vector| !vector[position].is_zero()) else {
            continue;
        };
        let mut pivot = vectors.swap_remove(first);
        for vector in &mut vectors {
            while !vector[position].is_zero() {
                let quotient = &pivot[position] / &vector[position];
                pivot
                    .iter_mut()
                    .zip(&*vector)
                    .for_each(|(entry, other)| *entry -= &quotient * other);
                std::mem::swap(&mut pivot, vector);
            }
        }
        basis.push((position, pivot));
    }
    basis
}

/// For each vector of the lattice's basis, the linear form that gives its coefficient.
fn coordinates(generators: Vec<Vec<Int>>, dimension: usize) -> Vec<Vec<Rational>> {
    let basis = echelon(generators, dimension);
    let mut forms: Vec<Vec<Rational>> = Vec::new();
    for (position, vector) in &basis {
        let mut form = vec![Rational::ZERO; dimension];
        form[*position] = Rational::ONE;
        for (earlier, (_, other)) in forms.iter().zip(&basis) {
            form.iter_mut()
                .zip(earlier)
                .for_each(|(entry, part)| *entry -= part * &other[*position]);
        }
        forms.push(form.into_iter().map(|entry| entry / &vector[*position]).collect());
    }
    forms
}

/// A congruence that the generators satisfy and `target`, which lies in their span, does not.
pub fn separating_congruence(generators: Vec<Vec<Int>>, target: &[Int]) -> Option<Congruence> {
    coordinates(generators, target.len()).into_iter().find_map(|mut form| {
        form.push(Rational::ONE);
        let mut coefficients = primitive(&form);
        let modulus = coefficients.pop()?;
        coefficients
            .iter_mut()
            .for_each(|entry| *entry = (&*entry).div_rem_euclid(&modulus).1.into());
        Some(Congruence { coefficients, modulus }).filter(|congruence| !congruence.admits(target))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tells_holes_from_lattice_points() {
        let vector = |entries: [i32; 3]| entries.map(Int::from).to_vec();
        let pairs = [[1, 1, 0], [1, 0, 1], [0, 1, 1]].map(vector).to_vec();
        let found = separating_congruence(pairs.clone(), &vector([5, 5, 5])).unwrap();
        assert!(pairs.iter().all(|pair| found.admits(pair)) && !found.admits(&vector([5, 5, 5])));
        assert_eq!(separating_congruence(pairs, &vector([5, 5, 4])), None);
        assert_eq!(
            separating_congruence(
                [[6, 0, 0], [-10, 0, 0], [15, 0, 0]].map(vector).to_vec(),
                &vector([1, 0, 0])
            ),
            None
        );
    }
}
