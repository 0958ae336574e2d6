//! Takes out the rows and columns that have no entry or one, in O(n) words.
//!
//! A lone entry is a pivot that causes no fill, so its row and column add one to the rank.

use ff_wiedemann::engine::View;
use matvec_core::Matrix;

/// Prunes a `view` of `matrix` while that pays, and returns the rank that has been taken out.
pub(super) fn prune(view: &mut View<'_>, matrix: &Matrix, prime: ff_lanes::Prime) -> usize {
    let (mut rows, mut columns, mut rank) =
        (vec![true; matrix.rows()], vec![true; matrix.columns()], 0);
    loop {
        let before = view.live().0.len() + view.live().1.len();
        // How many rows each column has, and the last of them.
        let mut counts = vec![(0u32, 0); matrix.columns()];
        for &i in view.live().0 {
            let mut entries = matrix.numerators().row_mod(i as usize, prime);
            entries.retain(|entry| columns[entry.0 as usize]);
            rows[i as usize] = entries.len() > 1;
            match entries[..] {
                [(j, _)] => (columns[j as usize], rank) = (false, rank + 1),
                _ => entries.iter().for_each(|entry| {
                    counts[entry.0 as usize] = (counts[entry.0 as usize].0 + 1, i)
                }),
            }
        }
        for (is_live, (count, row)) in
            columns.iter_mut().zip(counts).filter(|column| *column.0 && column.1.0 <= 1)
        {
            rank += usize::from(count == 1 && std::mem::take(&mut rows[row as usize]));
            *is_live = false;
        }
        view.retain(&rows, &columns);
        let after = view.live().0.len() + view.live().1.len();
        if 64 * (before - after) <= after {
            return rank;
        }
    }
}
