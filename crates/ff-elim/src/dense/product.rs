//! Products of matrices of residues as exact products of doubles, with delayed reduction (Dumas,
//! Giorgi and Pernet, "Dense Linear Algebra over Word-Size Prime Fields").

use ff_lanes::{Isa, Strip, TILE_COLUMNS, TILE_ROWS, Tile};
use matvec_core::Error;
use matvec_core::engine::Context;

use super::packing::{Packing, PivotRows, column_shares, shares_bytes};

/// The most terms in a sum.
pub(super) const DEPTH: usize = 256;

/// A packing of one residue in a word, whose product is found from `N` products of doubles. Each of
/// those doubles is an integer of magnitude at most 2²¹ + 1, so a sum of [`DEPTH`] products is
/// below 2⁵¹.
pub(super) trait InPieces<const N: usize>: Packing {
    /// With no more pivots than this, [`subtract_multiple`](Self::subtract_multiple) is faster.
    const FEW_PIVOTS: usize;

    fn split(self, word: Self::Word) -> [f64; N];

    /// Returns `word` less the sum of products whose pieces have these `sums`.
    fn subtract_sum(self, word: Self::Word, sums: [f64; N]) -> Self::Word;

    /// Subtracts `factor` times `other` from `row`.
    fn subtract_multiple(self, row: &mut [Self::Word], factor: Self::Word, other: &[Self::Word]);
}

pub(super) fn stride(width: usize) -> usize {
    // Rows that are a multiple of a large power of two apart would compete for the same cache sets.
    (width.div_ceil(TILE_COLUMNS) | 1) * TILE_COLUMNS
}

pub(super) fn scratch_bytes(pieces: usize, targets: usize, pivots: usize, threads: usize) -> usize {
    let for_thread = pieces * pivots * size_of::<Strip>() + shares_bytes(targets);
    targets.next_multiple_of(TILE_ROWS) * (8 * pieces * pivots + 32) + threads * for_thread
}

/// Does [`Packing::clear`].
pub(super) fn clear<P: InPieces<N>, const N: usize>(
    packing: P,
    targets: &mut [P::Word],
    rows: PivotRows<'_, P::Word>,
    context: &Context,
) -> Result<(), Error> {
    let (stride, depth, isa) = (rows.stride, rows.pivots.len(), Isa::best());
    let Some(&leftmost) = rows.pivots.iter().min() else { return Ok(()) };
    let first = leftmost as usize / TILE_COLUMNS * TILE_COLUMNS;
    let height = targets.len() / stride;
    if depth.min(height) <= P::FEW_PIVOTS {
        isa.run(
            #[inline(always)]
            || one_by_one(packing, targets, rows, first),
        );
        return Ok(());
    }
    let work = packing.term_work() * (height * depth * (stride - first)) as f64;
    let alone = context.sequential();
    let tiles = targets.chunks_mut(TILE_ROWS * stride);
    let left = if height * depth < 1 << 13 { &alone } else { context }.map(tiles, |tile| {
        Ok(isa.run(
            #[inline(always)]
            || take_multipliers(packing, tile, rows),
        ))
    })?;
    if left.iter().any(|tile| !tile.is_empty()) {
        let shares = column_shares(targets, (first, stride), TILE_COLUMNS, work, context);
        context.map(shares, |(start, mut parts)| {
            isa.run(
                #[inline(always)]
                || subtract_product(packing, isa, &left, (rows, start), &mut parts),
            );
            Ok(())
        })?;
    }
    Ok(())
}

#[inline(always)]
fn one_by_one<P: InPieces<N>, const N: usize>(
    packing: P,
    targets: &mut [P::Word],
    rows: PivotRows<'_, P::Word>,
    first: usize,
) {
    for target in targets.chunks_mut(rows.stride) {
        for (k, &pivot) in rows.pivots.iter().enumerate() {
            let factor = std::mem::take(&mut target[pivot as usize]);
            if factor != P::Word::default() {
                packing.subtract_multiple(&mut target[first..], factor, &rows.row(k)[first..]);
            }
        }
    }
}

/// Takes the entries at the pivots out of the `targets` of one tile, and returns their columns for
/// one piece after another, or nothing if all are zero.
#[inline(always)]
fn take_multipliers<P: InPieces<N>, const N: usize>(
    packing: P,
    targets: &mut [P::Word],
    rows: PivotRows<'_, P::Word>,
) -> Vec<[f64; TILE_ROWS]> {
    let depth = rows.pivots.len();
    let mut columns = vec![[0.0; TILE_ROWS]; N * depth];
    let mut is_zero = true;
    for (k, &pivot) in rows.pivots.iter().enumerate() {
        let mut words = [P::Word::default(); TILE_ROWS];
        for (word, target) in words.iter_mut().zip(targets.chunks_mut(rows.stride)) {
            *word = std::mem::take(&mut target[pivot as usize]);
        }
        let mut pieces = [[0.0; TILE_ROWS]; N];
        for (i, &word) in words.iter().enumerate() {
            is_zero &= word == P::Word::default();
            pieces.iter_mut().zip(packing.split(word)).for_each(|(own, piece)| own[i] = piece);
        }
        (0..N).for_each(|piece| columns[piece * depth + k] = pieces[piece]);
    }
    if is_zero { Vec::new() } else { columns }
}

/// Subtracts `left` times the columns of `rows` from `start` on from these `parts` of the targets.
#[inline(always)]
fn subtract_product<P: InPieces<N>, const N: usize>(
    packing: P,
    isa: Isa,
    left: &[Vec<[f64; TILE_ROWS]>],
    (rows, start): (PivotRows<'_, P::Word>, usize),
    parts: &mut [&mut [P::Word]],
) {
    let depth = rows.pivots.len();
    let mut right = vec![Strip::default(); N * depth];
    let mut tiles = [Tile::default(); N];
    for offset in (0..parts[0].len()).step_by(TILE_COLUMNS) {
        let words = |k: usize| &rows.row(k)[start + offset..][..TILE_COLUMNS];
        let is_zero =
            |k| words(k).iter().fold(true, |all, &word| all & (word == P::Word::default()));
        if (0..depth).rev().all(is_zero) {
            continue;
        }
        for k in 0..depth {
            let mut strips = [Strip::default(); N];
            for (j, &word) in words(k).iter().enumerate() {
                strips
                    .iter_mut()
                    .zip(packing.split(word))
                    .for_each(|(own, piece)| own.0[j] = piece);
            }
            (0..N).for_each(|piece| right[piece * depth + k] = strips[piece]);
        }
        for (left, parts) in left.iter().zip(parts.chunks_mut(TILE_ROWS)) {
            if left.is_empty() {
                continue;
            }
            for ((left, right), tile) in left.chunks(depth).zip(right.chunks(depth)).zip(&mut tiles)
            {
                isa.multiply_tile(left, right, tile);
            }
            for (i, part) in parts.iter_mut().enumerate().take(TILE_ROWS) {
                for (j, word) in part[offset..][..TILE_COLUMNS].iter_mut().enumerate() {
                    let mut sums = [0.0; N];
                    sums.iter_mut().zip(&tiles).for_each(|(sum, tile)| *sum = tile[i].0[j]);
                    *word = packing.subtract_sum(*word, sums);
                }
            }
        }
    }
}
