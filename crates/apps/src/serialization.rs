//! The serialized forms of a check's counts, a regression's fit and a linear program's outcome.

use matvec_core::serialization::SerdeForm;
use matvec_core::{BigRational, serde_enum, serde_struct};

use crate::lp::check::Errors;
use crate::lp::{Basis, Outcome, Point, Status};
use crate::{CorrectDigits, Fit, Number, Solution, Term};

serde_struct!(CorrectDigits { counts: Solution<u64> });

serde_struct!(Term { name: String, estimate: Number, std_error: Option<Number> });
serde_struct!(Fit {
    terms: Vec<Term>,
    observations: u64,
    regression_df: Option<u64>,
    residual_df: Option<u64>,
    regression_sum_of_squares: Number,
    residual_sum_of_squares: Number,
    regression_mean_square: Option<Number>,
    residual_mean_square: Option<Number>,
    residual_sd: Option<Number>,
    r_squared: Option<Number>,
    f_statistic: Option<Number>,
});

serde_struct!(Errors {
    primal_residual: BigRational,
    dual_residual: BigRational,
    gap: BigRational
});
serde_enum!(Status { Basic, Lower, Upper, Free });
serde_struct!(Basis { variables: Vec<Status>, constraints: Vec<Status> });
serde_struct!(Point {
    value: BigRational,
    primal: Vec<BigRational>,
    dual: Vec<BigRational>,
    errors: Errors,
    basis: Option<Basis>,
});
serde_enum!(Outcome {
    Optimal(point: Point),
    Approximate(point: Point),
    Infeasible { ray: Vec<BigRational> },
    Unbounded { point: Vec<BigRational>, ray: Vec<BigRational> },
});
