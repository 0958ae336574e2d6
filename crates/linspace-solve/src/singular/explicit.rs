//! What a nullspace and a singular system need beyond products, from a stored or a structured
//! matrix.

use ff_lanes::{Batch, Lanes};
use ff_structured::Structured;
use ff_structured::engine::Operand;
use matvec_core::engine::{Context, Cost, Held, Primes, lowest_terms};
use matvec_core::{BigInt, BigRational, Error, Matrix, Method, Operator, Transposable};
use num_traits::Zero;

use super::Modular;

#[derive(Clone, Copy)]
pub(super) enum Explicit<'a> {
    Stored(&'a Matrix),
    Structured(&'a Structured),
}

impl<'a> Explicit<'a> {
    /// Returns the `operand`, unless it is a black box.
    pub(super) fn new(operand: Operand<'a>, context: &Context) -> Result<Self, Error> {
        let method = context.settings().method;
        match operand {
            Operand::Structured(own) => method
                .check_for("a singular structured matrix", &[Method::Structured])
                .map(|()| Self::Structured(own)),
            Operand::Stored(stored) => Ok(Self::Stored(stored)),
            Operand::BlackBox(_) => Err(Error::Invalid(
                "a nullspace or a singular system needs a stored or a structured matrix, not a \
                 black box"
                    .into(),
            )),
        }
    }

    pub(super) fn is_stored(self) -> bool {
        matches!(self, Self::Stored(_))
    }

    pub(super) fn operator(self) -> &'a dyn Transposable {
        match self {
            Self::Stored(a) => a,
            Self::Structured(a) => a,
        }
    }

    /// The entries of a column, by their row.
    pub(super) fn column(self, j: usize) -> Box<dyn Fn(usize) -> BigRational + 'a> {
        match self {
            Self::Stored(a) => Box::new(move |i| a.get(i, j)),
            Self::Structured(a) => {
                let column = a.numerator_column(j);
                let below = move |i: usize| a.denominators().get(i).cloned().unwrap_or(BigInt::ONE);
                Box::new(move |i| lowest_terms(column[i].clone(), below(i)))
            }
        }
    }

    /// The heap of a [column](Self::column) and of a [check](Self::annihilates).
    pub(super) fn scratch_bytes(self) -> usize {
        let Self::Structured(a) = self else { return 0 };
        let ((rows, columns), profile) = (a.shape(), a.profile());
        let entry = Lanes::BYTES + 192 + a.log2_norm() as usize / 2;
        profile.product_bytes + (rows + columns) * entry + profile.log2_minors as usize
    }

    /// Whether A·x = 0. A structured matrix takes the product modulo primes until they exceed it.
    pub(super) fn annihilates(self, x: &[BigInt], context: &Context) -> Result<bool, Error> {
        let a = match self {
            Self::Structured(a) => a,
            Self::Stored(a) => {
                return Ok((0..a.rows()).all(|i| {
                    let terms = a.numerators().pattern(i).filter(|&j| !x[j].is_zero());
                    terms.map(|j| a.numerators().get(i, j) * &x[j]).sum::<BigInt>().is_zero()
                }));
            }
        };
        let mut cost = Cost::default();
        (cost.prime_bits, cost.prime_twos) = (Batch::MAX_BITS, a.profile().prime_twos);
        let (mut primes, mut y) =
            (Primes::for_route(context, &cost), vec![Lanes::ZERO; a.shape().0]);
        let mut missing_bits = a.log2_norm() + x.iter().map(BigInt::bits).max().unwrap_or(0) as f64;
        while missing_bits > 0.0 {
            context.advance(0.0)?;
            let batch = primes.draw()?.batch;
            a.modulo(&batch).apply(&Vec::from_iter(x.iter().map(|x| batch.from_big(x))), &mut y);
            if !y.iter().all(|y| y.is_zero()) {
                return Ok(false);
            }
            missing_bits -= batch.primes().iter().map(|p| f64::from(p.get().ilog2())).sum::<f64>();
        }
        Ok(true)
    }
}

/// Returns the square of a basis as a structured matrix. Only the structured route finds the
/// `rows`, so without them that route either did not fit or gave up.
pub(super) fn square<'a>(
    a: &Structured,
    rows: Option<&[usize]>,
    columns: &[usize],
    modular: &Modular<'a>,
) -> Result<(Box<dyn Operator + 'a>, Held<'a>), Error> {
    let (context, room) = (modular.context, modular.room());
    let rows = match rows {
        Some(rows) => rows,
        None if a.ample_bytes() <= room => return Err(Error::Unlucky("a basis of rows")),
        None => return Err(context.refusal(a.ample_bytes(), room)),
    };
    let bytes = a.basis_square_bytes(rows, columns);
    if bytes > room {
        return Err(context.refusal(2 * bytes, room));
    }
    let held = context.hold(bytes);
    Ok((Box::new(a.basis_square(rows, columns)), held))
}
