//! Least squares by an augmented system, which is as sparse as A where the normal equations are
//! not.
//!
//! Let A = D⁻¹·N with integer rows N, and let R and C be bases of its rows and of its columns. The
//! shortest solution x lies in the span of the rows, and its residual D·s is orthogonal to the
//! columns:
//!
//! ```text
//! x + N_Rᵀ·y = 0,    N·x + D²·s = D·b,    N_Cᵀ·s = 0.
//! ```
//!
//! That system is nonsingular. If the rows are independent then s is zero, and if the columns are
//! then y is not needed. Either is tried before the bases are sought, and proves its own
//! assumption.

use std::cell::Cell;

use dashu_int::IBig;
use ff_lanes::limb_count;
use linspace_solve::Solver;
use linspace_solve::engine::independent_square;
use matvec_core::engine::{Context, to_fast};
use matvec_core::{BigRational, Budget, Error, Matrix, Method, Operator, Report};

use super::least_squares::Sink;
use crate::exact::{Sparse, denominator, integer_matrix, numerators};

/// The normal equations of a tall matrix are avoided if they are so many times as large as it is.
const DENSE_GRAM: usize = 64;

/// Returns a bound on the number of entries of AᵀA.
pub(super) fn gram_entries(a: &Matrix) -> usize {
    let squares = (0..a.rows()).map(|i| a.numerators().pattern(i).count().saturating_pow(2));
    squares.fold(0, usize::saturating_add).min(a.columns().saturating_pow(2))
}

/// Sends the entries that the run is asked for to `sink`. It sends none, and returns `None`, if the
/// normal equations are the better way or the system does not fit the budget.
pub(super) fn solve(
    a: &Matrix,
    b: &Matrix,
    context: &Context,
    sink: &mut Sink<'_>,
) -> Result<Option<Report>, Error> {
    let mut chosen = context.settings().entries.iter().flat_map(|rows| rows.iter());
    // The normal equations refuse an entry that x does not have.
    if context.settings().method == Method::Structured || chosen.any(|&j| j >= a.columns()) {
        return Ok(None);
    }
    let has_sent = Cell::new(false);
    let sink: &mut Sink<'_> = &mut |row, column, entry| {
        has_sent.set(true);
        sink(row, column, entry)
    };
    let allowance = context.allowance(a.columns(), a.profile().entry_bits);
    match (Problem { a, b, allowance, context }).solve(sink) {
        Err(Error::OverBudget { .. }) if !has_sent.get() => Ok(None),
        outcome => outcome,
    }
}

/// What is known or assumed of the rank of A, without its rows of zeros.
enum Rank {
    FullInRows,
    FullInColumns,
    /// The rows and the columns of a largest nonsingular square, ascending.
    Bases(Vec<usize>, Vec<usize>),
}

struct Problem<'a> {
    a: &'a Matrix,
    b: &'a Matrix,
    allowance: usize,
    context: &'a Context,
}

impl Problem<'_> {
    fn solve(&self, sink: &mut Sink<'_>) -> Result<Option<Report>, Error> {
        let Self { a, context, .. } = *self;
        let (height, width, entries) = (self.live_rows().count(), a.columns(), a.nonzeros());
        let is_gram_dense = gram_entries(a) / DENSE_GRAM > entries + height + width;
        let attempt = if a.shape() == (height, height) {
            Solver::within(a, self.child().with_entries_of(context))?.solve_into(self.b, &mut *sink)
        } else if height <= width {
            self.by_system(&Rank::FullInRows, sink)
        } else if is_gram_dense {
            self.by_system(&Rank::FullInColumns, sink)
        } else {
            return Ok(None);
        };
        match attempt {
            // A dense matrix that is nearly square has the smaller system in its normal equations.
            Err(Error::Singular(_)) if 4 * entries > width.saturating_pow(2) => Ok(None),
            Err(Error::Singular(_)) => {
                let (rows, columns) = independent_square(a, &self.child())?;
                self.by_system(&Rank::Bases(rows, columns), sink).map(Some)
            }
            report => report.map(Some),
        }
    }

    fn room(&self) -> usize {
        self.context.room(self.allowance)
    }

    fn child(&self) -> Context {
        self.context.child(self.room())
    }

    /// Returns the rows that are not zero. The others have no bearing on x.
    fn live_rows(&self) -> impl Iterator<Item = usize> {
        (0..self.a.rows()).filter(|&i| self.a.numerators().pattern(i).next().is_some())
    }

    fn by_system(&self, rank: &Rank, sink: &mut Sink<'_>) -> Result<Report, Error> {
        let Self { a, b, context, .. } = *self;
        let (height, width) = (self.live_rows().count(), a.columns());
        let order = width + height + if let Rank::Bases(rows, _) = rank { rows.len() } else { 0 };
        let bits = 2 * a.profile().entry_bits + b.profile().entry_bits;
        // The system has each entry of A up to three times, and the lists of the columns once more.
        let limbs = (3 * a.nonzeros() + order) * limb_count(2 * a.profile().entry_bits).max(1);
        let kept = 24 * limbs + order * (128 + 48 * limb_count(bits));
        let kept = kept + 24 * b.nonzeros() * limb_count(bits).max(1);
        let building = (height.max(width) + height * b.columns()) * (256 + bits as usize);
        let refusal = || context.refusal(2 * kept, self.room());
        let _copy = context.hold_copy(kept, self.room()).ok_or_else(refusal)?;
        context.make_room(building, self.room())?;

        let live = Vec::from_iter(self.live_rows());
        let system = self.matrix(&live, rank, order, limbs)?;
        let right = live.iter().enumerate().flat_map(|(k, &i)| {
            let scale = BigRational::from(a.denominators().get(i).cloned().unwrap_or(1.into()));
            b.numerators()
                .pattern(i)
                .map(move |column| (width + k, column, b.get(i, column) * &scale))
        });
        let right = Matrix::from_triplets(order, b.columns(), right)?;
        context.widen_towards(Budget::Linear.bytes(order, bits, 1), self.room());
        let mut child = self.child().with_entries_of(context);
        if context.settings().entries.is_none() {
            child = child.with(|options| options.entries(0..width));
        }
        Solver::within(&system, child)?.solve_into(&right, sink)
    }

    /// Returns the matrix of the system, of this `order` and with at most so many `limbs`. Its
    /// unknowns are x, then one for each of the `live` rows, then y if that is not the same.
    fn matrix(
        &self,
        live: &[usize],
        rank: &Rank,
        order: usize,
        limbs: usize,
    ) -> Result<Matrix, Error> {
        let (a, width) = (self.a, self.a.columns());
        let mut places = Vec::with_capacity(a.nonzeros());
        for (k, &i) in (0u32..).zip(live) {
            places.extend(a.numerators().pattern(i).map(|j| (j as u32, k)));
        }
        places.sort_unstable();
        self.context.advance(0.0)?;
        // The entries of a column, each at the unknown of its row.
        let column = |j: usize| {
            let own = &places[places.partition_point(|place| (place.0 as usize) < j)..];
            own.iter().take_while(move |place| place.0 as usize == j).map(move |&(_, k)| {
                (width as u32 + k, to_fast(&a.numerators().get(live[k as usize], j)))
            })
        };
        let row = |index: usize| -> Sparse {
            let one = (index as u32, IBig::ONE);
            match (index.checked_sub(width), rank) {
                (None, Rank::FullInColumns) => column(index).collect(),
                (None, Rank::FullInRows) => [one].into_iter().chain(column(index)).collect(),
                (None, Rank::Bases(rows, _)) => {
                    let in_basis = column(index).filter_map(|(unknown, value)| {
                        let place = rows.binary_search(&live[unknown as usize - width]).ok()?;
                        Some(((width + live.len() + place) as u32, value))
                    });
                    [one].into_iter().chain(in_basis).collect()
                }
                (Some(k), Rank::Bases(_, columns)) if k >= live.len() => {
                    column(columns[k - live.len()]).collect()
                }
                (Some(k), _) => {
                    let weight = (index as u32, denominator(a, live[k]).sqr().into());
                    let terms = numerators(a, live[k]).map(|(j, value)| (j as u32, value));
                    terms.chain((!matches!(rank, Rank::FullInRows)).then_some(weight)).collect()
                }
            }
        };
        integer_matrix((0..order).map(row), order, limbs)
    }
}
