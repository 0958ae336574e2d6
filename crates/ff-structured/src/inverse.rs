//! The inverse of a Toeplitz-like matrix as generators, from a few solves in any field.
//!
//! If T − Z·T·Zᵀ = G·Hᵀ and e is the last unit vector, then T·Z − Z·T = P·Qᵀ with P = [G, −Z·T·e]
//! and Q = [Zᵀ·H, e]. So the inverse B has B − Z·B·Zᵀ = B·e₀·e₀ᵀ − (B·P)·(Z·Bᵀ·Q)ᵀ. Every entry of
//! these generators is zero, one or an entry of a solution, and so is as certain and as accurate as
//! that.

use matvec_core::engine::{Context, Held, lowest_terms, square_order};
use matvec_core::{BigInt, Error, Matrix, Operator};
use num_traits::Zero;

use crate::Structured;
use crate::matrix::Form;
use crate::toeplitz::unit;

/// A square matrix B as pairs of vectors (g, h): B = Σ L(g)·L(h)ᵀ, where L(v) is lower triangular
/// and Toeplitz with first column v. They are the columns of the two matrices that
/// [`Structured::from_generators`] takes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Generators<T> {
    /// Two for the inverse of a Toeplitz or Hankel matrix, and at most r + 2 for that of r pairs.
    pub pairs: Vec<(Vec<T>, Vec<T>)>,
    /// Whether the matrix is B with its columns in reverse order, as for a Hankel matrix.
    pub is_reversed: bool,
}

/// The two systems whose solutions make up the generators of an inverse.
pub struct InverseSystems<'a> {
    /// T with P, and Tᵀ with −Q.
    pub systems: [(Structured, Matrix); 2],
    is_reversed: bool,
    allowance: usize,
    context: &'a Context,
    _held: Held<'a>,
}

impl<'a> InverseSystems<'a> {
    /// For a square matrix that is Toeplitz-like.
    pub fn new(a: &Structured, context: &'a Context) -> Result<Self, Error> {
        let n = square_order(a)?;
        let Form::Toeplitz { t, is_reversed } = &a.form else {
            return Err(Error::Invalid(
                "the inverse of a Cauchy or Vandermonde matrix has no Toeplitz-like generators"
                    .into(),
            ));
        };
        // The systems, and the integers that they are made from.
        let below = a.denominators.iter().map(|own| 96 + own.bits() as usize / 4).sum::<usize>();
        let bytes = (t.pair_count() + 2) * (6 * a.vector_bytes() + 2 * below);
        let allowance = context.allowance(n, a.profile().entry_bits);
        context.reserve(bytes, allowance)?;
        let _held = context.hold(bytes);

        // The columns of P, and those of −Q times the denominator. B·e₀ is the first of B·P.
        let (mut p, mut q) = (vec![unit(n, 0)], vec![vec![BigInt::ZERO; n]]);
        for [g, h] in t.clone().into_pairs(BigInt::ZERO, BigInt::ONE) {
            let raised = Vec::from_iter(h.iter().skip(1).map(|x| -x).chain([BigInt::ZERO]));
            if g == p[0] {
                q[0].iter_mut().zip(raised).for_each(|(sum, x)| *sum += x);
            } else if !raised.iter().all(Zero::is_zero) {
                p.push(g);
                q.push(raised);
            }
        }
        if n > 0 {
            p.push([BigInt::ZERO].into_iter().chain(t.column(n - 1)).take(n).collect());
            q.push(unit(n, n - 1));
        }
        let common = a.denominators.first().unwrap_or(&BigInt::ONE).clone();
        let p = Matrix::from_fn(n, p.len(), |i, k| &p[k][i])?;
        let q = Matrix::from_fn(n, q.len(), |i, k| lowest_terms(q[k][i].clone(), common.clone()))?;
        let like = |t, bounds| Structured {
            form: Form::Toeplitz { t, is_reversed: false },
            denominators: a.denominators.clone(),
            bounds,
        };
        let transposed = like(t.clone().transposed(), a.bounds.transposed());
        let systems = [(like(t.clone(), a.bounds), p), (transposed, q)];
        Ok(Self { systems, is_reversed: *is_reversed, allowance, context, _held })
    }

    /// Starts a child for a solve, within what the systems leave of the budget.
    pub fn child(&self) -> Context {
        self.context.child(self.context.room(self.allowance))
    }

    /// The generators, from the columns of the two solutions.
    pub fn assemble<T: Clone>(&self, [g, h]: [Vec<Vec<T>>; 2], zero: T, one: T) -> Generators<T> {
        let pair = |(k, (g, mut h)): (usize, (Vec<T>, Vec<T>))| {
            if h.pop().is_some() {
                h.insert(0, if k == 0 { one.clone() } else { zero.clone() });
            }
            (g, h)
        };
        let pairs = g.into_iter().zip(h).enumerate().map(pair).collect();
        Generators { pairs, is_reversed: self.is_reversed }
    }
}
