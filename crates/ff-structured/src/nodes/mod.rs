//! Cauchy and Vandermonde matrices, cleared of denominators row by row.
//!
//! In both, entry j of a row is its scale times a factor aₖ for each k < j and a factor bₖ for each
//! k > j. So a row takes 3n multiplications and no division, modulo any prime, and a product O(n²)
//! operations in O(n) words.

mod route;

use std::collections::HashSet;

use ff_lanes::{Batch, Lanes, Prime, with_field};
use matvec_core::engine::lane_product;
use matvec_core::{BigInt, Error, LaneProduct};
use num_traits::Signed;

pub(crate) use self::route::Interpolation;
use crate::bounds::{Bounds, log2};

#[derive(Clone, Debug)]
pub(crate) struct Nodes<T> {
    columns: usize,
    scales: Vec<T>,
    x: Vec<T>,
    kind: Kind<T>,
}

#[derive(Clone, Debug)]
enum Kind<T> {
    /// In row i both factors are xᵢ − yₖ.
    Cauchy { y: Vec<T> },
    /// The node is xᵢ/qᵢ, and the factors are xᵢ and qᵢ.
    Vandermonde { q: Vec<T> },
}

impl<T: Clone> Nodes<T> {
    pub(crate) fn shape(&self) -> (usize, usize) {
        (self.x.len(), self.columns)
    }

    fn map<U>(&self, convert: impl Fn(&T) -> U) -> Nodes<U> {
        let vector = |values: &[T]| Vec::from_iter(values.iter().map(&convert));
        let kind = match &self.kind {
            Kind::Cauchy { y } => Kind::Cauchy { y: vector(y) },
            Kind::Vandermonde { q } => Kind::Vandermonde { q: vector(q) },
        };
        Nodes { columns: self.columns, scales: vector(&self.scales), x: vector(&self.x), kind }
    }

    /// aₖ of row i, or bₖ if it `is_after` the entry.
    #[inline(always)]
    fn factor(&self, (i, k): (usize, usize), is_after: bool, sub: impl Fn(&T, &T) -> T) -> T {
        match &self.kind {
            Kind::Cauchy { y } => sub(&self.x[i], &y[k]),
            Kind::Vandermonde { q } if is_after => q[i].clone(),
            Kind::Vandermonde { .. } => self.x[i].clone(),
        }
    }

    /// Sets `row` to row i, in the ring of these operations.
    #[inline(always)]
    fn fill(
        &self,
        i: usize,
        row: &mut [T],
        one: T,
        mul: impl Fn(&T, &T) -> T,
        sub: impl Fn(&T, &T) -> T + Copy,
    ) {
        let (mut before, mut after) = (self.scales[i].clone(), one);
        for (k, entry) in row.iter_mut().enumerate() {
            entry.clone_from(&before);
            before = mul(&before, &self.factor((i, k), false, sub));
        }
        for (k, entry) in row.iter_mut().enumerate().rev() {
            *entry = mul(entry, &after);
            after = mul(&after, &self.factor((i, k), true, sub));
        }
    }
}

/// Refuses denominators that would take gigabytes: so many products of `columns` factors.
fn check_size(rows: usize, columns: usize, factor_bits: u64) -> Result<(), Error> {
    if rows as f64 * columns as f64 * factor_bits as f64 <= (1u64 << 34) as f64 {
        return Ok(());
    }
    Err(Error::TooLarge(format!(
        "the denominators of a {rows} × {columns} matrix with these nodes would take over 2 GiB"
    )))
}

impl Nodes<BigInt> {
    /// The matrix of `common`/(xᵢ − yⱼ), and the denominators of its rows.
    pub(crate) fn cauchy(
        x: Vec<BigInt>,
        y: Vec<BigInt>,
        common: &BigInt,
    ) -> Result<(Self, Vec<BigInt>), Error> {
        let bits = x.iter().chain(&y).map(BigInt::bits).max().unwrap_or(0);
        check_size(x.len(), y.len(), bits + 1)?;
        let (mut scales, mut denominators) = (Vec::new(), Vec::new());
        for (i, x) in x.iter().enumerate() {
            if let Some(j) = y.iter().position(|y| x == y) {
                return Err(Error::Invalid(format!(
                    "a Cauchy matrix divides by xᵢ − yⱼ, but x{} equals y{}, counted from 1",
                    i + 1,
                    j + 1
                )));
            }
            let product: BigInt = y.iter().map(|y| x - y).product();
            scales.push(common * product.signum());
            denominators.push(product.abs());
        }
        Ok((Self { columns: y.len(), scales, x, kind: Kind::Cauchy { y } }, denominators))
    }

    /// The matrix of the powers of xᵢ/qᵢ, and the denominators of its rows.
    pub(crate) fn vandermonde(
        x: Vec<BigInt>,
        q: Vec<BigInt>,
        columns: usize,
    ) -> Result<(Self, Vec<BigInt>), Error> {
        check_size(x.len(), columns, q.iter().map(|q| q.bits() - 1).max().unwrap_or(0))?;
        let denominators = q.iter().map(|q| q.pow(columns.saturating_sub(1) as u32)).collect();
        let scales = vec![BigInt::ONE; x.len()];
        Ok((Self { columns, scales, x, kind: Kind::Vandermonde { q } }, denominators))
    }

    /// A Cauchy factor is at least one, so the product of all of them bounds each entry.
    pub(crate) fn bounds(&self) -> Bounds {
        let factors = |i: usize| match &self.kind {
            Kind::Cauchy { y } => y.iter().map(|y| log2(&(&self.x[i] - y))).sum(),
            Kind::Vandermonde { q } => {
                self.columns.saturating_sub(1) as f64 * log2(&self.x[i]).max(log2(&q[i]))
            }
        };
        let entries = (0..self.x.len()).map(|i| log2(&self.scales[i]) + factors(i));
        Bounds::of_rows(&Vec::from_iter(entries), self.columns)
    }

    pub(crate) fn row(&self, i: usize) -> Vec<BigInt> {
        let mut row = vec![BigInt::ZERO; self.columns];
        self.fill(i, &mut row, BigInt::ONE, |a, b| a * b, |a, b| a - b);
        row
    }

    /// The scale of row i times its factors for these columns, as seen from column j.
    fn product(&self, i: usize, j: usize, columns: impl Iterator<Item = usize>) -> BigInt {
        columns.map(|k| self.factor((i, k), k > j, |a, b| a - b)).product::<BigInt>()
            * &self.scales[i]
    }

    pub(crate) fn column(&self, j: usize) -> Vec<BigInt> {
        (0..self.x.len())
            .map(|i| self.product(i, j, (0..self.columns).filter(|&k| k != j)))
            .collect()
    }

    /// The rows and columns of a basis modulo a prime that divides no denominator: each square with
    /// distinct nodes is nonsingular, in the leading columns for a Vandermonde matrix.
    pub(crate) fn basis(&self, prime: Prime) -> (Vec<usize>, Vec<usize>) {
        let distinct = |count: usize, node: &dyn Fn(usize) -> u64| {
            let mut seen = HashSet::with_capacity(count);
            Vec::from_iter((0..count).filter(|&i| seen.insert(node(i))))
        };
        let Nodes { x, kind, .. } = self.map(|value| prime.reduce_big(value));
        let (mut rows, mut columns) = match kind {
            Kind::Cauchy { y } => (distinct(x.len(), &|i| x[i]), distinct(y.len(), &|j| y[j])),
            Kind::Vandermonde { q } => {
                let node = |i: usize| prime.mul(x[i], prime.inverse(q[i]).unwrap_or(0));
                (distinct(x.len(), &node), (0..self.columns.min(x.len())).collect())
            }
        };
        rows.truncate(columns.len());
        columns.truncate(rows.len());
        (rows, columns)
    }

    /// Whether `prime` leaves every row its scale, as [`basis`](Self::basis) needs.
    pub(crate) fn keeps_scales(&self, prime: Prime) -> bool {
        self.scales.iter().all(|scale| prime.reduce_big(scale) != 0)
    }

    /// The entries in the `rows` and `columns` of a basis. The factors of the others join the
    /// scale.
    pub(crate) fn submatrix(&self, rows: &[usize], columns: &[usize]) -> Self {
        let pick = |values: &[BigInt], list: &[usize]| {
            Vec::from_iter(list.iter().map(|&k| values[k].clone()))
        };
        let others = || (0..self.columns).filter(|k| columns.binary_search(k).is_err());
        let kind = match &self.kind {
            Kind::Cauchy { y } => Kind::Cauchy { y: pick(y, columns) },
            Kind::Vandermonde { q } => Kind::Vandermonde { q: pick(q, rows) },
        };
        let scales = rows.iter().map(|&i| self.product(i, 0, others())).collect();
        Self { columns: columns.len(), scales, x: pick(&self.x, rows), kind }
    }

    pub(crate) fn product_work(&self) -> f64 {
        30.0 * self.x.len() as f64 * self.columns as f64
    }

    pub(crate) fn product_bytes(&self) -> usize {
        (3 * self.x.len() + 2 * self.columns) * Lanes::BYTES + 1024
    }

    pub(crate) fn modulo(&self, batch: &Batch, is_transposed: bool) -> Box<dyn LaneProduct> {
        let nodes = self.map(|value| batch.from_big(value));
        let mut row = vec![Lanes::ZERO; self.columns];
        lane_product(batch, move |batch, x, y| {
            y.fill(Lanes::ZERO);
            for i in 0..nodes.x.len() {
                with_field!(batch, |field| nodes.fill(
                    i,
                    &mut row,
                    Lanes::ONE,
                    #[inline(always)]
                    |a, b| field.mul(*a, *b),
                    #[inline(always)]
                    |a, b| field.sub(*a, *b),
                ));
                if is_transposed {
                    batch.add_scaled(x[i], &row, y)
                } else {
                    y[i] = batch.dot(&row, x)
                }
            }
        })
    }

    pub(crate) fn apply_mod(&self, prime: Prime, is_transposed: bool, x: &[u64], y: &mut [u64]) {
        let (nodes, mut row) = (self.map(|value| prime.reduce_big(value)), vec![0; self.columns]);
        y.fill(0);
        for i in 0..nodes.x.len() {
            nodes.fill(i, &mut row, 1, |a, b| prime.mul(*a, *b), |a, b| prime.sub(*a, *b));
            for (j, &entry) in row.iter().enumerate() {
                let (from, to) = if is_transposed { (i, j) } else { (j, i) };
                y[to] = prime.reduce_wide(prime.accumulate(y[to].into(), entry, x[from]));
            }
        }
    }
}
