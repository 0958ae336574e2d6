//! The inverse and the determinant of a small dense matrix in lanes.

use ff_lanes::{Batch, Lanes};

/// The inverse and the determinant of a `matrix` of order `n`, by Gauss and Jordan. They are absent
/// if no pivot serves all lanes.
pub(super) fn invert(batch: &Batch, matrix: &[Lanes], n: usize) -> Option<(Vec<Lanes>, Lanes)> {
    let bordered = |(i, row): (usize, &[Lanes])| {
        let unit = (0..n).map(|j| if i == j { Lanes::ONE } else { Lanes::ZERO });
        Vec::from_iter(row.iter().copied().chain(unit))
    };
    let (mut rows, mut determinant) =
        (Vec::from_iter(matrix.chunks(n).enumerate().map(bordered)), Lanes::ONE);
    for k in 0..n {
        let chosen = (k..n).find(|&i| !rows[i][k].zeros().contains(&true))?;
        rows.swap(k, chosen);
        let mut own = std::mem::take(&mut rows[k]);
        determinant = batch.mul(determinant, if chosen == k { own[k] } else { -own[k] });
        batch.scale(batch.inverse(own[k]), &mut own);
        for row in rows.iter_mut().filter(|row| !row.is_empty()) {
            batch.add_scaled(-row[k], &own[k..], &mut row[k..]);
        }
        rows[k] = own;
    }
    let mut inverse = Vec::with_capacity(n * n);
    rows.iter().for_each(|row| inverse.extend(&row[n..]));
    Some((inverse, determinant))
}
