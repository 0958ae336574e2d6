//! The finest block triangular form of a square matrix, from its pattern alone.
//!
//! It takes O(√n · entries) time at worst, a few passes over the entries as a rule, and O(n) words.

use std::ops::Range;

use ff_lanes::LimbMatrix;
use matvec_core::engine::Context;
use matvec_core::{Error, MAX_DIMENSION};

use crate::components::strong_components;
use crate::matching::maximum_matching;
use crate::pattern::{NONE, Terms, sort_is_odd};
use crate::ticker::Ticker;

/// What the pattern of a square matrix says.
#[derive(Clone, Debug)]
pub enum Structure {
    /// Some permutation puts nonzero entries all along the diagonal.
    Blocks(BlockForm),
    /// Every matrix with this pattern is singular.
    Singular {
        /// The structural rank, an upper bound on the rank.
        rank: usize,
    },
}

/// Orders of the rows and columns that make a matrix block lower triangular, with no zero on the
/// diagonal and with diagonal blocks that cannot be split.
///
/// *Position* k holds row `rows()[k]` and the column matched to it, `columns()[k]`. The rows of a
/// block have entries only in its own columns and those of earlier blocks. Within a block the
/// columns ascend. If the matrix has no zero on its own diagonal, the two orders are the same.
#[derive(Clone, Debug)]
pub struct BlockForm {
    rows: Vec<u32>,
    columns: Vec<u32>,
    positions: Vec<u32>,
    /// The first position of each block, and then n.
    starts: Vec<u32>,
    odd: bool,
}

impl BlockForm {
    /// The most heap that [`find`](Self::find) takes for order `n`, its result included.
    pub fn peak_bytes(n: usize) -> usize {
        n.saturating_add(1).saturating_mul(24)
    }

    /// The most heap that a form of order `n` keeps.
    pub fn kept_bytes(n: usize) -> usize {
        n.saturating_add(1).saturating_mul(16)
    }

    /// The form of a square matrix.
    pub fn find(matrix: &LimbMatrix, context: &Context) -> Result<Structure, Error> {
        let n = matrix.rows();
        if matrix.columns() != n {
            return Err(Error::NotSquare { rows: n, columns: matrix.columns() });
        }
        if n > MAX_DIMENSION {
            return Err(Error::TooLarge(format!("the matrix has more than {MAX_DIMENSION} rows")));
        }
        let mut ticker = Ticker::new(context);
        let mut row_of = maximum_matching(matrix, &mut ticker)?;
        let rank = row_of.iter().filter(|&&row| row != NONE).count();
        if rank < n {
            ticker.flush()?;
            return Ok(Structure::Singular { rank });
        }
        let (mut positions, count) = strong_components(matrix, &row_of, &mut ticker)?;
        ticker.flush()?;

        // A counting sort by component, from the back, which turns ends into starts.
        let mut starts = vec![0; count + 1];
        positions.iter().for_each(|&block| starts[block as usize] += 1);
        (0..count).for_each(|block| starts[block + 1] += starts[block]);
        let (mut rows, mut columns) = (vec![0; n], vec![0; n]);
        for (column, slot) in positions.iter_mut().enumerate().rev() {
            starts[*slot as usize] -= 1;
            *slot = starts[*slot as usize];
            (rows[*slot as usize], columns[*slot as usize]) = (row_of[column], column as u32);
        }
        let odd = sort_is_odd(&mut row_of);
        Ok(Structure::Blocks(Self { rows, columns, positions, starts, odd }))
    }

    /// The order n of the matrix.
    pub fn order(&self) -> usize {
        self.rows.len()
    }

    /// The row at each position.
    pub fn rows(&self) -> &[u32] {
        &self.rows
    }

    /// The column at each position.
    pub fn columns(&self) -> &[u32] {
        &self.columns
    }

    /// The position of each column.
    pub fn positions(&self) -> &[u32] {
        &self.positions
    }

    /// The number of diagonal blocks.
    pub fn block_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The positions of each block, in solving order.
    pub fn blocks(&self) -> impl DoubleEndedIterator<Item = Range<usize>> + ExactSizeIterator {
        self.starts.windows(2).map(|pair| pair[0] as usize..pair[1] as usize)
    }

    /// The order of the largest block.
    pub fn largest_block(&self) -> usize {
        self.blocks().map(|block| block.len()).max().unwrap_or(0)
    }

    /// 1 or −1: the determinant is this times the product of those of the diagonal blocks.
    pub fn sign(&self) -> i32 {
        if self.odd { -1 } else { 1 }
    }

    /// For each unknown of `matrix`·x = b, whether it can be nonzero, given the rows where b is
    /// nonzero. The others are zero if the matrix is nonsingular. It takes one pass and n bytes.
    pub fn reach(
        &self,
        matrix: &LimbMatrix,
        mut is_nonzero: impl FnMut(usize) -> bool,
    ) -> Result<Vec<bool>, Error> {
        self.check(matrix, 0..0)?;
        let mut reached = vec![false; self.order()];
        for block in self.blocks() {
            let driven = |&row: &u32| {
                is_nonzero(row as usize)
                    || Terms::of(matrix, row).columns().any(|column| reached[column as usize])
            };
            if self.rows[block.clone()].iter().any(driven) {
                self.columns[block].iter().for_each(|&column| reached[column as usize] = true);
            }
        }
        Ok(reached)
    }

    /// The positions of one block.
    pub(crate) fn block(&self, index: usize) -> Range<usize> {
        self.starts[index] as usize..self.starts[index + 1] as usize
    }

    /// Refuses a matrix of another shape, or with an entry to the right of one of `blocks`.
    pub(crate) fn check(&self, matrix: &LimbMatrix, blocks: Range<usize>) -> Result<(), Error> {
        let is_triangular = |block: Range<usize>| {
            let fits = |column: u32| (self.positions[column as usize] as usize) < block.end;
            block.end == self.order()
                || self.rows[block.clone()]
                    .iter()
                    .all(|&i| Terms::of(matrix, i).columns().all(fits))
        };
        if (matrix.rows(), matrix.columns()) == (self.order(), self.order())
            && blocks.map(|index| self.block(index)).all(is_triangular)
        {
            return Ok(());
        }
        Err(Error::Invalid("the block form belongs to another matrix".into()))
    }

    /// Whether a row has an entry to the left of the block that starts at position `start`.
    pub(crate) fn is_coupled(&self, matrix: &LimbMatrix, row: u32, start: usize) -> bool {
        let is_left = |column: u32| (self.positions[column as usize] as usize) < start;
        start > 0 && Terms::of(matrix, row).columns().any(is_left)
    }
}
