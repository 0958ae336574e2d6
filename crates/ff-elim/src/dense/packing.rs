//! How the residues of a dense matrix are stored, with the kernels for each way.

use ff_lanes::Prime;
use matvec_core::Error;
use matvec_core::engine::{Context, Words};

/// Evaluates an expression with the fastest [`Packing`] for a prime.
macro_rules! with_packing {
    ($prime:expr, |$packing:ident| $work:expr) => {
        if $prime.get() == 2 {
            let $packing = $crate::dense::Bits($prime);
            $work
        } else if let Some($packing) = $crate::dense::Floats::new($prime) {
            $work
        } else {
            let $packing = $crate::dense::Longs::new($prime);
            $work
        }
    };
}
pub(crate) use with_packing;

/// A value that fills one cache line.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub(crate) struct CacheLine<T>(pub(crate) T);

/// Rows of which each has a pivot of one, which is not stored, and is zero at the other pivots and
/// to the left of its own.
#[derive(Clone, Copy)]
pub(crate) struct PivotRows<'a, W> {
    pub(crate) words: &'a [W],
    /// The words in a row.
    pub(crate) stride: usize,
    /// The column of each row's pivot.
    pub(crate) pivots: &'a [u32],
}

impl<'a, W> PivotRows<'a, W> {
    #[inline(always)]
    pub(crate) fn row(&self, k: usize) -> &'a [W] {
        &self.words[k * self.stride..][..self.stride]
    }
}

/// A layout of residues modulo one prime in rows of words. A word of zeros is the default.
pub(crate) trait Packing: Copy + Send + Sync + 'static {
    type Word: Copy + Default + PartialEq + Send + Sync;
    /// The words of one cache line, which hold an entry of each of [`Self::LINE`] vectors.
    type Line: Copy + Default + Send + Sync + AsRef<[Self::Word]> + AsMut<[Self::Word]>;
    const LINE: usize;
    /// The most rows that are eliminated together.
    const BLOCK_ROWS: usize;

    fn prime(self) -> Prime;

    /// Returns the words in a row of this `width`.
    fn stride(self, width: usize) -> usize;

    /// Returns the work of one multiply-add in [`clear`](Self::clear), in the unit of a profile.
    fn term_work(self) -> f64;

    fn get(self, row: &[Self::Word], column: usize) -> u64;

    fn set(self, row: &mut [Self::Word], column: usize, residue: u64);

    /// Sets these `entries`, which ascend and are not zero, in a `row` of zeros.
    #[inline(always)]
    fn load(self, row: &mut [Self::Word], entries: &[(u32, u64)]) {
        entries.iter().for_each(|&(column, residue)| self.set(row, column as usize, residue));
    }

    /// Sets one column of `rows` of zeros, which are `stride` words apart, to the residues of a
    /// `line`, as far as there are rows.
    #[inline(always)]
    fn spread(self, line: &Self::Line, rows: &mut [Self::Word], (column, stride): (usize, usize)) {
        rows[column..].iter_mut().step_by(stride).zip(line.as_ref()).for_each(|(own, &x)| *own = x);
    }

    /// Returns the first column in which `row` is not zero.
    fn leading(self, row: &[Self::Word]) -> Option<usize> {
        row.iter().position(|&word| word != Self::Word::default())
    }

    /// Multiplies `row`, which is zero before the column `first`, by a `factor` other than zero.
    fn scale(self, row: &mut [Self::Word], first: usize, factor: u64);

    /// Subtracts from each of the `targets` the combination of `rows` that makes it zero at their
    /// pivots. Neither may have more than [`Self::BLOCK_ROWS`] rows.
    fn clear(
        self,
        targets: &mut [Self::Word],
        rows: PivotRows<'_, Self::Word>,
        context: &Context,
    ) -> Result<(), Error>;

    /// Returns a bound on the heap of [`clear`](Self::clear) for so many `targets` and `pivots`.
    fn scratch_bytes(self, targets: usize, pivots: usize, width: usize, threads: usize) -> usize;

    /// Returns the sum of the `lines` with these `indices`, each times its residue in `weights`.
    fn combine(
        self,
        indices: &[u32],
        weights: &[u64],
        lines: &[CacheLine<Self::Line>],
    ) -> Self::Line;

    /// Returns the bits of chance in each residue of a [random line](Self::random_line).
    fn random_bits(self) -> u32 {
        self.prime().get().ilog2().min(16)
    }

    /// Returns residues that are independent, and uniform below 2^[`random_bits`](Self::random_bits).
    #[inline(always)]
    fn random_line(self, words: &mut Words) -> Self::Line {
        let (mut line, mask) = (Self::Line::default(), (1 << self.random_bits()) - 1);
        for first in (0..Self::LINE).step_by(4) {
            let word = words.word();
            (0..4).for_each(|k| self.set(line.as_mut(), first + k, word >> (16 * k) & mask));
        }
        line
    }
}

/// Returns the parts of the rows of `targets` in ranges of columns, from the word `first` on, each
/// with the index of its first word. A range is a multiple of `unit` words wide. There are several
/// for each thread, if the `work` is enough to share.
pub(super) fn column_shares<'a, W>(
    targets: &'a mut [W],
    (first, stride): (usize, usize),
    unit: usize,
    work: f64,
    context: &Context,
) -> Vec<(usize, Vec<&'a mut [W]>)> {
    const LEAST_SHARE: f64 = 3e4;
    let most = if context.threads() > 1 { SHARES_PER_THREAD * context.threads() } else { 1 };
    let count = ((work / LEAST_SHARE) as usize).clamp(1, most);
    let width = (stride - first).div_ceil(count).next_multiple_of(unit);
    let rows = targets.len() / stride;
    let starts = (first..stride).step_by(width);
    let mut shares = Vec::from_iter(starts.map(|start| (start, Vec::with_capacity(rows))));
    for row in targets.chunks_mut(stride) {
        shares
            .iter_mut()
            .zip(row[first..].chunks_mut(width))
            .for_each(|(own, part)| own.1.push(part));
    }
    shares
}

const SHARES_PER_THREAD: usize = 6;

/// Returns a bound on the heap of the [`column_shares`] of so many `targets` for one thread.
pub(super) fn shares_bytes(targets: usize) -> usize {
    SHARES_PER_THREAD * (16 * targets + 256)
}
