//! How many bits refinement must gain for a problem, and the memory of its passes.

use dashu_int::IBig;

use super::bound::{MAX_ENTRY_BITS, likely_bits};
use super::inner::RANGE_BITS;
use super::iteration::Iteration;
use super::system::System;
use crate::number::Precision;
use crate::problem::Problem;
use crate::{Number, cost};

/// With this error bound beyond twice the length of the denominators, fractions are certain and
/// stand out to reconstruction.
pub(super) const FRACTION_SPARE_BITS: f64 = 192.0;

/// What is known of the scaling: the sum and the largest of the ρᵢ, and the largest γⱼ.
#[derive(Clone, Copy)]
pub(super) struct Widths {
    rows: (u64, u64),
    column: u64,
    has_m_pattern: bool,
    /// The range of the inner solver.
    pub(super) range: i64,
}

impl Widths {
    pub(super) fn of(system: &dyn System) -> Self {
        let exponents = system.row_exponents().iter().map(|&exponent| exponent as u64);
        let rows = (exponents.clone().sum(), exponents.max().unwrap_or(0));
        let column = system.column_exponents().iter().copied().max().unwrap_or(0).into();
        Self { rows, column, has_m_pattern: system.has_m_pattern(), range: RANGE_BITS }
    }

    /// Those of the easiest matrix.
    pub(super) fn least() -> Self {
        Self { rows: (0, 0), column: 0, has_m_pattern: true, range: RANGE_BITS }
    }

    /// Bounds that hold for any scaling.
    pub(super) fn bounding(problem: &Problem<'_>) -> Self {
        let column = u64::from(super::equilibrate::MAX_EXPONENT);
        let widest = problem.a.profile().entry_bits + column + 1;
        Self {
            rows: (problem.n as u64 * widest, widest),
            column,
            has_m_pattern: false,
            range: RANGE_BITS,
        }
    }
}

pub(super) struct Workload {
    /// The digits to round to, unless fractions are wanted or are shorter.
    pub(super) digits: Option<u64>,
    /// The bits at which fractions are certain.
    fraction_bits: f64,
    /// The bits that the bound takes as a rule, and then each pass.
    pub(super) bound_bits: f64,
    pub(super) pass_bits: f64,
    /// The heap of a pass without its entries, and of each entry.
    pub(super) pass_bytes: usize,
    pub(super) entry_bytes: usize,
}

impl Workload {
    pub(super) fn new(problem: &Problem<'_>, widths: Widths) -> Self {
        let Problem { n, rhs, context, .. } = problem;
        let fraction_bits = 2.0 * problem.log2_denominator() + FRACTION_SPARE_BITS;
        let (digits, bits) = match problem.precision {
            Precision::Digits(digits) if problem.precision.bits() < fraction_bits + 512.0 => {
                (Some(digits), problem.precision.bits())
            }
            _ => (None, fraction_bits),
        };
        let (bound_bits, slack) = likely_bits(*n, widths.has_m_pattern);
        let likely = digits.map_or(bits, |digits| digits as f64 * std::f64::consts::LOG2_10 + 32.0);

        // An entry of X holds the bits wanted, those that the bound leaves in doubt, and those of
        // one step, which may skip as many as a row has. The first steps hold those of c too.
        let level = rhs.bits().max(MAX_ENTRY_BITS.into());
        let length = bits as u64 + level + widths.rows.1 + widths.column + 6 * widths.range as u64;
        let length = (length + rhs.denominator.bits()) as usize;
        let (copies, scratch) = if digits.is_some() { (2, 4) } else { (3, 6) };
        let slots = 2 * size_of::<IBig>() + 3 * size_of::<Number>() + Number::OVERHEAD_BYTES + 48;
        Self {
            digits,
            fraction_bits,
            bound_bits,
            pass_bits: likely + slack,
            pass_bytes: Iteration::bytes(
                *n,
                level + 3 * widths.range as u64,
                widths.rows.0,
                widths.rows.1,
                context.threads(),
            ) + rhs.bytes()
                + n * (1
                    + 48 * usize::from(widths.range > RANGE_BITS)
                    + (widths.range - RANGE_BITS) as usize / 4)
                + context.threads()
                    * (scratch * length + problem.log2_denominator() as usize + 16384),
            entry_bytes: slots + copies * length / 8 + if digits.is_some() { 0 } else { 512 },
        }
    }

    /// Returns the workload for fractions that take only so many `bits`. An entry has three copies.
    pub(super) fn shortened(&self, bits: f64) -> Self {
        let spared = (self.fraction_bits - bits).max(0.0);
        let entry_bytes = self.entry_bytes - 3 * spared as usize / 8;
        Self { fraction_bits: bits, pass_bits: self.pass_bits - spared, entry_bytes, ..*self }
    }

    pub(super) fn least_bytes(&self) -> usize {
        self.pass_bytes + self.entry_bytes
    }

    /// Returns the heap that takes a whole column in one pass.
    pub(super) fn ample_bytes(&self, problem: &Problem<'_>) -> usize {
        self.pass_bytes + self.entry_bytes * problem.layout.len().clamp(1, problem.n.max(1))
    }

    /// How many entries fit in `room` at once.
    pub(super) fn block(&self, problem: &Problem<'_>, room: usize) -> usize {
        (room.saturating_sub(self.pass_bytes) / self.entry_bytes).min(problem.layout.len()).max(1)
    }

    pub(super) fn passes(&self, problem: &Problem<'_>, room: usize) -> f64 {
        problem.layout.passes(problem.layout.len(), self.block(problem, room)).max(1) as f64
    }

    /// The bits of the bound and of all passes, with `room` for them.
    pub(super) fn bits(&self, problem: &Problem<'_>, room: usize) -> f64 {
        self.bound_bits + self.pass_bits * self.passes(problem, room)
    }

    /// The work beyond the steps.
    pub(super) fn finishing_work(&self, problem: &Problem<'_>) -> f64 {
        if self.digits.is_some() {
            return 0.0;
        }
        let bits = self.pass_bits / 2.0;
        let each = cost::CONVERSION * cost::product(bits, bits) / problem.context.threads() as f64;
        cost::reconstruction(self.pass_bits) + each * problem.layout.len() as f64
    }
}
