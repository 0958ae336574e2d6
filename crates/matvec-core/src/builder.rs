//! Collects entries in any order and sorts them into rows, in linear time for the usual orders.
//!
//! Each entry goes to the `band` of its row as it arrives. Bands are then sorted, and made into
//! `piece`s of the matrix, each on its own.

mod band;
mod machine_rows;
mod piece;

use rayon::prelude::*;

use self::band::Band;
pub(crate) use self::band::Row;
pub use self::machine_rows::{Dyadic, MachineRows};
use self::piece::Piece;
use crate::clearing::{Allowance, Overflow};
use crate::{Entry, Error, Matrix};

/// The most rows or columns that a matrix can have.
pub const MAX_DIMENSION: usize = i32::MAX as usize;

/// There are fewer bands than two to this power, unless a band would then pass 2¹⁶ rows.
const LOG2_BANDS: u32 = 8;
/// Fewer entries are not worth waking a thread for.
const PARALLEL_ENTRIES: usize = 1 << 16;

/// Builds a [`Matrix`] entry by entry.
#[derive(Clone, Debug)]
pub struct MatrixBuilder {
    rows: usize,
    columns: usize,
    /// A band has two to this power of rows. It is at most 16.
    shift: u32,
    /// Up to the last that has an entry.
    bands: Vec<Band>,
    entries: usize,
    /// How many entries there were when the bands were last sorted.
    sorted: usize,
    is_parallel: bool,
    max_growth: u64,
}

impl MatrixBuilder {
    /// A builder for a matrix of zeros. It allocates only as entries arrive.
    pub fn new(rows: usize, columns: usize) -> Result<Self, Error> {
        if rows.max(columns) > MAX_DIMENSION {
            return Err(Error::TooLarge(format!(
                "a {rows} × {columns} matrix is beyond the limit of {MAX_DIMENSION} rows or columns"
            )));
        }
        let shift =
            (usize::BITS - rows.leading_zeros()).saturating_sub(LOG2_BANDS).clamp(3, u16::BITS);
        let (bands, entries, sorted, is_parallel) = Default::default();
        Ok(Self { rows, columns, shift, bands, entries, sorted, is_parallel, max_growth: u64::MAX })
    }

    /// Lets a large matrix be built on the threads of the current `rayon` pool.
    #[must_use]
    pub fn parallel(self) -> Self {
        Self { is_parallel: true, ..self }
    }

    /// Makes [`build`](Self::build) refuse entries that gain more than so many `digits` in all,
    /// when exponents are multiplied out and each row is put over one denominator.
    #[must_use]
    pub fn max_growth(self, digits: u64) -> Self {
        Self { max_growth: digits, ..self }
    }

    /// Adds `value` to the entry at a position counted from 0.
    #[inline(always)]
    pub fn add(&mut self, row: usize, column: usize, value: impl Entry) -> Result<(), Error> {
        if row >= self.rows || column >= self.columns {
            return Err(self.outside(row, column));
        }
        let (band, offset) = (row >> self.shift, row & ((1 << self.shift) - 1));
        if band >= self.bands.len() {
            self.bands.resize_with(band + 1, Band::default);
        }
        let pushed = self.bands[band].push(offset as u16, column as u32, value.into_scalar()?);
        pushed.ok_or_else(|| self.explain(Overflow::Storage))?;
        self.entries += 1;
        Ok(())
    }

    /// If entries were added to a position that had one: how many, and the first such row and
    /// column.
    pub fn repeated(&mut self) -> Option<(usize, usize, usize)> {
        let repeats: Vec<_> = if self.uses_threads() {
            self.bands
                .par_iter_mut()
                .map_init(Vec::new, |scratch, band| band.sort(scratch))
                .collect()
        } else {
            let mut scratch = Vec::new();
            self.bands.iter_mut().map(|band| band.sort(&mut scratch)).collect()
        };
        self.sorted = self.entries;
        let count = repeats.iter().flatten().map(|repeats| repeats.0).sum();
        let (band, (_, row, column)) =
            (0..).zip(repeats).find_map(|(k, first)| Some((k, first?)))?;
        Some((count, (band << self.shift) + row, column))
    }

    /// The matrix.
    pub fn build(mut self) -> Result<Matrix, Error> {
        if self.sorted < self.entries {
            self.repeated();
        }
        self.assemble().map_err(|overflow| self.explain(overflow))
    }

    fn assemble(&mut self) -> Result<Matrix, Overflow> {
        let (mut whole, allowance) = (Piece::new(self.columns), &Allowance::new(self.max_growth));
        whole.reserve(self.rows, self.entries)?;
        let (rows, height) = (self.rows, 1 << self.shift);
        let heights = (0..rows).step_by(height).map(|first| height.min(rows - first));
        let filled = std::mem::take(&mut self.bands).into_iter();
        let mut bands = filled.chain(std::iter::repeat_with(Band::default)).zip(heights);
        if !self.uses_threads() {
            bands.try_for_each(|(band, height)| whole.push(band, height, allowance))?;
            return whole.into_matrix();
        }
        // One wave of pieces is appended while the next is made.
        let width = 2 * rayon::current_num_threads().min(8);
        let pieces = || Vec::from_iter((0..width).map(|_| Piece::new(self.columns)));
        let (mut made, mut making) = (pieces(), pieces());
        loop {
            let wave = Vec::from_iter(bands.by_ref().take(width));
            let is_last = wave.is_empty();
            let make =
                |(piece, (band, height)): (&mut Piece, _)| piece.push(band, height, allowance);
            let (appended, pushed) = rayon::join(
                || made.iter_mut().try_for_each(|piece| whole.append(piece)),
                || making.par_iter_mut().zip(wave).try_for_each(make),
            );
            appended.and(pushed)?;
            if is_last {
                return whole.into_matrix();
            }
            std::mem::swap(&mut made, &mut making);
        }
    }

    fn uses_threads(&self) -> bool {
        self.is_parallel && self.entries >= PARALLEL_ENTRIES && rayon::current_num_threads() > 1
    }

    #[cold]
    fn outside(&self, row: usize, column: usize) -> Error {
        Error::Invalid(format!(
            "position ({row}, {column}), counted from 0, lies outside the {} × {} matrix",
            self.rows, self.columns
        ))
    }

    #[cold]
    fn explain(&self, overflow: Overflow) -> Error {
        let Self { rows, columns, max_growth, .. } = self;
        Error::TooLarge(match overflow {
            Overflow::Storage => format!(
                "the {rows} × {columns} matrix does not fit the memory, or the limit of 2³² limbs"
            ),
            Overflow::Growth => format!(
                "written out over one denominator a row, the entries grow by more than the limit \
                 of {max_growth} digits; check the exponents, or scale the data"
            ),
        })
    }
}
