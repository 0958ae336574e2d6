//! What kind of matrix an operator is. Each entry point settles that once, before any route is
//! chosen.

use matvec_core::engine::{Context, Held};
use matvec_core::{BigInt, Error, Matrix, Method, Operator};

use crate::Structured;
use crate::recognition::{common_denominator, copy, no_structure, reversal};
use crate::toeplitz::{ToeplitzLike, Vectors};

/// Below this order a decomposition is no faster than an elimination.
const LEAST_ORDER: usize = 48;

/// An operator by its kind, which decides the routes that are open to it.
#[derive(Clone, Copy)]
pub enum Operand<'a> {
    /// A matrix whose entries are at hand.
    Stored(&'a Matrix),
    /// A matrix that a few vectors define.
    Structured(&'a Structured),
    /// A matrix that has only products.
    BlackBox(&'a dyn Operator),
}

impl<'a> Operand<'a> {
    /// Returns the kind that `a` has as it was given.
    pub fn of(a: &'a dyn Operator) -> Self {
        let stored = || a.entries().map(Self::Stored);
        Structured::of(a).map(Self::Structured).or_else(stored).unwrap_or(Self::BlackBox(a))
    }

    /// Returns it as an operator.
    pub fn operator(self) -> &'a dyn Operator {
        match self {
            Self::Stored(a) => a,
            Self::Structured(a) => a,
            Self::BlackBox(a) => a,
        }
    }

    /// Returns the matrix, if it is stored.
    pub fn stored(self) -> Option<&'a Matrix> {
        if let Self::Stored(a) = self { Some(a) } else { None }
    }

    /// Returns the matrix, if it is structured.
    pub fn structured(self) -> Option<&'a Structured> {
        if let Self::Structured(a) = self { Some(a) } else { None }
    }
}

/// The structured copy of a stored Toeplitz or Hankel matrix, where the options call for one.
#[derive(Default)]
pub struct StructuredCopy {
    /// The copy, with its share of the budget.
    copy: Option<(Structured, Held<'static>)>,
    /// Whether the budget decides between two integer matrices: the copy has one denominator for
    /// all rows, and the stored matrix has several.
    has_two_forms: bool,
}

impl StructuredCopy {
    /// Makes the copy if the method is `structured`. `auto` makes it of a matrix that is dense, or
    /// whose products are faster by transforms, if the budget has room to spare for that route. A
    /// resumed run keeps to the stored matrix if the copy would lose its progress.
    pub fn new(a: &dyn Operator, context: &Context) -> Result<Self, Error> {
        let is_forced = context.settings().method == Method::Structured;
        let stored = match Operand::of(a) {
            Operand::Stored(stored) if is_forced => stored,
            Operand::Stored(stored)
                if context.settings().method == Method::Auto && pays(stored) =>
            {
                stored
            }
            Operand::BlackBox(_) if is_forced => return Err(no_structure()),
            _ => return Ok(Self::default()),
        };
        let Some(is_reversed) = reversal(stored, Some(context))? else {
            return if is_forced { Err(no_structure()) } else { Ok(Self::default()) };
        };

        let common = common_denominator(stored);
        let has_two_forms = !is_forced && stored.denominators().iter().any(|own| *own != common);
        let without_copy = Self { copy: None, has_two_forms };
        if !is_forced && context.saves().need_stored_matrix(stored, has_two_forms) {
            return Ok(without_copy);
        }
        let bits = stored.profile().entry_bits;
        let allowance = |bits: u64| context.allowance(stored.rows().max(stored.columns()), bits);
        let bytes = copy_bytes(stored, bits + common.bits());
        match context.reserve(bytes, allowance(bits)) {
            Err(_) if !is_forced => return Ok(without_copy),
            outcome => outcome?,
        }
        let copy = copy(stored, is_reversed, common)?;
        // Its entries may be wider, which must not widen a `linear` budget.
        let copy_bits = copy.profile().entry_bits;
        let fits = copy.ample_bytes() <= context.room(allowance(bits)) - bytes
            && allowance(copy_bits) <= allowance(bits);
        let held = || context.hold(copy_bytes(stored, copy_bits)).into_owned();
        Ok(Self { copy: (is_forced || fits).then(|| (copy, held())), has_two_forms })
    }

    /// Returns the copy, if there is one.
    pub fn get(&self) -> Option<&Structured> {
        self.copy.as_ref().map(|copy| &copy.0)
    }

    /// Returns what the run works on: the copy if there is one, and else the `given` operator.
    pub fn operand<'a>(&'a self, given: &'a dyn Operator) -> Operand<'a> {
        self.get().map_or_else(|| Operand::of(given), Operand::Structured)
    }

    /// Binds the run's checkpoint to the operand that is `used`: the `given` operator or its copy.
    pub fn bind(&self, given: &dyn Operator, used: Operand<'_>, context: &Context) {
        context.saves().bind(used.operator(), self.has_two_forms.then_some(given));
    }
}

/// Returns whether a copy would be faster. A checkpoint of version 1 is attributed by this rule
/// too, so it may come to admit more matrices, but never fewer.
fn pays(stored: &Matrix) -> bool {
    let (rows, columns) = stored.shape();
    let terms = (0..rows).map(|i| stored.numerators().low_plane(i).limbs().len());
    let terms = terms.sum::<usize>() as f64;
    let is_dense = rows.min(columns) >= LEAST_ORDER && 2.0 * terms > rows as f64 * columns as f64;
    let toeplitz = ToeplitzLike { rows, columns, vectors: Vectors::<()>::Diagonals(Vec::new()) };
    is_dense || terms > toeplitz.product_work()
}

/// Returns the heap of the diagonals and the denominators, if each has so many `bits`.
fn copy_bytes(stored: &Matrix, bits: u64) -> usize {
    (2 * stored.rows() + stored.columns() + 16) * (size_of::<BigInt>() + 32 + bits as usize / 8)
}
