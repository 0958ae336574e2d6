//! Uses each item of `ff_elim` with the types that it had in the release.
//!
//! This was generated from the documentation of the released commit.
//! Never edit this file to suit a change.

fn block_index<'a>(this: &ff_elim::Block<'a>) -> usize {
    ff_elim::Block::index(this)
}

fn block_positions<'a>(this: &ff_elim::Block<'a>) -> std::ops::Range<usize> {
    ff_elim::Block::positions(this)
}

implements!(ff_elim::Block<'_>: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug);

implements!(ff_elim::Block<'_>: matvec_core::Operator);

fn block_form_peak_bytes(n: usize) -> usize {
    ff_elim::BlockForm::peak_bytes(n)
}

fn block_form_kept_bytes(n: usize) -> usize {
    ff_elim::BlockForm::kept_bytes(n)
}

fn block_form_find(
    matrix: &ff_lanes::LimbMatrix,
    context: &matvec_core::engine::Context,
) -> Result<ff_elim::Structure, matvec_core::Error> {
    ff_elim::BlockForm::find(matrix, context)
}

fn block_form_order(this: &ff_elim::BlockForm) -> usize {
    ff_elim::BlockForm::order(this)
}

fn block_form_rows<'s>(this: &'s ff_elim::BlockForm) -> &'s [u32] {
    ff_elim::BlockForm::rows(this)
}

fn block_form_columns<'s>(this: &'s ff_elim::BlockForm) -> &'s [u32] {
    ff_elim::BlockForm::columns(this)
}

fn block_form_positions<'s>(this: &'s ff_elim::BlockForm) -> &'s [u32] {
    ff_elim::BlockForm::positions(this)
}

fn block_form_block_count(this: &ff_elim::BlockForm) -> usize {
    ff_elim::BlockForm::block_count(this)
}

fn block_form_blocks<'s>(
    this: &'s ff_elim::BlockForm,
) -> impl DoubleEndedIterator<Item = std::ops::Range<usize>> + ExactSizeIterator {
    ff_elim::BlockForm::blocks(this)
}

fn block_form_largest_block(this: &ff_elim::BlockForm) -> usize {
    ff_elim::BlockForm::largest_block(this)
}

fn block_form_sign(this: &ff_elim::BlockForm) -> i32 {
    ff_elim::BlockForm::sign(this)
}

fn block_form_reach(
    this: &ff_elim::BlockForm,
    matrix: &ff_lanes::LimbMatrix,
    is_nonzero: impl FnMut(usize) -> bool,
) -> Result<Vec<bool>, matvec_core::Error> {
    ff_elim::BlockForm::reach(this, matrix, is_nonzero)
}

implements!(ff_elim::BlockForm: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug);

fn blocks_bytes<'a>(form: &ff_elim::BlockForm) -> usize {
    ff_elim::Blocks::bytes(form)
}

fn blocks_new<'a>(
    matrix: &'a ff_lanes::LimbMatrix,
    form: &'a ff_elim::BlockForm,
    context: &matvec_core::engine::Context,
) -> Result<ff_elim::Blocks<'a>, matvec_core::Error> {
    ff_elim::Blocks::new(matrix, form, context)
}

fn blocks_large<'s, 'a>(this: &'s ff_elim::Blocks<'a>) -> &'s [ff_elim::Block<'a>] {
    ff_elim::Blocks::large(this)
}

fn blocks_singles<'s, 'a>(this: &'s ff_elim::Blocks<'a>) -> impl Iterator<Item = (usize, usize)> {
    ff_elim::Blocks::singles(this)
}

implements!(ff_elim::Blocks<'_>: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug);

fn elimination_new<'a>(
    matrix: &'a ff_lanes::LimbMatrix,
    form: &'a ff_elim::BlockForm,
    goal: ff_elim::Goal,
    limits: ff_elim::Limits,
    context: &matvec_core::engine::Context,
) -> Result<Result<ff_elim::Elimination<'a>, ff_elim::Refusal>, matvec_core::Error> {
    ff_elim::Elimination::new(matrix, form, goal, limits, context)
}

fn elimination_shared_bytes<'a>(this: &ff_elim::Elimination<'a>) -> usize {
    ff_elim::Elimination::shared_bytes(this)
}

fn elimination_least_limit<'a>(this: &ff_elim::Elimination<'a>) -> usize {
    ff_elim::Elimination::least_limit(this)
}

fn elimination_analysis_work<'a>(this: &ff_elim::Elimination<'a>) -> f64 {
    ff_elim::Elimination::analysis_work(this)
}

fn elimination_fill<'a>(this: &ff_elim::Elimination<'a>) -> usize {
    ff_elim::Elimination::fill(this)
}

implements!(ff_elim::Elimination<'_>: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);

implements!(ff_elim::Elimination<'_>: matvec_core::engine::Route);

fn goal_variants(this: ff_elim::Goal) {
    match this {
        ff_elim::Goal::Solve => {}
        ff_elim::Goal::Determinant => {}
        ff_elim::Goal::BlockDeterminant(field0) => {
            let _: std::ops::Range<usize> = field0;
        }
        _ => {}
    }
}

implements!(
    ff_elim::Goal: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug + PartialEq
        + Eq
);

const _: ff_elim::Limits = ff_elim::Limits::NONE;

fn limits_new(bytes: usize, work: f64) -> ff_elim::Limits {
    ff_elim::Limits::new(bytes, work)
}

implements!(
    ff_elim::Limits: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug
);

fn local_variants(this: ff_elim::Local) {
    match this {
        ff_elim::Local::Counts(field0) => {
            let _: Vec<usize> = field0;
        }
        ff_elim::Local::Factor(field0) => {
            let _: num_bigint::BigInt = field0;
        }
    }
}

implements!(ff_elim::Local: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);

fn refusal_variants(this: ff_elim::Refusal) {
    match this {
        ff_elim::Refusal::Memory { at_least, estimate } => {
            let _: usize = at_least;
            let _: Option<usize> = estimate;
        }
        ff_elim::Refusal::Work => {}
        _ => {}
    }
}

implements!(
    ff_elim::Refusal: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug
        + PartialEq + Eq
);

fn structure_variants(this: ff_elim::Structure) {
    match this {
        ff_elim::Structure::Blocks(field0) => {
            let _: ff_elim::BlockForm = field0;
        }
        ff_elim::Structure::Singular { rank } => {
            let _: usize = rank;
        }
    }
}

implements!(ff_elim::Structure: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug);

fn substitution_bytes<'a, R: matvec_core::engine::Route>(form: &ff_elim::BlockForm) -> usize {
    <ff_elim::Substitution<'a, R>>::bytes(form)
}

fn substitution_new<'a, R: matvec_core::engine::Route>(
    blocks: &'a ff_elim::Blocks<'a>,
    route_for: impl FnMut(&'a ff_elim::Block<'a>) -> Result<R, matvec_core::Error>,
) -> Result<ff_elim::Substitution<'a, R>, matvec_core::Error> {
    <ff_elim::Substitution<'a, R>>::new(blocks, route_for)
}

fn substitution_traits<R: matvec_core::engine::Route>(this: ff_elim::Substitution<'_, R>) {
    fn check(_: impl matvec_core::engine::Route) {}
    check(this);
}

fn local_smith_form(
    matrix: &ff_lanes::LimbMatrix,
    argument1: (&num_bigint::BigInt, usize),
    room: usize,
    context: &matvec_core::engine::Context,
) -> Result<ff_elim::Local, matvec_core::Error> {
    ff_elim::local_smith_form(matrix, argument1, room, context)
}
