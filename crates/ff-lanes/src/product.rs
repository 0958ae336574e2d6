//! Products of a [`LimbMatrix`] with vectors of residues.
//!
//! A row is *narrow* when (‖row‖₁ + 2)·(p/2 + 2) ≤ 2⁵³. Then no partial sum is rounded, even with
//! an addend, so a term is one FMA and the row is reduced once. Other rows are *wide* and go
//! through [`Sum`].

use crate::{
    Batch, Field, LIMB_BITS, Lanes, LimbMatrix, Plane, Prime, Simd, Stored, Sum, with_field,
};

const RADIX: f64 = (1u64 << LIMB_BITS) as f64;

/// The entries of A·x, each computed when asked for, so that a kernel can use them at once.
#[derive(Clone, Copy, Debug)]
pub struct RowProducts<'a, R = Lanes> {
    matrix: &'a LimbMatrix,
    /// As long as the matrix is wide.
    x: &'a [R],
    narrow_norm: f32,
    /// The row that [`Self::fill`] starts at.
    first: usize,
}

impl<R: Stored> RowProducts<'_, R> {
    /// Entry `row` of A·x. `field` must be that of the batch given to [`LimbMatrix::times`].
    #[inline(always)]
    pub fn get<S: Simd>(&self, field: Field<S>, row: usize) -> Lanes {
        let low = self.matrix.low_plane(row);
        if self.is_narrow(low) {
            return field.reduce(self.narrow_sum(field, low));
        }
        let mut total = Lanes::ZERO;
        if low.norm.is_infinite() {
            for plane in self.matrix.upper_planes(row).rev() {
                total = field.mul(self.wide_sum(field, plane, total), field.splat(RADIX));
            }
        }
        self.wide_sum(field, low, total)
    }

    /// Sets each yᵢ to entry i of A·x plus `addend(i)`, an integer of at most p + 4 in magnitude.
    ///
    /// How many rows overlap in the processor depends on the instructions in each. So a run of
    /// short narrow rows of one length has a loop of its own, with its terms unrolled.
    #[inline(always)]
    fn fill<S: Simd>(&self, field: Field<S>, y: &mut [R], addend: impl Fn(usize) -> Option<Lanes>) {
        assert!(self.first + y.len() <= self.matrix.rows());
        let mut row = 0;
        while row < y.len() {
            let first = row;
            macro_rules! runs {
                ($($length:literal)*) => {
                    match self.matrix.low_plane(self.first + row).limbs.len() {
                        $($length => self.run::<S, $length>(field, &mut row, y, &addend),)*
                        _ => {}
                    }
                };
            }
            if self.is_narrow(self.matrix.low_plane(self.first + row)) {
                runs!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16);
            }
            if row == first {
                let product = self.get(field, self.first + row);
                y[row] = R::store(match addend(row) {
                    Some(addend) => field.add(product, addend),
                    None => product,
                });
                row += 1;
            }
        }
    }

    /// Does [`Self::fill`] from `row` on, while the rows are narrow and have `LENGTH` terms.
    #[inline(always)]
    fn run<S: Simd, const LENGTH: usize>(
        &self,
        field: Field<S>,
        row: &mut usize,
        y: &mut [R],
        addend: &impl Fn(usize) -> Option<Lanes>,
    ) {
        let simd = field.simd;
        for (plane, y) in self.matrix.low_planes(self.first + *row).zip(&mut y[*row..]) {
            if plane.limbs.len() != LENGTH || !self.is_narrow(plane) {
                return;
            }
            // Two sums, and one reduction for all, keep the chain of dependent operations short.
            let first = addend(*row).unwrap_or(Lanes::ZERO);
            let mut sums = [simd.mul(simd.splat(plane.limbs[0]), self.at(plane.columns[0])), first];
            for k in 1..LENGTH {
                let limb = simd.splat(plane.limbs[k]);
                sums[k % 2] = simd.mul_add(limb, self.at(plane.columns[k]), sums[k % 2]);
            }
            *y = R::store(field.reduce(simd.add(sums[0], sums[1])));
            *row += 1;
        }
    }

    #[inline(always)]
    fn is_narrow(&self, plane: Plane<'_>) -> bool {
        plane.norm <= self.narrow_norm
    }

    /// The element of x for a column taken from a plane of the matrix.
    #[inline(always)]
    #[allow(unsafe_code)]
    fn at(&self, column: u32) -> Lanes {
        // SAFETY: `push_row` checked that the column is less than the matrix's width, and `times`
        // that x has that length. A check would add half to the instructions of a term.
        unsafe { *self.x.get_unchecked(column as usize) }.load()
    }

    #[inline(always)]
    fn narrow_sum<S: Simd>(&self, field: Field<S>, plane: Plane<'_>) -> Lanes {
        /// Short rows overlap with their neighbours; long ones need sums of their own to overlap.
        const LONG_ROW: usize = 32;
        let simd = field.simd;
        let (mut columns, mut limbs) = (plane.columns, plane.limbs);
        let mut total = Lanes::ZERO;
        if columns.len() >= LONG_ROW {
            let (column_runs, limb_runs);
            (column_runs, columns) = columns.as_chunks::<4>();
            (limb_runs, limbs) = limbs.as_chunks::<4>();
            let mut sums = [Lanes::ZERO; 4];
            for (columns, limbs) in column_runs.iter().zip(limb_runs) {
                for k in 0..4 {
                    sums[k] = simd.mul_add(simd.splat(limbs[k]), self.at(columns[k]), sums[k]);
                }
            }
            total = simd.add(simd.add(sums[0], sums[1]), simd.add(sums[2], sums[3]));
        }
        for (&column, &limb) in columns.iter().zip(limbs) {
            total = simd.mul_add(simd.splat(limb), self.at(column), total);
        }
        total
    }

    #[inline(always)]
    fn wide_sum<S: Simd>(&self, field: Field<S>, plane: Plane<'_>, mut total: Lanes) -> Lanes {
        const RUN: usize = Sum::<()>::LIMB_TERMS;
        for (columns, limbs) in plane.columns.chunks(RUN).zip(plane.limbs.chunks(RUN)) {
            let mut sum = field.sum();
            for (&column, &limb) in columns.iter().zip(limbs) {
                sum.add(field.splat(limb), self.at(column));
            }
            total = sum.plus(total);
        }
        total
    }
}

impl LimbMatrix {
    /// The entries of A·x on demand.
    #[inline(always)]
    pub fn times<'a, R: Stored>(&'a self, batch: &Batch, x: &'a [R]) -> RowProducts<'a, R> {
        assert_eq!(x.len(), self.columns());
        RowProducts { matrix: self, x, narrow_norm: batch.narrow_norm(), first: 0 }
    }

    /// y ← A·x.
    pub fn apply(&self, batch: &Batch, x: &[Lanes], y: &mut [Lanes]) {
        assert_eq!(y.len(), self.rows());
        self.apply_rows(batch, x, 0, y);
    }

    /// y ← the rows of A·x from the `first` on.
    pub fn apply_rows<R: Stored>(&self, batch: &Batch, x: &[R], first: usize, y: &mut [R]) {
        with_field!(batch, |field| RowProducts { first, ..self.times(batch, x) }.fill(
            field,
            y,
            #[inline(always)]
            |_| None
        ));
    }

    /// y ← A·x + factor·b, in one pass.
    pub fn apply_plus(
        &self,
        batch: &Batch,
        x: &[Lanes],
        (factor, b): (Lanes, &[Lanes]),
        y: &mut [Lanes],
    ) {
        assert_eq!((b.len(), y.len()), (self.rows(), self.rows()));
        with_field!(batch, |field| self.times(batch, x).fill(
            field,
            y,
            #[inline(always)]
            move |row| Some(field.mul_unreduced(factor, b[row]))
        ));
    }

    /// y ← Aᵀ·x.
    pub fn apply_transposed(&self, batch: &Batch, x: &[Lanes], y: &mut [Lanes]) {
        assert_eq!((x.len(), y.len()), (self.rows(), self.columns()));
        y.fill(Lanes::ZERO);
        with_field!(batch, |field| for (row, &x) in x.iter().enumerate() {
            self.add_row(field, row, x, y);
        });
    }

    /// y ← Aᵀ·W·A·x for the diagonal W of `weight(row)`, a row at a time and so with no scratch.
    pub fn apply_gram(
        &self,
        batch: &Batch,
        weight: &dyn Fn(usize) -> Lanes,
        x: &[Lanes],
        y: &mut [Lanes],
    ) {
        assert_eq!(y.len(), self.columns());
        y.fill(Lanes::ZERO);
        let products = self.times(batch, x);
        with_field!(batch, |field| for row in 0..self.rows() {
            self.add_row(field, row, field.mul(weight(row), products.get(field, row)), y);
        });
    }

    /// y ← y + `factor` times a row.
    #[inline(always)]
    fn add_row<S: Simd>(&self, field: Field<S>, row: usize, mut factor: Lanes, y: &mut [Lanes]) {
        for plane in self.planes(row) {
            for (&column, &limb) in plane.columns.iter().zip(plane.limbs) {
                let y = &mut y[column as usize];
                *y = field.mul_add(field.splat(limb), factor, *y);
            }
            factor = field.mul(factor, field.splat(RADIX));
        }
    }

    /// y ← A·x modulo one prime of any size.
    pub fn apply_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
        assert_eq!((x.len(), y.len()), (self.columns(), self.rows()));
        for (row, y) in y.iter_mut().enumerate() {
            *y = self.planes(row).rev().fold(0, |high, plane| {
                let mut total = prime.mul(high, 1 << LIMB_BITS);
                // 2¹⁴ terms below 2¹¹², and a residue, fit in an i128.
                for (columns, limbs) in
                    plane.columns.chunks(1 << 14).zip(plane.limbs.chunks(1 << 14))
                {
                    let term = |(&j, &limb)| i128::from(limb as i64) * i128::from(x[j as usize]);
                    let sum: i128 = columns.iter().zip(limbs).map(term).sum();
                    total = prime.reduce(sum + i128::from(total));
                }
                total
            });
        }
    }

    /// y ← Aᵀ·x modulo one prime of any size.
    pub fn apply_transposed_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
        assert_eq!((x.len(), y.len()), (self.rows(), self.columns()));
        y.fill(0);
        for (row, &x) in x.iter().enumerate() {
            let mut weight = x;
            for plane in self.planes(row) {
                for (&column, &limb) in plane.columns.iter().zip(plane.limbs) {
                    let y = &mut y[column as usize];
                    *y =
                        prime.reduce(i128::from(limb as i64) * i128::from(weight) + i128::from(*y));
                }
                weight = prime.mul(weight, 1 << LIMB_BITS);
            }
        }
    }
}
