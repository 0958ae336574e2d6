//! The diagonal blocks of a stored matrix as operators, without a copy of their entries.
//!
//! A product takes one pass over the block's rows, and O(block) words.

use std::ops::Range;

use ff_lanes::{Batch, Field, LIMB_BITS, Lanes, LimbMatrix, Simd, Sum, with_field};
use matvec_core::engine::{Context, lane_product, split_float};
use matvec_core::{Error, LaneProduct, Operator, Prime, Profile};

use crate::pattern::stored_terms;
use crate::ticker::Ticker;
use crate::{BlockForm, cost};

/// A matrix with a view of each diagonal block that is larger than 1 × 1.
#[derive(Clone, Debug)]
pub struct Blocks<'a> {
    pub(crate) matrix: &'a LimbMatrix,
    pub(crate) form: &'a BlockForm,
    large: Vec<Block<'a>>,
}

impl<'a> Blocks<'a> {
    /// The most heap that [`new`](Self::new) takes, its result included, beyond two entries.
    pub fn bytes(form: &BlockForm) -> usize {
        let large = form.blocks().filter(|block| block.len() > 1).count();
        large * size_of::<Block<'_>>() + form.largest_block() * size_of::<LogSum>()
    }

    /// Measures the blocks of `matrix`, whose block form is `form`, in one pass.
    pub fn new(
        matrix: &'a LimbMatrix,
        form: &'a BlockForm,
        context: &Context,
    ) -> Result<Self, Error> {
        form.check(matrix, 0..form.block_count())?;
        let indices = (0..form.block_count()).filter(|&index| form.block(index).len() > 1);
        let mut large = Vec::with_capacity(indices.clone().count());
        let mut ticker = Ticker::new(context);
        for index in indices {
            large.push(Block::new(matrix, form, index, &mut ticker)?);
        }
        ticker.flush()?;
        Ok(Self { matrix, form, large })
    }

    /// The blocks larger than 1 × 1, in solving order.
    pub fn large(&self) -> &[Block<'a>] {
        &self.large
    }

    /// The row and the column of each 1 × 1 block, in solving order.
    pub fn singles(&self) -> impl Iterator<Item = (usize, usize)> {
        let (rows, columns) = (self.form.rows(), self.form.columns());
        let singles = self.form.blocks().filter(|block| block.len() == 1);
        singles.map(|block| (rows[block.start] as usize, columns[block.start] as usize))
    }
}

/// One diagonal block, with its rows and columns in the order of the [`BlockForm`].
#[derive(Clone, Debug)]
pub struct Block<'a> {
    matrix: &'a LimbMatrix,
    form: &'a BlockForm,
    index: usize,
    log2_norm: f64,
    profile: Profile,
}

/// An upper bound on log₂ of a sum of terms that are each at least one; zero while it is empty.
#[derive(Clone, Copy, Default)]
struct LogSum(f64);

impl LogSum {
    fn add(&mut self, log2_term: f64) {
        /// Far more than the few roundings in the term and in this step.
        const SLACK: f64 = 64.0 * f64::EPSILON;
        let (low, high) = (self.0.min(log2_term), self.0.max(log2_term));
        let sum = if self.0 == 0.0 { high } else { high + (1.0 + (low - high).exp2()).log2() };
        self.0 = sum + SLACK * (sum + 1.0);
    }
}

impl<'a> Block<'a> {
    fn new(
        matrix: &'a LimbMatrix,
        form: &'a BlockForm,
        index: usize,
        ticker: &mut Ticker<'_>,
    ) -> Result<Self, Error> {
        /// An entry as a big integer, and three logarithms.
        const ENTRY_WORK: f64 = 150.0;
        let n = form.block(index).len();
        let mut profile = Profile::new((n, n), 0.0);
        let mut block = Self { matrix, form, index, log2_norm: 0.0, profile };
        let (rows, columns) = (block.rows(), &form.columns()[block.positions()]);
        let mut column_squares = vec![LogSum::default(); n];
        let (mut by_rows, mut terms) = (0.0, 0);
        profile.symmetric = true;
        for (&row, &own_column) in rows.iter().zip(columns) {
            let (mut sum, mut squares) = (LogSum::default(), LogSum::default());
            for (column, value) in matrix.row(row as usize) {
                let Some(j) = block.local()(column as u32) else { continue };
                let (mantissa, exponent) = split_float(&value);
                let log2 = mantissa.abs().log2() + exponent as f64;
                sum.add(log2);
                squares.add(2.0 * log2);
                column_squares[j].add(2.0 * log2);
                profile.entry_bits = profile.entry_bits.max(value.bits());
                profile.symmetric =
                    profile.symmetric && matrix.get(rows[j] as usize, own_column as usize) == value;
            }
            block.log2_norm = block.log2_norm.max(sum.0);
            by_rows += squares.0;
            terms += stored_terms(matrix, row) + 2;
            ticker.tick(ENTRY_WORK * stored_terms(matrix, row) as f64)?;
        }
        // Hadamard's bound. The factor covers the roundings in a sum of up to 2³¹ logarithms.
        let by_columns: f64 = column_squares.iter().map(|squares| squares.0).sum();
        profile.log2_minors = by_columns.min(by_rows) / 2.0 * (1.0 + 1e-6);
        profile.product_work = cost::MAPPED_TERM * terms as f64;
        profile.product_bytes = size_of::<Batch>() + 2 * Lanes::BYTES;
        if block.is_major() {
            let all: usize = (0..form.order()).map(|i| stored_terms(matrix, i as u32) + 2).sum();
            let (bits, work) = matrix.best_prime_bits();
            profile.prime_bits = bits;
            profile.product_work = work * terms as f64 / all as f64 + 2.0 * n as f64;
            profile.product_bytes += block.padded_length() * Lanes::BYTES;
        }
        Ok(Self { profile, ..block })
    }

    /// Its number among all the blocks of the form.
    pub fn index(&self) -> usize {
        self.index
    }

    /// Its positions in the form.
    pub fn positions(&self) -> Range<usize> {
        self.form.block(self.index)
    }

    fn rows(&self) -> &'a [u32] {
        &self.form.rows()[self.positions()]
    }

    /// The map from columns of the matrix to those of the block.
    #[inline(always)]
    fn local(&self) -> impl Fn(u32) -> Option<usize> + use<'a> {
        let (positions, Range { start, end }) = (self.form.positions(), self.positions());
        move |column| {
            let j = (positions[column as usize] as usize).wrapping_sub(start);
            (j < end - start).then_some(j)
        }
    }

    /// Whether a vector as long as the matrix is still O(block). If so, products pad their input
    /// with zeros and use the matrix's own faster kernel.
    fn is_major(&self) -> bool {
        self.positions().len() >= self.form.order().div_ceil(2)
    }

    /// The columns of a lone block are in their own order, and need no padding.
    fn padded_length(&self) -> usize {
        if self.form.block_count() == 1 { 0 } else { self.form.order() }
    }

    fn apply_padded(&self, batch: &Batch, x: &[Lanes], padded: &mut [Lanes], y: &mut [Lanes]) {
        let mut input = x;
        if !padded.is_empty() {
            let columns = &self.form.columns()[self.positions()];
            columns.iter().zip(x).for_each(|(&column, &x)| padded[column as usize] = x);
            input = padded;
        }
        with_field!(batch, |field| {
            let products = self.matrix.times(batch, input);
            for (y, &row) in y.iter_mut().zip(self.rows()) {
                *y = products.get(field, row as usize);
            }
        });
    }

    #[inline(always)]
    fn mapped_row<S: Simd>(&self, field: Field<S>, row: u32, x: &[Lanes]) -> Lanes {
        const RUN: usize = Sum::<()>::LIMB_TERMS;
        let (local, mut total) = (self.local(), Lanes::ZERO);
        for (depth, plane) in self.matrix.planes(row as usize).rev().enumerate() {
            if depth > 0 {
                total = field.mul(total, field.splat((1u64 << LIMB_BITS) as f64));
            }
            for (columns, limbs) in plane.columns().chunks(RUN).zip(plane.limbs().chunks(RUN)) {
                let mut sum = field.sum();
                for (&column, &limb) in columns.iter().zip(limbs) {
                    if let Some(j) = local(column) {
                        sum.add(field.splat(limb), x[j]);
                    }
                }
                total = sum.plus(total);
            }
        }
        total
    }
}

impl Operator for Block<'_> {
    fn shape(&self) -> (usize, usize) {
        (self.positions().len(), self.positions().len())
    }

    fn log2_norm(&self) -> f64 {
        self.log2_norm
    }

    fn apply_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
        let local = self.local();
        for (y, &row) in y.iter_mut().zip(self.rows()) {
            *y = self.matrix.planes(row as usize).rev().fold(0, |high, plane| {
                let terms = plane.columns().iter().zip(plane.limbs());
                terms.fold(prime.mul(high, 1 << LIMB_BITS), |total, (&column, &limb)| {
                    let x = local(column).map_or(0, |j| x[j]);
                    prime.reduce(i128::from(limb as i64) * i128::from(x) + i128::from(total))
                })
            });
        }
    }

    fn profile(&self) -> Profile {
        self.profile
    }

    fn modulo(&self, batch: &Batch) -> Box<dyn LaneProduct + '_> {
        if self.is_major() {
            let mut padded = vec![Lanes::ZERO; self.padded_length()];
            return lane_product(batch, move |batch, x, y| {
                self.apply_padded(batch, x, &mut padded, y)
            });
        }
        lane_product(batch, |batch, x, y| {
            with_field!(batch, |field| for (y, &row) in y.iter_mut().zip(self.rows()) {
                *y = self.mapped_row(field, row, x);
            });
        })
    }
}
