//! The product of two dense matrices of doubles, whose entries are given by functions.

use ff_lanes::{Isa, Strip, TILE_COLUMNS, TILE_ROWS, Tile};
use matvec_core::Error;
use matvec_core::engine::Context;

/// So many terms of so many rows are packed at once, and stay in the second cache.
const DEPTH: usize = 256;
const BAND: usize = 8 * TILE_ROWS;
/// A product with fewer terms is left to one thread.
const SHARED_TERMS: usize = 1 << 20;

/// The part of a matrix that a product is added to, and the length of its sums.
#[derive(Clone, Copy)]
pub struct Shape {
    /// The distance between two rows.
    pub stride: usize,
    /// The first column of the part, and the number of its columns.
    pub first: usize,
    pub columns: usize,
    pub depth: usize,
    /// Whether the entries below the diagonal of the part may be left as they are.
    pub is_upper: bool,
}

impl Shape {
    /// Returns the shape of a whole matrix with so many `columns`, whose sums have this `depth`.
    pub fn whole(columns: usize, depth: usize) -> Self {
        Self { stride: columns, first: 0, columns, depth, is_upper: false }
    }

    /// Returns a bound on the roundings that a term meets, on its way into the sum too.
    pub fn roundings(self) -> usize {
        self.depth.min(DEPTH) + self.depth.div_ceil(DEPTH)
    }

    /// Returns a bound on the heap of a product on so many `threads`.
    pub fn scratch_bytes(self, threads: usize) -> usize {
        let packed = self.columns + TILE_COLUMNS + threads * BAND;
        8 * self.depth.min(DEPTH) * packed + 16 * self.columns + 1024
    }
}

/// Returns A·B for matrices that are stored by rows, where B has so many `columns`.
pub fn times(a: &[f64], b: &[f64], columns: usize, context: &Context) -> Result<Vec<f64>, Error> {
    let depth = b.len() / columns.max(1);
    let mut product = vec![0.0; a.len() / depth.max(1) * columns];
    let shape = Shape::whole(columns, depth);
    add_product(&mut product, shape, |i, k| a[i * depth + k], |k, j| b[k * columns + j], context)?;
    Ok(product)
}

/// Returns A·Bᵀ for matrices that are stored by rows of this `length`.
pub fn times_transposed(
    a: &[f64],
    b: &[f64],
    length: usize,
    context: &Context,
) -> Result<Vec<f64>, Error> {
    let [rows, columns] = [a, b].map(|own| own.len() / length.max(1));
    let mut product = vec![0.0; rows * columns];
    let shape = Shape::whole(columns, length);
    add_product(&mut product, shape, |i, k| a[i * length + k], |k, j| b[j * length + k], context)?;
    Ok(product)
}

/// Adds Σₖ `left`(i, k)·`right`(k, j) to entry (i, j) of a part of `sum`. The result does not
/// depend on the number of threads.
pub fn add_product(
    sum: &mut [f64],
    shape: Shape,
    left: impl Fn(usize, usize) -> f64 + Sync,
    right: impl Fn(usize, usize) -> f64 + Sync,
    context: &Context,
) -> Result<(), Error> {
    let Shape { stride, first, columns, depth, is_upper } = shape;
    let is_shared = sum.len() / stride.max(1) * columns * depth >= SHARED_TERMS;
    let alone = (!is_shared && context.threads() > 1).then(|| context.sequential());
    let (workers, isa) = (alone.as_ref().unwrap_or(context), Isa::best());
    for start in (0..depth).step_by(DEPTH).filter(|_| columns > 0) {
        let terms = start..depth.min(start + DEPTH);
        let strips = workers.map((0..columns).step_by(TILE_COLUMNS), |j| {
            let strip = |k| {
                let mut strip = Strip::default();
                strip.0.iter_mut().zip(j..columns).for_each(|(own, j)| *own = right(k, j));
                strip
            };
            Ok(Vec::from_iter(terms.clone().map(strip)))
        })?;
        workers.map((0..).step_by(BAND).zip(sum.chunks_mut(BAND * stride)), |(top, band)| {
            let height = band.len() / stride;
            let mut packed = vec![[0.0; TILE_ROWS]; height.div_ceil(TILE_ROWS) * terms.len()];
            for i in 0..height {
                let tile = &mut packed[i / TILE_ROWS * terms.len()..];
                tile.iter_mut()
                    .zip(terms.clone())
                    .for_each(|(own, k)| own[i % TILE_ROWS] = left(top + i, k));
            }
            let mut tile = Tile::default();
            let skipped = if is_upper { top / TILE_COLUMNS } else { 0 };
            for (j, strips) in (0..).step_by(TILE_COLUMNS).zip(&strips).skip(skipped) {
                for (packed, rows) in
                    packed.chunks(terms.len()).zip(band.chunks_mut(TILE_ROWS * stride))
                {
                    isa.multiply_tile(packed, strips, &mut tile);
                    for (row, strip) in rows.chunks_mut(stride).zip(&tile) {
                        let part = &mut row[first + j..first + columns];
                        part.iter_mut().zip(&strip.0).for_each(|(own, term)| *own += term);
                    }
                }
            }
            if is_shared { context.advance(0.0) } else { Ok(()) }
        })?;
    }
    Ok(())
}
