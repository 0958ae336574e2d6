//! The innermost kernel of a product of dense matrices of doubles (Goto and van de Geijn, "Anatomy
//! of High-Performance Matrix Multiplication").

use crate::isa::Token;
use crate::{Isa, LANES, Lanes, Simd};

/// The rows of a [`Tile`].
pub const TILE_ROWS: usize = 8;
/// The columns of a [`Tile`].
pub const TILE_COLUMNS: usize = 3 * LANES;

/// A row of a tile, or the part of a row of the right factor that a tile needs.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub struct Strip(pub [f64; TILE_COLUMNS]);

/// The part of a product that is summed in registers.
pub type Tile = [Strip; TILE_ROWS];

impl Isa {
    /// Sets `tile` to the sum over k of the column `left[k]` times the row `right[k]`. It is exact
    /// for integers whose partial sums stay below 2⁵³.
    #[doc(hidden)]
    pub fn multiply_tile(self, left: &[[f64; TILE_ROWS]], right: &[Strip], tile: &mut Tile) {
        assert_eq!(left.len(), right.len());
        match self.0 {
            // The sums take 24 of the 32 registers, and otherwise 8 of 16.
            #[cfg(target_arch = "x86_64")]
            Token::Avx512(simd) => in_parts::<_, 8, 3>(simd, left, right, tile),
            #[cfg(target_arch = "x86_64")]
            Token::Avx2(simd) => in_parts::<_, 4, 1>(simd, left, right, tile),
            Token::Portable(simd) => in_parts::<_, 4, 1>(simd, left, right, tile),
        }
    }
}

/// Computes the tile in parts of so many `ROWS`, each of `WIDTH` vectors.
#[inline(always)]
fn in_parts<S: Simd, const ROWS: usize, const WIDTH: usize>(
    simd: S,
    left: &[[f64; TILE_ROWS]],
    right: &[Strip],
    tile: &mut Tile,
) {
    simd.enable(
        #[inline(always)]
        || {
            for top in (0..TILE_ROWS).step_by(ROWS) {
                for first in (0..TILE_COLUMNS / LANES).step_by(WIDTH) {
                    let mut sums = [[Lanes::ZERO; WIDTH]; ROWS];
                    for (column, strip) in left.iter().zip(right) {
                        let vectors = &strip.0.as_chunks::<LANES>().0[first..first + WIDTH];
                        for (sums, &factor) in sums.iter_mut().zip(&column[top..top + ROWS]) {
                            for (sum, &vector) in sums.iter_mut().zip(vectors) {
                                *sum = simd.mul_add(simd.splat(factor), Lanes(vector), *sum);
                            }
                        }
                    }
                    for (row, sums) in tile[top..].iter_mut().zip(&sums) {
                        for (vector, sum) in row.0.as_chunks_mut().0[first..].iter_mut().zip(sums) {
                            *vector = sum.0;
                        }
                    }
                }
            }
        },
    );
}
