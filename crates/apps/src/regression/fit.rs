//! A regression with its statistics, each rounded once from its exact value.

use dashu_ratio::RBig;
use linspace_solve::Number;
use matvec_core::engine::Context;
use matvec_core::{Accuracy, Answer, Error, Options, Report, Rows};

use super::collinear;
use super::design::Design;
use super::formula::{Formula, Model};
use super::normal::Normal;
use super::roots::{root, standard_errors};
use crate::exact::{public, rational};

/// The digits of a square root when exact numbers are asked for.
const ROOT_DIGITS: u64 = 17;

/// One coefficient of a [`Fit`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Term {
    /// `intercept`, the name of a column, or a power such as `x^2`.
    pub name: String,
    /// The coefficient.
    pub estimate: Number,
    /// Its standard error, if the fit has a residual mean square.
    pub std_error: Option<Number>,
}

/// The result of [`regress`].
///
/// Sums of squares are weighted. They are taken about the mean if there is an intercept, and about
/// zero if not. A statistic is absent if it would divide by zero, and under a ridge so is each that
/// needs degrees of freedom. Square roots have 17 digits when exact numbers are asked for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fit {
    /// The intercept, and then each predictor followed by its powers.
    pub terms: Vec<Term>,
    /// The number of rows with a positive weight.
    pub observations: u64,
    /// The degrees of freedom of the regression: the terms other than the intercept.
    pub regression_df: Option<u64>,
    /// Those of the residual: the observations less the terms.
    pub residual_df: Option<u64>,
    /// The total sum of squares less that of the residual.
    pub regression_sum_of_squares: Number,
    /// The sum of the squared residuals.
    pub residual_sum_of_squares: Number,
    /// The regression's sum of squares over its degrees of freedom.
    pub regression_mean_square: Option<Number>,
    /// The residual's sum of squares over its degrees of freedom.
    pub residual_mean_square: Option<Number>,
    /// The square root of that.
    pub residual_sd: Option<Number>,
    /// The regression's share of the total sum of squares.
    pub r_squared: Option<Number>,
    /// The regression's mean square over the residual's.
    pub f_statistic: Option<Number>,
}

/// Fits `formula` to the rows of `table` by least squares.
///
/// The table is read once if the square of the number of terms fits the memory budget. Otherwise
/// it is read once for each product, in memory linear in the number of terms.
pub fn regress(
    table: &dyn Rows,
    formula: &Formula,
    options: &Options,
) -> Result<Answer<Fit>, Error> {
    let context = &Context::new(options)?;
    let accuracy = context.settings().accuracy;
    let digits = Number::digits(accuracy)?.unwrap_or(ROOT_DIGITS);
    let model = Model::new(table, formula)?;
    let normal = Normal::new(&model, context)?;
    let (mut terms, residual, report) =
        estimates(&model, &normal, accuracy).map_err(|error| collinear::explain(&normal, error))?;

    let total = total_sum_of_squares(&model, &normal);
    let regression = &total - &residual;
    let (observations, count) = (model.observations(), terms.len() as u64);
    let regression_df = model.ridge.is_none().then_some(count - u64::from(model.has_intercept));
    let residual_df = observations.checked_sub(count).filter(|_| model.ridge.is_none());
    let mean_square = regression_df.and_then(|df| quotient(&regression, &df.into()));
    let variance = residual_df.and_then(|df| quotient(&residual, &df.into()));

    if let Some(variance) = &variance {
        let errors = standard_errors(&normal, variance, digits)?;
        terms.iter_mut().zip(errors).for_each(|(term, error)| term.std_error = Some(error));
    }
    let number = |value: &RBig| Number::new(&public(value), accuracy);
    let optional = |value: Option<RBig>| value.as_ref().map(number).transpose();
    let fit = Fit {
        terms,
        observations,
        regression_df,
        residual_df,
        regression_sum_of_squares: number(&regression)?,
        residual_sum_of_squares: number(&residual)?,
        residual_sd: variance.as_ref().map(|variance| root(variance, digits)).transpose()?,
        r_squared: optional(quotient(&regression, &total))?,
        f_statistic: optional(
            mean_square.as_ref().zip(variance.as_ref()).and_then(|(a, b)| quotient(a, b)),
        )?,
        regression_mean_square: optional(mean_square)?,
        residual_mean_square: optional(variance)?,
    };
    Ok(context.conclude(report.method)?.with(fit))
}

/// The coefficients β, and the residual sum of squares yᵀWy − βᵀXᵀWy − λ‖β‖². Each exact
/// coefficient is dropped once it is rounded, since together they may take quadratic space.
fn estimates(
    model: &Model<'_>,
    normal: &Normal<'_>,
    accuracy: Accuracy,
) -> Result<(Vec<Term>, RBig, Report), Error> {
    let ridge = model.ridge.as_ref().map(|ridge| rational(&ridge.to_rational()));
    let (mut terms, mut residual) = (Vec::new(), normal.sum_of_squares(model.terms()));
    let child = normal.child().with(Options::exact);
    let report = normal.with_matrix(|g| {
        linspace_solve::Solver::within(g, child)?.solve_into(
            &normal.right_hand_sides,
            |j, _, scaled| {
                let estimate = rational(&scaled.to_rational()) * normal.scale(j);
                residual -= &estimate * moment(normal, j);
                if let Some(ridge) = ridge.as_ref().filter(|_| j > 0 || !model.has_intercept) {
                    residual -= estimate.sqr() * ridge;
                }
                let estimate = Number::new(&public(&estimate), accuracy);
                terms.push(estimate.map(|estimate| Term {
                    name: model.name(j),
                    estimate,
                    std_error: None,
                }));
                Ok(())
            },
        )
    })?;
    Ok((terms.into_iter().collect::<Result<_, _>>()?, residual, report))
}

/// Σ w·x·y for one term x.
fn moment(normal: &Normal<'_>, term: usize) -> RBig {
    rational(&normal.right_hand_sides.get(term, 0)) / (normal.scale(term) * normal.weight_scale())
}

fn total_sum_of_squares(model: &Model<'_>, normal: &Normal<'_>) -> RBig {
    let about_zero = normal.sum_of_squares(model.terms());
    if model.has_intercept {
        about_zero - moment(normal, 0).sqr() / normal.sum_of_squares(0)
    } else {
        about_zero
    }
}

fn quotient(above: &RBig, below: &RBig) -> Option<RBig> {
    (!below.is_zero()).then(|| above / below)
}
