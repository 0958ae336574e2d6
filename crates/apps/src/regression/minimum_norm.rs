//! The shortest least-squares solution, when the columns are dependent.
//!
//! It is the solution of G·x = h in the range of G. With C a basis of the columns of G, that is
//! x = G_C·y and G_Cᵀ·x = h_C: one nonsingular system, whose first unknowns are x.

use matvec_core::{Error, Matrix, Operator, Options, Report};

use super::least_squares::Sink;
use super::normal::Normal;

/// `choose` sets which entries are wanted, and in which order.
pub(super) fn solve(
    normal: &Normal<'_>,
    choose: &dyn Fn(Options) -> Options,
    sink: &mut Sink<'_>,
) -> Result<Report, Error> {
    let (context, h) = (normal.context, &normal.right_hand_sides);
    let (g, d) = (normal.stored()?, normal.design.terms());
    let basis = linspace_solve::independent_columns(g, &normal.options())
        .map_err(|error| context.adopt_error(error))?;
    context.note(basis.report.memory);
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
    let options = choose(normal.options().entries(0..d));
    context.adopt(linspace_solve::solve_into(&system, &right, &options, sink))
}
