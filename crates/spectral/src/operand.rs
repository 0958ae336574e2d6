//! A symmetric matrix whose spectrum is wanted, and the choice of the route to it.

use std::ops::{Deref, Range};

use matvec_core::engine::{Context, Held};
use matvec_core::{Error, Matrix, Method, Operator};
use verified_float::Float;
use verified_float::real::{self, Real};

use crate::norms::Norms;
use crate::part::Part;
use crate::tolerance::Tolerance;
use crate::{dense, guess, paper, part};

/// How an operand is made of a matrix A.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    Itself,
    /// (A + Aᵀ)/2.
    SymmetricPart,
    /// A leading square of Aᵀ·A.
    GramOfColumns,
    /// A leading square of A·Aᵀ.
    GramOfRows,
}

impl Form {
    pub(crate) fn is_gram(self) -> bool {
        matches!(self, Self::GramOfColumns | Self::GramOfRows)
    }
}

/// A symmetric matrix, alone or in a pencil with a mass matrix. Every route works on it divided by
/// 2 to its [exponent](Self::exponent), which is called B.
#[derive(Clone, Copy)]
pub(crate) struct SymmetricOperand<'a> {
    pub(crate) operator: &'a dyn Operator,
    /// A, with its norms.
    pub(crate) source: (&'a dyn Operator, Norms),
    pub(crate) form: Form,
    pub(crate) mass: Option<Mass<'a>>,
    /// The operand may take one of so many shares of the budget.
    pub(crate) shares: usize,
    /// A linear budget counts each row so many times.
    pub(crate) row_weight: usize,
    pub(crate) context: &'a Context,
}

/// A mass matrix that is known to be positive definite.
#[derive(Clone, Copy)]
pub(crate) struct Mass<'a> {
    pub(crate) operand: &'a SymmetricOperand<'a>,
    /// log₂ of a lower bound on the eigenvalues of its B.
    pub(crate) log2_least: f64,
}

/// An eigenvector of about unit length, in the norm of the scaled mass matrix if there is one.
pub(crate) enum Vector {
    /// Its length is certified too.
    Doubles(Vec<f64>),
    Long(Vec<Real>),
}

impl Vector {
    /// Returns the vectors of all `batches`, each of which is found when it is reached.
    pub(crate) fn in_batches<'a, T: Float + 'a>(
        batches: impl Iterator<Item = Result<Vec<Vec<T>>, Error>> + 'a,
    ) -> Vectors<'a> {
        Box::new(batches.flat_map(|batch| {
            let (vectors, error) =
                batch.map_or_else(|error| (Vec::new(), Some(Err(error))), |own| (own, None));
            vectors
                .into_iter()
                .map(|own| Ok(Self::Long(own.iter().map(T::to_real).collect())))
                .chain(error)
        }))
    }

    pub(crate) fn into_long(self) -> Vec<Real> {
        match self {
            Self::Doubles(entries) => entries.into_iter().map(real::from_double).collect(),
            Self::Long(entries) => entries,
        }
    }
}

/// Eigenvectors, one at a time.
pub(crate) type Vectors<'a> = Box<dyn Iterator<Item = Result<Vector, Error>> + 'a>;

/// Eigenvalues that have been proven, with the means to find their vectors.
pub(crate) trait Spectrum {
    fn method(&self) -> Method {
        Method::Certify
    }

    /// Returns the eigenvalues of the scaled problem, ascending.
    fn values(&self) -> Vec<Real>;

    /// Returns the vectors of the values with these `indices`, which ascend or descend.
    fn vectors(&self, indices: Vec<usize>) -> Vectors<'_>;
}

/// Consecutive eigenvalues of a larger set.
struct Selection<'a> {
    spectrum: Box<dyn Spectrum + 'a>,
    range: Range<usize>,
}

impl Spectrum for Selection<'_> {
    fn method(&self) -> Method {
        self.spectrum.method()
    }

    fn values(&self) -> Vec<Real> {
        let mut values = self.spectrum.values();
        values.truncate(self.range.end);
        values.drain(..self.range.start);
        values
    }

    fn vectors(&self, indices: Vec<usize>) -> Vectors<'_> {
        self.spectrum.vectors(indices.into_iter().map(|k| self.range.start + k).collect())
    }
}

/// A claim on memory, with the view of the run that has as many threads as that memory serves.
pub(crate) struct Workers<'a> {
    all: &'a Context,
    alone: Option<Context>,
    _held: Held<'a>,
}

impl Deref for Workers<'_> {
    type Target = Context;

    fn deref(&self) -> &Context {
        self.alone.as_ref().unwrap_or(self.all)
    }
}

impl<'a> SymmetricOperand<'a> {
    /// Returns the operand of a symmetric matrix itself, which may take the whole budget.
    pub(crate) fn new(a: &'a dyn Operator, norms: Norms, context: &'a Context) -> Self {
        let form = Form::Itself;
        Self {
            operator: a,
            source: (a, norms),
            form,
            mass: None,
            shares: 1,
            row_weight: 1,
            context,
        }
    }

    pub(crate) fn order(&self) -> usize {
        self.operator.shape().0
    }

    pub(crate) fn stored(&self) -> Option<&'a Matrix> {
        self.source.0.entries()
    }

    /// The norm is at most 2 to this power.
    pub(crate) fn exponent(&self) -> isize {
        self.source.1.exponent * if self.form.is_gram() { 2 } else { 1 }
    }

    /// The eigenvalues are those of the scaled problem times 2 to this power.
    pub(crate) fn value_exponent(&self) -> isize {
        self.exponent() - self.mass.map_or(0, |mass| mass.operand.exponent())
    }

    /// No eigenvalue of the scaled problem exceeds 2 to this power in magnitude.
    pub(crate) fn log2_spread(&self) -> f64 {
        self.mass.map_or(0.0, |mass| -mass.log2_least)
    }

    /// The length of the longest vector in a product.
    pub(crate) fn length(&self) -> usize {
        let (rows, columns) = self.source.0.shape();
        rows.max(columns)
    }

    /// Returns what a `view` of the run may take in all, for numbers of so many `bits`.
    pub(crate) fn allowance(&self, view: &Context, bits: usize) -> usize {
        let width = self.source.0.profile().entry_bits.max(bits.next_multiple_of(64) as u64);
        view.allowance(self.length().saturating_mul(self.row_weight), width)
    }

    /// The bytes that may still be taken for numbers of so many `bits`.
    pub(crate) fn room(&self, bits: usize) -> usize {
        self.context.room(self.allowance(self.context, bits)) / self.shares
    }

    /// Returns the part of the [room](Self::room) that one thread would have. Routes are chosen by
    /// it, so that the threads change nothing but the time.
    pub(crate) fn steady_room(&self, bits: usize) -> usize {
        let alone = self.context.room(self.allowance(&self.context.sequential(), bits));
        self.room(bits).min(alone / self.shares)
    }

    /// Claims the `bytes` that are needed for a number of threads, if need be by widening the
    /// budget or for one thread alone, or refuses.
    pub(crate) fn claim(
        &self,
        bits: usize,
        bytes: impl Fn(usize) -> usize,
    ) -> Result<Workers<'a>, Error> {
        let Self { context, shares, .. } = *self;
        let room = self.room(bits);
        let spare = context.spare_beyond(room * shares);
        if bytes(1) > self.steady_room(bits).saturating_add(spare) {
            return Err(context.refusal(bytes(1).saturating_mul(shares), room * shares));
        }
        let fits = bytes(context.threads()) <= room.saturating_add(spare);
        let taken = bytes(if fits { context.threads() } else { 1 });
        context.widen(taken.saturating_sub(room));
        Ok(Workers {
            all: context,
            alone: (!fits).then(|| context.sequential()),
            _held: context.hold(taken),
        })
    }

    /// Returns a `part` of the spectrum, by the route that is forced or else by the first that
    /// proves it.
    pub(crate) fn spectrum(
        &'a self,
        tolerance: Tolerance,
        part: &Part,
    ) -> Result<Box<dyn Spectrum + 'a>, Error> {
        let tolerance = tolerance.over(self.value_exponent());
        let method = self.context.settings().method;
        method.check_for("a spectrum", &[Method::Certify, Method::Bisect])?;
        let spectrum = match (method, part) {
            (Method::Bisect, _) if self.mass.is_some() => {
                return Err(Error::Invalid("the method bisect takes no mass matrix".into()));
            }
            (Method::Bisect, _) => Box::new(paper::bisect(self, tolerance)?),
            (_, Part::All) => return self.whole(tolerance),
            _ => match part::certify(self, tolerance, part)? {
                Some(spectrum) => spectrum,
                None => self.whole(tolerance)?,
            },
        };
        let range = part.range(self, tolerance, &spectrum.values());
        Ok(Box::new(Selection { spectrum, range }))
    }

    /// Returns the whole spectrum by the first route that proves it, to a `tolerance` that is
    /// scaled.
    pub(crate) fn whole(&'a self, tolerance: Tolerance) -> Result<Box<dyn Spectrum + 'a>, Error> {
        let dense = dense::certify(self, tolerance, f64::INFINITY);
        if let Some(mass) = self.mass {
            if self.stored().and(mass.operand.stored()).is_none() {
                return Err(Error::TooLarge(
                    "the whole spectrum of a pencil needs its entries, and no copy of the black box \
                     was made; store the matrices, or raise the memory budget".into(),
                ));
            }
            return dense?.ok_or(Error::Stalled("the refinement of the eigenvectors"));
        }
        if let Some(spectrum) = unless_refused(dense)? {
            return Ok(spectrum);
        }
        match guess::certify(self, tolerance)? {
            Some(spectrum) => Ok(spectrum),
            None => Ok(Box::new(paper::bisect(self, tolerance)?)),
        }
    }

    /// The eigenvalues of a `spectrum` of this operand, ascending.
    pub(crate) fn values(&self, spectrum: &dyn Spectrum) -> Vec<Real> {
        spectrum.values().into_iter().map(|value| value << self.value_exponent()).collect()
    }
}

/// Turns the refusal of a route that does not fit the budget into the lack of a result.
pub(crate) fn unless_refused<T>(outcome: Result<Option<T>, Error>) -> Result<Option<T>, Error> {
    match outcome {
        Err(Error::OverBudget { .. }) => Ok(None),
        outcome => outcome,
    }
}
