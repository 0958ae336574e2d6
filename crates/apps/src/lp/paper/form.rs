//! A program seen in standard form, min cᵀx with A·x = b and x ≥ 0, without a copy of its matrix.
//!
//! The program's matrix is N with row i divided by Dᵢ. Its variables, followed by the sums of its
//! constraints, are the *quantities* v, and satisfy B·v = 0 for B = [N −D]. Each quantity is an
//! offset plus a signed sum of up to two *columns* of x. The rows of A are those of B, followed by
//! one for each quantity with two different bounds.

use dashu_int::IBig;
use dashu_ratio::RBig;
use matvec_core::{Bounded, Program, Sense};
use verified_float::real::{self, Real};

use crate::exact::{denominator, numerators, rational};

/// How a quantity is made of columns.
#[derive(Clone, Copy)]
pub(super) enum Place {
    /// It has one value.
    Fixed,
    /// Its lower bound plus this column.
    Above(usize),
    /// Its upper bound less this column.
    Below(usize),
    /// This column less the next.
    Free(usize),
    /// Its lower bound plus this column, and its upper bound less the next, by this row.
    Boxed(usize, usize),
}

pub(super) struct Form<'a> {
    pub(super) program: &'a Program,
    /// If not, c is zero and any feasible point will do.
    pub(super) has_objective: bool,
    pub(super) places: Vec<Place>,
    pub(super) variables: usize,
    pub(super) constraints: usize,
    pub(super) rows: usize,
    pub(super) columns: usize,
}

impl<'a> Form<'a> {
    pub(super) fn new(program: &'a Program, has_objective: bool) -> Self {
        let (variables, constraints) = (program.variables().len(), program.constraints().len());
        let (mut rows, mut columns) = (constraints, 0);
        let place = |range: &Bounded| {
            let (place, new_rows, new_columns) = match (&range.lower, &range.upper) {
                (Some(lower), Some(upper)) if lower == upper => (Place::Fixed, 0, 0),
                (Some(_), None) => (Place::Above(columns), 0, 1),
                (None, Some(_)) => (Place::Below(columns), 0, 1),
                (None, None) => (Place::Free(columns), 0, 2),
                (Some(_), Some(_)) => (Place::Boxed(columns, rows), 1, 2),
            };
            (rows, columns) = (rows + new_rows, columns + new_columns);
            place
        };
        let places = program.variables().iter().chain(program.constraints()).map(place).collect();
        Self { program, has_objective, places, variables, constraints, rows, columns }
    }

    /// The lower and the upper bound of a quantity.
    pub(super) fn bounds(&self, quantity: usize) -> [Option<RBig>; 2] {
        let range = match quantity.checked_sub(self.variables) {
            None => &self.program.variables()[quantity],
            Some(row) => &self.program.constraints()[row],
        };
        [&range.lower, &range.upper].map(|bound| bound.as_ref().map(rational))
    }

    /// A quantity's value when its columns are zero.
    pub(super) fn offset(&self, quantity: usize) -> RBig {
        self.bounds(quantity).into_iter().flatten().next().unwrap_or(RBig::ZERO)
    }

    /// What turns the objective into one to minimise.
    pub(super) fn sign(&self) -> IBig {
        if self.program.sense() == Sense::Minimize { IBig::ONE } else { IBig::NEG_ONE }
    }

    /// A quantity's coefficient in what is minimised.
    pub(super) fn cost(&self, quantity: usize) -> RBig {
        let cost = self.program.costs().get(quantity).filter(|_| self.has_objective);
        cost.map_or(RBig::ZERO, |cost| rational(cost) * self.sign())
    }

    /// The entries of a row of B, with their quantities.
    pub(super) fn row(&self, row: usize) -> impl Iterator<Item = (usize, IBig)> {
        let matrix = self.program.matrix();
        numerators(matrix, row).chain([(self.variables + row, -denominator(matrix, row))])
    }

    /// b and c with so many `bits`.
    pub(super) fn data(&self, bits: usize) -> (Vec<Real>, Vec<Real>) {
        let round = |value: RBig| real::from_rational(&value, bits);
        let offsets = Vec::from_iter((0..self.places.len()).map(|j| self.offset(j)));
        let sum = |i| self.row(i).fold(RBig::ZERO, |sum, (j, a)| sum - &offsets[j] * a);
        let mut b = Vec::from_iter((0..self.constraints).map(sum).map(round));
        for j in (0..self.places.len()).filter(|&j| matches!(self.places[j], Place::Boxed(..))) {
            b.extend(self.bounds(j)[1].as_ref().map(|upper| round(upper - &offsets[j])));
        }
        let costs = (0..self.places.len()).map(|j| round(self.cost(j)));
        (b, self.to_columns(costs, |_| Real::ZERO))
    }

    /// Each quantity less its offset.
    pub(super) fn to_quantities(&self, x: &[Real]) -> Vec<Real> {
        let quantity = |place: &Place| match *place {
            Place::Fixed => Real::ZERO,
            Place::Above(k) | Place::Boxed(k, _) => x[k].clone(),
            Place::Below(k) => -&x[k],
            Place::Free(k) => &x[k] - &x[k + 1],
        };
        self.places.iter().map(quantity).collect()
    }

    /// The transpose of that, plus a multiple of each row that holds a box.
    fn to_columns(
        &self,
        quantities: impl IntoIterator<Item = Real>,
        multiple: impl Fn(usize) -> Real,
    ) -> Vec<Real> {
        let mut columns = Vec::with_capacity(self.columns);
        for (place, value) in self.places.iter().zip(quantities) {
            match *place {
                Place::Fixed => {}
                Place::Above(_) => columns.push(value),
                Place::Below(_) => columns.push(-value),
                Place::Free(_) => columns.extend([value.clone(), -value]),
                Place::Boxed(_, row) => columns.extend([value + multiple(row), multiple(row)]),
            }
        }
        columns
    }

    /// B·v.
    pub(super) fn sums(&self, v: &[Real]) -> Vec<Real> {
        let sum = |i| {
            let terms = self.row(i).filter(|term| !real::is_zero(&v[term.0]));
            terms.fold(Real::ZERO, |sum, (j, a)| sum + &v[j] * a)
        };
        (0..self.constraints).map(sum).collect()
    }

    /// Bᵀ·y, but for the quantities that are fixed.
    pub(super) fn prices(&self, y: &[Real]) -> Vec<Real> {
        let mut prices = vec![Real::ZERO; self.places.len()];
        for (i, y) in y[..self.constraints].iter().enumerate() {
            let terms = self.row(i).filter(|term| !matches!(self.places[term.0], Place::Fixed));
            terms.for_each(|(j, a)| prices[j] += y * a);
        }
        prices
    }

    /// A·x.
    pub(super) fn apply(&self, x: &[Real]) -> Vec<Real> {
        let mut product = self.sums(&self.to_quantities(x));
        product.extend(self.places.iter().filter_map(|place| match *place {
            Place::Boxed(k, _) => Some(&x[k] + &x[k + 1]),
            _ => None,
        }));
        product
    }

    /// Aᵀ·y, from y and its [prices](Self::prices).
    pub(super) fn apply_transposed(&self, y: &[Real], prices: Vec<Real>) -> Vec<Real> {
        self.to_columns(prices, |row| y[row].clone())
    }
}
