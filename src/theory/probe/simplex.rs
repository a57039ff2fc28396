//! An exact primal simplex with bounded variables. Every row is homogeneous, so the origin is a
//! feasible start, and a column can be added without losing the basis.

use dashu_int::ops::{Abs, Gcd};

use crate::budget::{Budget, Reason, spend};
use crate::term::{Int, Rational};
use crate::tuning::PIVOT_PATIENCE;

#[derive(Clone, Copy, Debug)]
enum Place {
    Row(usize),
    Column(usize),
}

#[derive(Clone, Debug)]
struct Variable {
    lower: Option<Int>,
    upper: Option<Int>,
    place: Place,
}

/// `denominator * basic = Σ entries[j] * column j`, which comes to `numerator` at present.
#[derive(Clone, Debug)]
struct Row {
    basic: usize,
    denominator: Int,
    entries: Vec<Int>,
    numerator: Int,
}

pub enum Optimum {
    Attained,
    /// The objective grows for ever as this column's variable moves up (`true`) or down.
    Unbounded(usize, bool),
}

/// Variable 0 is the objective, and variable `i` the `i`-th constraint; columns follow.
#[derive(Clone, Debug)]
pub struct Simplex {
    variables: Vec<Variable>,
    rows: Vec<Row>,
    /// Each column's variable, and its value.
    columns: Vec<(usize, Int)>,
}

impl Simplex {
    /// Constraints with these bounds, which must admit zero, and no column yet.
    pub fn new(bounds: impl IntoIterator<Item = (Option<Int>, Option<Int>)>) -> Simplex {
        let bounds = [(None, None)].into_iter().chain(bounds).enumerate();
        let variables: Vec<Variable> = bounds
            .map(|(row, (lower, upper))| Variable { lower, upper, place: Place::Row(row) })
            .collect();
        let row = |basic: usize| Row {
            basic,
            denominator: Int::ONE,
            entries: Vec::new(),
            numerator: Int::ZERO,
        };
        Simplex { rows: (0..variables.len()).map(row).collect(), variables, columns: Vec::new() }
    }

    /// A new variable, free or natural, with its coefficients in the objective and each constraint.
    pub fn add_column(
        &mut self,
        natural: bool,
        coefficients: impl IntoIterator<Item = Int>,
    ) -> usize {
        let mut entries = vec![Int::ZERO; self.rows.len()];
        for (variable, coefficient) in
            self.variables.iter().zip(coefficients).filter(|(_, c)| !c.is_zero())
        {
            match variable.place {
                Place::Row(row) => entries[row] += coefficient * &self.rows[row].denominator,
                Place::Column(column) => {
                    for (entry, row) in entries
                        .iter_mut()
                        .zip(&self.rows)
                        .filter(|(_, row)| !row.entries[column].is_zero())
                    {
                        *entry -= &coefficient * &row.entries[column];
                    }
                }
            }
        }
        self.rows.iter_mut().zip(entries).for_each(|(row, entry)| row.entries.push(entry));
        let place = Place::Column(self.columns.len());
        self.variables.push(Variable { lower: natural.then_some(Int::ZERO), upper: None, place });
        self.columns.push((self.variables.len() - 1, Int::ZERO));
        self.variables.len() - 1
    }

    /// Returns to the origin, and keeps one variable there.
    pub fn restart_without(&mut self, variable: usize) {
        self.columns.iter_mut().for_each(|(_, value)| *value = Int::ZERO);
        self.rows.iter_mut().for_each(|row| row.numerator = Int::ZERO);
        (self.variables[variable].lower, self.variables[variable].upper) =
            (Some(Int::ZERO), Some(Int::ZERO));
    }

    pub fn value(&self, variable: usize) -> Rational {
        match self.variables[variable].place {
            Place::Row(row) => Rational::from_parts_signed(
                self.rows[row].numerator.clone(),
                self.rows[row].denominator.clone(),
            ),
            Place::Column(column) => self.columns[column].1.clone().into(),
        }
    }

    /// How fast a variable moves with a column.
    pub fn rate(&self, variable: usize, column: usize, up: bool) -> Rational {
        let rate = match self.variables[variable].place {
            Place::Row(row) => Rational::from_parts_signed(
                self.rows[row].entries[column].clone(),
                self.rows[row].denominator.clone(),
            ),
            Place::Column(own) => Int::from(own == column).into(),
        };
        if up { rate } else { -rate }
    }

    /// A positive multiple of what a unit more of this variable would add to the objective.
    pub fn price(&self, variable: usize) -> Int {
        match self.variables[variable].place {
            Place::Row(_) => Int::ZERO,
            Place::Column(column) => self.rows[0].entries[column].clone(),
        }
    }

    pub fn maximize(&mut self, budget: &Budget) -> Result<Optimum, Reason> {
        let mut stalled = 0;
        loop {
            budget.poll()?;
            spend(self.rows.len() * self.columns.len());
            let Some((column, up)) = self.entering(stalled > PIVOT_PATIENCE) else {
                return Ok(Optimum::Attained);
            };
            let Some((row, bound, moves)) = self.leaving(column, up) else {
                return Ok(Optimum::Unbounded(column, up));
            };
            stalled = if moves { 0 } else { stalled + 1 };
            if let Some(row) = row {
                self.pivot(row, column);
            }
            self.columns[column].1 = bound;
            let moved: Vec<(usize, &Int)> = self
                .columns
                .iter()
                .map(|(_, value)| value)
                .enumerate()
                .filter(|(_, v)| !v.is_zero())
                .collect();
            for row in &mut self.rows {
                let terms = moved.iter().filter(|(column, _)| !row.entries[*column].is_zero());
                row.numerator = terms.map(|&(column, value)| &row.entries[column] * value).sum();
            }
        }
    }

    fn entering(&self, bland: bool) -> Option<(usize, bool)> {
        let gains = self.rows[0].entries.iter().enumerate().filter(|(_, gain)| !gain.is_zero());
        let movable = gains.filter(|&(column, gain)| {
            let (variable, value) = &self.columns[column];
            let Variable { lower, upper, .. } = &self.variables[*variable];
            (if *gain > Int::ZERO { upper } else { lower }).as_ref() != Some(value)
        });
        let best = match bland {
            true => movable.min_by_key(|&(column, _)| self.columns[column].0),
            false => movable.max_by_key(|&(_, gain)| gain.abs()),
        };
        best.map(|(column, gain)| (column, *gain > Int::ZERO))
    }

    /// The row that blocks the column first (`None` for its own bound), that bound, and whether the
    /// column can move at all.
    fn leaving(&self, column: usize, up: bool) -> Option<(Option<usize>, Int, bool)> {
        let (own, value) = &self.columns[column];
        let limit = if up { &self.variables[*own].upper } else { &self.variables[*own].lower };
        // A step is a fraction: distance over speed.
        let mut best =
            limit.as_ref().map(|bound| ((bound - value).abs(), Int::ONE, *own, None, bound));
        for (position, row) in
            self.rows.iter().enumerate().filter(|(_, row)| !row.entries[column].is_zero())
        {
            let (variable, entry) = (&self.variables[row.basic], &row.entries[column]);
            let Some(bound) =
                (if (*entry > Int::ZERO) == up { &variable.upper } else { &variable.lower })
            else {
                continue;
            };
            let (distance, speed) =
                ((bound * &row.denominator - &row.numerator).abs(), entry.abs());
            if best.as_ref().is_none_or(|(far, fast, other, ..)| {
                (&distance * fast, row.basic) < (far * &speed, *other)
            }) {
                best = Some((distance, speed, row.basic, Some(position), bound));
            }
        }
        best.map(|(distance, _, _, row, bound)| (row, bound.clone(), !distance.is_zero()))
    }

    fn pivot(&mut self, position: usize, column: usize) {
        let row = &mut self.rows[position];
        let (entering, leaving) = (self.columns[column].0, row.basic);
        let pivot = std::mem::replace(&mut row.entries[column], -&row.denominator);
        if pivot > Int::ZERO {
            row.entries.iter_mut().for_each(|entry| *entry = -std::mem::take(entry));
        }
        (row.denominator, row.basic, self.columns[column].0) = (pivot.abs(), entering, leaving);
        (self.variables[entering].place, self.variables[leaving].place) =
            (Place::Row(position), Place::Column(column));
        let denominator = row.denominator.clone();
        let solved: Vec<(usize, Int)> =
            row.entries.iter().cloned().enumerate().filter(|(_, entry)| !entry.is_zero()).collect();
        for (_, row) in self
            .rows
            .iter_mut()
            .enumerate()
            .filter(|(other, row)| *other != position && !row.entries[column].is_zero())
        {
            let factor = std::mem::take(&mut row.entries[column]);
            let common = Int::from((&factor).gcd(&denominator));
            let (factor, scale) = (factor / &common, &denominator / &common);
            if !scale.is_one() {
                row.entries
                    .iter_mut()
                    .filter(|entry| !entry.is_zero())
                    .for_each(|entry| *entry *= &scale);
                row.denominator *= &scale;
            }
            solved.iter().for_each(|(at, entry)| row.entries[*at] += &factor * entry);
            let divisor = common_divisor(&row.denominator, &row.entries);
            if !divisor.is_one() {
                row.entries
                    .iter_mut()
                    .chain([&mut row.denominator])
                    .filter(|e| !e.is_zero())
                    .for_each(|entry| *entry /= &divisor);
            }
        }
    }
}

/// The greatest common divisor of `first` and `others`; zero when all are zero.
pub fn common_divisor(first: &Int, others: &[Int]) -> Int {
    let mut divisor = first.abs();
    for other in others.iter().filter(|other| !other.is_zero()) {
        if divisor.is_one() {
            break;
        }
        divisor = divisor.gcd(other).into();
    }
    divisor
}

/// The shortest integer vector in the direction of a rational one.
pub fn primitive(vector: &[Rational]) -> Vec<Int> {
    let multiple = vector.iter().fold(Int::ONE, |multiple, entry| {
        let denominator = Int::from(entry.denominator().clone());
        let common = Int::from((&multiple).gcd(&denominator));
        multiple / common * denominator
    });
    let scaled: Vec<Int> =
        vector.iter().map(|entry| entry.numerator() * (&multiple / entry.denominator())).collect();
    let divisor = common_divisor(&Int::ZERO, &scaled).max(Int::ONE);
    scaled.into_iter().map(|entry| entry / &divisor).collect()
}

pub fn dot(a: &[Int], b: &[Int]) -> Int {
    a.iter().zip(b).filter(|(a, b)| !a.is_zero() && !b.is_zero()).map(|(a, b)| a * b).sum()
}
