//! The first seam: a matrix known by its products.

use std::any::Any;
use std::sync::Arc;

use ff_lanes::{Batch, LANES, Lanes, Prime};
use num_bigint::BigInt;
use num_traits::Signed;

use crate::{Error, MAX_DIMENSION, Matrix};

/// A matrix known by its products modulo primes. Three methods make a black box:
///
/// ```
/// use matvec_core::{Operator, Prime};
///
/// /// 2 on the diagonal and −1 beside it.
/// struct Laplacian(usize);
///
/// impl Operator for Laplacian {
///     fn shape(&self) -> (usize, usize) {
///         (self.0, self.0)
///     }
///     fn log2_norm(&self) -> f64 {
///         2.0
///     }
///     fn apply_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
///         let at = |i: usize| x.get(i).map_or(0, |&x| i128::from(x));
///         for (i, y) in y.iter_mut().enumerate() {
///             *y = prime.reduce(2 * at(i) - at(i.wrapping_sub(1)) - at(i + 1));
///         }
///     }
/// }
/// ```
///
/// The methods describe an integer matrix N. A rational operator is N with each row divided by
/// its element of [`denominators`](Self::denominators). A reference to an operator, and a `Box` or
/// an `Arc` of one, are operators too.
pub trait Operator: Sync {
    /// The numbers of rows and columns.
    fn shape(&self) -> (usize, usize);

    /// An upper bound on log₂ ‖N‖∞, where ‖N‖∞ is the largest sum of magnitudes in a row.
    fn log2_norm(&self) -> f64;

    /// y ← N·x modulo `prime`. Residues lie in `0..prime`, and the lengths match the shape.
    fn apply_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]);

    /// The positive denominator of each row; empty for an integer matrix.
    fn denominators(&self) -> &[BigInt] {
        &[]
    }

    /// What else is known of N, for speed.
    fn profile(&self) -> Profile {
        Profile::new(self.shape(), self.log2_norm())
    }

    /// N's products modulo eight primes at once. The default takes one prime at a time.
    fn modulo(&self, batch: &Batch) -> Box<dyn LaneProduct + '_> {
        lane_by_lane(batch, |prime, x, y| self.apply_mod(prime, x, y))
    }

    /// The stored matrix, for the routes that need entries.
    fn entries(&self) -> Option<&Matrix> {
        None
    }

    /// Sets y to about N·x in floating point and returns `true`, if it can.
    ///
    /// Refinement otherwise takes these products from residues, which is several times slower. An
    /// error in them can cost time, but cannot change an answer.
    fn apply_in_doubles(&self, _x: &[f64], _y: &mut [f64]) -> bool {
        false
    }

    /// Sets z to about a fixed multiple of N⁻¹·r and returns `true`, if it has a preconditioner.
    ///
    /// The preconditioner of a symmetric operator should be symmetric and definite. No
    /// preconditioner can change an answer.
    fn apply_preconditioner(&self, _r: &[f64], _z: &mut [f64]) -> bool {
        false
    }

    /// What a later crate may know it by, to take a route that is made for its type.
    #[doc(hidden)]
    fn as_any(&self) -> Option<&dyn Any> {
        None
    }
}

/// An operator that also has products with its transpose.
pub trait Transposable: Operator {
    /// y ← Nᵀ·x modulo `prime`.
    fn apply_transposed_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]);

    /// An upper bound on log₂ ‖Nᵀ‖∞.
    fn log2_transposed_norm(&self) -> f64 {
        self.log2_norm() + (self.shape().0.max(1) as f64).log2()
    }

    /// Nᵀ's products modulo eight primes at once, within the memory that the profile states.
    fn transposed_modulo(&self, batch: &Batch) -> Box<dyn LaneProduct + '_> {
        lane_by_lane(batch, |prime, x, y| self.apply_transposed_mod(prime, x, y))
    }
}

/// An integer matrix N bound to a batch of primes, with the scratch memory of its products.
pub trait LaneProduct: Send {
    /// The primes.
    fn batch(&self) -> &Batch;

    /// y ← N·x.
    fn apply(&mut self, x: &[Lanes], y: &mut [Lanes]);

    /// y ← N·x + factor·b: one step of Horner's rule.
    fn apply_plus(&mut self, x: &[Lanes], (factor, b): (Lanes, &[Lanes]), y: &mut [Lanes]) {
        self.apply(x, y);
        self.batch().add_scaled(factor, b, y);
    }
}

/// Facts about the integer matrix of an [`Operator`]. Start from [`Profile::new`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Profile {
    /// An upper bound on log₂ of the magnitude of every minor.
    pub log2_minors: f64,
    /// The width of the widest entry, which scales the `linear` budget beyond 64 bits.
    pub entry_bits: u64,
    /// Whether it is known to equal its transpose, which halves the cost of a determinant.
    pub symmetric: bool,
    /// The size of prime that its products like best, from 40 to 50 bits.
    pub prime_bits: u32,
    /// Its products like primes that are 1 modulo 2 to this power, which is at most 24.
    pub prime_twos: u32,
    /// The time of one product in lanes. The unit of all work is one small stored entry.
    pub product_work: f64,
    /// The heap that one [`LaneProduct`] takes.
    pub product_bytes: usize,
}

impl Profile {
    /// What follows from a shape and a norm bound alone.
    pub fn new((rows, columns): (usize, usize), log2_norm: f64) -> Self {
        /// A guess: a few terms and a division for each of eight primes.
        const WORK_PER_ROW: f64 = 150.0;
        let log2_norm = log2_norm.max(0.0);
        Self {
            log2_minors: rows.min(columns) as f64 * log2_norm,
            entry_bits: log2_norm.ceil() as u64,
            symmetric: false,
            prime_bits: Batch::MAX_BITS,
            prime_twos: 0,
            product_work: WORK_PER_ROW * rows as f64,
            product_bytes: rows.saturating_add(columns).saturating_mul(8).saturating_add(512),
        }
    }
}

/// A [`LaneProduct`] from a function that sets its third argument to N times its second.
pub fn lane_product<'a>(
    batch: &Batch,
    apply: impl FnMut(&Batch, &[Lanes], &mut [Lanes]) + Send + 'a,
) -> Box<dyn LaneProduct + 'a> {
    struct Function<F>(Batch, F);

    impl<F: FnMut(&Batch, &[Lanes], &mut [Lanes]) + Send> LaneProduct for Function<F> {
        fn batch(&self) -> &Batch {
            &self.0
        }

        fn apply(&mut self, x: &[Lanes], y: &mut [Lanes]) {
            (self.1)(&self.0, x, y);
        }
    }
    Box::new(Function(*batch, apply))
}

fn lane_by_lane<'a>(
    batch: &Batch,
    apply_mod: impl Fn(Prime, &[u64], &mut [u64]) + Send + 'a,
) -> Box<dyn LaneProduct + 'a> {
    let (mut input, mut output) = (Vec::new(), Vec::new());
    lane_product(batch, move |batch, x, y| {
        for lane in 0..LANES {
            input.clear();
            input.extend(x.iter().map(|x| batch.residue(x, lane)));
            output.clear();
            output.resize(y.len(), 0);
            apply_mod(batch.primes()[lane], &input, &mut output);
            y.iter_mut().zip(&output).for_each(|(y, &word)| batch.set_residue(y, lane, word));
        }
    })
}

/// Checks what a black box says of itself.
pub fn validate(operator: &dyn Operator) -> Result<(), Error> {
    const MAX_LOG2: f64 = (1u64 << 37) as f64;
    let (rows, columns) = operator.shape();
    if rows.max(columns) > MAX_DIMENSION {
        return Err(Error::TooLarge(format!(
            "the operator has more than {MAX_DIMENSION} rows or columns"
        )));
    }
    let (denominators, profile) = (operator.denominators(), operator.profile());
    let fault = if !(operator.log2_norm() < MAX_LOG2 && profile.log2_minors < MAX_LOG2) {
        "its bounds on the norm and the minors must be numbers below 2^(2^37)"
    } else if !(40..=Batch::MAX_BITS).contains(&profile.prime_bits) || profile.prime_twos > 24 {
        "its primes must have from 40 to 50 bits, of which at most 24 are fixed"
    } else if profile.product_bytes as u64 >= 1 << 48 {
        "the memory of one product must be below 2^48 bytes"
    } else if !denominators.is_empty() && denominators.len() != rows {
        "it must have one denominator for each row, or none"
    } else if !denominators.iter().all(Signed::is_positive) {
        "its denominators must be positive"
    } else {
        return Ok(());
    };
    Err(Error::Invalid(format!("the operator is malformed: {fault}")))
}

/// The order of an operator that is square and well formed.
pub fn square_order(operator: &dyn Operator) -> Result<usize, Error> {
    match operator.shape() {
        (rows, columns) if rows == columns => validate(operator).map(|()| rows),
        (rows, columns) => Err(Error::NotSquare { rows, columns }),
    }
}

/// Makes a pointer to an operator `A` an operator that forwards every method.
macro_rules! forward_operator {
    ($pointer:ty $(, $bound:ident)?) => {
        impl<A: Operator $(+ $bound)? + ?Sized> Operator for $pointer {
            fn shape(&self) -> (usize, usize) {
                (**self).shape()
            }

            fn log2_norm(&self) -> f64 {
                (**self).log2_norm()
            }

            fn apply_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
                (**self).apply_mod(prime, x, y);
            }

            fn apply_in_doubles(&self, x: &[f64], y: &mut [f64]) -> bool {
                (**self).apply_in_doubles(x, y)
            }

            fn apply_preconditioner(&self, r: &[f64], z: &mut [f64]) -> bool {
                (**self).apply_preconditioner(r, z)
            }

            fn denominators(&self) -> &[BigInt] {
                (**self).denominators()
            }

            fn profile(&self) -> Profile {
                (**self).profile()
            }

            fn modulo(&self, batch: &Batch) -> Box<dyn LaneProduct + '_> {
                (**self).modulo(batch)
            }

            fn entries(&self) -> Option<&Matrix> {
                (**self).entries()
            }

            fn as_any(&self) -> Option<&dyn Any> {
                (**self).as_any()
            }
        }

        impl<A: Transposable $(+ $bound)? + ?Sized> Transposable for $pointer {
            fn apply_transposed_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
                (**self).apply_transposed_mod(prime, x, y);
            }

            fn log2_transposed_norm(&self) -> f64 {
                (**self).log2_transposed_norm()
            }

            fn transposed_modulo(&self, batch: &Batch) -> Box<dyn LaneProduct + '_> {
                (**self).transposed_modulo(batch)
            }
        }
    };
}

forward_operator!(&A);
forward_operator!(Box<A>);
forward_operator!(Arc<A>, Send);
