//! Sparse factors of A − σ·M for a stored pencil, and the counts of eigenvalues that they prove.

use std::sync::Arc;

use matvec_core::Error;
use matvec_core::engine::Held;
use verified_float::real::{self, Real};
use verified_float::sparse::{Analysis, LdlFactors, Symmetry};
use verified_float::{FixedFloat, Float};

use super::STALLED;
use crate::extreme::bracket::unit;
use crate::factoring::{Factoring, Triplet, place};
use crate::operand::{Form, SymmetricOperand};
use crate::rows::Rows;

/// The ordering and the analysis that all shifts share.
pub(super) struct Shifts<'a> {
    operand: &'a SymmetricOperand<'a>,
    factoring: Factoring<'a>,
    analysis: Arc<Analysis>,
    _held: Held<'a>,
}

/// The factors at one shift σ.
pub(super) struct Shifted<'a, T> {
    pub(super) factors: LdlFactors<T>,
    pub(super) shift: f64,
    /// At most so many eigenvalues lie below σ − `error`, and at least so many up to σ + `error`.
    pub(super) below: usize,
    pub(super) error: f64,
    _held: Held<'a>,
}

impl<'a> Shifts<'a> {
    /// Analyses the pencil, unless it is a black box or its factors would pass the limits of
    /// `factoring`.
    pub(super) fn new(
        operand: &'a SymmetricOperand<'a>,
        factoring: Factoring<'a>,
    ) -> Result<Self, Error> {
        let (entries, _held) = entries(operand, factoring, (1.0, 2.0))?;
        let analysis = factoring.analyse(operand.order(), &entries, Symmetry::Symmetric)?;
        let held = factoring.hold(analysis.bytes())?;
        // From here on the search decides whether factors are worth their time.
        let factoring = Factoring { work_limit: f64::INFINITY, ..factoring };
        Ok(Self { operand, factoring, analysis: Arc::new(analysis), _held: held })
    }

    /// Returns the work of one factorisation in doubles.
    pub(super) fn work(&self) -> f64 {
        self.analysis.estimate::<f64>(1).factor_work
    }

    /// Factors the pencil at a `shift` in the numbers `T`. Its stiffness matrix is `sign` times
    /// that of the operand.
    pub(super) fn at<T: FixedFloat>(
        &self,
        sign: f64,
        shift: &Real,
    ) -> Result<Shifted<'a, T>, Error> {
        let Self { operand, factoring, .. } = *self;
        let (entries, listed) = entries(operand, factoring, (sign, T::from_real(shift, T::BITS)))?;
        let _values_held = factoring.hold(entries.len() * size_of::<T>() + 16 * operand.order())?;
        let values = Vec::from_iter(entries.iter().map(|entry| entry.2));
        drop((entries, listed));
        let held = factoring.hold_factors::<T>(&self.analysis)?;
        let factors = LdlFactors::new(Arc::clone(&self.analysis), &values, factoring.context)?;
        let norm = 1.01 * (1.0 + shift.leading().abs());
        let inertia = factors.inertia(norm);
        // An entry is made in at most 2·terms + 8 operations, of which the factor four covers the
        // rest. A change of A by Δ moves no eigenvalue by more than ‖Δ‖ over the least one of M.
        let terms =
            operand.mass.map_or(0, |mass| mass.operand.source.1.terms).max(operand.source.1.terms);
        let rounding = 4.0 * (2 * terms + 8) as f64 * unit::<T>() * norm;
        let error = 1.01 * (inertia.distance + rounding) * operand.log2_spread().exp2();
        Ok(Shifted { factors, shift: shift.leading(), below: inertia.negative, error, _held: held })
    }

    /// Factors the pencil in doubles.
    pub(super) fn in_doubles(&self, sign: f64, shift: f64) -> Result<Shifted<'a, f64>, Error> {
        self.at(sign, &real::from_double(shift))
    }
}

/// Returns the sorted entries of `sign`·A − `shift`·M, whose pattern is the same for every shift.
fn entries<'a, T: FixedFloat>(
    operand: &SymmetricOperand<'_>,
    factoring: Factoring<'a>,
    (sign, shift): (f64, T),
) -> Result<(Vec<Triplet<T>>, Held<'a>), Error> {
    let n = operand.order();
    let (stiffness, _stiffness_held) = terms::<T>(operand, factoring)?;
    let mass = operand.mass.map(|mass| terms::<T>(mass.operand, factoring)).transpose()?;
    let (mut entries, held) =
        factoring.list(stiffness.len() + mass.as_ref().map_or(n, |mass| mass.0.len()))?;
    entries.extend(stiffness.into_iter().map(|(i, j, value)| (i, j, value.times(sign))));
    match mass {
        Some((mass, _)) => {
            entries.extend(mass.into_iter().map(|(i, j, value)| (i, j, -(value * &shift))))
        }
        None => entries.extend((0..n as u32).map(|i| (i, i, -shift))),
    }
    // A stable sort merges the two sorted runs, in as much memory again.
    let _merging = factoring.hold(size_of_val(&entries[..]))?;
    entries.sort_by_key(place);
    entries.dedup_by(|later, kept| {
        let is_same = place(later) == place(kept);
        if is_same {
            kept.2 = kept.2 + &later.2;
        }
        is_same
    });
    Ok((entries, held))
}

/// Returns terms that add up to the entries of a scaled operand.
fn terms<'a, T: FixedFloat>(
    operand: &SymmetricOperand<'_>,
    factoring: Factoring<'a>,
) -> Result<(Vec<Triplet<T>>, Held<'a>), Error> {
    let (matrix, n) = (operand.stored().ok_or(STALLED)?, operand.order());
    let copies = 1 + usize::from(operand.form == Form::SymmetricPart);
    let (mut terms, held) = factoring.list(copies * matrix.nonzeros())?;
    let _scales = factoring.hold(2 * operand.length() * size_of::<T>())?;
    Rows::<T>::new(matrix, operand.source.1, T::BITS).for_each_entry(|i, j, value| {
        let (row, column) = (i as u32, j as u32);
        match operand.form {
            Form::SymmetricPart => {
                terms.extend([(row, column, value.times(0.5)), (column, row, value.times(0.5))])
            }
            Form::GramOfRows if i < n => terms.push((column, row, value)),
            Form::Itself | Form::GramOfColumns if j < n => terms.push((row, column, value)),
            _ => {}
        }
    });
    if operand.form.is_gram() { factoring.gram_entries(n, terms) } else { Ok((terms, held)) }
}
