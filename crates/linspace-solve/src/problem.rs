//! A system whose arguments have been checked, with what is asked of it.

use std::io;

use matvec_core::engine::{Context, Settings, square_order};
use matvec_core::{Error, Matrix, Method, Operator};

use crate::layout::Layout;
use crate::number::{Number, Precision};
use crate::rhs::RightHandSides;

/// What takes each entry with its row and column.
pub(crate) type Sink<'a> = dyn FnMut(usize, usize, Number) -> io::Result<()> + 'a;

pub(crate) struct Problem<'a> {
    pub(crate) a: &'a dyn Operator,
    pub(crate) n: usize,
    pub(crate) rhs: RightHandSides<'a>,
    pub(crate) layout: Layout,
    pub(crate) precision: Precision,
    /// The bytes that the algorithms may take.
    allowance: usize,
    pub(crate) context: &'a Context,
}

impl<'a> Problem<'a> {
    pub(crate) fn new(
        a: &'a dyn Operator,
        b: &'a Matrix,
        context: &'a Context,
    ) -> Result<Self, Error> {
        Self::asking(a, b, context.settings(), context)
    }

    /// With the entries and the accuracy of other `settings` than the run's.
    pub(crate) fn asking(
        a: &'a dyn Operator,
        b: &'a Matrix,
        settings: &Settings,
        context: &'a Context,
    ) -> Result<Self, Error> {
        context.settings().method.check_for(
            "a linear system",
            &[
                Method::Wiedemann,
                Method::Block,
                Method::Elimination,
                Method::Refine,
                Method::Structured,
            ],
        )?;
        let n = square_order(a)?;
        let rhs = RightHandSides::new(a, b)?;
        let layout = Layout::new(n, b.columns(), settings)?;
        let precision = Precision::new(settings.accuracy)?;
        // An entry of b as long as a determinant weighs as much as a column of A.
        let spread_bits = rhs.bits().saturating_sub(128) / n.max(1) as u64;
        let allowance = context.allowance(n, a.profile().entry_bits + spread_bits);
        Ok(Self { a, n, rhs, layout, precision, allowance, context })
    }

    /// The bytes that are still free.
    pub(crate) fn room(&self) -> usize {
        self.context.room(self.allowance)
    }

    /// Returns the bytes that would be free if an `auto` budget were widened as far as it may be.
    pub(crate) fn widest_room(&self) -> usize {
        self.room().saturating_add(self.context.spare(self.allowance))
    }

    /// Returns whether `bytes` more may be in use, and widens an `auto` budget if they need it.
    pub(crate) fn makes_room(&self, bytes: usize) -> bool {
        if bytes > self.room() && bytes <= self.widest_room() {
            self.context.widen(bytes - self.room());
        }
        self.admits(bytes)
    }

    /// Notes that `bytes` more will be in use, or refuses.
    pub(crate) fn reserve(&self, bytes: usize) -> Result<(), Error> {
        self.context.reserve(bytes, self.allowance)
    }

    /// Whether `bytes` more may be in use; if so, they are noted.
    pub(crate) fn admits(&self, bytes: usize) -> bool {
        self.reserve(bytes).is_ok()
    }

    /// A bound on log₂ |det N|, and so on every denominator in N⁻¹·c.
    pub(crate) fn log2_denominator(&self) -> f64 {
        self.a.profile().log2_minors.max(0.0)
    }

    /// By Cramer's rule, a bound on log₂ of det N times any entry of N⁻¹·c.
    pub(crate) fn log2_numerators(&self) -> f64 {
        self.log2_denominator() + self.rhs.bits() as f64 + (self.n as f64 + 1.0).log2()
    }
}
