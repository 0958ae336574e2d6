//! A⁻¹·v and A·v for vectors in floating point, each entry to a relative 2^−`bits`, by
//! `linspace-solve` and so from products modulo primes alone.

use std::ops::Range;

use linspace_solve::Solver;
use matvec_core::engine::Context;
use matvec_core::{BigInt, Error, Method, Operator, Prime};
use verified_float::real::{self, Real};

/// A block of the inverse of a matrix that is prepared once.
pub(crate) struct Inverse<'a> {
    a: &'a dyn Operator,
    solver: Solver<'a>,
    /// The first column of the block.
    start: usize,
    pub(crate) bits: usize,
    /// The most working memory of any solve so far.
    pub(crate) memory: usize,
}

impl<'a> Inverse<'a> {
    /// Returns the whole inverse, whose solves run in the `child`.
    pub(crate) fn new(a: &'a dyn Operator, bits: usize, child: Context) -> Result<Self, Error> {
        Self::block(a, 0..a.shape().0, 0, bits, child)
    }

    /// Returns these `rows` of the inverse, and its columns from `start` on.
    pub(crate) fn block(
        a: &'a dyn Operator,
        rows: Range<usize>,
        start: usize,
        bits: usize,
        child: Context,
    ) -> Result<Self, Error> {
        let child = child.with(|options| {
            let options = options.quiet().method(Method::Auto).digits(real::digits(bits + 8));
            if rows.len() < a.shape().0 { options.entries(rows) } else { options }
        });
        Ok(Self { a, solver: Solver::within(a, child)?, start, bits, memory: 0 })
    }

    /// Returns the block times `v`.
    pub(crate) fn apply(&mut self, v: &[Real]) -> Result<Vec<Real>, Error> {
        let mut b = vec![Real::ZERO; self.a.shape().0];
        b[self.start..][..v.len()].clone_from_slice(v);
        let (x, report) = linspace_solve::engine::solve_real(&mut self.solver, &b, self.bits + 2)?;
        self.memory = self.memory.max(report.memory);
        Ok(x)
    }
}

/// [I 0; −A I], whose inverse has A for its lower left block.
pub(crate) struct Bordered<'a> {
    a: &'a dyn Operator,
    denominators: Vec<BigInt>,
}

impl<'a> Bordered<'a> {
    pub(crate) fn new(a: &'a dyn Operator) -> Self {
        let ones = if a.denominators().is_empty() { 0 } else { a.shape().1 };
        Self { a, denominators: [&vec![BigInt::ONE; ones][..], a.denominators()].concat() }
    }

    /// The products with A.
    pub(crate) fn products(&self, bits: usize, child: Context) -> Result<Inverse<'_>, Error> {
        Inverse::block(self, self.a.shape().1..self.shape().0, 0, bits, child)
    }
}

impl Operator for Bordered<'_> {
    fn shape(&self) -> (usize, usize) {
        let (rows, columns) = self.a.shape();
        (rows + columns, rows + columns)
    }

    fn log2_norm(&self) -> f64 {
        let widest = self.denominators.iter().map(BigInt::bits).max().unwrap_or(0);
        1.0 + self.a.log2_norm().max(widest as f64)
    }

    fn apply_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
        let columns = self.a.shape().1;
        y[..columns].copy_from_slice(&x[..columns]);
        self.a.apply_mod(prime, &x[..columns], &mut y[columns..]);
        for i in columns..y.len() {
            let own = self.denominators.get(i).map_or(1, |own| prime.reduce_big(own));
            y[i] = prime.sub(prime.mul(own, x[i]), y[i]);
        }
    }

    fn denominators(&self) -> &[BigInt] {
        &self.denominators
    }
}
