//! Toeplitz-like matrices: those whose displacement T − Z·T·Zᵀ is a short sum of products g·hᵀ.
//!
//! Then T = Σ L(g)·L(h)ᵀ, where L(v) is lower triangular and Toeplitz with first column v
//! (Proposition 13.4 of Pan, "Parallel Complexity of Computations with General and Toeplitz-like
//! Matrices Filled with Integers and Extensions"). This file has what is done in integers.

mod decomposition;
mod generator;
mod product;
mod route;
mod schur;

use matvec_core::BigInt;
use num_traits::Zero;

pub(crate) use self::decomposition::Decomposition;
use self::generator::Generator;
pub(crate) use self::product::Product;
pub(crate) use self::route::Recursion;

/// Primes can be asked to be 1 modulo 2 to this power, and no higher.
pub(crate) const MAX_TWOS: u32 = 24;

/// g and h.
pub(crate) type Pair<T> = [Vec<T>; 2];

#[derive(Clone, Debug)]
pub(crate) struct ToeplitzLike<T> {
    pub(crate) rows: usize,
    pub(crate) columns: usize,
    pub(crate) vectors: Vectors<T>,
}

#[derive(Clone, Debug)]
pub(crate) enum Vectors<T> {
    /// Of a Toeplitz matrix that is not empty, from the top right corner to the bottom left.
    Diagonals(Vec<T>),
    Pairs(Vec<Pair<T>>),
}

/// The unit vector with its one at `place`, or zero if that is outside.
pub(crate) fn unit(length: usize, place: usize) -> Vec<BigInt> {
    (0..length).map(|i| u8::from(i == place).into()).collect()
}

/// Turns the row above row `i`, or zero, into row `i`.
pub(crate) fn next_row(pairs: &[Pair<BigInt>], i: usize, row: &mut Vec<BigInt>) {
    row.insert(0, BigInt::ZERO);
    row.pop();
    for [g, h] in pairs.iter().filter(|[g, _]| !g[i].is_zero()) {
        row.iter_mut().zip(h).for_each(|(entry, h)| *entry += &g[i] * h);
    }
}

/// `line` ← `line` + L(`along`)·(the first `last` + 1 entries of `across`, reversed).
fn add_line(line: &mut [BigInt], along: &[BigInt], across: &[BigInt], last: usize) {
    let nonzero = |term: &(usize, &BigInt)| !term.1.is_zero();
    let (length, along) = (line.len(), Vec::from_iter(along.iter().enumerate().filter(nonzero)));
    for (shift, factor) in across[..=last].iter().rev().enumerate().filter(nonzero) {
        for &(k, value) in along.iter().take_while(|term| term.0 + shift < length) {
            line[k + shift] += factor * value;
        }
    }
}

impl<T> ToeplitzLike<T> {
    pub(crate) fn map<U>(&self, convert: impl Fn(&T) -> U) -> ToeplitzLike<U> {
        let vector = |values: &Vec<T>| Vec::from_iter(values.iter().map(&convert));
        let vectors = match &self.vectors {
            Vectors::Diagonals(diagonals) => Vectors::Diagonals(vector(diagonals)),
            Vectors::Pairs(pairs) => {
                Vectors::Pairs(pairs.iter().map(|pair| pair.each_ref().map(vector)).collect())
            }
        };
        ToeplitzLike { rows: self.rows, columns: self.columns, vectors }
    }

    pub(crate) fn transposed(mut self) -> Self {
        match &mut self.vectors {
            Vectors::Diagonals(diagonals) => diagonals.reverse(),
            Vectors::Pairs(pairs) => pairs.iter_mut().for_each(|pair| pair.reverse()),
        }
        Self { rows: self.columns, columns: self.rows, ..self }
    }

    pub(crate) fn pair_count(&self) -> usize {
        match &self.vectors {
            Vectors::Diagonals(_) => 2,
            Vectors::Pairs(pairs) => pairs.len(),
        }
    }

    /// Its generator. That of a Toeplitz matrix is its first row, then the rest of its first
    /// column.
    pub(crate) fn into_pairs(self, zero: T, one: T) -> Vec<Pair<T>>
    where
        T: Clone,
    {
        let unit = |length: usize| {
            let mut unit = vec![zero.clone(); length];
            unit[0] = one.clone();
            unit
        };
        match self.vectors {
            Vectors::Pairs(pairs) => pairs,
            Vectors::Diagonals(diagonals) => {
                let row = diagonals[..self.columns].iter().rev().cloned().collect();
                let mut column = diagonals[self.columns - 1..].to_vec();
                column[0] = zero.clone();
                vec![[unit(self.rows), row], [column, unit(self.columns)]]
            }
        }
    }
}

impl ToeplitzLike<BigInt> {
    /// How many pairs reach beyond the first row and column.
    pub(crate) fn inner_pair_count(&self) -> usize {
        let Vectors::Pairs(pairs) = &self.vectors else { return 0 };
        let reaches = |vector: &Vec<BigInt>| !vector.iter().skip(1).all(Zero::is_zero);
        pairs.iter().filter(|pair| pair.iter().all(reaches)).count()
    }

    pub(crate) fn row(&self, i: usize) -> Vec<BigInt> {
        match &self.vectors {
            Vectors::Diagonals(all) => all[i..i + self.columns].iter().rev().cloned().collect(),
            Vectors::Pairs(pairs) => {
                let mut row = vec![BigInt::ZERO; self.columns];
                pairs.iter().for_each(|[g, h]| add_line(&mut row, h, g, i));
                row
            }
        }
    }

    pub(crate) fn column(&self, j: usize) -> Vec<BigInt> {
        match &self.vectors {
            Vectors::Diagonals(all) => all[self.columns - 1 - j..][..self.rows].to_vec(),
            Vectors::Pairs(pairs) => {
                let mut column = vec![BigInt::ZERO; self.rows];
                pairs.iter().for_each(|[g, h]| add_line(&mut column, g, h, j));
                column
            }
        }
    }

    /// The entries in these ascending `rows` and `columns`. Their displacement is part of that of
    /// the whole, except where a run of consecutive lines starts, which takes one more pair.
    pub(crate) fn submatrix(&self, rows: &[usize], columns: &[usize]) -> Self {
        let (height, width) = (rows.len(), columns.len());
        let part = |vectors| Self { rows: height, columns: width, vectors };
        let starts = |list: &[usize]| {
            Vec::from_iter((0..list.len()).filter(|&k| k == 0 || list[k - 1] + 1 < list[k]))
        };
        let (row_starts, column_starts) = (starts(rows), starts(columns));
        if let (Vectors::Diagonals(all), [_], [_]) =
            (&self.vectors, &row_starts[..], &column_starts[..])
        {
            let first = rows[0] + self.columns - 1 - columns[width - 1];
            return part(Vectors::Diagonals(all[first..first + height + width - 1].to_vec()));
        }
        let pick =
            |line: &[BigInt], list: &[usize]| Vec::from_iter(list.iter().map(|&k| line[k].clone()));
        let without = |mut line: Vec<BigInt>, starts: &[usize]| {
            starts.iter().for_each(|&k| line[k].set_zero());
            line
        };
        // Line k of the submatrix, less line k − 1 shifted.
        let change = |k: usize, line: &dyn Fn(usize) -> Vec<BigInt>| {
            let mut change = line(k);
            let before = k.checked_sub(1).map(line).unwrap_or_default();
            change.iter_mut().skip(1).zip(before).for_each(|(entry, before)| *entry -= before);
            change
        };
        let of_rows = row_starts
            .iter()
            .map(|&k| [unit(height, k), change(k, &|k| pick(&self.row(rows[k]), columns))]);
        let of_columns = column_starts.iter().map(|&k| {
            let change = change(k, &|k| pick(&self.column(columns[k]), rows));
            [without(change, &row_starts), unit(width, k)]
        });
        let own = if let Vectors::Pairs(pairs) = &self.vectors { &pairs[..] } else { &[] };
        let inner = own.iter().map(|[g, h]| {
            [without(pick(g, rows), &row_starts), without(pick(h, columns), &column_starts)]
        });
        let matters = |pair: &Pair<BigInt>| !pair.iter().any(|v| v.iter().all(Zero::is_zero));
        part(Vectors::Pairs(of_rows.chain(of_columns).chain(inner).filter(matters).collect()))
    }
}
