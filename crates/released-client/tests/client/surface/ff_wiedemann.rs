//! Uses each item of `ff_wiedemann` with the types that it had in the release.
//!
//! This was generated from the documentation of the released commit.
//! Never edit this file to suit a change.

fn wiedemann_new<'a>(
    operator: &'a dyn matvec_core::Operator,
) -> Result<ff_wiedemann::Wiedemann<'a>, matvec_core::Error> {
    ff_wiedemann::Wiedemann::new(operator)
}

fn wiedemann_in_blocks<'a>(
    this: ff_wiedemann::Wiedemann<'a>,
    blocks: usize,
    batch: Option<&ff_lanes::Batch>,
) -> ff_wiedemann::Wiedemann<'a> {
    ff_wiedemann::Wiedemann::in_blocks(this, blocks, batch)
}

fn wiedemann_block_counts<'s, 'a>(
    this: &'s ff_wiedemann::Wiedemann<'a>,
) -> impl Iterator<Item = usize> {
    ff_wiedemann::Wiedemann::block_counts(this)
}

implements!(ff_wiedemann::Wiedemann<'_>: Send + Sync + Unpin + Clone + Copy);

implements!(ff_wiedemann::Wiedemann<'_>: matvec_core::engine::Route);

fn berlekamp_massey(
    sequence: &[u64],
    prime: ff_lanes::Prime,
) -> Result<Vec<u64>, matvec_core::Error> {
    ff_wiedemann::berlekamp_massey(sequence, prime)
}

fn characteristic_polynomial(
    a: &dyn matvec_core::Operator,
    prime: ff_lanes::Prime,
    options: &matvec_core::Options,
) -> Result<matvec_core::Answer<Vec<u64>>, matvec_core::Error> {
    ff_wiedemann::characteristic_polynomial(a, prime, options)
}

fn determinant(
    a: &dyn matvec_core::Operator,
    prime: ff_lanes::Prime,
    options: &matvec_core::Options,
) -> Result<matvec_core::Answer<u64>, matvec_core::Error> {
    ff_wiedemann::determinant(a, prime, options)
}

fn kernel_vector(
    a: &dyn matvec_core::Operator,
    prime: ff_lanes::Prime,
    options: &matvec_core::Options,
) -> Result<matvec_core::Answer<Option<Vec<u64>>>, matvec_core::Error> {
    ff_wiedemann::kernel_vector(a, prime, options)
}

fn minimal_polynomial(
    a: &dyn matvec_core::Operator,
    prime: ff_lanes::Prime,
    options: &matvec_core::Options,
) -> Result<matvec_core::Answer<Vec<u64>>, matvec_core::Error> {
    ff_wiedemann::minimal_polynomial(a, prime, options)
}

fn solve(
    a: &dyn matvec_core::Operator,
    b: &[u64],
    prime: ff_lanes::Prime,
    options: &matvec_core::Options,
) -> Result<matvec_core::Answer<Vec<u64>>, matvec_core::Error> {
    ff_wiedemann::solve(a, b, prime, options)
}
