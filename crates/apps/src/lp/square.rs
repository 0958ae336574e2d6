//! Exact solves with a nonsingular square submatrix of a program's constraints.
//!
//! The square determines the variables of its columns from the other variables and the sums of its
//! rows. Its transpose determines the prices of its rows from the other prices and the costs of its
//! columns.

use dashu_int::ops::Gcd;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use matvec_core::engine::{Context, from_fast, to_fast};
use matvec_core::{BigRational, Error, Matrix, Method, Operator};

use crate::exact::{Sparse, denominator, integer_matrix, numerators, public};
use crate::gram::Sums;

pub(super) struct Square<'a> {
    pub(super) matrix: &'a Matrix,
    /// Its rows and its columns in `matrix`, both ascending.
    pub(super) rows: Vec<usize>,
    pub(super) columns: Vec<usize>,
    /// The bytes that a solve may take, with the checker's copies of the solution.
    pub(super) room: usize,
    pub(super) context: &'a Context,
}

/// Exact values, with the route that found them.
pub(super) struct Solved {
    pub(super) values: Vec<BigRational>,
    pub(super) method: Method,
}

impl Square<'_> {
    /// Returns the variables for which each row i of the square has the `sum` of i. Those outside
    /// the square are taken from `x`, which must be zero inside.
    pub(super) fn primal(
        &self,
        x: &[RBig],
        sum: impl Fn(usize) -> Result<RBig, Error>,
    ) -> Result<Solved, Error> {
        let rest = |&i: &usize| {
            let terms = numerators(self.matrix, i).filter(|term| !x[term.0].is_zero());
            let known = terms.fold(RBig::ZERO, |known, (j, a)| known + &x[j] * a);
            Ok(sum(i)? * denominator(self.matrix, i) - known)
        };
        let rest = self.rows.iter().map(rest).collect::<Result<Vec<_>, Error>>()?;
        let mut values = Vec::from_iter(x.iter().map(public));
        let method = self.solve(false, rest, &mut |k, value| values[self.columns[k]] = value)?;
        Ok(Solved { values, method })
    }

    /// Returns the prices for which each column j of the square has the `cost` of j. Those outside
    /// the square are taken from `y`, which must be zero inside.
    pub(super) fn dual(&self, y: &[RBig], cost: impl Fn(usize) -> RBig) -> Result<Solved, Error> {
        let mut rest = Vec::from_iter(self.columns.iter().map(|&j| cost(j)));
        for (i, y) in y.iter().enumerate().filter(|(_, y)| !y.is_zero()) {
            let weight = y / denominator(self.matrix, i);
            self.row(i).for_each(|(k, a)| rest[k as usize] -= &weight * a);
        }
        let mut values = Vec::from_iter(y.iter().map(public));
        let mut set = |k: usize, value: BigRational| {
            values[self.rows[k]] = times(value, denominator(self.matrix, self.rows[k]));
        };
        let method = self.solve(true, rest, &mut set)?;
        Ok(Solved { values, method })
    }

    /// Returns the numerators of a row of the matrix in the columns of the square.
    fn row(&self, row: usize) -> impl Iterator<Item = (u32, IBig)> {
        let place = |j| self.columns.binary_search(&j).ok();
        numerators(self.matrix, row).filter_map(move |(j, a)| Some((place(j)? as u32, a)))
    }

    /// Solves with the numerators of the square or of its transpose. They may take a quarter of the
    /// room, the solver another, and the solution with the checker's copies the rest.
    fn solve(
        &self,
        is_transposed: bool,
        b: Vec<RBig>,
        set: &mut dyn FnMut(usize, BigRational),
    ) -> Result<Method, Error> {
        let Self { matrix, context, room, .. } = *self;
        let order = self.rows.len();
        let in_square = |j: &usize| self.columns.binary_search(j).is_ok();
        let length = |&i: &usize| matrix.numerators().pattern(i).filter(in_square).count();
        let entries = self.rows.iter().map(length).sum();
        let bytes = Sums::bytes_for(order, entries, matrix.profile().entry_bits);
        let spare = context.spare_beyond(room);
        if 4 * bytes > room.saturating_add(spare) {
            return Err(context.refusal(4 * bytes, room));
        }
        let _square = context.hold(bytes);
        let mut rows = vec![Sparse::new(); order];
        for (k, &i) in self.rows.iter().enumerate() {
            for (l, a) in self.row(i) {
                let (row, column) = if is_transposed { (l as usize, k as u32) } else { (k, l) };
                rows[row].push((column, a));
            }
        }
        let square = integer_matrix(rows.into_iter(), order, 0)?;
        let b = Matrix::column(b.iter().map(public))?;

        // The checker has the last word on what is found here.
        let child = context.child(room / 4).untrusted().with(|options| options.quiet().exact());
        let limit = room.saturating_add(spare) / 2;
        let mut needed = 0;
        let outcome =
            linspace_solve::Solver::within(&square, child)?.solve_into(&b, |k, _, entry| {
                let value = entry.to_rational();
                needed = needed.max(self.checking_bytes(&value));
                if needed <= limit {
                    set(k, value);
                }
                Ok(())
            });
        context.note(needed.min(limit));
        match outcome {
            Err(Error::OverBudget { needed, .. }) => Err(context.refusal(4 * needed, room)),
            Ok(_) if needed > limit => Err(context.refusal(2 * needed, room)),
            outcome => outcome.map(|report| report.method),
        }
    }

    /// Returns the memory for primal and dual values as long as `value`, and for checking them.
    /// The checker holds up to five more integers for each unknown of the square, and one for each
    /// other variable and constraint.
    fn checking_bytes(&self, value: &BigRational) -> usize {
        let integer = value.numer().bits().max(value.denom().bits()) as usize / 7;
        let quantities = self.matrix.rows() + self.matrix.columns();
        quantities * (512 + integer) + 9 * self.rows.len() * integer
    }
}

/// Returns the product in lowest terms, without a gcd of two long numbers.
fn times(value: BigRational, factor: UBig) -> BigRational {
    if factor.is_one() {
        return value;
    }
    let (numerator, denominator) = (to_fast(value.numer()), to_fast(value.denom()));
    let common = (&factor).gcd(&denominator % &factor);
    let numerator = numerator * (factor / &common);
    BigRational::new_raw(from_fast(&numerator), from_fast(&(denominator / common)))
}
