//! Eight vectors of doubles that are stored side by side, so that one pass over a sparse matrix
//! serves them all.

use std::array::from_fn;

/// The number of vectors in a panel.
pub const WIDTH: usize = 8;

/// One entry of each vector of a panel.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub struct Octet(pub [f64; WIDTH]);

impl Octet {
    #[inline(always)]
    pub fn splat(value: f64) -> Self {
        Self([value; WIDTH])
    }

    /// Returns the product, entry by entry.
    #[inline(always)]
    #[must_use]
    pub fn times(self, other: Self) -> Self {
        Self(from_fn(
            #[inline(always)]
            |k| self.0[k] * other.0[k],
        ))
    }

    /// Returns this plus a·b, entry by entry.
    #[inline(always)]
    #[must_use]
    pub fn plus(self, a: Self, b: Self) -> Self {
        Self(from_fn(
            #[inline(always)]
            |k| a.0[k].mul_add(b.0[k], self.0[k]),
        ))
    }
}

/// Passes each of the `items`, which hold octets, to `body`.
#[inline(always)]
pub fn for_each<T>(items: impl Iterator<Item = T>, mut body: impl FnMut(T)) {
    for item in items {
        body(item);
        // An octet fills a vector register. Without this barrier the compiler would vectorise
        // across octets instead, by gathers that are several times slower.
        std::hint::black_box(());
    }
}

/// Returns the panel of up to eight vectors of this `length`, which follow each other in `rows`.
pub fn interleave(rows: &[f64], length: usize) -> Vec<Octet> {
    let entry = |k: usize, i: usize| rows.get(k * length + i).copied().unwrap_or(0.0);
    (0..length).map(|i| Octet(from_fn(|k| entry(k, i)))).collect()
}

/// Adds the vectors of a `panel` to those that follow each other in `rows`.
pub fn add_to_rows(panel: &[Octet], rows: &mut [f64]) {
    /// So many entries of the panel stay in the nearest cache.
    const TILE: usize = 256;
    for (start, tile) in (0..).step_by(TILE).zip(panel.chunks(TILE)) {
        for (k, row) in rows.chunks_mut(panel.len()).enumerate() {
            row[start..].iter_mut().zip(tile).for_each(|(own, octet)| *own += octet.0[k]);
        }
    }
}

/// Returns Σ weightsₖ·xₖ, in four sums that do not wait for each other.
#[inline(always)]
pub fn combination(weights: &[f64], x: &[Octet]) -> Octet {
    let ((runs, rest), (x_runs, x_rest)) = (weights.as_chunks::<4>(), x.as_chunks::<4>());
    let mut sums = [Octet::default(); 4];
    for (weights, x) in runs.iter().zip(x_runs) {
        for k in 0..4 {
            sums[k] = sums[k].plus(Octet::splat(weights[k]), x[k]);
        }
    }
    for (&weight, &x) in rest.iter().zip(x_rest) {
        sums[0] = sums[0].plus(Octet::splat(weight), x);
    }
    let one = Octet::splat(1.0);
    sums[0].plus(one, sums[1]).plus(one, sums[2].plus(one, sums[3]))
}
