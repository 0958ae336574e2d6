//! An integer matrix stored for products in lanes: by rows, in limbs that all primes share.
//!
//! Row i is Σₖ 2^(48k)·planeₖ. Plane 0 has a term for every entry; the upper planes hold only the
//! limbs that are not zero, so a wide entry costs its own limbs and slows no other row. A term
//! takes 12 bytes, or 8 in a plane with the columns of the one before it, as in a dense matrix.

mod pages;
mod push;

use num_bigint::BigInt;

use crate::limbs::from_limbs;
use crate::{Batch, LIMB_BITS, Prime};

/// A sparse or dense matrix of integers of any size.
#[derive(Clone, Debug)]
pub struct LimbMatrix {
    /// Every element of `indices` is less than this. The products rely on it.
    columns: usize,
    /// Plane 0 of each row.
    rows: Vec<Span>,
    /// The planes above 0, row after row.
    upper: Vec<Span>,
    /// Where each row ends in `upper`. Empty while there is no wide entry.
    upper_ends: Vec<u32>,
    indices: Vec<u32>,
    limbs: Vec<f64>,
    stores_zeros: bool,
}

/// Where a plane lies in `indices` and `limbs`; both ranges are within bounds.
#[derive(Clone, Copy, Debug)]
struct Span {
    indices: u32,
    limbs: u32,
    length: u32,
    /// At least the sum of the limbs' magnitudes; infinite in plane 0 of a row that has more.
    norm: f32,
}

/// The terms of one row that share a weight 2^(48k).
#[derive(Clone, Copy, Debug)]
pub struct Plane<'a> {
    pub(crate) columns: &'a [u32],
    pub(crate) limbs: &'a [f64],
    pub(crate) norm: f32,
}

impl<'a> Plane<'a> {
    /// The column of each term, ascending.
    #[inline]
    pub fn columns(&self) -> &'a [u32] {
        self.columns
    }

    /// The limb of each term.
    #[inline]
    pub fn limbs(&self) -> &'a [f64] {
        self.limbs
    }

    fn limb_at(&self, column: usize) -> f64 {
        // A dense row needs no search.
        if self.columns.get(column).is_some_and(|&j| j as usize == column) {
            return self.limbs[column];
        }
        let position = self.columns.binary_search_by_key(&column, |&j| j as usize);
        position.map_or(0.0, |k| self.limbs[k])
    }
}

impl LimbMatrix {
    /// A matrix with no rows yet.
    pub fn new(columns: usize) -> Self {
        let (rows, upper, upper_ends, indices, limbs, stores_zeros) = Default::default();
        Self { columns, rows, upper, upper_ends, indices, limbs, stores_zeros }
    }

    /// Whether no limb of any plane is zero.
    pub fn stores_no_zero(&self) -> bool {
        !self.stores_zeros
    }

    /// The number of rows.
    #[inline]
    pub fn rows(&self) -> usize {
        self.rows.len()
    }

    /// The number of columns.
    #[inline]
    pub fn columns(&self) -> usize {
        self.columns
    }

    #[inline(always)]
    #[allow(unsafe_code)]
    fn plane(&self, span: &Span) -> Plane<'_> {
        let range = |start: u32| start as usize..start as usize + span.length as usize;
        // SAFETY: `close_plane` makes spans of what it has stored, `append` moves them with what
        // they cover, and nothing else is removed. Checking again would put four branches in every
        // short row.
        let (columns, limbs) = unsafe {
            (
                self.indices.get_unchecked(range(span.indices)),
                self.limbs.get_unchecked(range(span.limbs)),
            )
        };
        Plane { columns, limbs, norm: span.norm }
    }

    /// Plane 0 of a row.
    #[inline(always)]
    pub fn low_plane(&self, row: usize) -> Plane<'_> {
        self.plane(&self.rows[row])
    }

    /// Plane 0 of each row from `first` on.
    #[inline(always)]
    pub(crate) fn low_planes(&self, first: usize) -> impl Iterator<Item = Plane<'_>> {
        self.rows[first..].iter().map(
            #[inline(always)]
            |span| self.plane(span),
        )
    }

    /// Planes 1, 2, … of a row.
    #[inline(always)]
    pub fn upper_planes(
        &self,
        row: usize,
    ) -> impl DoubleEndedIterator<Item = Plane<'_>> + ExactSizeIterator {
        let end_of = |row: usize| self.upper_ends.get(row).map_or(0, |&end| end as usize);
        self.upper[end_of(row.wrapping_sub(1))..end_of(row)].iter().map(|span| self.plane(span))
    }

    /// Planes 0, 1, … of a row.
    #[inline(always)]
    pub fn planes(&self, row: usize) -> impl DoubleEndedIterator<Item = Plane<'_>> {
        std::iter::once(self.low_plane(row)).chain(self.upper_planes(row))
    }

    /// The columns where a row is not zero, ascending.
    #[inline]
    pub fn pattern(&self, row: usize) -> impl Iterator<Item = usize> + '_ {
        let plane = self.low_plane(row);
        let terms = plane.columns.iter().zip(plane.limbs);
        // Only rows of one plane store zeros.
        terms.filter(move |term| *term.1 != 0.0 || plane.norm.is_infinite()).map(|t| *t.0 as usize)
    }

    /// One entry.
    pub fn get(&self, row: usize, column: usize) -> BigInt {
        match self.upper_planes(row).len() {
            0 => BigInt::from(self.low_plane(row).limb_at(column) as i64),
            _ => from_limbs(self.planes(row).map(|plane| plane.limb_at(column))),
        }
    }

    /// The nonzero entries of a row, as (column, value).
    pub fn row(&self, row: usize) -> impl Iterator<Item = (usize, BigInt)> + '_ {
        let low = self.low_plane(row);
        let terms = low.columns.iter().zip(low.limbs);
        terms.filter_map(move |(&column, &limb)| match column as usize {
            column if low.norm.is_infinite() => Some((column, self.get(row, column))),
            column => (limb != 0.0).then(|| (column, BigInt::from(limb as i64))),
        })
    }

    /// The entries of a row that `prime` does not divide, as (column, residue).
    pub fn row_mod(&self, row: usize, prime: Prime) -> Vec<(u32, u64)> {
        let mut entries = Vec::new();
        self.set_to_row_mod(row, prime, &mut entries);
        entries
    }

    /// Sets `entries` to what [`row_mod`](Self::row_mod) returns.
    #[doc(hidden)]
    #[inline]
    pub fn set_to_row_mod(&self, row: usize, prime: Prime, entries: &mut Vec<(u32, u64)>) {
        let p = prime.get() as i64;
        let residue = |limb: f64| match limb as i64 {
            limb if limb.abs() < p => (limb + (limb >> 63 & p)) as u64,
            limb => prime.reduce(limb.into()),
        };
        let low = self.low_plane(row);
        entries.clear();
        entries.reserve_exact(low.limbs.len());
        entries.extend(low.columns.iter().zip(low.limbs).map(|(&j, &limb)| (j, residue(limb))));
        let mut weight = 1;
        for plane in self.upper_planes(row) {
            weight = prime.reduce_wide(u128::from(weight) << LIMB_BITS);
            let mut later = entries.iter_mut();
            for (&column, &limb) in plane.columns.iter().zip(plane.limbs) {
                if let Some((_, sum)) = later.find(|entry| entry.0 == column) {
                    *sum =
                        prime.reduce_wide(prime.accumulate((*sum).into(), weight, residue(limb)));
                }
            }
        }
        if entries.iter().any(|entry| entry.1 == 0) {
            entries.retain(|entry| entry.1 != 0);
        }
    }

    /// Sets `values` to (m, e) for each term of a row's low plane, with m·2ᵉ within a relative 2⁻⁵²
    /// of the whole entry.
    #[inline]
    pub fn approximate_row(&self, row: usize, values: &mut Vec<(f64, u64)>) {
        let low = self.low_plane(row);
        values.clear();
        values.reserve_exact(low.limbs.len());
        values.extend(low.limbs.iter().map(|&limb| (limb, 0)));
        for (plane, exponent) in self.upper_planes(row).zip((1..).map(|k| k * u64::from(LIMB_BITS)))
        {
            let mut entries = low.columns.iter().zip(values.iter_mut());
            for (column, limb) in plane.columns.iter().zip(plane.limbs) {
                if let Some((_, lower)) = entries.find(|entry| entry.0 == column) {
                    let halvings = (exponent - lower.1).min(256);
                    let shrink = f64::from_bits(1f64.to_bits() - (halvings << 52));
                    *lower = (limb + lower.0 * shrink, exponent);
                }
            }
        }
    }

    /// Whether it equals its transpose.
    pub fn is_symmetric(&self) -> bool {
        if self.rows() != self.columns {
            return false;
        }
        // Each limb above the diagonal has its image below, and there are no others below.
        let (mut above, mut below) = (0usize, 0usize);
        for i in 0..self.rows() {
            for (k, plane) in self.planes(i).enumerate() {
                for (&j, &limb) in plane.columns.iter().zip(plane.limbs).filter(|t| *t.1 != 0.0) {
                    let j = j as usize;
                    if j > i && self.planes(j).nth(k).is_none_or(|image| image.limb_at(i) != limb) {
                        return false;
                    }
                    above += usize::from(j > i);
                    below += usize::from(j < i);
                }
            }
        }
        above == below
    }

    /// The size of prime for which products yield the most bits per unit of time, and the time
    /// of one product then, in units of one narrow term.
    pub fn best_prime_bits(&self) -> (u32, f64) {
        /// Measured by the `product` benchmarks: a wide term, and the reduction of a plane.
        const WIDE_TERM: f64 = 1.5;
        const PLANE: f64 = 2.0;
        /// Smaller primes would be too few and too often unlucky.
        const MIN_BITS: u32 = 40;
        let cost = |bits: u32| -> f64 {
            let narrow_norm = f64::from(54 - bits).exp2() as f32;
            let terms = |span: &Span| f64::from(span.length) + PLANE;
            let low = |s: &Span| terms(s) * if s.norm < narrow_norm { 1.0 } else { WIDE_TERM };
            let upper = self.upper.iter().map(|span| terms(span) * WIDE_TERM);
            self.rows.iter().map(low).chain(upper).sum()
        };
        let choices = (MIN_BITS..=Batch::MAX_BITS).rev().map(|bits| (bits, cost(bits)));
        let per_bit = |choice: &(u32, f64)| choice.1 / f64::from(choice.0);
        choices.min_by(|a, b| per_bit(a).total_cmp(&per_bit(b))).unwrap_or((Batch::MAX_BITS, 0.0))
    }
}
