//! Checks claims about a linear program in exact arithmetic. It shares no code with the solver.
//!
//! All rests on weak duality. For any multipliers y and z = A·x, cᵀx = yᵀz + (c − Aᵀy)ᵀx. So the
//! least value of the right side, with each zᵢ and xⱼ anywhere in its range, bounds the minimum
//! from below. With c = 0, a positive bound shows that there is no feasible x.

use dashu_int::ops::{Abs, Gcd};
use dashu_int::{IBig, UBig};
use dashu_ratio::{RBig, Relaxed};
use matvec_core::engine::{from_fast, to_fast};
use matvec_core::{BigRational, Bounded, Operator, Program, Sense};

/// How far primal and dual values are from proving an optimum. None is negative.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Errors {
    /// The most by which a variable or a constraint lies outside its range.
    pub primal_residual: BigRational,
    /// The largest price or reduced cost that leans on a bound which is not there.
    pub dual_residual: BigRational,
    /// The distance between the primal and the dual objective.
    pub gap: BigRational,
}

impl Errors {
    /// Whether all are zero, which proves the point optimal.
    pub fn are_zero(&self) -> bool {
        [&self.primal_residual, &self.dual_residual, &self.gap]
            .iter()
            .all(|e| e.numer().bits() == 0)
    }
}

/// The objective at `point`, if it has a value for each variable.
pub fn objective(program: &Program, point: &[BigRational]) -> Option<BigRational> {
    let x = Vector::new(point, program.variables())?;
    Some(export(cost(program, &x) + import(program.constant())?))
}

/// Whether `point` has a value for each variable, and satisfies every range.
pub fn is_feasible(program: &Program, point: &[BigRational]) -> bool {
    Vector::new(point, program.variables()).is_some_and(|x| violation(program, &x, false).is_zero())
}

/// The errors of a value for each variable and a price for each constraint, if that is what
/// `primal` and `dual` hold.
pub fn errors(program: &Program, primal: &[BigRational], dual: &[BigRational]) -> Option<Errors> {
    let (x, y) =
        (Vector::new(primal, program.variables())?, Vector::new(dual, program.constraints())?);
    let sign = sign(program);
    let (bound, dual_residual) = lower_bound(program, &y, &sign, &sign);
    Some(Errors {
        primal_residual: export(violation(program, &x, false)),
        dual_residual: export(dual_residual),
        gap: export((cost(program, &x) * sign - bound).abs()),
    })
}

/// Whether some range is empty, or `ray` is a y for which the least yᵀz within the ranges of the
/// constraints exceeds the greatest yᵀA·x within those of the variables.
pub fn is_infeasible(program: &Program, ray: &[BigRational]) -> bool {
    let is_empty = |range| matches!(ends(range), (Some(lower), Some(upper)) if lower > upper);
    let proves = |y| {
        let (bound, residual) = lower_bound(program, &y, &RBig::ONE, &RBig::ZERO);
        residual.is_zero() && bound > RBig::ZERO
    };
    program.variables().iter().chain(program.constraints()).any(is_empty)
        || Vector::new(ray, program.constraints()).is_some_and(proves)
}

/// Whether the objective improves along `ray`, and no range ends in that direction. The program
/// is then unbounded if any point [is feasible](is_feasible).
pub fn is_descent(program: &Program, ray: &[BigRational]) -> bool {
    Vector::new(ray, program.variables()).is_some_and(|ray| {
        violation(program, &ray, true).is_zero() && cost(program, &ray) * sign(program) < RBig::ZERO
    })
}

/// Rationals over one denominator, so that a sum needs no gcd for each term.
struct Vector {
    numerators: Vec<IBig>,
    denominator: UBig,
}

impl Vector {
    fn new(values: &[BigRational], ranges: &[Bounded]) -> Option<Self> {
        let values: Vec<_> = values.iter().map(import_unreduced).collect::<Option<_>>()?;
        (values.len() == ranges.len()).then(|| Self::over_one_denominator(&values))
    }

    fn over_one_denominator(values: &[Relaxed]) -> Self {
        let multiple = |common: UBig, value: &Relaxed| {
            let missing =
                value.denominator() / value.denominator().gcd(&common % value.denominator());
            common * missing
        };
        let denominator = values.iter().fold(UBig::ONE, multiple);
        let numerator = |value: &Relaxed| value.numerator() * (&denominator / value.denominator());
        Self { numerators: values.iter().map(numerator).collect(), denominator }
    }

    /// Each entry times the denominator.
    fn scaled(&self) -> impl Iterator<Item = RBig> {
        self.numerators.iter().cloned().map(RBig::from)
    }
}

/// cᵀx.
fn cost(program: &Program, x: &Vector) -> RBig {
    let terms = program.costs().iter().filter_map(import).zip(&x.numerators);
    terms.fold(RBig::ZERO, |sum, (cost, x)| sum + cost * x) / &x.denominator
}

/// The most by which x or A·x lies outside a range, whose ends are taken as zero for a ray.
fn violation(program: &Program, x: &Vector, is_ray: bool) -> RBig {
    let sums = (0..program.constraints().len()).map(|i| {
        let terms =
            program.matrix().numerators().row(i).map(|(j, a)| to_fast(&a) * &x.numerators[j]);
        RBig::from(terms.sum::<IBig>()) / row_denominator(program, i)
    });
    let ranges = program.variables().iter().chain(program.constraints());
    let scale = if is_ray { &UBig::ZERO } else { &x.denominator };
    let excesses = x.scaled().chain(sums).zip(ranges).flat_map(|(value, range)| {
        let (lower, upper) = ends(range);
        [lower.map(|lower| lower * scale - &value), upper.map(|upper| &value - upper * scale)]
    });
    excesses.flatten().fold(RBig::ZERO, RBig::max) / &x.denominator
}

/// The bound of weak duality for the multipliers `y_sign`·y and the costs `c_sign`·c, without the
/// terms that would make it infinite, and the largest coefficient among those.
fn lower_bound(program: &Program, y: &Vector, y_sign: &RBig, c_sign: &RBig) -> (RBig, RBig) {
    let over_rows = y.scaled().enumerate().map(|(i, y)| y * y_sign / row_denominator(program, i));
    let weights = Vector::over_one_denominator(&Vec::from_iter(over_rows.map(RBig::relax)));
    let mut sums = vec![IBig::ZERO; program.variables().len()];
    for (i, weight) in weights.numerators.iter().enumerate() {
        program.matrix().numerators().row(i).for_each(|(j, a)| sums[j] += to_fast(&a) * weight);
    }
    let reduced_costs = program.costs().iter().filter_map(import).zip(sums).map(|(cost, sum)| {
        cost * c_sign * &y.denominator - RBig::from_parts(sum, weights.denominator.clone())
    });
    let coefficients = reduced_costs.chain(y.scaled().map(|y| y * y_sign));

    let (mut bound, mut residual) = (RBig::ZERO, RBig::ZERO);
    for (coefficient, range) in
        coefficients.zip(program.variables().iter().chain(program.constraints()))
    {
        let (lower, upper) = ends(range);
        match if coefficient > RBig::ZERO { lower } else { upper } {
            Some(end) => bound += coefficient * end,
            None => residual = residual.max(coefficient.abs()),
        }
    }
    (bound / &y.denominator, residual / &y.denominator)
}

/// What turns the objective into one to minimise.
fn sign(program: &Program) -> RBig {
    if program.sense() == Sense::Minimize { RBig::ONE } else { RBig::NEG_ONE }
}

fn row_denominator(program: &Program, row: usize) -> IBig {
    program.matrix().denominators().get(row).map_or(IBig::ONE, to_fast)
}

fn ends(range: &Bounded) -> (Option<RBig>, Option<RBig>) {
    (range.lower.as_ref().and_then(import), range.upper.as_ref().and_then(import))
}

fn import(value: &BigRational) -> Option<RBig> {
    import_unreduced(value).map(Relaxed::canonicalize)
}

/// Returns nothing for a denominator of zero, which no program holds.
fn import_unreduced(value: &BigRational) -> Option<Relaxed> {
    let (numerator, denominator) = (to_fast(value.numer()), to_fast(value.denom()));
    (!denominator.is_zero()).then(|| Relaxed::from_parts_signed(numerator, denominator))
}

fn export(value: RBig) -> BigRational {
    let (above, below) = value.into_parts();
    BigRational::new_raw(from_fast(&above), from_fast(&below.into()))
}
