//! When lifting modulo a prime power is possible, and its time and memory.

use ff_lanes::{Batch, LimbMatrix};
use ff_plan::{DenseSquare, FLOAT_PRIME_BITS};
use matvec_core::Operator;

use super::rows::Sizes;
use super::short::{self, ShortInverse};
use crate::coefficients::Coefficients;
use crate::cost;
use crate::lifting::base::width_in_limbs;
use crate::lifting::plan::StepCost;
use crate::problem::Problem;

/// The inverse of a larger matrix takes gigabytes, and its order cubed is too much work.
const LARGEST_ORDER: usize = 1 << 15;
/// A determinant of so many bits is divisible by at most a seventh of the primes of 22 bits.
const SHORT_DETERMINANT_BITS: f64 = 4e5;
/// The least exponent of a large prime.
const LEAST_EXPONENT: usize = 7;

/// A stored matrix that is to be inverted modulo a power of one prime.
#[derive(Clone, Copy)]
pub(crate) struct PowerRoute<'a> {
    pub(super) matrix: &'a LimbMatrix,
    pub(super) dense: DenseSquare<'a>,
    pub(super) entry_bits: u64,
    /// Whether the steps are in machine numbers.
    pub(super) is_short: bool,
    /// Whether the block triangular form has one diagonal block.
    pub(in crate::lifting) is_one_block: bool,
    pub(super) exponent: usize,
    pub(super) workers: usize,
    sizes: Sizes,
}

impl<'a> PowerRoute<'a> {
    /// Returns the routes that are worth pricing. There are none for a run that is saved or shared,
    /// since those keep their state modulo batches of primes.
    pub(crate) fn candidates(problem: &Problem<'_>, coefficients: Coefficients<'a>) -> Vec<Self> {
        let Problem { n, context, .. } = *problem;
        let Some(stored) = coefficients.operand.stored() else { return Vec::new() };
        if !cost::is_alone(context) || !(1..=LARGEST_ORDER).contains(&n) {
            return Vec::new();
        }
        let (matrix, entry_bits) = (stored.numerators(), stored.profile().entry_bits);
        let short = Self {
            matrix,
            dense: DenseSquare::new(matrix, context),
            entry_bits,
            is_short: true,
            is_one_block: coefficients.form.is_some_and(|form| form.block_count() == 1),
            exponent: short::EXPONENT,
            workers: 1,
            sizes: Sizes::of(matrix),
        };
        let may_be_short = stored.log2_norm() <= short::LOG2_NORM
            && problem.log2_denominator() <= SHORT_DETERMINANT_BITS;
        let longest = entry_bits.max(problem.rhs.bits()) as usize / Batch::MAX_BITS as usize;
        let exponents = (0..usize::BITS - 8).map(|doublings| LEAST_EXPONENT << doublings);
        let long = exponents.take_while(|&exponent| exponent <= 2 * longest);
        let long = long.map(|exponent| Self { is_short: false, exponent, ..short });
        let routes = may_be_short.then_some(short).into_iter().chain(long);
        let shared = |route: Self| {
            let workers = (route.shared_work(problem) / cost::PARALLEL) as usize;
            Self { workers: workers.clamp(1, context.threads().min(n)), ..route }
        };
        routes.map(shared).collect()
    }

    /// Returns a route for determinants modulo further primes, if the entries are short.
    pub(crate) fn for_determinants(&self) -> Option<DenseSquare<'a>> {
        self.is_short.then_some(self.dense)
    }

    pub(super) fn prime_bits(&self) -> u32 {
        if self.is_short { FLOAT_PRIME_BITS } else { Batch::MAX_BITS }
    }

    /// Returns an upper bound on log₂ M.
    pub(super) fn modulus_bits(&self) -> usize {
        self.exponent * self.prime_bits() as usize
    }

    /// Returns the work of the least task that the workers share.
    fn shared_work(&self, problem: &Problem<'_>) -> f64 {
        let bits = self.modulus_bits() as f64;
        match self.is_short {
            true => ShortInverse::solve_work(problem.n, self.entry_bits) / 2.0,
            false => problem.n as f64 * cost::product(bits, bits),
        }
    }

    pub(in crate::lifting) fn cost(&self, problem: &Problem<'_>) -> StepCost {
        let (n, bits) = (problem.n as f64, self.modulus_bits() as f64);
        let (eliminating, echelon_bytes) = self.dense.inverse_cost(self.prime_bits());
        let width = width_in_limbs(self.modulus_bits());
        let vectors = self.sizes.vector_bytes(problem, self.modulus_bits(), self.workers);
        let dividing = self.sizes.division_work(problem, self.modulus_bits());
        let (setup_work, step_work, setup_bytes, running_bytes) = if self.is_short {
            let (inverse_bytes, bytes) = ShortInverse::bytes(problem.n, self.entry_bits);
            let solves =
                self.exponent as f64 * ShortInverse::solve_work(problem.n, self.entry_bits);
            (eliminating, solves + dividing, bytes.max(inverse_bytes + echelon_bytes), bytes)
        } else {
            let (half, square) = (bits / 2.0, cost::product(bits, bits));
            let last_doubling = n * self.sizes.product_work(bits, half)
                + n * n * (n + 8.0) * cost::product(half, half)
                + 2.0 * self.sizes.product_work(f64::INFINITY, bits);
            let small_doublings =
                n.powi(3) * cost::product(0.0, 0.0) * (self.exponent as f64).log2();
            let step =
                n * (n + 4.0) * square + self.sizes.product_work(f64::INFINITY, bits) + dividing;
            // Integers have an eighth of spare capacity. The last doubling holds the old inverse,
            // which is half as long, and a reduced copy of N.
            let matrix_bytes = self.sizes.matrix_bytes();
            let inverse_bytes = problem.n.pow(2) * (64 + self.modulus_bits() / 7);
            let setup_bytes = 2 * matrix_bytes + 2 * inverse_bytes + echelon_bytes;
            let setup = eliminating + 1.5 * last_doubling + 2.0 * small_doublings;
            (setup, step, setup_bytes, matrix_bytes + inverse_bytes)
        };
        let workers = self.workers as f64;
        StepCost {
            workers: self.workers,
            width,
            is_in_integers: true,
            bits: (self.exponent * (self.prime_bits() as usize - 1)) as f64,
            setup_work: setup_work / workers + cost::POWER_SETUP,
            solve_work: step_work / workers,
            work: step_work / workers + cost::POWER_ROW * n * width as f64,
            setup_bytes: setup_bytes + vectors,
            running_bytes: running_bytes + vectors,
        }
    }
}
