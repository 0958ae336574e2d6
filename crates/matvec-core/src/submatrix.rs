//! Copies of some rows and columns of an integer matrix, in time linear in the chosen rows.

use ff_lanes::LimbMatrix;

use crate::Error;

/// Returns a bound on the heap of a [`submatrix`] with these `rows` and so many columns. It covers
/// the copy while it is built, and while a [`Matrix`](crate::Matrix) of it finds its norms.
pub fn submatrix_bytes(
    matrix: &LimbMatrix,
    rows: impl Iterator<Item = usize>,
    width: usize,
) -> usize {
    let (mut stored, mut row_buffer) = (0, 0);
    for i in rows {
        let limbs: usize = matrix.planes(i).map(|plane| plane.limbs().len()).sum();
        let upper = matrix.upper_planes(i).len();
        // A limb takes 8 bytes, and its index 4 in a list that may move as it doubles.
        stored += 20 * padded(limbs.min(width * (upper + 1)), width) + 28 + 48 * upper;
        row_buffer =
            row_buffer.max(limbs.min(width * (upper + 1)) * if upper > 0 { 256 } else { 48 });
    }
    stored + row_buffer + 24 * width + 256
}

/// Returns the most limbs that a row of so many `limbs` stores. A dense row keeps its zeros.
fn padded(limbs: usize, width: usize) -> usize {
    if 3 * limbs > 2 * width { limbs.max(width) } else { limbs }
}

/// Returns these `rows` of `matrix`, each with the map from its columns to those of the copy. A map
/// must keep the order of the columns, and stay below `width`.
pub fn submatrix<P: Fn(usize) -> Option<usize>>(
    matrix: &LimbMatrix,
    rows: impl Iterator<Item = (usize, P)> + Clone,
    width: usize,
) -> Result<LimbMatrix, Error> {
    let (mut height, mut limbs) = (0, 0);
    for (i, place) in rows.clone() {
        let columns = matrix.planes(i).flat_map(|plane| plane.columns());
        limbs += padded(columns.filter(|&&j| place(j as usize).is_some()).count(), width);
        height += 1;
    }
    let (mut copy, mut narrow) = (LimbMatrix::new(width), Vec::new());
    let mut is_whole = copy.try_reserve(height, limbs);
    for (i, place) in rows {
        if matrix.upper_planes(i).len() > 0 {
            let entry = |j| Some((place(j)? as u32, matrix.get(i, j)));
            is_whole =
                is_whole && copy.push_row(&Vec::from_iter(matrix.pattern(i).filter_map(entry)));
            continue;
        }
        let plane = matrix.low_plane(i);
        let terms = plane.columns().iter().zip(plane.limbs()).filter(|term| *term.1 != 0.0);
        narrow.clear();
        narrow.extend(terms.filter_map(|(&j, &x)| Some((place(j as usize)? as u32, x as i64))));
        is_whole = is_whole && copy.push_limb_row(narrow.iter().copied());
    }
    let too_large =
        || Error::TooLarge("there is not enough memory for a part of the matrix".into());
    is_whole.then_some(copy).ok_or_else(too_large)
}

/// Returns the [`submatrix`] with these `rows` and these ascending `columns`.
pub fn selection(
    matrix: &LimbMatrix,
    rows: &[usize],
    columns: &[usize],
) -> Result<LimbMatrix, Error> {
    // The leading columns are as a rule all there, and need no search.
    let place = |j: usize| match columns.get(j) {
        Some(&own) if own == j => Some(j),
        _ => columns.binary_search(&j).ok(),
    };
    submatrix(matrix, rows.iter().map(|&i| (i, place)), columns.len())
}
