//! What refinement needs of a matrix, whether it is stored or a black box.

use dashu_int::IBig;
use dashu_int::ops::BitTest;
use ff_lanes::Prime;
use matvec_core::engine::Context;
use matvec_core::{Error, Operator};
use verified_float::krylov::{FloatOperator, GaussSeidel, Recurrence};

/// The matrix Â = R·N·C, where R and C are diagonal with the entries 2^−ρᵢ and 2^γⱼ. Any ρᵢ, γⱼ ≥ 0
/// are sound, and no answer depends on its floating-point products.
pub(super) trait System: FloatOperator + Send + Sync {
    /// Returns ρ.
    fn row_exponents(&self) -> &[i64];

    /// Returns γ.
    fn column_exponents(&self) -> &[u16];

    /// Returns whether each row has a diagonal entry with the sign opposite to that of all others.
    fn has_m_pattern(&self) -> bool {
        false
    }

    /// Returns the w for which digits below 2^(w + 1) can be multiplied exactly.
    fn digit_bits(&self) -> u32;

    /// Returns the work of [`update`](Self::update).
    fn residual_work(&self) -> f64;

    /// Takes the `step` in each entry of the `residual`. Returns the highest level among them.
    fn update(
        &self,
        residual: &mut [IBig],
        digits: &[i64],
        step: Step,
        context: &Context,
    ) -> Result<Option<i64>, Error>;

    /// Returns the Krylov method that the structure suggests, if any.
    fn suited_recurrence(&self) -> Option<Recurrence>;

    /// Returns the preconditioner of conjugate gradients with its heap, if it has one that fits
    /// the `room`.
    fn gauss_seidel(&self, _room: usize) -> Option<(GaussSeidel, usize)> {
        None
    }
}

/// What a step did: X became X·2^`deepen` + digits·2^`lift`.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) deepen: usize,
    pub(super) lift: usize,
    pub(super) work: f64,
}

impl Step {
    /// Updates an entry `r` of the residual by its `product`, the same entry of N·C·digits. Returns
    /// its new level.
    #[inline]
    pub(super) fn take(self, r: &mut IBig, product: IBig, row_exponent: i64) -> Option<i64> {
        let product = if self.lift > 0 { product << self.lift } else { product };
        *r = (std::mem::take(r) << self.deepen) - product;
        level_of(r, row_exponent)
    }
}

/// Returns the *level* of r, unless r is zero: an e with |r|·2^−ρ < 2ᵉ.
#[inline]
pub(super) fn level_of(r: &IBig, row_exponent: i64) -> Option<i64> {
    (!r.is_zero()).then(|| bit_length(r) - row_exponent)
}

/// Returns the least e with |x| < 2ᵉ.
#[inline]
pub(super) fn bit_length(x: &IBig) -> i64 {
    let words = x.as_sign_words().1;
    words.last().map_or(0, |top| {
        ((words.len() - 1) * dashu_int::Word::BITS as usize + top.bit_len()) as i64
    })
}

/// Returns whether A = D⁻¹·N is symmetric modulo `prime` for one pair of vectors. A wrong answer
/// only makes an inner solver useless.
pub(super) fn seems_symmetric(a: &dyn Operator, prime: Prime) -> bool {
    let n = a.shape().0;
    let entry = |i: usize, salt: u64| {
        let mixed = (i as u64 + salt).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29);
        prime.reduce_wide(mixed.wrapping_mul(salt).into())
    };
    // A is symmetric if N·D is.
    let form = |left: u64, right: u64| {
        let below = |j: usize| a.denominators().get(j).map_or(1, |own| prime.reduce_big(own));
        let x = Vec::from_iter((0..n).map(|j| prime.mul(entry(j, right), below(j))));
        let mut y = vec![0; n];
        a.apply_mod(prime, &x, &mut y);
        prime.reduce_wide((0..n).fold(0, |sum, i| prime.accumulate(sum, entry(i, left), y[i])))
    };
    let [one, other] = [0x2545_f491_4f6c_dd1d, 0x5851_f42d_4c95_7f2d];
    form(one, other) == form(other, one)
}
