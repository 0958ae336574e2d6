//! The routes to singular values: a dense solver in doubles, or else the Gram matrix as in
//! Corollary 18 of Liu, Nguyen and Yang.
//!
//! T is A or its transpose, whichever is tall, with d columns. The right vectors v are the
//! eigenvectors of TᵀT. A large σ has u = T·v/σ. That fails near zero, so the values are split at a
//! wide gap, and the k small ones take their u from the matrix S·Sᵀ of the first d rows of T: it
//! has k eigenvalues as small, and Tᵀ·u = Sᵀ·u is then small enough to make u orthogonal to the
//! others.

use crate::dense::{DenseSvd, SvdTolerance};
use crate::eigen::unit;
use crate::grid::Grid;
use crate::inverse::Bordered;
use crate::norms::Norms;
use crate::operand::{Form, SymmetricOperand, unless_refused};
use crate::part::Part;
use crate::rows::Rows;
use crate::tolerance::Tolerance;
use linspace_solve::Number;
use matvec_core::engine::Context;
use matvec_core::{Error, Gram, Matrix, Method, Operator};
use matvec_core::{Product, Report, Transposable, Transpose};
use std::io;
use std::ops::Range;
use verified_float::float::{Float, divide};
use verified_float::real::{self, Real};

/// What takes a singular value with its left and its right vector.
pub(super) type Sink<'a> = dyn FnMut(Number, &[Number], &[Number]) -> io::Result<()> + 'a;

/// The logarithms of the `residual` that each triplet may have, of the `overlap` of two vectors,
/// and of how far rounding may move a vector.
#[derive(Clone, Copy)]
pub(super) struct VectorGoal {
    pub(super) residual: f64,
    pub(super) overlap: f64,
    pub(super) log2_move: f64,
}

/// The matrix T, which is A or its transpose, whichever is tall.
pub(crate) struct Tall<'a> {
    a: &'a dyn Transposable,
    transpose: Transpose<&'a dyn Transposable>,
    pub(crate) is_transposed: bool,
    pub(crate) norms: Norms,
    pub(super) context: &'a Context,
}

/// The `small` least values are at most 2^`log2_small`, and the others at least 2^`log2_large`.
struct Split {
    small: usize,
    log2_small: f64,
    log2_large: f64,
}

type Multiply<'a> = dyn FnMut(&[Real]) -> Result<Vec<Real>, Error> + 'a;

impl<'a> Tall<'a> {
    pub(crate) fn new(a: &'a dyn Transposable, context: &'a Context) -> Result<Self, Error> {
        let (transpose, is_transposed) = (Transpose::implicit(a)?, a.shape().0 < a.shape().1);
        Ok(Self { a, transpose, is_transposed, norms: Norms::of(a), context })
    }

    pub(crate) fn operator(&self) -> &dyn Transposable {
        if self.is_transposed { &self.transpose } else { self.a }
    }

    fn transposed(&self) -> &dyn Transposable {
        if self.is_transposed { self.a } else { &self.transpose }
    }

    /// `gram` is a leading square of TᵀT, or of T·Tᵀ if it is `of_rows`.
    fn subject<'s>(
        &'s self,
        gram: &'s dyn Operator,
        of_rows: bool,
        shares: usize,
    ) -> SymmetricOperand<'s> {
        let form =
            if of_rows == self.is_transposed { Form::GramOfColumns } else { Form::GramOfRows };
        SymmetricOperand {
            operator: gram,
            form,
            shares,
            ..SymmetricOperand::new(self.a, self.norms, self.context)
        }
    }

    /// Returns the decomposition in doubles and the places of a `part` in it, if that route serves.
    pub(super) fn in_doubles(
        &self,
        grid: &Grid,
        log2_defect: Option<f64>,
        part: &Part,
    ) -> Result<Option<(DenseSvd<'a>, Range<usize>)>, Error> {
        if self.context.settings().method == Method::Bisect {
            return Ok(None);
        }
        let (height, d) = self.operator().shape();
        let tolerance = SvdTolerance {
            log2_error: grid.log2_error() - self.norms.exponent as f64,
            log2_defect,
        };
        let places = match *part {
            Part::Lowest(count) => d - count..d,
            _ => 0..part.count().unwrap_or(d),
        };
        let form = if self.is_transposed { Form::GramOfRows } else { Form::GramOfColumns };
        let source =
            SymmetricOperand { form, ..SymmetricOperand::new(self.a, self.norms, self.context) };
        let dense =
            unless_refused(DenseSvd::new(&source, tolerance, part.dense_work_limit(height)))?;
        Ok(dense.map(|dense| (dense, places)))
    }

    pub(super) fn value(&self, dense: &DenseSvd<'_>, place: usize) -> Real {
        real::from_double(dense.value(place)) << self.norms.exponent
    }

    /// Passes the triplets of a `part` to `sink`, on the `grids` of the values and of the vectors.
    pub(super) fn by_gram_matrix(
        &self,
        part: &Part,
        goal: VectorGoal,
        [grid, entries]: [&Grid; 2],
        sink: &mut Sink<'_>,
    ) -> Result<Report, Error> {
        let VectorGoal { residual, overlap, log2_move } = goal;
        let (height, d) = self.operator().shape();
        let split = self.split(residual, overlap, part)?;

        // With a residual ρ in TᵀT, two large u have a product below that of their v plus ρ/σ², and
        // Tᵀ·u − σ·v is below ρ/σ. A small v has ‖T·v‖² below σ² + ρ.
        let (large, small) = (split.log2_large, split.log2_small);
        let for_small = if split.small > 0 { 2.0 * (residual - 2.0) } else { f64::INFINITY };
        let log2_rho = (overlap - 2.0 + 2.0 * large).min(residual - 1.0 + large).min(for_small);
        let gram = Gram::new(self.operator())?;
        let inner = self.subject(&gram, false, 1 + usize::from(split.small > 0));
        let spectrum = inner.spectrum(Tolerance::absolute(log2_rho, Some(overlap - 2.0)), part)?;

        let first_rows = Matrix::from_triplets(height, d, (0..d).map(|j| (j, j, 1)))?;
        let gram = Gram::new(Product::new(self.transposed(), &first_rows)?)?;
        let outer = self.subject(&gram, true, 1);
        let tolerance = Tolerance::absolute(2.0 * small, Some(overlap - 2.0));
        let others = (split.small > 0)
            .then(|| outer.spectrum(tolerance, &Part::Lowest(split.small)))
            .transpose()?;
        let mut others =
            others.iter().flat_map(|others| others.vectors((0..split.small).collect()));

        let bits = (self.norms.exponent as f64 - large - log2_move) as usize + 48;
        let values = inner.values(&*spectrum);
        let vectors = spectrum.vectors((0..values.len()).rev().collect());
        self.with_products(bits, |product| {
            for ((k, value), vector) in values.iter().enumerate().rev().zip(vectors) {
                let (sigma, v) = (root(value, bits), unit(vector?.into_long(), -(bits as f64)));
                let mut u = match (k < split.small).then(|| others.next()).flatten() {
                    Some(u) => unit(u?.into_long(), log2_move),
                    None => product(&v).map(|mut u| (divide(&mut u, &sigma), u).1)?,
                };
                u.resize(height, Real::ZERO);
                let [u, v] = [u, v].map(|vector| entries.round_all(&vector));
                let (left, right) = if self.is_transposed { (&v, &u) } else { (&u, &v) };
                sink(grid.round(&sigma), left, right)?;
            }
            Ok(())
        })?;
        self.context.conclude(spectrum.method())
    }

    /// The singular values of a `part`, descending.
    pub(super) fn values(
        &self,
        log2_error: f64,
        part: &Part,
    ) -> Result<(Vec<Real>, Method), Error> {
        let gram = Gram::new(self.operator())?;
        let operand = self.subject(&gram, false, 1);
        let spectrum = operand.spectrum(Tolerance::for_roots(log2_error - 0.1), part)?;
        let bits = (self.norms.exponent as f64 - log2_error).max(0.0) as usize + 16;
        Ok((
            operand.values(&*spectrum).iter().rev().map(|square| root(square, bits)).collect(),
            spectrum.method(),
        ))
    }

    /// Looks further and further below the `residual` for a gap whose ends differ by the `overlap`.
    /// Each look that fails has passed a value, so there are at most d.
    fn split(&self, residual: f64, overlap: f64, part: &Part) -> Result<Split, Error> {
        let logarithms = |error| {
            self.values(error, part).map(|found| Vec::from_iter(found.0.iter().map(real::log2)))
        };
        let (mut top, mut values) = (residual - 3.0, logarithms(residual - 6.0)?);
        let mut bottom = top;
        while values.iter().any(|&value| value <= bottom) {
            (top, bottom) = (bottom, bottom + overlap - 4.0);
            values = logarithms(bottom - 2.0)?;
            if values.iter().all(|&value| value <= bottom || value > top) {
                break;
            }
        }
        let least_large = values.iter().copied().rfind(|&value| value > bottom);
        let small = values.iter().filter(|&&value| value <= bottom).count();
        Ok(Split { small, log2_small: bottom + 0.5, log2_large: least_large.unwrap_or(top) - 0.5 })
    }

    /// Runs `work` with v ↦ T·v, which errs by at most 2^(40 − `bits`) times the bound on the norm.
    pub(crate) fn with_products<R>(
        &self,
        bits: usize,
        work: impl FnOnce(&mut Multiply<'_>) -> Result<R, Error>,
    ) -> Result<R, Error> {
        let Some(matrix) = self.a.entries() else {
            return black_box_products(self.operator(), bits, self.context, work);
        };
        let (rows, exponent) = (Rows::<Real>::new(matrix, self.norms, bits), self.norms.exponent);
        work(&mut |v| {
            let product = if self.is_transposed {
                rows.apply_transposed(v)
            } else {
                rows.apply(v, matrix.rows())
            };
            Ok(product.into_iter().map(|entry| entry << exponent).collect())
        })
    }

    /// Runs `work` with v ↦ TᵀT·v, which errs by at most 2^(40 − `bits`) times the square of the
    /// bound on the norm.
    pub(crate) fn with_gram_products<R>(
        &self,
        bits: usize,
        work: impl FnOnce(&mut Multiply<'_>) -> Result<R, Error>,
    ) -> Result<R, Error> {
        let Some(matrix) = self.a.entries() else {
            return black_box_products(&Gram::new(self.operator())?, bits, self.context, work);
        };
        let (rows, exponent) =
            (Rows::<Real>::new(matrix, self.norms, bits), 2 * self.norms.exponent);
        work(&mut |v| {
            self.context.advance(0.0)?;
            let product = if self.is_transposed {
                rows.apply(&rows.apply_transposed(v), v.len())
            } else {
                rows.apply_gram(v)
            };
            Ok(product.into_iter().map(|entry| entry << exponent).collect())
        })
    }
}

fn black_box_products<R>(
    a: &dyn Operator,
    bits: usize,
    context: &Context,
    work: impl FnOnce(&mut Multiply<'_>) -> Result<R, Error>,
) -> Result<R, Error> {
    let bordered = Bordered::new(a);
    let room =
        context.room(context.allowance(bordered.shape().0, a.profile().entry_bits + bits as u64));
    let mut products = bordered.products(bits, context.child(room / 2))?;
    work(&mut |v| products.apply(v))
}

/// The root of an approximate eigenvalue of a Gram matrix, which may have fallen below zero.
fn root(square: &Real, bits: usize) -> Real {
    Real::from_real(square, bits).max(Real::ZERO).root()
}
