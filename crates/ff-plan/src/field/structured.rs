//! Structured matrices over one field, of any shape and rank.
//!
//! A basis leaves a nonsingular square that is structured too, and all else is solves with that.
//! Each solution, kernel vector and proof is checked by a product with the whole matrix.

use std::io;

use ff_structured::engine::{InverseSystems, OnePrime, Solve, StructuredCopy};
use ff_structured::{Generators, Structured};
use ff_wiedemann::engine::{Solved, View};
use matvec_core::engine::Context;
use matvec_core::{Answer, Error, Method, Operator, Options, Prime, Transposable};

use super::choice::answer;
use super::questions::Solution;

/// The inverse of a Toeplitz-like matrix modulo `prime`, as generators.
pub fn inverse_generators(
    a: &Structured,
    prime: Prime,
    options: &Options,
) -> Result<Answer<Generators<u64>>, Error> {
    let context = &Context::new(options)?;
    let inverse = InverseSystems::new(a, context)?;
    let (mut solutions, mut method) = ([Vec::new(), Vec::new()], Method::Structured);
    for ((t, b), columns) in inverse.systems.iter().zip(&mut solutions) {
        for column in 0..b.columns() {
            // A prime that divides a denominator has been refused by the first solve.
            let b = b.column_mod(column, prime).unwrap_or_default();
            let x = answer(Solution(&b), t, prime, &inverse.child())?;
            method = x.report.method;
            columns.push(x.value);
        }
    }
    Ok(context.conclude(method)?.with(inverse.assemble(solutions, 0, 1)))
}

/// What `work` finds, unless the matrix, the prime or the budget calls for a general route.
pub(super) fn attempt<T>(
    a: &dyn Operator,
    prime: Prime,
    context: &Context,
    work: impl FnOnce(&StructuredProblem<'_>) -> Result<Option<T>, Error>,
) -> Result<Option<T>, Error> {
    if !matches!(context.settings().method, Method::Auto | Method::Structured) {
        return Ok(None);
    }
    let copy = StructuredCopy::new(a, context)?;
    let Some(own) = copy.operand(a).structured() else { return Ok(None) };
    // It is the stored matrix that an error should name a row of.
    drop(View::new(a, prime, context)?);
    let view = View::new(own, prime, context)?;
    let Some(modulo) = OnePrime::new(own, prime, context)? else { return Ok(None) };
    work(&StructuredProblem { a: own, prime, view, modulo, context })
}

pub(super) struct StructuredProblem<'a> {
    a: &'a Structured,
    prime: Prime,
    view: View<'a>,
    modulo: OnePrime<'a>,
    context: &'a Context,
}

/// The rows and the columns of a nonsingular square.
type Lines<'a> = (&'a [usize], &'a [usize]);

fn pick(vector: &[u64], places: &[usize]) -> Vec<u64> {
    places.iter().map(|&k| vector[k]).collect()
}

fn unit(length: usize, place: usize) -> Vec<u64> {
    (0..length).map(|k| u64::from(k == place)).collect()
}

fn check(residual: &[u64]) -> Result<(), Error> {
    if residual.iter().all(|&r| r == 0) {
        Ok(())
    } else {
        Err(Error::Unlucky("a structured solve"))
    }
}

impl StructuredProblem<'_> {
    pub(super) fn rank(&self) -> Result<Option<usize>, Error> {
        self.modulo.rank()
    }

    pub(super) fn determinant(&self) -> Result<Option<u64>, Error> {
        Ok(self.modulo.determinant()?.map(|value| self.view.determinant_from(value)))
    }

    pub(super) fn basis(&self) -> Result<Option<super::Basis>, Error> {
        Ok(self.modulo.basis()?.map(|(rows, columns)| super::Basis { columns, rows: Some(rows) }))
    }

    pub(super) fn solve(&self, b: &[u64]) -> Result<Option<Vec<u64>>, Error> {
        let mut solution = Vec::new();
        let solved = self.solve_columns([b.to_vec()].into_iter(), &mut |x| {
            solution = x.to_vec();
            Ok(())
        });
        Ok(solved?.map(|()| solution))
    }

    pub(super) fn solve_columns(
        &self,
        mut columns: impl Iterator<Item = Vec<u64>>,
        sink: &mut dyn FnMut(&[u64]) -> io::Result<()>,
    ) -> Result<Option<()>, Error> {
        let all = Vec::from_iter(0..self.a.shape().0);
        self.modulo.with_inverse((&all, &all), false, |solve| {
            columns.try_for_each(|b| {
                let (c, mut x) = (self.view.cleared(&b)?, vec![0; all.len()]);
                check(&self.complete(&mut x, &c, (&all, &all), solve)?)?;
                Ok(sink(&x)?)
            })
        })
    }

    pub(super) fn solve_any(&self, b: &[u64]) -> Result<Option<Solved>, Error> {
        let (c, mut words) = (self.view.cleared(b)?, self.context.words());
        let Some((rows, columns)) = self.modulo.basis()? else { return Ok(None) };
        let mut x = Vec::from_iter((0..self.a.shape().1).map(|_| words.residue(self.prime)));
        let lines = (&rows[..], &columns[..]);
        let complete = |solve: &mut Solve<'_>| self.complete(&mut x, &c, lines, solve);
        let Some(residual) = self.modulo.with_inverse(lines, false, complete)? else {
            return Ok(None);
        };
        match residual.iter().position(|&r| r != 0) {
            None => Ok(Some(Solved::Solution(x))),
            Some(row) => self.modulo.with_inverse(lines, true, |solve| {
                let u = self.separate(row, &c, lines, solve)?;
                Ok(Solved::Inconsistent(self.view.cleared(&u)?))
            }),
        }
    }

    pub(super) fn kernel_basis(
        &self,
        limit: usize,
        sink: &mut dyn FnMut(&[u64]) -> io::Result<()>,
    ) -> Result<Option<()>, Error> {
        let Some((rows, columns)) = self.modulo.basis()? else { return Ok(None) };
        let ((height, width), lines) = (self.a.shape(), (&rows[..], &columns[..]));
        self.modulo.with_inverse(lines, false, |solve| {
            for free in (0..width).filter(|j| columns.binary_search(j).is_err()).take(limit) {
                let mut x = unit(width, free);
                check(&self.complete(&mut x, &vec![0; height], lines, solve)?)?;
                sink(&x)?;
            }
            Ok(())
        })
    }

    /// Changes x in the columns of a basis so that N·x = c holds in its rows. Returns N·x − c.
    fn complete(
        &self,
        x: &mut [u64],
        c: &[u64],
        (rows, columns): Lines<'_>,
        solve: &mut Solve<'_>,
    ) -> Result<Vec<u64>, Error> {
        let residual = |x: &[u64]| {
            let mut y = vec![0; c.len()];
            self.a.apply_mod(self.prime, x, &mut y);
            y.iter_mut().zip(c).for_each(|(y, &c)| *y = self.prime.sub(*y, c));
            y
        };
        let change = solve(&pick(&residual(x), rows))?;
        columns.iter().zip(change).for_each(|(&j, change)| x[j] = self.prime.sub(x[j], change));
        Ok(residual(x))
    }

    /// A u with Nᵀ·u = 0 and cᵀu = 1, from a `row` that contradicts those of the basis.
    fn separate(
        &self,
        row: usize,
        c: &[u64],
        (rows, columns): Lines<'_>,
        solve_transposed: &mut Solve<'_>,
    ) -> Result<Vec<u64>, Error> {
        let prime = self.prime;
        let combination = |u: &[u64]| {
            let mut y = vec![0; self.a.shape().1];
            self.a.apply_transposed_mod(prime, u, &mut y);
            y
        };
        let mut u = unit(c.len(), row);
        let weights = solve_transposed(&pick(&combination(&u), columns))?;
        rows.iter().zip(weights).for_each(|(&i, weight)| u[i] = prime.sub(0, weight));
        check(&combination(&u))?;
        let value = u.iter().zip(c).fold(0, |sum, (&u, &c)| prime.accumulate(sum, u, c));
        let scale = prime.inverse(prime.reduce_wide(value));
        let scale = scale.ok_or(Error::Unlucky("the proof of inconsistency"))?;
        Ok(u.into_iter().map(|u| prime.mul(u, scale)).collect())
    }
}
