//! The structured matrix as an operator.

use std::any::Any;

use ff_lanes::{Batch, Prime};
use matvec_core::engine::{Route, lane_product};
use matvec_core::{BigInt, LaneProduct, Operator, Profile, Transposable};

use crate::bounds::Bounds;
use crate::nodes::{Interpolation, Nodes};
use crate::toeplitz::{Decomposition, MAX_TWOS, Product, Recursion, ToeplitzLike, Vectors};

/// A matrix of exact rationals that is kept as the few vectors that define it.
///
/// A product with a Toeplitz-like one takes O(n log n) operations modulo each prime, and with a
/// Cauchy or Vandermonde matrix O(n²). Memory is linear in n for all.
#[derive(Clone, Debug)]
pub struct Structured {
    pub(crate) form: Form,
    pub(crate) denominators: Vec<BigInt>,
    pub(crate) bounds: Bounds,
}

/// The integer matrix N.
#[derive(Clone, Debug)]
pub(crate) enum Form {
    /// T, or T with its rows in reverse order.
    Toeplitz {
        t: ToeplitzLike<BigInt>,
        is_reversed: bool,
    },
    Nodes(Nodes<BigInt>),
}

impl Structured {
    /// `a` itself, if it is of this type.
    #[doc(hidden)]
    pub fn of(a: &dyn Operator) -> Option<&Self> {
        a.as_any()?.downcast_ref()
    }

    /// Its own route modulo primes. It must be square.
    #[doc(hidden)]
    pub fn route(&self) -> Box<dyn Route + '_> {
        self.route_in_parts(self.suited_parts())
    }

    /// The same for primes whose transforms take so many `parts`.
    pub(crate) fn route_in_parts(&self, parts: usize) -> Box<dyn Route + '_> {
        match &self.form {
            Form::Toeplitz { t, is_reversed } => Box::new(Recursion::new(t, *is_reversed, parts)),
            Form::Nodes(nodes) => Box::new(Interpolation::new(nodes)),
        }
    }

    fn suited_parts(&self) -> usize {
        match &self.form {
            Form::Toeplitz { t, .. } if Decomposition::transform_length(t) > 1 << MAX_TWOS => 3,
            _ => 1,
        }
    }

    fn is_symmetric(&self) -> bool {
        let Form::Toeplitz { t, is_reversed } = &self.form else { return false };
        let Vectors::Diagonals(diagonals) = &t.vectors else { return false };
        t.rows == t.columns && (*is_reversed || diagonals.iter().eq(diagonals.iter().rev()))
    }

    fn lanes(&self, batch: &Batch, is_transposed: bool) -> Box<dyn LaneProduct + '_> {
        match &self.form {
            Form::Toeplitz { t, is_reversed } => {
                let residues = t.map(|x| batch.from_big(x));
                let mut product = Product::oriented(batch, residues, *is_reversed, is_transposed);
                lane_product(batch, move |_, x, y| product.apply(x, y))
            }
            Form::Nodes(nodes) => nodes.modulo(batch, is_transposed),
        }
    }

    fn words(&self, prime: Prime, is_transposed: bool, x: &[u64], y: &mut [u64]) {
        match &self.form {
            Form::Toeplitz { t, is_reversed } => {
                t.apply_mod(prime, (*is_reversed, is_transposed), x, y);
            }
            Form::Nodes(nodes) => nodes.apply_mod(prime, is_transposed, x, y),
        }
    }
}

impl Operator for Structured {
    fn shape(&self) -> (usize, usize) {
        match &self.form {
            Form::Toeplitz { t, .. } => (t.rows, t.columns),
            Form::Nodes(nodes) => nodes.shape(),
        }
    }

    fn log2_norm(&self) -> f64 {
        self.bounds.row_sum
    }

    fn apply_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
        self.words(prime, false, x, y);
    }

    fn denominators(&self) -> &[BigInt] {
        &self.denominators
    }

    fn profile(&self) -> Profile {
        let mut profile = Profile::new(self.shape(), self.log2_norm());
        let below = self.denominators.iter().map(BigInt::bits);
        profile.entry_bits = below.fold(self.bounds.entry as u64 + 1, u64::max);
        (profile.log2_minors, profile.symmetric) = (self.bounds.minors, self.is_symmetric());
        (profile.product_work, profile.product_bytes, profile.prime_twos) = match &self.form {
            Form::Toeplitz { t, .. } => (t.product_work(), t.product_bytes(), t.prime_twos()),
            Form::Nodes(nodes) => (nodes.product_work(), nodes.product_bytes(), 0),
        };
        profile
    }

    fn modulo(&self, batch: &Batch) -> Box<dyn LaneProduct + '_> {
        self.lanes(batch, false)
    }

    fn as_any(&self) -> Option<&dyn Any> {
        Some(self)
    }
}

impl Transposable for Structured {
    fn apply_transposed_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
        self.words(prime, true, x, y);
    }

    fn log2_transposed_norm(&self) -> f64 {
        self.bounds.column_sum
    }

    fn transposed_modulo(&self, batch: &Batch) -> Box<dyn LaneProduct + '_> {
        self.lanes(batch, true)
    }
}
