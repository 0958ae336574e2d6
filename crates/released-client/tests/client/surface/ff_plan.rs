//! Uses each item of `ff_plan` with the types that it had in the release.
//!
//! This was generated from the documentation of the released commit.
//! Never edit this file to suit a change.

fn choice_fields<'a>(this: ff_plan::Choice<'a>) {
    let _: Box<dyn matvec_core::engine::Route + 'a> = this.route;
    let _: ff_plan::Price = this.price;
}

implements!(ff_plan::Choice<'_>: Send + Sync + Unpin);

fn planner_new<'a, 'p>(
    method: matvec_core::Method,
    room: usize,
    price: &'p dyn Fn(&matvec_core::engine::Cost, usize) -> ff_plan::Price,
    context: &'a matvec_core::engine::Context,
) -> ff_plan::Planner<'a, 'p> {
    ff_plan::Planner::new(method, room, price, context)
}

fn planner_patience<'a, 'p>(this: ff_plan::Planner<'a, 'p>, work: f64) -> ff_plan::Planner<'a, 'p> {
    ff_plan::Planner::patience(this, work)
}

fn planner_for_solves<'a, 'p>(
    this: &ff_plan::Planner<'a, 'p>,
    a: &'a dyn matvec_core::Operator,
    form: Option<&'a ff_elim::BlockForm>,
) -> Result<ff_plan::Choice<'a>, matvec_core::Error> {
    ff_plan::Planner::for_solves(this, a, form)
}

fn planner_for_determinant<'a, 'p>(
    this: &ff_plan::Planner<'a, 'p>,
    block: &'a ff_elim::Block<'a>,
    matrix: &'a ff_lanes::LimbMatrix,
    form: &'a ff_elim::BlockForm,
) -> Result<ff_plan::Choice<'a>, matvec_core::Error> {
    ff_plan::Planner::for_determinant(this, block, matrix, form)
}

implements!(ff_plan::Planner<'_, '_>: Unpin + Clone + Copy);

fn price_fields(this: ff_plan::Price) {
    let _: f64 = this.work;
    let _: usize = this.bytes;
}

fn price_literal(this: ff_plan::Price) -> ff_plan::Price {
    ff_plan::Price { work: this.work, bytes: this.bytes }
}

fn price_prediction(
    this: ff_plan::Price,
    method: matvec_core::Method,
    room: usize,
    context: &matvec_core::engine::Context,
) -> matvec_core::Prediction {
    ff_plan::Price::prediction(this, method, room, context)
}

fn price_of_solves(cost: &matvec_core::engine::Cost, count: usize) -> ff_plan::Price {
    ff_plan::Price::of_solves(cost, count)
}

implements!(
    ff_plan::Price: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug
);

fn field_solved_variants(this: ff_plan::field::Solved) {
    match this {
        ff_plan::field::Solved::Solution(field0) => {
            let _: Vec<u64> = field0;
        }
        ff_plan::field::Solved::Inconsistent(field0) => {
            let _: Vec<u64> = field0;
        }
    }
}

implements!(
    ff_plan::field::Solved: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug
        + PartialEq + Eq
);

fn field_determinant(
    a: &dyn matvec_core::Operator,
    prime: ff_lanes::Prime,
    options: &matvec_core::Options,
) -> Result<matvec_core::Answer<u64>, matvec_core::Error> {
    ff_plan::field::determinant(a, prime, options)
}

fn field_inverse(
    a: &dyn matvec_core::Transposable,
    prime: ff_lanes::Prime,
    options: &matvec_core::Options,
    sink: impl FnMut(&[u64]) -> std::io::Result<()>,
) -> Result<matvec_core::Report, matvec_core::Error> {
    ff_plan::field::inverse(a, prime, options, sink)
}

fn field_inverse_generators(
    a: &ff_structured::Structured,
    prime: ff_lanes::Prime,
    options: &matvec_core::Options,
) -> Result<matvec_core::Answer<ff_structured::Generators<u64>>, matvec_core::Error> {
    ff_plan::field::inverse_generators(a, prime, options)
}

fn field_kernel_basis(
    a: &dyn matvec_core::Transposable,
    prime: ff_lanes::Prime,
    limit: Option<usize>,
    options: &matvec_core::Options,
    sink: impl FnMut(&[u64]) -> std::io::Result<()>,
) -> Result<matvec_core::Report, matvec_core::Error> {
    ff_plan::field::kernel_basis(a, prime, limit, options, sink)
}

fn field_rank(
    a: &dyn matvec_core::Transposable,
    prime: ff_lanes::Prime,
    options: &matvec_core::Options,
) -> Result<matvec_core::Answer<usize>, matvec_core::Error> {
    ff_plan::field::rank(a, prime, options)
}

fn field_solve(
    a: &dyn matvec_core::Operator,
    b: &[u64],
    prime: ff_lanes::Prime,
    options: &matvec_core::Options,
) -> Result<matvec_core::Answer<Vec<u64>>, matvec_core::Error> {
    ff_plan::field::solve(a, b, prime, options)
}

fn field_solve_any(
    a: &dyn matvec_core::Transposable,
    b: &[u64],
    prime: ff_lanes::Prime,
    options: &matvec_core::Options,
) -> Result<matvec_core::Answer<ff_plan::field::Solved>, matvec_core::Error> {
    ff_plan::field::solve_any(a, b, prime, options)
}

fn field_solve_columns(
    a: &dyn matvec_core::Operator,
    b: &matvec_core::Matrix,
    prime: ff_lanes::Prime,
    options: &matvec_core::Options,
    sink: impl FnMut(&[u64]) -> std::io::Result<()>,
) -> Result<matvec_core::Report, matvec_core::Error> {
    ff_plan::field::solve_columns(a, b, prime, options, sink)
}
