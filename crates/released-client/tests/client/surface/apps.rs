//! Uses each item of `apps` with the types that it had in the release.
//!
//! This was generated from the documentation of the released commit.
//! Never edit this file to suit a change.

fn fit_fields(this: apps::Fit) {
    let _: Vec<apps::Term> = this.terms;
    let _: u64 = this.observations;
    let _: Option<u64> = this.regression_df;
    let _: Option<u64> = this.residual_df;
    let _: linspace_solve::Number = this.regression_sum_of_squares;
    let _: linspace_solve::Number = this.residual_sum_of_squares;
    let _: Option<linspace_solve::Number> = this.regression_mean_square;
    let _: Option<linspace_solve::Number> = this.residual_mean_square;
    let _: Option<linspace_solve::Number> = this.residual_sd;
    let _: Option<linspace_solve::Number> = this.r_squared;
    let _: Option<linspace_solve::Number> = this.f_statistic;
}

implements!(apps::Fit: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug);

fn formula_new(response: usize) -> apps::Formula {
    apps::Formula::new(response)
}

fn formula_predictors(
    this: apps::Formula,
    columns: impl IntoIterator<Item = usize>,
) -> apps::Formula {
    apps::Formula::predictors(this, columns)
}

fn formula_degree(this: apps::Formula, degree: usize) -> apps::Formula {
    apps::Formula::degree(this, degree)
}

fn formula_intercept(this: apps::Formula, has_intercept: bool) -> apps::Formula {
    apps::Formula::intercept(this, has_intercept)
}

fn formula_weights(this: apps::Formula, column: usize) -> apps::Formula {
    apps::Formula::weights(this, column)
}

fn formula_ridge(this: apps::Formula, penalty: num_rational::BigRational) -> apps::Formula {
    apps::Formula::ridge(this, penalty)
}

implements!(apps::Formula: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug);

fn term_fields(this: apps::Term) {
    let _: String = this.name;
    let _: linspace_solve::Number = this.estimate;
    let _: Option<linspace_solve::Number> = this.std_error;
}

implements!(apps::Term: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug);

fn lp_outcome_variants(this: apps::lp::Outcome) {
    match this {
        apps::lp::Outcome::Optimal(field0) => {
            let _: apps::lp::Point = field0;
        }
        apps::lp::Outcome::Approximate(field0) => {
            let _: apps::lp::Point = field0;
        }
        apps::lp::Outcome::Infeasible { ray, .. } => {
            let _: Vec<num_rational::BigRational> = ray;
        }
        apps::lp::Outcome::Unbounded { point, ray, .. } => {
            let _: Vec<num_rational::BigRational> = point;
            let _: Vec<num_rational::BigRational> = ray;
        }
        _ => {}
    }
}

implements!(apps::lp::Outcome: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug);

fn lp_point_fields(this: apps::lp::Point) {
    let _: num_rational::BigRational = this.value;
    let _: Vec<num_rational::BigRational> = this.primal;
    let _: Vec<num_rational::BigRational> = this.dual;
    let _: apps::lp::check::Errors = this.errors;
}

implements!(apps::lp::Point: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug);

fn lp_approximate(
    program: &matvec_core::Program,
    epsilon: f64,
    options: &matvec_core::Options,
) -> Result<matvec_core::Answer<apps::lp::Outcome>, matvec_core::Error> {
    apps::lp::approximate(program, epsilon, options)
}

fn lp_check_errors_fields(this: apps::lp::check::Errors) {
    let _: num_rational::BigRational = this.primal_residual;
    let _: num_rational::BigRational = this.dual_residual;
    let _: num_rational::BigRational = this.gap;
}

fn lp_check_errors_are_zero(this: &apps::lp::check::Errors) -> bool {
    apps::lp::check::Errors::are_zero(this)
}

implements!(
    apps::lp::check::Errors: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug
        + PartialEq + Eq
);

fn lp_check_errors(
    program: &matvec_core::Program,
    primal: &[num_rational::BigRational],
    dual: &[num_rational::BigRational],
) -> Option<apps::lp::check::Errors> {
    apps::lp::check::errors(program, primal, dual)
}

fn lp_check_is_descent(program: &matvec_core::Program, ray: &[num_rational::BigRational]) -> bool {
    apps::lp::check::is_descent(program, ray)
}

fn lp_check_is_feasible(
    program: &matvec_core::Program,
    point: &[num_rational::BigRational],
) -> bool {
    apps::lp::check::is_feasible(program, point)
}

fn lp_check_is_infeasible(
    program: &matvec_core::Program,
    ray: &[num_rational::BigRational],
) -> bool {
    apps::lp::check::is_infeasible(program, ray)
}

fn lp_check_objective(
    program: &matvec_core::Program,
    point: &[num_rational::BigRational],
) -> Option<num_rational::BigRational> {
    apps::lp::check::objective(program, point)
}

fn lp_solve(
    program: &matvec_core::Program,
    options: &matvec_core::Options,
) -> Result<matvec_core::Answer<apps::lp::Outcome>, matvec_core::Error> {
    apps::lp::solve(program, options)
}

fn lstsq(
    a: &dyn matvec_core::Operator,
    b: &matvec_core::Matrix,
    options: &matvec_core::Options,
) -> Result<matvec_core::Answer<linspace_solve::Solution>, matvec_core::Error> {
    apps::lstsq(a, b, options)
}

fn lstsq_into(
    a: &dyn matvec_core::Operator,
    b: &matvec_core::Matrix,
    options: &matvec_core::Options,
    sink: impl FnMut(usize, usize, linspace_solve::Number) -> std::io::Result<()>,
) -> Result<matvec_core::Report, matvec_core::Error> {
    apps::lstsq_into(a, b, options, sink)
}

fn regress(
    table: &dyn matvec_core::Rows,
    formula: &apps::Formula,
    options: &matvec_core::Options,
) -> Result<matvec_core::Answer<apps::Fit>, matvec_core::Error> {
    apps::regress(table, formula, options)
}
