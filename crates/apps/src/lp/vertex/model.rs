//! A program in computational form, in exact numbers.
//!
//! The variables x, followed by the sums A·x of the constraints, are the *quantities* v. The
//! program is to minimise cᵀx subject to [A −I]·v = 0, with each quantity in its range.

use dashu_int::ops::BitTest;
use dashu_ratio::RBig;
use matvec_core::{Bounded, Operator, Program, Sense};

use super::sparse::Compressed;
use crate::exact::{denominator, numerators, rational};
use crate::lp::Status;

/// One end of a range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Lower,
    Upper,
}

impl Side {
    pub(super) const BOTH: [Self; 2] = [Self::Lower, Self::Upper];

    pub(super) fn flipped_if(self, condition: bool) -> Self {
        Self::BOTH[self as usize ^ usize::from(condition)]
    }

    pub(super) fn opposite(self) -> Self {
        self.flipped_if(true)
    }

    /// Returns the bound that a quantity with this `status` is at.
    pub(super) fn of(status: Status) -> Option<Self> {
        Self::BOTH.into_iter().find(|side| side.status() == status)
    }

    pub(super) fn status(self) -> Status {
        [Status::Lower, Status::Upper][self as usize]
    }
}

/// The lower and the upper bound of a quantity, where it has them.
pub(super) type Range = [Option<RBig>; 2];

pub(super) struct Model {
    /// The rows of A.
    pub(super) rows: Compressed<RBig>,
    /// The cost of each variable.
    pub(super) costs: Vec<RBig>,
    /// The range of each quantity.
    pub(super) ranges: Vec<Range>,
}

impl Model {
    /// Returns a bound on the memory of the model of `program`.
    pub(super) fn bytes_for(program: &Program) -> usize {
        let matrix = program.matrix();
        let heap = |bits: u64| if bits > 128 { bits as usize / 7 + 32 } else { 0 };
        let widest_denominator = matrix.denominators().iter().map(|d| d.bits()).max().unwrap_or(0);
        let entry = heap(matrix.profile().entry_bits) + heap(widest_denominator);
        let ranges = program.variables().iter().chain(program.constraints());
        let numbers = ranges.flat_map(|range| range.lower.iter().chain(&range.upper));
        let numbers = numbers.chain(program.costs());
        matrix.nonzeros() * (Compressed::<RBig>::ENTRY_BYTES + entry)
            + (matrix.rows() + matrix.columns()) * (size_of::<Range>() + size_of::<RBig>())
            + numbers.map(|x| heap(x.numer().bits()) + heap(x.denom().bits())).sum::<usize>()
    }

    pub(super) fn new(program: &Program) -> Self {
        let matrix = program.matrix();
        let mut rows = Compressed::with_capacity(matrix.rows(), matrix.nonzeros());
        for i in 0..matrix.rows() {
            let denominator = denominator(matrix, i);
            let entry = |(j, a)| (j as u32, RBig::from_parts(a, denominator.clone()));
            rows.push_line(numerators(matrix, i).map(entry));
        }
        let is_maximum = program.sense() == Sense::Maximize;
        let cost = |cost| if is_maximum { -rational(cost) } else { rational(cost) };
        let range = |of: &Bounded| [&of.lower, &of.upper].map(|end| end.as_ref().map(rational));
        Self {
            rows,
            costs: program.costs().iter().map(cost).collect(),
            ranges: program.variables().iter().chain(program.constraints()).map(range).collect(),
        }
    }

    pub(super) fn variables(&self) -> usize {
        self.costs.len()
    }

    pub(super) fn constraints(&self) -> usize {
        self.rows.line_count()
    }

    /// Returns the basis of the sums of the constraints.
    pub(super) fn slack_basis(&self) -> Vec<Status> {
        let mut statuses = vec![Status::Lower; self.variables()];
        statuses.resize(self.ranges.len(), Status::Basic);
        statuses
    }
}

/// Returns the length of the longer of its numerator and its denominator.
pub(super) fn bits(value: &RBig) -> usize {
    value.numerator().bit_len().max(value.denominator().bit_len())
}
