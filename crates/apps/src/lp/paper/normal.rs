//! The matrix M = B·W·Bᵀ of a Newton system, in integers, for `linspace-solve`.
//!
//! It is stored if it fits the budget, and is otherwise an operator in linear space. Each diagonal
//! entry is raised by a relative 2^−`ridge_bits`. That makes it nonsingular when rows are
//! dependent, and bounds its condition number after scaling. A stored one is rounded far below that
//! ridge, since the time of a solve grows with the width of the entries.

use dashu_int::IBig;
use dashu_int::ops::BitTest;
use ff_lanes::Lanes;
use matvec_core::engine::{Context, Held, from_fast, lane_product};
use matvec_core::{Error, Matrix, Method, Operator};
use verified_float::real::{self, Real};

use super::form::Form;
use crate::exact::{Sparse, numerators};
use crate::gram::{Implicit, Sums};

/// The columns of the program's matrix, from which M is summed.
pub(super) struct Columns<'a> {
    columns: Vec<Sparse>,
    _held: Held<'a>,
}

impl<'a> Columns<'a> {
    /// The copy, if it takes no more than `room`.
    pub(super) fn new(matrix: &Matrix, room: usize, context: &'a Context) -> Option<Self> {
        let entry_bytes = size_of::<(u32, IBig)>() + matrix.profile().entry_bits as usize / 4;
        let bytes = matrix.nonzeros() * entry_bytes + matrix.columns() * 2 * size_of::<Sparse>();
        (bytes <= room).then(|| {
            let mut counts = vec![0; matrix.columns()];
            (0..matrix.rows())
                .flat_map(|i| matrix.numerators().pattern(i))
                .for_each(|j| counts[j] += 1);
            let mut columns = Vec::from_iter(counts.into_iter().map(Vec::with_capacity));
            for i in 0..matrix.rows() {
                numerators(matrix, i).for_each(|(j, value)| columns[j].push((i as u32, value)));
            }
            Self { columns, _held: context.hold(bytes) }
        })
    }
}

/// M is D·`operator`·D times 2^`exponent`, where D has two to the `row_exponents`, or is the
/// identity if there are none.
pub(super) struct Normal<'a> {
    pub(super) operator: Box<dyn Operator + 'a>,
    exponent: isize,
    row_exponents: Vec<usize>,
    _held: Held<'a>,
}

impl<'a> Normal<'a> {
    /// M for a weight of each quantity. If it does not fit half of `room`, the `columns` are
    /// dropped.
    pub(super) fn new(
        form: &Form<'a>,
        weights: &[Real],
        ridge_bits: usize,
        columns: &mut Option<Columns<'_>>,
        room: usize,
        context: &'a Context,
    ) -> Result<Self, Error> {
        let (mut weights, exponent) = real::to_integers(weights);
        let own = |i| {
            let terms = form.row(i).map(|(j, a)| a.sqr() * &weights[j]);
            terms.fold((IBig::ZERO, IBig::ZERO), |(sum, _), term| (sum + &term, term))
        };
        let sums = Vec::from_iter((0..form.constraints).map(own));
        // All is scaled until the least ridge is an integer.
        let shortest = sums.iter().map(|own| own.0.bit_len()).filter(|&bits| bits > 0).min();
        let shift = (ridge_bits + 2).saturating_sub(shortest.unwrap_or(0));
        weights.iter_mut().for_each(|weight| *weight <<= shift);
        // What is added to N·W·Nᵀ, and the diagonal of the sum.
        let raise = |(sum, slack): (IBig, IBig)| {
            let ridge = (&sum << shift >> ridge_bits).max(IBig::ONE);
            ((slack << shift) + &ridge, (sum << shift) + ridge)
        };
        let (added, diagonal): (Vec<_>, Vec<_>) = sums.into_iter().map(raise).unzip();
        let heap = |x: &IBig| size_of::<IBig>() + 2 * size_of_val(x.as_sign_words().1);
        let lists: usize = weights.iter().chain(&added).chain(&diagonal).map(heap).sum();
        if lists > room {
            return Err(context.refusal(2 * lists, room));
        }
        weights.truncate(form.variables);

        let (m, room_for) = (form.constraints, |_| (room - lists) / 2);
        let mut row_exponents = Vec::new();
        let stored = match columns {
            Some(Columns { columns, .. }) => {
                let mut sums = Sums::new(m, m, &room_for);
                added.iter().enumerate().for_each(|(i, value)| sums.add(i, i, value.clone()));
                for (column, weight) in
                    columns.iter().zip(&weights).filter(|pair| !pair.1.is_zero())
                {
                    sums.add_row(weight, column);
                }
                context.note(lists + if sums.is_whole() { sums.bytes() } else { room_for(0) });
                if sums.is_whole() {
                    // A rounded entry meets one diagonal of these bits, and one of `ridge_bits` + 2
                    // or more. So the m errors of a row, scaled, add up to under 2⁻⁸ of the ridge.
                    row_exponents = sums.shorten(ridge_bits + 16 + 2 * (m + 1).ilog2() as usize);
                }
                sums.square()?.map(|matrix| (matrix, sums.bytes()))
            }
            None => None,
        };
        let (operator, bytes): (Box<dyn Operator>, _) = match stored {
            Some((matrix, bytes)) => (Box::new(matrix), bytes),
            None if context.settings().method == Method::Elimination => {
                return Err(context.refusal(2 * room, room));
            }
            None => {
                *columns = None;
                (Box::new(implicit(form.program.matrix(), weights, added, &diagonal)), lists)
            }
        };
        let exponent = exponent - shift as isize;
        Ok(Self { operator, exponent, row_exponents, _held: context.hold(bytes) })
    }

    /// M⁻¹·r, from a function that solves with the `operator`.
    pub(super) fn solve(
        &self,
        mut r: Vec<Real>,
        solve: impl FnOnce(&[Real]) -> Result<Vec<Real>, Error>,
    ) -> Result<Vec<Real>, Error> {
        let divide = |values: &mut [Real], common: isize| {
            for (i, value) in values.iter_mut().enumerate() {
                let own = self.row_exponents.get(i).map_or(0, |&own| own as isize);
                *value = value.clone() >> (common + own);
            }
        };
        divide(&mut r, 0);
        let mut y = solve(&r)?;
        divide(&mut y, self.exponent);
        Ok(y)
    }
}

/// N·W·Nᵀ plus the diagonal matrix `added`.
fn implicit<'a>(
    matrix: &'a Matrix,
    weights: Vec<IBig>,
    added: Vec<IBig>,
    diagonal: &[IBig],
) -> Implicit<'a> {
    let vectors = 2 * (matrix.rows() + matrix.columns());
    let work = 3.0 * matrix.profile().product_work + vectors as f64;
    Implicit::new(diagonal, (work, vectors * Lanes::BYTES + 512), move |batch| {
        let reduce =
            |values: &[IBig]| Vec::from_iter(values.iter().map(|x| batch.from_big(&from_fast(x))));
        let (weights, added) = (reduce(&weights), reduce(&added));
        let (mut middle, mut rest) = (weights.clone(), added.clone());
        lane_product(batch, move |batch, x, y| {
            matrix.numerators().apply_transposed(batch, x, &mut middle);
            batch.scale_each(&weights, &mut middle);
            rest.copy_from_slice(x);
            batch.scale_each(&added, &mut rest);
            matrix.numerators().apply_plus(batch, &middle, (Lanes::ONE, &rest), y);
        })
    })
}
