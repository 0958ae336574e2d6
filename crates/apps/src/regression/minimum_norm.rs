//! The shortest least-squares solution, when the columns are dependent.
//!
//! It is the solution of G·x = h in the range of G. With C a basis of the columns of G, that is
//! x = G_C·y and G_Cᵀ·x = h_C: one nonsingular system, whose first unknowns are x.

use linspace_solve::Solver;
use linspace_solve::engine::independent_columns;
use matvec_core::{Error, Matrix, Operator, Report};

use super::least_squares::Sink;
use super::normal::Normal;

/// Sends the entries that the run is asked for to `sink`.
pub(super) fn solve(normal: &Normal<'_>, sink: &mut Sink<'_>) -> Result<Report, Error> {
    let (context, h) = (normal.context, &normal.right_hand_sides);
    let (g, d) = (normal.stored()?, normal.design.terms());
    let basis = independent_columns(g, &normal.child())?;
    let (columns, order) = (&basis.value, d + basis.value.len());

    let entries = columns.iter().map(|&j| g.numerators().pattern(j).count()).sum::<usize>();
    let _copy = normal.hold(
        (2 * entries + order * (1 + h.columns())) * (160 + g.profile().entry_bits as usize),
    )?;
    let borders = columns.iter().enumerate().flat_map(|(k, &j)| {
        g.numerators().row(j).flat_map(move |(i, value)| [(i, d + k, -&value), (d + k, i, value)])
    });
    let system =
        Matrix::from_triplets(order, order, (0..d).map(|i| (i, i, 1.into())).chain(borders))?;
    let right = Matrix::from_fn(order, h.columns(), |i, k| {
        i.checked_sub(d).map(|i| h.get(columns[i], k)).unwrap_or_default()
    })?;
    let mut child = normal.child().with_entries_of(context);
    if context.settings().entries.is_none() {
        child = child.with(|options| options.entries(0..d));
    }
    Solver::within(&system, child)?.solve_into(&right, sink)
}
