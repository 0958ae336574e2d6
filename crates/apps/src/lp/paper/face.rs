//! Exact points on the face of a program that the path tends to.
//!
//! Each quantity is at a bound or between its bounds. The constraints at a bound, and the
//! variables between theirs, pick a part of the matrix. A largest nonsingular square in it
//! determines the primal values of its columns from the others, and the dual values of its rows.
//! If the face is the right one and those others are near enough, the rest holds by itself.

use dashu_int::ops::Abs;
use dashu_ratio::RBig;
use ff_elim::{Echelon, Rows};
use linspace_solve::Number;
use matvec_core::engine::{Context, Primes};
use matvec_core::{Accuracy, BigRational, Error};
use verified_float::real::{self, Real};

use super::form::{Form, Place};
use crate::exact::{denominator, public, rational};
use crate::lp::square::Square;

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
    square: Square<'a>,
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
        let square = Square { matrix: form.program.matrix(), rows, columns, room, context };
        Ok(Self { form, at, square })
    }

    /// Whether the square leaves any primal value open, and any dual value.
    pub(super) fn open_values(&self) -> (bool, bool) {
        let (variables, constraints) = self.at.split_at(self.form.variables);
        let between = variables.iter().filter(|at| at.is_none()).count();
        (
            between > self.square.columns.len(),
            constraints.iter().flatten().count() > self.square.rows.len(),
        )
    }

    /// The variables of a point, or of a ray, near the offsets plus `guess`.
    pub(super) fn primal(
        &self,
        guess: &[Real],
        is_ray: bool,
        rounding: Rounding,
    ) -> Result<Vec<BigRational>, Error> {
        let form = self.form;
        let value = |j: usize| {
            let bounds =
                form.bounds(j).map(|bound| bound.map(|b| if is_ray { RBig::ZERO } else { b }));
            if let Some(side) = self.at[j] {
                return Ok(bounds[side].clone().unwrap_or_default());
            }
            if self.square.columns.binary_search(&j).is_ok() {
                return Ok(RBig::ZERO);
            }
            let offset = bounds.iter().flatten().next().cloned().unwrap_or_default();
            round(offset + real::to_rational(&guess[j]), rounding, bounds)
        };
        let x = (0..form.variables).map(value).collect::<Result<Vec<_>, Error>>()?;
        Ok(self.square.primal(&x, |i| value(form.variables + i))?.values)
    }

    /// A multiplier for each constraint, of a dual point or a ray, near those of B in `guess`.
    pub(super) fn dual(
        &self,
        guess: &[Real],
        is_ray: bool,
        rounding: Rounding,
    ) -> Result<Vec<BigRational>, Error> {
        let form = self.form;
        let mut y = vec![RBig::ZERO; form.constraints];
        for (i, y) in y.iter_mut().enumerate() {
            if self.at[form.variables + i].is_some() && self.square.rows.binary_search(&i).is_err()
            {
                let price = real::to_rational(&guess[i]) * denominator(self.square.matrix, i);
                *y = round(price, rounding, [None, None])?;
            }
        }
        Ok(self.square.dual(&y, |j| if is_ray { RBig::ZERO } else { form.cost(j) })?.values)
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
