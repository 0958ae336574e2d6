//! Exact points on the face of a program that the path tends to.
//!
//! Each quantity is at a bound or between its bounds. The constraints at a bound, and the
//! variables between theirs, pick a part of the matrix. A largest nonsingular square in it
//! determines the primal values of its columns from the others, and the dual values of its rows.
//! If the face is the right one and those others are near enough, the rest holds by itself.

use dashu_int::ops::{Abs, BitTest};
use dashu_ratio::RBig;
use ff_elim::{Echelon, Rows};
use linspace_solve::Number;
use matvec_core::engine::{Context, Primes};
use matvec_core::{Accuracy, Error, Matrix};
use verified_float::real::{self, Real};

use super::form::{Form, Place};
use crate::exact::{Sparse, denominator, integer_matrix, numerators, public, rational};
use crate::gram::Sums;

/// How the values that the face leaves open are chosen.
#[derive(Clone, Copy)]
pub(super) enum Rounding {
    /// The nearest bound, or zero.
    Vertex,
    Digits(u64),
}

pub(super) struct Face<'a> {
    form: &'a Form<'a>,
    /// For each quantity, its index in [`Form::bounds`], or nothing if it is between them.
    at: Vec<Option<usize>>,
    /// The rows and the columns of the square.
    rows: Vec<usize>,
    columns: Vec<usize>,
    room: usize,
    context: &'a Context,
}

impl<'a> Face<'a> {
    /// The face on which the columns that `stay` are positive, within `room`.
    pub(super) fn new(
        form: &'a Form<'a>,
        stays: &[bool],
        room: usize,
        context: &'a Context,
    ) -> Result<Self, Error> {
        let at = Vec::from_iter(form.places.iter().map(|place| match *place {
            Place::Fixed => Some(0),
            Place::Above(k) | Place::Boxed(k, _) if !stays[k] => Some(0),
            Place::Below(k) if !stays[k] => Some(1),
            Place::Boxed(k, _) if !stays[k + 1] => Some(1),
            _ => None,
        }));
        let prime = Primes::new(context, 50).draw()?.batch.primes()[0];
        let rows = (0..form.constraints as u32)
            .filter(|&i| at[form.variables + i as usize].is_some())
            .collect();
        let entries = |i| {
            let mut row = form.program.matrix().numerators().row_mod(i, prime);
            row.retain(|entry| at[entry.0 as usize].is_none());
            row
        };
        // An unlucky prime makes the square too small, which the checker then notices.
        let matrix =
            Rows { ring: prime, rows, columns: form.variables, borders: 0, entries: &entries };
        let echelon = Echelon::new(matrix, (room, f64::INFINITY, false), context)?;
        let (mut rows, mut columns): (Vec<_>, Vec<_>) =
            echelon.map_err(|bytes| context.refusal(2 * bytes, room))?.pivots().unzip();
        rows.sort_unstable();
        columns.sort_unstable();
        Ok(Self { form, at, rows, columns, room, context })
    }

    /// Whether the square leaves any primal value open, and any dual value.
    pub(super) fn open_values(&self) -> (bool, bool) {
        let (variables, constraints) = self.at.split_at(self.form.variables);
        let between = variables.iter().filter(|at| at.is_none()).count();
        (between > self.columns.len(), constraints.iter().flatten().count() > self.rows.len())
    }

    /// The variables of a point, or of a ray, near the offsets plus `guess`.
    pub(super) fn primal(
        &self,
        guess: &[Real],
        is_ray: bool,
        rounding: Rounding,
    ) -> Result<Vec<RBig>, Error> {
        let form = self.form;
        let value = |j: usize| {
            let bounds =
                form.bounds(j).map(|bound| bound.map(|b| if is_ray { RBig::ZERO } else { b }));
            if let Some(side) = self.at[j] {
                return Ok(bounds[side].clone().unwrap_or_default());
            }
            if self.columns.binary_search(&j).is_ok() {
                return Ok(RBig::ZERO);
            }
            let offset = bounds.iter().flatten().next().cloned().unwrap_or_default();
            round(offset + real::to_rational(&guess[j]), rounding, bounds)
        };
        let mut x = (0..form.variables).map(value).collect::<Result<Vec<_>, Error>>()?;
        let rest = |&i: &usize| {
            let sum = numerators(self.matrix(), i).fold(RBig::ZERO, |sum, (j, a)| sum + &x[j] * a);
            Ok(value(form.variables + i)? * denominator(self.matrix(), i) - sum)
        };
        let rest = self.rows.iter().map(rest).collect::<Result<Vec<_>, Error>>()?;
        self.solve(false, rest, &mut |k, value| x[self.columns[k]] = value)?;
        Ok(x)
    }

    /// A multiplier for each constraint, of a dual point or a ray, near those of B in `guess`.
    pub(super) fn dual(
        &self,
        guess: &[Real],
        is_ray: bool,
        rounding: Rounding,
    ) -> Result<Vec<RBig>, Error> {
        let (form, matrix) = (self.form, self.matrix());
        let cost = |&j: &usize| if is_ray { RBig::ZERO } else { form.cost(j) };
        let mut rest = Vec::from_iter(self.columns.iter().map(cost));
        let mut y = vec![RBig::ZERO; form.constraints];
        for (i, y) in y.iter_mut().enumerate() {
            if self.at[form.variables + i].is_some() && self.rows.binary_search(&i).is_err() {
                let own = denominator(matrix, i);
                *y = round(real::to_rational(&guess[i]) * &own, rounding, [None, None])?;
                let weight = &*y / own;
                self.within_square(i).for_each(|(k, a)| rest[k as usize] -= &weight * a);
            }
        }
        let mut set =
            |k: usize, value: RBig| y[self.rows[k]] = value * denominator(matrix, self.rows[k]);
        self.solve(true, rest, &mut set)?;
        Ok(y)
    }

    fn matrix(&self) -> &'a Matrix {
        self.form.program.matrix()
    }

    /// The numerators of a row in the columns of the square.
    fn within_square(&self, row: usize) -> impl Iterator<Item = (u32, dashu_int::IBig)> {
        let place = |j| self.columns.binary_search(&j).ok();
        numerators(self.matrix(), row).filter_map(move |(j, a)| Some((place(j)? as u32, a)))
    }

    /// Solves exactly with the square or its transpose. It may take a quarter of the room, the
    /// solver another, and the solution with the checker's copies the rest.
    fn solve(
        &self,
        is_transposed: bool,
        b: Vec<RBig>,
        set: &mut dyn FnMut(usize, RBig),
    ) -> Result<(), Error> {
        let (order, share, context) = (self.rows.len(), self.room / 4, self.context);
        let entries = self.rows.iter().map(|&i| self.within_square(i).count()).sum();
        let bytes = Sums::bytes_for(
            order,
            entries,
            matvec_core::Operator::profile(self.matrix()).entry_bits,
        );
        if bytes > share {
            return Err(context.refusal(4 * bytes, self.room));
        }
        let _square = context.hold(bytes);
        let mut rows = vec![Sparse::new(); order];
        for (k, &i) in self.rows.iter().enumerate() {
            for (l, a) in self.within_square(i) {
                let (row, column) = if is_transposed { (l as usize, k as u32) } else { (k, l) };
                rows[row].push((column, a));
            }
        }
        let square = integer_matrix(rows.into_iter(), order, 0)?;
        let b = Matrix::column(b.iter().map(public))?;

        // The checker has the last word on what is found here.
        let child = context.child(share).untrusted().with(|options| options.quiet().exact());
        let mut needed = 0;
        let outcome =
            linspace_solve::Solver::within(&square, child)?.solve_into(&b, |k, _, entry| {
                let value = rational(&entry.to_rational());
                let bits = value.numerator().bit_len() + value.denominator().bit_len();
                needed = needed.max(self.form.places.len() * (512 + bits));
                if needed <= 2 * share {
                    set(k, value);
                }
                Ok(())
            });
        let _solution = context.hold(needed.min(2 * share));
        match outcome {
            Err(Error::OverBudget { needed, .. }) => Err(context.refusal(4 * needed, self.room)),
            Ok(_) if needed > 2 * share => Err(context.refusal(2 * needed, self.room)),
            outcome => outcome.map(drop),
        }
    }
}

fn round(value: RBig, rounding: Rounding, bounds: [Option<RBig>; 2]) -> Result<RBig, Error> {
    Ok(match rounding {
        Rounding::Vertex => bounds
            .into_iter()
            .flatten()
            .min_by_key(|bound| (bound - &value).abs())
            .unwrap_or_default(),
        Rounding::Digits(digits) => {
            rational(&Number::new(&public(&value), Accuracy::Digits(digits))?.to_rational())
        }
    })
}
