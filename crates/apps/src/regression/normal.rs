//! The normal equations G·z = h of a design, in integers, from one pass over its rows.
//!
//! Column j is multiplied by its scale Sⱼ, and the weights by theirs. G is stored if it fits half
//! the budget. Otherwise each product with it is another pass, out += w·a·(a·v) for each row a,
//! and the memory is linear in the number of columns.

use std::sync::{Mutex, PoisonError};

use dashu_int::ops::BitTest;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use ff_lanes::{Batch, Lanes};
use matvec_core::engine::{Context, Held, from_fast, lane_product};
use matvec_core::{Error, Matrix, Method, Operator, Report, Scalar};

use super::design::Design;
use super::scale::Scale;
use crate::exact::{Sparse, denominator, integer_matrix, numerators, public};
use crate::gram::{Block, Implicit, Sums};

/// The buffers of a column while a row is read, beside its digits.
const COLUMN_BYTES: usize = 256;
/// The work of reading a cell and reducing it modulo a batch of primes.
const CELL_WORK: f64 = 150.0;

pub(super) struct Normal<'a> {
    pub(super) design: &'a dyn Design,
    pub(super) context: &'a Context,
    stored: Option<Matrix>,
    /// Σ w·a² for each column, scaled.
    diagonal: Vec<IBig>,
    /// h over the scale of its response, with a column for each response.
    pub(super) right_hand_sides: Matrix,
    scales: Scales,
    cells: u64,
    allowance: usize,
    /// The first error in a pass for a product, which cannot return one.
    failure: Mutex<Option<Error>>,
    _held: Held<'a>,
}

struct Scales {
    columns: Vec<Scale>,
    weights: Scale,
}

impl Scales {
    /// Sets `row` to the scaled cells and returns the scaled weight, if all are integers.
    #[inline]
    fn apply(&self, weight: &Scalar, cells: &[(u32, Scalar)], row: &mut Sparse) -> Option<IBig> {
        row.clear();
        for (column, cell) in cells {
            row.push((*column, self.columns[*column as usize].apply(cell)?));
        }
        self.weights.apply(weight)
    }

    /// Grows to clear a row, and scales the `sums` to match.
    #[cold]
    fn grow(&mut self, weight: &Scalar, cells: &[(u32, Scalar)], sums: &mut Sums<'_>) {
        let cells = cells.iter().map(|(column, cell)| (Some(*column as usize), cell));
        for (column, cell) in cells.chain([(None, weight)]) {
            let scale = column.map_or(&mut self.weights, |column| &mut self.columns[column]);
            if scale.apply(cell).is_none() {
                sums.scale(column, scale.grow(cell).as_ibig());
            }
        }
    }
}

impl<'a> Normal<'a> {
    /// Widens an `auto` budget so that a G of this `width` with so many `entries` is stored, if it
    /// is sparse.
    pub(super) fn widen_for(width: usize, entries: usize, context: &Context) {
        /// A sparse G has at most so many entries in a row, on average.
        const SPARSE: usize = 256;
        if entries <= SPARSE * width {
            let sums = Sums::bytes_for(width, entries / 2 + 2 * width, 128) + width * COLUMN_BYTES;
            context.widen_towards(3 * sums, context.room(context.allowance(width, 0)));
        }
    }

    pub(super) fn new(design: &'a dyn Design, context: &'a Context) -> Result<Self, Error> {
        let (terms, width) = (design.terms(), design.width());
        let allowance = |bits| context.allowance(width, bits);
        let room_for = |bits| context.room(allowance(bits)) / 2;
        let least = Sums::bytes_for(width, 2 * width, 128) + width * COLUMN_BYTES;
        context.reserve(2 * least, allowance(128))?;

        let mut sums = Sums::new(terms, width, &room_for);
        let mut scales = Scales { columns: vec![Scale::ONE; width], weights: Scale::ONE };
        let cells = sum_rows(design, &mut scales, &mut sums, room_for(0) / 4, context)?;

        let diagonal = Vec::from_iter((0..width).map(|j| sums.get(j, j)));
        let right_hand_sides = Matrix::from_fn(terms, width - terms, |j, k| {
            public(&RBig::from_parts(
                sums.get(terms + k, j),
                scales.columns[terms + k].value.clone(),
            ))
        })?;
        let (stored, allowance) = (sums.square()?, allowance(sums.widest()));
        // Neither what is kept nor a copy of a part of it takes more than the sums did.
        let (_held, failure) = (context.hold(sums.bytes()), Mutex::default());
        Ok(Self {
            design,
            context,
            stored,
            diagonal,
            right_hand_sides,
            scales,
            cells,
            allowance,
            failure,
            _held,
        })
    }

    pub(super) fn scale(&self, column: usize) -> &UBig {
        &self.scales.columns[column].value
    }

    pub(super) fn weight_scale(&self) -> &UBig {
        &self.scales.weights.value
    }

    /// Σ w·a² of a column, unscaled.
    pub(super) fn sum_of_squares(&self, column: usize) -> RBig {
        RBig::from_parts(
            self.diagonal[column].clone(),
            self.scale(column).sqr() * self.weight_scale(),
        )
    }

    /// Starts a child for a solve, in what is left of the budget.
    pub(super) fn child(&self) -> Context {
        self.context.child(self.context.room(self.allowance))
    }

    /// G, or a refusal if it is not stored.
    pub(super) fn stored(&self) -> Result<&Matrix, Error> {
        let (terms, bits) = (self.design.terms(), self.diagonal.iter().map(BitTest::bit_len).max());
        let needed =
            || 12 * Sums::bytes_for(terms, terms * (terms + 1) / 2, bits.unwrap_or(0) as u64);
        self.stored
            .as_ref()
            .ok_or_else(|| self.context.refusal(needed(), self.context.room(self.allowance)))
    }

    /// Counts so many more `bytes` as in use, if they leave as many.
    pub(super) fn hold(&self, bytes: usize) -> Result<Held<'a>, Error> {
        let room = self.context.room(self.allowance);
        self.context.hold_copy(bytes, room).ok_or_else(|| self.context.refusal(2 * bytes, room))
    }

    /// Runs `solve` on G.
    pub(super) fn with_matrix(
        &self,
        solve: impl FnOnce(&dyn Operator) -> Result<Report, Error>,
    ) -> Result<Report, Error> {
        match &self.stored {
            Some(matrix) => solve(matrix),
            None => self.with_leading(self.design.terms(), false, solve),
        }
    }

    /// Runs `solve` on a leading square of G, with one added to its last entry if `is_raised`.
    pub(super) fn with_leading(
        &self,
        order: usize,
        is_raised: bool,
        solve: impl FnOnce(&dyn Operator) -> Result<Report, Error>,
    ) -> Result<Report, Error> {
        let outcome = match &self.stored {
            Some(matrix) => solve(&leading(matrix, order, is_raised)?),
            None => solve(&self.implicit(order, is_raised)),
        };
        let failure = self.failure.lock().unwrap_or_else(PoisonError::into_inner).take();
        failure.map_or(outcome, Err)
    }

    fn implicit(&self, order: usize, is_raised: bool) -> Implicit<'_> {
        let work = self.design.stored().map(|matrix| 3.0 * matrix.profile().product_work);
        let work = work.unwrap_or(CELL_WORK * self.cells as f64);
        let terms = self.design.terms();
        let digits = self.diagonal.iter().map(|square| size_of_val(square.as_sign_words().1));
        let bytes = 4 * digits.sum::<usize>() + self.design.width() * COLUMN_BYTES + 512;
        Implicit::new(&self.diagonal[..order], (work, bytes), move |batch| {
            let (mut padded, mut whole) = (vec![Lanes::ZERO; terms], vec![Lanes::ZERO; terms]);
            lane_product(batch, move |batch, x, y| {
                padded[..order].copy_from_slice(x);
                self.multiply(batch, &padded, &mut whole);
                y.copy_from_slice(&whole[..order]);
                if is_raised {
                    y[order - 1] = batch.sub(y[order - 1], -x[order - 1]);
                }
            })
        })
    }

    /// y ← G·x. After a failure it gives zero, with which no solve succeeds.
    fn multiply(&self, batch: &Batch, x: &[Lanes], y: &mut [Lanes]) {
        let failure = || self.failure.lock().unwrap_or_else(PoisonError::into_inner);
        y.fill(Lanes::ZERO);
        if let Some(matrix) = self.design.stored() {
            let weight = |row| match denominator(matrix, row) {
                own if own.is_one() && self.weight_scale().is_one() => Lanes::ONE,
                own => batch.from_big(&from_fast((self.weight_scale() / own.sqr()).as_ibig())),
            };
            return matrix.numerators().apply_gram(batch, &weight, x, y);
        }
        let has_failed = failure().is_some();
        if !has_failed && let Err(error) = self.pass(batch, x, y) {
            y.fill(Lanes::ZERO);
            *failure() = Some(error);
        }
    }

    fn pass(&self, batch: &Batch, x: &[Lanes], y: &mut [Lanes]) -> Result<(), Error> {
        let changed = || Error::Invalid("the rows have changed since they were first read".into());
        let reduce = |integer: &IBig| batch.from_big(&from_fast(integer));
        let (mut row, mut residues, mut count) = (Vec::new(), vec![Lanes::ZERO; x.len()], 0);
        self.design.read(&mut |weight, cells| {
            count += cells.len() as u64;
            let weight = self.scales.apply(weight, cells, &mut row).ok_or_else(changed)?;
            residues.fill(Lanes::ZERO);
            for (column, value) in row.iter().filter(|entry| (entry.0 as usize) < x.len()) {
                residues[*column as usize] = reduce(value);
            }
            batch.add_scaled(batch.mul(reduce(&weight), batch.dot(&residues, x)), &residues, y);
            self.context.advance(0.0)
        })?;
        if count == self.cells { Ok(()) } else { Err(changed()) }
    }
}

/// Adds every row to `sums`, through a block of at most `block_bytes`, and counts the cells.
fn sum_rows(
    design: &dyn Design,
    scales: &mut Scales,
    sums: &mut Sums<'_>,
    block_bytes: usize,
    context: &Context,
) -> Result<u64, Error> {
    let width = design.width();
    let mut block = Block::new(width, design.is_weighted(), block_bytes);
    let _buffers = context.hold(block.as_ref().map_or(0, Block::bytes) + width * COLUMN_BYTES);
    let may_shed = design.is_repeatable() && context.settings().method != Method::Elimination;
    let check = |sums: &Sums<'_>| {
        let entries = match (sums.is_over(), sums.is_whole() || may_shed) {
            (false, true) => return context.advance(0.0),
            (true, true) => design.terms() * (width - design.terms()) + width,
            (_, false) => width * (width + 1) / 2,
        };
        let needed = 3 * Sums::bytes_for(width, entries, sums.widest() + 64);
        Err(context.refusal(needed, context.room(context.allowance(width, sums.widest()))))
    };
    let (mut row, mut count) = (Vec::with_capacity(width), 0);
    design.read(&mut |weight, cells| {
        count += cells.len() as u64;
        let weight = loop {
            if let Some(weight) = scales.apply(weight, cells, &mut row) {
                break weight;
            }
            block.iter_mut().for_each(|block| block.flush(sums));
            scales.grow(weight, cells, sums);
        };
        match &mut block {
            Some(block) => block.add_row(&weight, &row, sums),
            None => sums.add_row(&weight, &row),
        }
        check(sums)
    })?;
    block.iter_mut().for_each(|block| block.flush(sums));
    context.note(sums.bytes());
    check(sums).map(|()| count)
}

fn leading(matrix: &Matrix, order: usize, is_raised: bool) -> Result<Matrix, Error> {
    let row = |i: usize| {
        let entries = numerators(matrix, i).take_while(|entry| entry.0 < order);
        let mut row = Sparse::from_iter(entries.map(|(j, value)| (j as u32, value)));
        if is_raised && i + 1 == order {
            // A row of G with a zero on the diagonal is zero.
            let last = row.pop().map_or(IBig::ZERO, |entry| entry.1);
            row.push((i as u32, last + 1));
        }
        row
    };
    integer_matrix((0..order).map(row), order, 0)
}
