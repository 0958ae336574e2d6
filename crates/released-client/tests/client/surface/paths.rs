//! Names every path that the released documentation shows, re-exports included.
//!
//! This was generated from the documentation of the released commit.
//! Never edit this file to suit a change.

use apps::lp::check::{
    Errors as _, errors as _, is_descent as _, is_feasible as _, is_infeasible as _, objective as _,
};
use apps::lp::{
    Bounded as _, Outcome as _, Point as _, Program as _, ProgramBuilder as _, Sense as _,
    approximate as _, solve as _,
};
use apps::{
    Accuracy as _, Answer as _, BigInt as _, BigRational as _, Budget as _, Certainty as _,
    Error as _, Fit as _, Formula as _, Matrix as _, Method as _, Number as _, Options as _,
    Report as _, RowVisitor as _, Rows as _, Scalar as _, Solution as _, Term as _, lstsq as _,
    lstsq_into as _, regress as _,
};
use ff_elim::{
    Block as _, BlockForm as _, Blocks as _, Context as _, Echelon as _, Elimination as _,
    Error as _, Goal as _, Limits as _, Local as _, Matrix as _, Options as _, Refusal as _,
    Rows as _, SparseRow as _, Structure as _, Substitution as _, local_smith_form as _,
};
use ff_lanes::{
    Batch as _, Field as _, Isa as _, LANES as _, LIMB_BITS as _, Lanes as _, LimbMatrix as _,
    Plane as _, Prime as _, RowProducts as _, SMALL_PRIME as _, Simd as _, Spectrum as _,
    Stored as _, Sum as _, ToLimbs as _, Transform as _, limb_count as _, limbs as _,
    with_field as _,
};
use ff_plan::field::{
    Answer as _, Checkpoint as _, Cluster as _, Error as _, Generators as _, Matrix as _,
    Operator as _, Options as _, Prime as _, Report as _, Solved as _, Structured as _,
    Transposable as _, characteristic_polynomial as _, determinant as _, inverse as _,
    inverse_generators as _, kernel_basis as _, minimal_polynomial as _, rank as _, solve as _,
    solve_any as _, solve_columns as _,
};
use ff_plan::{
    Block as _, BlockForm as _, Blocks as _, Choice as _, Local as _, Planner as _, Price as _,
    Structure as _, local_smith_form as _,
};
use ff_structured::{
    Error as _, Generators as _, Matrix as _, Operator as _, Prime as _, Structured as _,
    Transposable as _,
};
use ff_wiedemann::{
    Answer as _, Error as _, Matrix as _, Operator as _, Options as _, Prime as _, Wiedemann as _,
    berlekamp_massey as _, characteristic_polynomial as _, determinant as _, kernel_vector as _,
    minimal_polynomial as _, solve as _,
};
use intmat_det::{
    Answer as _, BigRational as _, Checkpoint as _, Cluster as _, Error as _, Matrix as _,
    Method as _, Operator as _, Options as _, Prediction as _, characteristic_polynomial as _,
    determinant as _, minimal_polynomial as _, predict as _,
};
use linspace_poly::{
    Answer as _, BigInt as _, BigRational as _, Error as _, Options as _, Pade as _,
    Polynomial as _, gcd as _, lcm as _, pade as _, resultant as _, shortest_recurrence as _,
};
use linspace_solve::{
    Accuracy as _, Answer as _, BigInt as _, BigRational as _, Budget as _, Certainty as _,
    Checkpoint as _, Cluster as _, Error as _, Generators as _, Matrix as _, Method as _,
    Number as _, Operator as _, Options as _, Prediction as _, Prime as _, Progress as _,
    Report as _, Solution as _, Solver as _, Structured as _, Transposable as _, determinant as _,
    inconsistency as _, inverse as _, inverse_generators as _, inverse_into as _, nullspace as _,
    predict as _, rank as _, smith_form as _, solve as _, solve_any as _, solve_any_into as _,
    solve_into as _, support as _,
};
use matfile::limits::{
    MAX_DIGITS as _, MAX_DIMENSION as _, MAX_DIMENSION_BEYOND_ENTRIES as _, MAX_EXPONENT as _,
    MAX_GROWTH as _, MAX_GROWTH_PER_ENTRY as _, MAX_LINE_BYTES as _, MAX_UNPACKED_BYTES as _,
};
use matfile::{
    ArrayWriter as _, CoordinateWriter as _, Error as _, ErrorKind as _, Field as _, Format as _,
    Integers as _, MatrixFile as _, Note as _, ProgramFile as _, Table as _, parse_number as _,
    read as _, read_path as _, read_program as _, read_program_path as _, write_matrix_market as _,
    write_sms as _,
};
use matvec_core::engine::{
    Context as _, Cost as _, Digest as _, Draw as _, Encoder as _, Held as _, Inverse as _,
    Inversion as _, MAX_ATTEMPTS as _, PROOF_WORK as _, Primes as _, Route as _, Saved as _,
    Saves as _, Settings as _, Task as _, Team as _, Wire as _, Words as _, cleared as _, gcd as _,
    lane_product as _, lcm as _, log2_magnitude as _, lowest_terms as _, malformed as _,
    out_of_step as _, put_all as _, rationals as _, split_float as _, square_order as _,
    transposed as _, unit_columns as _, validate as _,
};
use matvec_core::{
    Accuracy as _, Answer as _, BigInt as _, BigRational as _, Bounded as _, Budget as _,
    Certainty as _, Checkpoint as _, Cluster as _, Entry as _, Error as _, Gram as _,
    LaneProduct as _, MAX_DIMENSION as _, Matrix as _, MatrixBuilder as _, Method as _,
    Operator as _, Options as _, Prediction as _, Prime as _, Product as _, Profile as _,
    Program as _, ProgramBuilder as _, Progress as _, Report as _, RowVisitor as _, Rows as _,
    Scalar as _, Seeded as _, Sense as _, Shift as _, Source as _, Transposable as _,
    Transpose as _,
};
use spectral::paper::{
    Magnitude as _, eigendecompose as _, inv_power as _, inv_power_gap as _, perturb_spectrum as _,
    shift_invert as _, spectrum as _, svd as _,
};
use spectral::{
    Answer as _, BigInt as _, BigRational as _, Budget as _, Certainty as _, Error as _,
    Matrix as _, Method as _, Number as _, Operator as _, Options as _, Report as _,
    Transposable as _, condition_number as _, eigendecompose as _, eigenvalues as _,
    nearest_eigenvalue as _, singular_values as _, smallest_singular_value as _, svd as _,
};
