//! The exact multiplicity of an eigenvalue that is a simple fraction, from a rank.

use dashu_ratio::RBig;
use linspace_solve::engine::rank_within;
use matvec_core::engine::from_fast;
use matvec_core::{
    BigInt, BigRational, Error, Method, Operator, Prime, Profile, Shift, Transposable,
};
use verified_float::real::{self, Real};

use crate::operand::{Form, SymmetricOperand};
use crate::tolerance::Enclosure;

/// Any interval holds a fraction whose denominator is about one over the root of its width. One
/// that is so many bits shorter is hardly there by chance.
const SURPRISE_BITS: f64 = 6.0;

/// A symmetric operator whose rows have one denominator, so that its numerators are symmetric too.
struct SelfAdjoint<'a>(&'a dyn Operator);

impl Operator for SelfAdjoint<'_> {
    fn shape(&self) -> (usize, usize) {
        self.0.shape()
    }

    fn log2_norm(&self) -> f64 {
        self.0.log2_norm()
    }

    fn apply_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
        self.0.apply_mod(prime, x, y);
    }

    fn denominators(&self) -> &[BigInt] {
        self.0.denominators()
    }

    fn profile(&self) -> Profile {
        self.0.profile()
    }
}

impl Transposable for SelfAdjoint<'_> {
    fn apply_transposed_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
        self.0.apply_mod(prime, x, y);
    }

    fn log2_transposed_norm(&self) -> f64 {
        self.0.log2_norm()
    }
}

/// Returns an interval of the radius of `guess` with the multiplicity of its centre, if `guess`
/// holds a simple fraction that is an eigenvalue and the rank by this `method` fits in `bytes`.
pub(super) fn at_fraction(
    operand: &SymmetricOperand<'_>,
    guess: &Enclosure,
    method: Method,
    bytes: usize,
) -> Result<Option<(Enclosure, usize)>, Error> {
    let (exponent, log2_radius) = (operand.exponent(), guess.log2_radius.ceil() as isize);
    let [centre, radius] = [guess.centre.clone(), Real::ONE << log2_radius]
        .map(|own| real::to_rational(&(own << exponent)));
    let fraction = RBig::simplest_in(&centre - &radius, centre + radius);
    let (numerator, denominator) =
        (from_fast(fraction.numerator()), from_fast(fraction.denominator().as_ibig()));
    if fraction != RBig::ZERO
        && denominator.bits() as f64 + SURPRISE_BITS > -(log2_radius + exponent) as f64 / 2.0
    {
        return Ok(None);
    }
    let adjoint = SelfAdjoint(operand.operator);
    let a: &dyn Transposable = match operand.stored().filter(|_| operand.form == Form::Itself) {
        Some(matrix) => matrix,
        None if adjoint.denominators().windows(2).all(|pair| pair[0] == pair[1]) => &adjoint,
        None => return Ok(None),
    };
    // The shifted operator has a denominator and a term for each row.
    let bits = (a.profile().entry_bits + denominator.bits()) as usize;
    let shifted_bytes = 4 * operand.order() * (48 + bits / 4);
    // A stored copy lets the rank come from elimination.
    let copy_bytes = a.entries().map(|matrix| (matrix.nonzeros() + matrix.rows()) * (96 + bits));
    let copy_bytes = copy_bytes.filter(|&own| own <= bytes / 2);
    if method == Method::Elimination && copy_bytes.is_none() {
        return Ok(None);
    }
    let shifted_bytes = shifted_bytes + copy_bytes.unwrap_or(0);
    let Some(rest) = bytes.checked_sub(shifted_bytes) else { return Ok(None) };
    let _held = operand.context.hold(shifted_bytes);
    let shift = -BigRational::new_raw(numerator, denominator);
    let shifted =
        if copy_bytes.is_some() { Shift::new(a, shift)? } else { Shift::implicit(a, shift)? };
    let child = operand.context.child(rest).with(|options| options.quiet().method(method));
    let nullity = match rank_within(&shifted, &child) {
        Err(Error::OverBudget { .. }) => 0,
        rank => operand.order() - rank?.value,
    };
    let centre = real::from_rational(&fraction, log2_radius.unsigned_abs() + 8) >> exponent;
    Ok((nullity > 0).then_some((Enclosure { centre, log2_radius: guess.log2_radius }, nullity)))
}
