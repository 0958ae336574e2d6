use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use apps::{BigInt, BigRational, Budget, Error, Fit, Formula, Matrix, Number, Options};
use apps::{RowVisitor, Rows, Scalar, regress};
use num_traits::Signed;
use test_support::{Table, exact, integer, matrix, noise, ratio, rational_table, table};

use crate::common::{normal_solution, rationals, routes};

/// Rows of decimals with more and more places, which count how often they are read.
struct Decimals {
    rows: usize,
    columns: usize,
    passes: AtomicUsize,
    is_repeatable: bool,
    /// From this pass on, the last row is missing.
    changes_at: usize,
    /// Whether column 5 is column 2 less column 4.
    is_collinear: bool,
}

impl Decimals {
    fn new(rows: usize, columns: usize) -> Self {
        let (is_repeatable, changes_at, is_collinear) = (true, usize::MAX, false);
        Self { rows, columns, passes: 0.into(), is_repeatable, changes_at, is_collinear }
    }

    fn cell(&self, i: usize, j: usize) -> Scalar {
        let is_planted = self.is_collinear && j == 5;
        let value = if is_planted { noise(i, 2, 9) - noise(i, 4, 9) } else { noise(i, j, 9) };
        Scalar::decimal(value, -((i * 3 / self.rows) as i32))
    }
}

impl Rows for Decimals {
    fn width(&self) -> usize {
        self.columns
    }

    fn read(&self, columns: &[usize], visit: &mut RowVisitor<'_>) -> Result<(), Error> {
        let rows = self.rows - usize::from(self.passes.fetch_add(1, Relaxed) >= self.changes_at);
        (0..rows).try_for_each(|i| visit(&Vec::from_iter(columns.iter().map(|&j| self.cell(i, j)))))
    }

    fn is_repeatable(&self) -> bool {
        self.is_repeatable
    }
}

fn estimates(fit: &Fit) -> Vec<BigRational> {
    rationals(fit.terms.iter().map(|term| &term.estimate))
}

/// Asserts that `root` is the square root of `square`, to nearest at 17 digits or better.
#[track_caller]
fn assert_root(root: &Option<Number>, square: &BigRational) {
    let text = root.as_ref().unwrap().to_string();
    let exponent: i32 = text.split_once('e').unwrap().1.parse().unwrap();
    let (root, half) =
        (root.as_ref().unwrap().to_rational(), integer(10).pow(exponent - 16) / integer(2));
    assert!((&root - &half).pow(2) <= *square && *square <= (root + half).pow(2), "{text}");
}

/// Checks a fit against the textbook's formulas for the design `x`.
fn assert_fit(
    fit: &Fit,
    x: &Table,
    y: &[BigRational],
    weights: &[BigRational],
    has_intercept: bool,
) {
    let weighted = rational_table(x[0].len(), x.len(), |j, i| &x[i][j] * &weights[i]);
    let gram = exact::product(&weighted, x);
    let beta = exact::solve(&gram, &exact::apply(&weighted, y)).unwrap();
    assert_eq!(estimates(fit), beta);

    let squares = |fitted: Vec<BigRational>| -> BigRational {
        (0..y.len()).map(|i| (&y[i] - &fitted[i]).pow(2) * &weights[i]).sum()
    };
    let mean = y.iter().zip(weights).map(|(y, w)| y * w).sum::<BigRational>()
        / weights.iter().sum::<BigRational>();
    let (residual, total) =
        (squares(exact::apply(x, &beta)), squares(vec![mean * integer(has_intercept); y.len()]));
    let observations = weights.iter().filter(|weight| weight.is_positive()).count();
    let variance = &residual / integer(observations - beta.len());
    let mean_square = (&total - &residual) / integer(beta.len() - usize::from(has_intercept));
    assert_eq!(fit.observations, observations as u64);
    assert_eq!(fit.residual_sum_of_squares.to_rational(), residual);
    assert_eq!(rationals(&fit.r_squared), [integer(1) - residual / total]);
    assert_eq!(rationals(&fit.f_statistic), [mean_square / &variance]);
    assert_root(&fit.residual_sd, &variance);
    for (j, term) in fit.terms.iter().enumerate() {
        let unit = Vec::from_iter((0..beta.len()).map(|k| integer(k == j)));
        assert_root(&term.std_error, &(&exact::solve(&gram, &unit).unwrap()[j] * &variance));
    }
}

#[test]
fn weights_and_powers_follow_the_formulas() {
    // The columns are a weight, which is zero in some rows, y, and two predictors.
    let data = rational_table(30, 4, |i, j| match j {
        0 => ratio(i % 5, 1 + i % 2),
        _ => ratio(noise(i, j, 99), [10, 3, 100][j - 1]),
    });
    let [weights, y] = [0, 1].map(|j| exact::transpose(&data).swap_remove(j));
    for (options, has_intercept) in routes().into_iter().zip([true, false]) {
        let formula = Formula::new(1).weights(0).degree(3).intercept(has_intercept);
        let fit = regress(&matrix(&data), &formula, &options.exact()).unwrap().value;
        let powers = |row: &Vec<BigRational>| {
            let powers = [2, 3].into_iter().flat_map(|j| (1..=3).map(move |k| row[j].pow(k)));
            has_intercept.then(|| integer(1)).into_iter().chain(powers).collect()
        };
        assert_fit(&fit, &data.iter().map(powers).collect(), &y, &weights, has_intercept);
        assert_eq!(fit.terms[fit.terms.len() - 2].name, "column4^2");
    }
}

#[test]
fn many_rows_take_one_pass() {
    let source = Decimals::new(900, 4);
    let fit = regress(&source, &Formula::new(0), &Options::new().exact()).unwrap().value;
    let cell = |i, j| source.cell(i, j).to_rational();
    let x = rational_table(900, 4, |i, j| if j == 0 { integer(1) } else { cell(i, j) });
    assert_fit(
        &fit,
        &x,
        &Vec::from_iter((0..900).map(|i| cell(i, 0))),
        &vec![integer(1); 900],
        true,
    );
    assert_eq!(source.passes.into_inner(), 1);
}

/// Such a fit has no correct digit in floating point.
#[test]
fn a_planted_polynomial_far_from_zero_is_recovered() {
    let polynomial = |x: &BigInt| (0..=12).map(|k| x.pow(k) * (k + 1)).sum::<BigInt>();
    let data = table(20, 2, |i, j| {
        [polynomial(&(1_000_000 + i).into()), (1_000_000 + i).into()][j].clone()
    });
    let fit = regress(&matrix(&data), &Formula::new(0).degree(12), &Options::new()).unwrap().value;
    assert_eq!(estimates(&fit), Vec::from_iter((1..=13).map(integer)));
    assert!(fit.terms.iter().all(|term| term.std_error.as_ref().unwrap().is_zero()));
    assert!(fit.f_statistic.is_none());
}

#[test]
fn a_ridge_is_further_rows_that_spare_the_intercept() {
    let data = table(3, 5, |i, j| noise(i, j, 9));
    let formula = Formula::new(0).ridge(ratio(9, 4));
    let fit = regress(&matrix(&data), &formula, &Options::new().exact()).unwrap().value;
    let x = rational_table(7, 5, |i, j| match (i, j) {
        (0..3, 0) => integer(1),
        (0..3, _) => data[i][j].clone(),
        _ => ratio(3, 2) * integer(i == j + 2),
    });
    let y = Vec::from_iter((0..7).map(|i| data.get(i).map_or(integer(0), |row| row[0].clone())));
    let beta = normal_solution(&x, &y).unwrap();
    assert_eq!(estimates(&fit), beta);
    let residual: BigRational =
        exact::apply(&x, &beta).iter().zip(&y).take(3).map(|(a, b)| (a - b).pow(2)).sum();
    assert_eq!(fit.residual_sum_of_squares.to_rational(), residual);
    assert!(fit.terms[0].std_error.is_none() && fit.residual_df.is_none());
}

/// The mean of 0 and 2a has the standard error a.
#[test]
fn a_standard_error_at_a_tie_goes_to_even() {
    for (twice, expected) in [(50, "2e+1"), (70, "4e+1")] {
        let data = Matrix::column([0, twice]).unwrap();
        let fit = regress(&data, &Formula::new(0), &Options::new().digits(1)).unwrap().value;
        assert_eq!(fit.terms[0].std_error.as_ref().unwrap().to_string(), expected);
    }
}

fn small_budget() -> Options {
    Options::new().threads(1).digits(30).memory(Budget::Bytes(220 << 10))
}

#[test]
fn a_small_budget_reads_the_rows_again_for_the_same_digits() {
    let (source, formula) = (Decimals::new(36, 32), Formula::new(0));
    let spelt = |options| {
        format!(
            "{:?}",
            regress(&source, &formula, &options)
                .unwrap()
                .value
                .terms
                .iter()
                .map(|term| format!("{} {}", term.estimate, term.std_error.as_ref().unwrap()))
                .collect::<Vec<_>>()
        )
    };
    assert_eq!(spelt(Options::new().digits(30)), spelt(small_budget()));
    assert!(source.passes.load(Relaxed) > 100);
}

#[test]
fn a_source_that_cannot_be_read_again_is_an_error() {
    let once = Decimals { is_repeatable: false, ..Decimals::new(36, 32) };
    let Err(Error::OverBudget { needed, .. }) = regress(&once, &Formula::new(0), &small_budget())
    else {
        panic!("it fits")
    };
    regress(&once, &Formula::new(0), &small_budget().memory(Budget::Bytes(needed))).unwrap();
    assert_eq!(once.passes.into_inner(), 2);

    let changing = Decimals { changes_at: 5, ..Decimals::new(36, 32) };
    let error = regress(&changing, &Formula::new(0), &small_budget()).unwrap_err();
    assert!(error.to_string().contains("have changed"), "{error}");
}

#[test]
fn collinear_columns_are_named() {
    let source = Decimals { is_collinear: true, ..Decimals::new(36, 32) };
    for options in [Options::new(), small_budget()] {
        let error = regress(&source, &Formula::new(0), &options).unwrap_err();
        let Error::Collinear { column, others, .. } = error else { panic!("{error}") };
        assert_eq!((&column[..], others), ("column6", vec!["column3".into(), "column5".into()]));
    }
    let message = |rows: [[i32; 2]; 3]| {
        regress(&Matrix::from_rows(rows).unwrap(), &Formula::new(0), &Options::new())
            .unwrap_err()
            .to_string()
    };
    assert!(
        message([[1, 7], [2, 7], [4, 7]]).contains(r#""column2" is collinear with "intercept""#)
    );
    assert!(message([[1, 0], [2, 0], [4, 0]]).contains(r#""column2" is zero in every row"#));
}

#[test]
fn bad_formulas_are_errors() {
    let data = Matrix::from_rows([[1, -1, 0], [2, 3, 0]]).unwrap();
    for (formula, words) in [
        (Formula::new(3), "no column 3"),
        (Formula::new(0).predictors([0]), "both the response"),
        (Formula::new(0).predictors([]).intercept(false), "no terms"),
        (Formula::new(0).weights(1), "weight is negative"),
        (Formula::new(0).weights(2), "no rows"),
        (Formula::new(0).ridge(integer(-1)), "not be negative"),
        (Formula::new(0).degree(usize::MAX), "limit on the degree"),
    ] {
        let error = regress(&data, &formula, &Options::new()).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
    let cancelled = regress(&data, &Formula::new(0), &Options::new().cancel_when(|| true));
    assert!(matches!(cancelled, Err(Error::Cancelled)));
}
