//! The determinant to some digits, and its logarithm: from floating-point factors where that is
//! faster, and otherwise from the exact value.

use std::f64::consts::LOG2_10;

use ff_structured::engine::Operand;
use intmat_det::engine;
use matvec_core::engine::{Context, PROOF_WORK, Task, square_order};
use matvec_core::{Answer, BigInt, BigRational, Error, Matrix, Method, Operator, Options};
use num_traits::{One, Signed, Zero};
use verified_float::Float;
use verified_float::real::{self, Real};

use crate::coefficients::{Coefficients, block_form, hold_form};
use crate::determinant::with_divisor;
use crate::number::Rounder;
use crate::problem::Problem;
use crate::refine::{Enclosure, Rival, enclose_determinant};
use crate::{Number, cost};

/// The sign of a determinant, and the natural logarithm of its magnitude.
#[derive(Clone, Debug, PartialEq)]
pub struct LogDeterminant {
    /// The sign: 1, −1, or 0 for a singular matrix.
    pub sign: i8,
    /// The logarithm, rounded to nearest. A singular matrix has none.
    pub log: Option<Number>,
}

/// Returns det A, rounded to nearest at the [digits](Options::digits) asked for.
///
/// ```
/// use linspace_solve::{Matrix, Options, rounded_determinant};
/// let a = Matrix::from_rows([[1e300, 1.0], [1.0, 3e300]])?;
/// let determinant = rounded_determinant(&a, &Options::new().digits(3))?.value;
/// assert_eq!(determinant.to_string(), "3.00e+600");
/// # Ok::<(), linspace_solve::Error>(())
/// ```
pub fn rounded_determinant(a: &dyn Operator, options: &Options) -> Result<Answer<Number>, Error> {
    find(a, options, round, |exact, context| Number::new(exact, context.settings().accuracy))
}

/// Returns the sign of det A, and ln |det A| rounded to nearest at the [digits](Options::digits)
/// asked for.
///
/// ```
/// use linspace_solve::{Matrix, Options, log_determinant};
/// let answer = log_determinant(&Matrix::from_rows([[0, 1], [2, 0]])?, &Options::new().digits(5))?;
/// assert_eq!((answer.value.sign, answer.value.log.unwrap().to_f64()), (-1, 0.69315));
/// # Ok::<(), linspace_solve::Error>(())
/// ```
pub fn log_determinant(
    a: &dyn Operator,
    options: &Options,
) -> Result<Answer<LogDeterminant>, Error> {
    let digits = Number::digits(options.accuracy_asked())?
        .ok_or(Error::Invalid("a logarithm is no fraction; ask for digits".into()))?;
    find(a, options, logarithm, |exact, context| {
        if exact.is_zero() || exact.abs().is_one() {
            let sign = i8::from(exact.is_positive()) - i8::from(exact.is_negative());
            return Ok(LogDeterminant { sign, log: (sign != 0).then_some(Number::ZERO) });
        }
        // Any other logarithm is irrational, so some precision decides it.
        let mut bits = (digits as f64 * LOG2_10) as usize + 64;
        loop {
            context.advance(0.0)?;
            let enclosure =
                Enclosure { value: real::from_public(exact, bits), known_bits: bits as f64 - 3.0 };
            match logarithm(&enclosure, digits) {
                Some(result) => return Ok(result),
                None => bits *= 2,
            }
        }
    })
}

fn round(enclosure: &Enclosure, digits: u64) -> Option<Number> {
    let Enclosure { value, known_bits } = enclosure;
    (*known_bits >= digits as f64 * LOG2_10 + Rounder::LEAST_GUARD_BITS)
        .then(|| Rounder::new(digits, &BigInt::ONE).within(value, *known_bits))?
}

fn logarithm(enclosure: &Enclosure, digits: u64) -> Option<LogDeterminant> {
    let sign = if enclosure.value < Real::ZERO { -1 } else { 1 };
    // The logarithms of `dashu-float` are good to a few units. With 96 more bits, that and the
    // rounding here stay below the error of the enclosure.
    let bits = enclosure.known_bits as usize + 96;
    let exponent = real::log2(&enclosure.value).round() as isize;
    let fraction = Real::from_real(&(enclosure.value.clone() >> exponent), bits) * Real::from(sign);
    let mut value = fraction.ln();
    if exponent != 0 {
        value += real::from_integer(2.into(), bits).ln() * Real::from(exponent);
    }
    let known_bits = enclosure.known_bits + real::log2(&value) - 2.0;
    Some(LogDeterminant { sign, log: Some(round(&Enclosure { value, known_bits }, digits)?) })
}

fn find<T>(
    a: &dyn Operator,
    options: &Options,
    from_enclosure: fn(&Enclosure, u64) -> Option<T>,
    from_exact: impl Fn(&BigRational, &Context) -> Result<T, Error>,
) -> Result<Answer<T>, Error> {
    Task { name: "det", operators: &[a], numbers: &[] }.run(options, |context| {
        let accuracy = context.settings().accuracy;
        if let Some(digits) = Number::digits(accuracy)? {
            // A verdict of "singular" is left to the exact route.
            match by_factors(a, digits, &context, |enclosure| from_enclosure(enclosure, digits)) {
                Ok(Some(result)) => return Ok(context.conclude(Method::Refine)?.with(result)),
                Ok(None) | Err(Error::Singular(_)) => {}
                Err(error) => return Err(error),
            }
        }
        let is_refining = context.settings().method == Method::Refine;
        let context = context
            .with(|options| if is_refining { options.method(Method::Auto) } else { options });
        let exact = engine::within(a, &context, |a, context| Ok(with_divisor(a, context)?.0))?;
        Ok(exact.report.with(from_exact(&exact.value, &context)?))
    })
}

fn by_factors<T>(
    a: &dyn Operator,
    digits: u64,
    context: &Context,
    decide: impl Fn(&Enclosure) -> Option<T>,
) -> Result<Option<T>, Error> {
    let (n, profile) = (square_order(a)?, a.profile());
    // Each batch of primes takes a factorisation, which is worth some tens of products at least.
    let floor = match context.settings().method {
        // One batch gives the exact value, for less than floating factors cost.
        Method::Auto if profile.log2_minors < 400.0 => return Ok(None),
        Method::Auto => {
            profile.log2_minors / 400.0 * 30.0 * profile.product_work / context.threads() as f64
        }
        Method::Refine => f64::INFINITY,
        _ => return Ok(None),
    };
    if n == 0
        || a.entries().is_none()
        || floor < PROOF_WORK / 4.0
        || context.saves().have_progress()
    {
        return Ok(None);
    }
    let b = Matrix::from_triplets(n, 1, [(0, 0, 1)])?;
    let mut settings = context.settings().clone();
    settings.entries = Some([0].into());
    let problem = Problem::asking(a, &b, &settings, context)?;
    let _form = hold_form(&problem);
    let form = block_form(&problem)?;
    let coefficients = Coefficients { operand: Operand::of(a), form: form.as_ref(), context };
    let exact = || Ok(engine::work(a, context)? * cost::lifting_weight(context));
    let bits = digits as f64 * LOG2_10 + Rounder::LEAST_GUARD_BITS;
    enclose_determinant(&problem, coefficients, bits, &Rival::new(floor, &exact), decide)
}
