//! All eigenpairs of a dense pencil (A, M) to any precision, by refining those of a solver in
//! doubles (Ogita and Aishima, "Iterative Refinement for Symmetric Eigenvalue Decomposition II:
//! Clustered Eigenvalues"). Each round doubles the digits for a few matrix products.
//!
//! Let the rows of X be the vectors, S = X·A·Xᵀ and G = X·M·Xᵀ, and let Θ be diagonal. The pencil
//! (S, G) has the eigenvalues that are sought. Suppose that ‖G − I‖ ≤ g ≤ ½ and ‖S − Θ‖ ≤ s. By the
//! theorems of Weyl and Ostrowski each θ is then within 2·(s + g·|θ|) of the eigenvalue in its
//! place, and that also bounds ‖A·x − θ·M·x‖ in the norm of M⁻¹. Nothing else is trusted.

use dashu_int::IBig;
use dashu_int::ops::BitTest;
use matvec_core::Error;
use matvec_core::engine::{Context, log2_sum};
use verified_float::fixed_point::{FixedPoint, most_bits, to_double};
use verified_float::real::{self, Real};
use verified_float::symmetric::{Eigensystem, Whitening};

use super::partition::UnionFind;
use crate::tolerance::Tolerance;

/// The entries of S and G err by less than so many units.
const UNITS: f64 = 8.0;
/// Two vectors are corrected apart if their gap exceeds their coupling by so many bits, and those
/// of the order.
const SEPARATION_BITS: usize = 12;
/// The first round works with so many bits, if they are needed in the end.
const FIRST_BITS: usize = 112;

/// The matrices A and M, of norm at most one. Without M it is the identity.
pub(crate) struct DensePencil {
    pub(crate) stiffness: FixedPoint,
    pub(crate) mass: Option<FixedPoint>,
}

/// Eigenvalues in no order, with their vectors as rows.
pub(crate) struct Refined {
    pub(crate) values: Vec<Real>,
    pub(crate) vectors: FixedPoint,
}

/// The problem, and what is asked of it.
pub(crate) struct Refinement<'a> {
    pub(crate) order: usize,
    /// Gives the pencil with each entry within 2 to the power of its argument.
    pub(crate) source: &'a dyn Fn(isize) -> Result<DensePencil, Error>,
    /// No eigenvalue of M is below 2 to minus this power.
    pub(crate) log2_spread: f64,
    pub(crate) tolerance: Tolerance,
    pub(crate) context: &'a Context,
}

/// S and G in units of 2^−`bits`.
struct Projected {
    stiffness: FixedPoint,
    mass: FixedPoint,
    bits: usize,
}

/// Returns the bits below the point that S and G need for a radius and a `tolerance`.
pub(crate) fn bits_for(
    order: usize,
    log2_spread: f64,
    log2_radius: f64,
    tolerance: Tolerance,
) -> usize {
    let log2_goal = log2_radius.min(tolerance.log2_overlap.unwrap_or(0.0));
    (log2_spread - log2_goal) as usize + order.ilog2() as usize + 12
}

impl Refinement<'_> {
    /// Returns a bound on the heap for a pencil of this `order`, whose longest numbers have so many
    /// `bits`.
    pub(crate) fn bytes(order: usize, bits: usize, threads: usize) -> usize {
        let entry = 6 * FixedPoint::entry_bytes(bits) + FixedPoint::product_bytes(bits) + 8;
        let squares = order.saturating_mul(order).saturating_mul(entry);
        squares
            .saturating_add(Eigensystem::bytes(order, threads))
            .saturating_add(threads * 8 * bits)
    }

    /// Returns the pairs once they are proven, unless the rounds run out.
    pub(crate) fn solve(&self) -> Result<Option<Refined>, Error> {
        let Self { order: n, log2_spread, tolerance, context, .. } = *self;
        let most_bits = bits_for(n, log2_spread, tolerance.log2_radius(&Real::ZERO), tolerance);
        let (mut values, mut vectors) = self.guess()?;
        let mut affordable = FIRST_BITS;
        for _ in 0..16 + most_bits / 16 {
            let radii = values.iter().map(|value| tolerance.log2_radius(value));
            let bits =
                bits_for(n, log2_spread, radii.fold(0.0, f64::min), tolerance).min(affordable);
            let mut projected = self.project(&vectors, bits)?;
            let log2_defect = log2_distance(&projected.mass, |_| IBig::ONE << bits);
            let change = if log2_defect > -3.0 {
                whitening(projected.mass, context)?
            } else {
                let quotient =
                    |i| (&projected.stiffness.row(i)[i] << bits) / &projected.mass.row(i)[i];
                let quotients = Vec::from_iter((0..n).map(quotient));
                values = quotients.iter().map(|own| projected.stiffness.value(own)).collect();
                let log2_rest = log2_distance(&projected.stiffness, |i| quotients[i].clone());
                let is_narrow = |value: &Real| {
                    log2_sum(log2_rest, log2_defect + real::log2(value)) + 1.01
                        <= tolerance.log2_radius(value)
                };
                if log2_defect <= tolerance.log2_overlap.unwrap_or(0.0)
                    && values.iter().all(is_narrow)
                {
                    return Ok(Some(Refined { values, vectors }));
                }
                affordable = most_bits.min(2 * affordable);
                self.decouple(&mut projected, &quotients)?;
                projected.mass
            };
            vectors =
                change.times_transposed(&vectors.transposed(), -(bits as isize) - 2, context)?;
            context.advance(n as f64)?;
        }
        Ok(None)
    }

    /// Returns the pairs from doubles.
    fn guess(&self) -> Result<(Vec<Real>, FixedPoint), Error> {
        let Self { order: n, context, .. } = *self;
        let DensePencil { stiffness, mass } =
            (self.source)(-64 - self.log2_spread.min(100.0) as isize)?;
        let matrix = stiffness.to_doubles(0);
        drop(stiffness);
        let system = match mass {
            None => Eigensystem::new(matrix, n, context)?,
            Some(mass) => {
                let Whitening { basis, .. } = Whitening::new(regularised(&mass), n, context)?;
                drop(mass);
                Eigensystem::in_basis(matrix, &basis, n, context)?
            }
        };
        let values = system.values.into_iter().map(real::from_double).collect();
        Ok((values, FixedPoint::from_doubles(&system.vectors, n)))
    }

    /// Returns S and G.
    fn project(&self, vectors: &FixedPoint, bits: usize) -> Result<Projected, Error> {
        let context = self.context;
        // The 1-norm of a vector is below 2 to this power. So the errors of the source, of the
        // first product and of the second come to less than one, two and two units.
        let log2_length = (vectors.log2_largest() + self.order.ilog2() as isize + 1).max(0);
        let unit = -(bits as isize);
        let DensePencil { stiffness, mass } = (self.source)(unit - 2 * log2_length)?;
        let congruent = |matrix: FixedPoint| {
            let half = vectors.times_transposed(&matrix, unit - log2_length, context)?;
            drop(matrix);
            half.times_transposed(vectors, unit, context)
        };
        let mass =
            mass.map_or_else(|| vectors.times_transposed(vectors, unit, context), congruent)?;
        Ok(Projected { stiffness: congruent(stiffness)?, mass, bits })
    }

    /// Turns G into the matrix that improves X. Vectors that are well apart get a correction of
    /// first order, and each cluster of the others is rotated by its own eigenvectors in doubles.
    fn decouple(&self, projected: &mut Projected, quotients: &[IBig]) -> Result<(), Error> {
        let Self { order: n, context, .. } = *self;
        let Projected { stiffness: couplings, mass: change, bits } = projected;
        let (bits, order_bits) = (*bits, n.ilog2() as usize + 1);
        let negligible = self.log2_spread as usize + 6;
        let gap = |i: usize, j: usize| &quotients[i] - &quotients[j];
        let mut sets = UnionFind::new(n);
        // The bits of the terms of second order that each row will still change by.
        let mut noise = vec![negligible; n];
        for (i, j) in (0..n).flat_map(|i| (0..i).map(move |j| (i, j))) {
            let overlap = &change.entries[i * n + j];
            let coupling = &couplings.entries[i * n + j]
                - (((&quotients[i] + &quotients[j]) * overlap) >> (bits + 1));
            let (size, gap) = (coupling.bit_len(), gap(i, j).bit_len());
            if size > negligible && size + SEPARATION_BITS + order_bits > gap {
                sets.join(i, j);
            } else if size > negligible {
                let size = size.max((overlap.bit_len() + gap).saturating_sub(bits));
                let second = (2 * size + order_bits).saturating_sub(gap);
                [i, j].into_iter().for_each(|k| noise[k] = noise[k].max(second));
            }
            couplings.entries[j * n + i].clone_from(&coupling);
            couplings.entries[i * n + j] = coupling;
        }
        let names = Vec::from_iter((0..n).map(|i| sets.find(i)));
        context.map(change.entries.chunks_mut(n).enumerate(), |(i, row)| {
            for (j, (entry, coupling)) in row.iter_mut().zip(couplings.row(i)).enumerate() {
                *entry = -(&*entry >> 1);
                if i == j {
                    *entry += IBig::from(3) << (bits - 1);
                } else if names[i] != names[j] && coupling.bit_len() > negligible {
                    *entry += (coupling << bits) / gap(i, j);
                }
            }
            context.advance(0.0)
        })?;

        for cluster in sets.into_sorted().chunk_by(|a, b| a.0 == b.0).filter(|set| set.len() > 1) {
            let members = Vec::from_iter(cluster.iter().map(|own| own.1 as usize));
            let pairs = || members.iter().flat_map(|&i| members.iter().map(move |&j| (i, j)));
            let size =
                most_bits(pairs().filter(|(i, j)| i != j).map(|(i, j)| &couplings.row(i)[j]));
            // The vectors of a multiple eigenvalue need no rotation, which would cost their digits.
            if members.iter().any(|&i| size <= noise[i]) {
                continue;
            }
            let scale =
                members.iter().map(|&i| gap(i, members[0]).bit_len()).fold(size, usize::max);
            let entry = |(i, j): (usize, usize)| match i == j {
                true => to_double(&gap(i, members[0]), -(scale as isize)),
                false => to_double(&couplings.row(i)[j], -(scale as isize)),
            };
            let rotation = Eigensystem::new(pairs().map(entry).collect(), members.len(), context)?;
            let rotation = FixedPoint::from_doubles(&rotation.vectors, members.len());
            let places = || members.iter().flat_map(|&i| i * n..(i + 1) * n);
            let entries = places().map(|k| std::mem::take(&mut change.entries[k])).collect();
            let rows = FixedPoint { entries, columns: n, exponent: change.exponent };
            let rotated =
                rotation.times_transposed(&rows.transposed(), change.exponent, context)?;
            places().zip(rotated.entries).for_each(|(k, entry)| change.entries[k] = entry);
        }
        Ok(())
    }
}

/// Returns log₂ of a bound on the 2-norm of the difference between the exact value of a `projected`
/// matrix and a `diagonal` one.
fn log2_distance(projected: &FixedPoint, diagonal: impl Fn(usize) -> IBig) -> f64 {
    let n = projected.columns;
    let own = Vec::from_iter((0..n).map(|i| &projected.row(i)[i] - diagonal(i)));
    let entries = || {
        let others = projected.entries.iter().enumerate().filter(|(k, _)| k % (n + 1) != 0);
        others.map(|other| other.1).chain(&own)
    };
    let scale = most_bits(entries()) as isize;
    let squares: f64 = entries().map(|entry| to_double(entry, -scale).powi(2)).sum();
    let log2_units = log2_sum(squares.log2() / 2.0 + scale as f64, (UNITS * n as f64).log2());
    log2_units + 0.01 + projected.exponent as f64
}

/// Returns G in doubles, with enough added to its diagonal to outweigh its errors.
fn regularised(gram: &FixedPoint) -> Vec<f64> {
    let floor = to_double(&IBig::from(16 * gram.columns), gram.exponent.max(-200));
    let mut entries = gram.to_doubles(0);
    entries.iter_mut().step_by(gram.columns + 1).for_each(|entry| *entry += floor);
    entries
}

/// Returns a matrix that brings X nearer to being orthonormal, however far it is.
fn whitening(gram: FixedPoint, context: &Context) -> Result<FixedPoint, Error> {
    let Whitening { basis, .. } = Whitening::new(regularised(&gram), gram.columns, context)?;
    Ok(FixedPoint::from_doubles(&basis, gram.columns))
}
