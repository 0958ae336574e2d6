//! Whole spectra from a dense solver, one connected component at a time. Multiple eigenvalues need
//! not be parted, so nothing is perturbed. A component of order n takes O(n³) time and O(n²)
//! memory.
//!
//! Let Q have m columns, and let Λ be diagonal. Then B has m eigenvalues, with multiplicity, that
//! lie within √2·‖B·Q − Q·Λ‖₂/σ_min(Q) of the entries of Λ, one of each (Kahan; Theorem 11.10.1 of
//! Parlett, "The Symmetric Eigenvalue Problem"). That certifies the guesses in doubles, with a
//! square Q. If doubles are too short, the guesses are refined.
//!
//! The values of all components are then sorted together. That keeps each within its allowed
//! radius, since both ends of that interval grow with the value.

mod partition;
mod refinement;
mod residual;
mod schedule;
mod singular;

use matvec_core::engine::{Context, Held};
use matvec_core::{Error, Matrix};
use verified_float::Float;
use verified_float::fixed_point::FixedPoint;
use verified_float::real::{self, Real};
use verified_float::symmetric::Eigensystem;

use self::partition::{Block, Components, Partition};
pub(crate) use self::refinement::{DensePencil, Refined, Refinement, bits_for};
use self::residual::{Defect, Map, MapKind};
use self::schedule::{is_small, peak_bytes, solve_missing};
pub(crate) use self::singular::{DenseSvd, SvdTolerance};
use crate::guess::is_tridiagonal;
use crate::operand::{Form, Mass, Spectrum, SymmetricOperand, Vector, Vectors};
use crate::tolerance::Tolerance;

/// √2 over the least singular value that [`Defect`] leaves, rounded up.
pub(crate) const KAHAN_FACTOR: f64 = 1.5;
/// Doubles prove no radius and no overlap below 2 to this power.
const LOG2_DOUBLES_REACH: f64 = -47.0;
/// Beyond this order a tridiagonal matrix is faster by the route that takes quadratic time.
const MAX_TRIDIAGONAL_ORDER: usize = 6000;

/// The eigenvectors of one component, as rows.
enum Basis {
    Unwanted,
    Doubles(Vec<f64>),
    Long(Box<FixedPoint>),
}

struct Solved {
    values: Vec<Real>,
    basis: Basis,
}

/// The pencil of an operand in its components.
struct Blocks<'a> {
    operand: &'a SymmetricOperand<'a>,
    /// The stored matrix of the operand, and that of its mass matrix if it has one.
    matrices: Vec<&'a Matrix>,
    partition: Partition,
    tolerance: Tolerance,
}

/// A spectrum that has been proven, with all its vectors.
struct DenseSpectrum<'a> {
    blocks: Blocks<'a>,
    solved: Vec<Solved>,
    /// The component and the index there of each value, ascending.
    pairs: Vec<(u32, u32)>,
    _held: [Held<'a>; 2],
}

/// Returns the whole spectrum, unless the operand is a black box or the cubes of the orders of its
/// components add up to more than `work_limit`. What does not fit the budget is refused.
pub(crate) fn certify<'a>(
    operand: &'a SymmetricOperand<'a>,
    tolerance: Tolerance,
    work_limit: f64,
) -> Result<Option<Box<dyn Spectrum + 'a>>, Error> {
    let context = operand.context;
    let sides = [Some(operand), operand.mass.map(|mass| mass.operand)].into_iter().flatten();
    let Some(matrices) = sides.map(|side| side.stored()).collect::<Option<Vec<_>>>() else {
        return Ok(None);
    };
    let spread = operand.log2_spread();
    let bits =
        bits_for(operand.length() + 1, spread, tolerance.log2_radius(&Real::ZERO), tolerance);
    // The longest numbers also hold the bits above the point, and those that products lose.
    let bits = bits + 2 * spread as usize + 2 * (operand.length() + 1).ilog2() as usize + 8;
    let lines = matrices[0].rows() + matrices[0].columns();
    let lists = lines * Partition::BYTES_PER_LINE + operand.order() * (192 + 2 * Real::bytes(bits));
    let lists = lists + 3 * operand.length() * Real::bytes(bits);
    drop(operand.claim(bits, |_| lists)?);
    let lists = context.hold(lists);

    let blocks = Blocks::new(operand, matrices, tolerance);
    let orders = || (0..blocks.partition.len()).map(|index| blocks.indices(index).len());
    let is_banded = orders().any(|order| order > MAX_TRIDIAGONAL_ORDER) && is_tridiagonal(operand);
    if orders().map(|order| (order as f64).powi(3)).sum::<f64>() > work_limit || is_banded {
        return Ok(None);
    }
    let largest = orders().max().unwrap_or(0);
    let solved = match blocks.solve(bits) {
        Err(refusal @ Error::OverBudget { .. }) if 4 * largest <= 3 * operand.order() => {
            Some((blocks.solve_apart()?.ok_or(refusal)?, 0))
        }
        solved => solved?,
    };
    let Some((solved, kept)) = solved else { return Ok(None) };
    let places = (0..)
        .zip(&solved)
        .flat_map(|(index, own)| (0..own.values.len() as u32).map(move |k| (index, k)));
    let mut pairs = Vec::from_iter(places);
    let value = |&(index, k): &(u32, u32)| &solved[index as usize].values[k as usize];
    pairs.sort_by(|a, b| value(a).cmp(value(b)));
    Ok(Some(Box::new(DenseSpectrum { blocks, solved, pairs, _held: [lists, context.hold(kept)] })))
}

impl<'a> Blocks<'a> {
    fn new(
        operand: &'a SymmetricOperand<'a>,
        matrices: Vec<&'a Matrix>,
        tolerance: Tolerance,
    ) -> Self {
        let (n, rows, columns) = (operand.order(), matrices[0].rows(), matrices[0].columns());
        let components = match operand.form {
            Form::GramOfColumns => Components::new(&matrices, (rows, n)),
            Form::GramOfRows => Components::new(&matrices, (n, columns)),
            _ => Components::new(&matrices, (n, n)).symmetric(),
        };
        Self { operand, matrices, partition: components.into_partition(columns), tolerance }
    }

    /// Returns the rows of the operand that a component has.
    fn indices(&self, index: usize) -> &[u32] {
        self.partition.lines(index)[usize::from(self.operand.form == Form::GramOfColumns)]
    }

    fn shape(&self, index: usize) -> (usize, usize) {
        let [rows, columns] = self.partition.lines(index).map(<[u32]>::len);
        if self.operand.form == Form::GramOfRows { (columns, rows) } else { (rows, columns) }
    }

    fn block(&self, index: usize) -> Block<'_> {
        self.partition.block(index, self.matrices[0], self.operand.source.1.exponent)
    }

    /// Solves every component, and returns the bytes that their vectors keep.
    fn solve(&self, bits: usize) -> Result<Option<(Vec<Solved>, usize)>, Error> {
        let Self { operand, tolerance, .. } = *self;
        let count = self.partition.len();
        let mut solved = Vec::from_iter((0..count).map(|index| self.solve_trivial(index)));
        let missing =
            |solved: &[Option<Solved>]| Vec::from_iter((0..count).filter(|&k| solved[k].is_none()));
        let kept_bytes = |indices: &[usize], each: usize| match tolerance.log2_overlap {
            Some(_) => indices.iter().fold(0usize, |sum, &k| {
                sum.saturating_add(each.saturating_mul(self.shape(k).1.pow(2)))
            }),
            None => 0,
        };
        let is_small = |index| is_small(self.shape(index));
        let work = |indices: &[usize]| {
            indices.iter().map(|&k| Eigensystem::work(self.shape(k).1)).sum::<f64>()
        };
        let mut kept = 0;

        let log2_goal =
            tolerance.log2_radius(&Real::ZERO).min(tolerance.log2_overlap.unwrap_or(0.0));
        if operand.mass.is_none() && !operand.form.is_gram() && log2_goal >= LOG2_DOUBLES_REACH {
            let indices = missing(&solved);
            kept = kept_bytes(&indices, 8);
            // The vectors of the component at work are counted with its solver.
            let others = kept - indices.iter().map(|&k| kept_bytes(&[k], 8)).min().unwrap_or(0);
            let bytes = |(order, _), threads| Eigensystem::bytes(order, threads);
            let shapes = || indices.iter().map(|&k| self.shape(k));
            let workers = operand.claim(bits, |threads| {
                others.saturating_add(peak_bytes(shapes(), bytes, threads))
            })?;
            workers.expect("dense eigensolver", 4.0 / 3.0 * work(&indices));
            solve_missing(
                &mut solved,
                is_small,
                |index, context| self.solve_in_doubles(index, context),
                &workers,
            )?;
        }
        let indices = missing(&solved);
        if !indices.is_empty() {
            kept = kept.saturating_add(kept_bytes(&indices, FixedPoint::entry_bytes(bits)));
            let each = 2 * FixedPoint::entry_bytes(bits) + FixedPoint::product_bytes(bits);
            let bytes = |(length, order): (usize, usize), threads| {
                let factor =
                    if operand.form.is_gram() { each.saturating_mul(length * order) } else { 0 };
                Refinement::bytes(order, bits, threads).saturating_add(factor)
            };
            let shapes = || indices.iter().map(|&k| self.shape(k));
            let workers = operand
                .claim(bits, |threads| kept.saturating_add(peak_bytes(shapes(), bytes, threads)))?;
            workers.expect(
                "refining eigenvectors",
                (1.0 + (bits as f64 / 32.0).log2() / 3.0) * work(&indices),
            );
            solve_missing(
                &mut solved,
                is_small,
                |index, context| self.refine(index, context),
                &workers,
            )?;
        }
        Ok(solved.into_iter().collect::<Option<_>>().map(|solved| (solved, kept)))
    }

    /// Finds the values of each component from a copy of it, by whichever route fits. That serves
    /// only a symmetric matrix of which no vectors are wanted.
    fn solve_apart(&self) -> Result<Option<Vec<Solved>>, Error> {
        let Self { operand, tolerance, .. } = *self;
        if operand.form != Form::Itself
            || operand.mass.is_some()
            || tolerance.log2_overlap.is_some()
        {
            return Ok(None);
        }
        let solve = |index: usize| {
            let block = self.block(index);
            let _claimed = operand.claim(0, |_| block.copy_bytes())?;
            let Some(copy) = block.to_matrix() else { return Ok(None) };
            // The component keeps the scale and the budget of the whole matrix.
            let row_weight = operand.row_weight * (operand.order() / copy.rows());
            let part = SymmetricOperand {
                operator: &copy,
                source: (&copy, operand.source.1),
                row_weight,
                ..*operand
            };
            let values = part.whole(tolerance)?.values();
            Ok(Some(Solved { values, basis: Basis::Unwanted }))
        };
        let indices = 0..self.partition.len();
        indices
            .map(|index| {
                self.solve_trivial(index).map_or_else(|| solve(index), |own| Ok(Some(own)))
            })
            .collect()
    }

    /// Solves a component that is empty, or that is one entry.
    fn solve_trivial(&self, index: usize) -> Option<Solved> {
        let (length, order) = self.shape(index);
        if order == 0 {
            return Some(Solved { values: Vec::new(), basis: Basis::Unwanted });
        }
        let is_plain = self.operand.mass.is_none() && (!self.operand.form.is_gram() || length == 0);
        (order == 1 && is_plain).then(|| {
            let exponent = self.tolerance.log2_radius(&Real::ZERO).floor() as isize - 16;
            let block = self.block(index).in_fixed_point(exponent);
            let value = block.entries.first().map_or(Real::ZERO, |entry| block.value(entry));
            Solved { values: vec![value], basis: Basis::Doubles(vec![1.0]) }
        })
    }

    fn solve_in_doubles(&self, index: usize, context: &Context) -> Result<Option<Solved>, Error> {
        let kind = if self.operand.form == Form::Itself {
            MapKind::Itself
        } else {
            MapKind::SymmetricPart
        };
        let map = Map { block: self.block(index), kind };
        let system = Eigensystem::new(map.to_dense(), map.shape().0, context)?;
        let is_proven = proves(map, &system, self.tolerance, context)?;
        context.advance(system.values.len() as f64)?;
        Ok(is_proven.then(|| Solved {
            values: system.values.into_iter().map(real::from_double).collect(),
            basis: self
                .tolerance
                .log2_overlap
                .map_or(Basis::Unwanted, |_| Basis::Doubles(system.vectors)),
        }))
    }

    fn refine(&self, index: usize, context: &Context) -> Result<Option<Solved>, Error> {
        let Self { operand, tolerance, .. } = *self;
        let source = &|exponent| {
            let mass = operand.mass.map(|Mass { operand: mass, .. }| {
                let block = self.partition.block(index, self.matrices[1], mass.exponent());
                in_fixed_point(block, mass.form, exponent, context)
            });
            let stiffness = in_fixed_point(self.block(index), operand.form, exponent, context)?;
            Ok(DensePencil { stiffness, mass: mass.transpose()? })
        };
        let order = self.shape(index).1;
        let refinement =
            Refinement { order, source, log2_spread: operand.log2_spread(), tolerance, context };
        Ok(refinement.solve()?.map(|Refined { values, vectors }| Solved {
            values,
            basis: tolerance
                .log2_overlap
                .map_or(Basis::Unwanted, |_| Basis::Long(Box::new(vectors))),
        }))
    }
}

/// Returns whether the guesses in `system`, of which nothing is assumed, prove what is asked.
fn proves(
    map: Map<'_>,
    system: &Eigensystem,
    tolerance: Tolerance,
    context: &Context,
) -> Result<bool, Error> {
    let Eigensystem { values, vectors } = system;
    let order = map.shape().0;
    let overlap = tolerance.log2_overlap.unwrap_or(0.0).exp2();
    Ok(values.len() == order
        && Defect::is_met(vectors, order, |defect| defect.largest_entry <= overlap, context)?
        && KAHAN_FACTOR * map.residual(vectors, vectors, values, context)?
            <= tolerance.log2_radius(&Real::ZERO).exp2())
}

/// Returns the symmetric matrix of this `form` that is made of a `block`, with each entry within
/// 2^`exponent`.
fn in_fixed_point(
    block: Block<'_>,
    form: Form,
    exponent: isize,
    context: &Context,
) -> Result<FixedPoint, Error> {
    let (rows, columns) = block.shape();
    match form {
        Form::Itself => Ok(block.in_fixed_point(exponent - 1)),
        Form::SymmetricPart => {
            let mut sum = block.in_fixed_point(exponent - 1);
            let mirrored = sum.clone().transposed();
            sum.entries.iter_mut().zip(mirrored.entries).for_each(|(own, other)| *own += other);
            Ok(FixedPoint { exponent: sum.exponent - 1, ..sum })
        }
        // A line has length at most one, and errs by less than 2^`exponent`/8. The product then
        // errs by less than a third of that power, and is rounded by less than a half.
        Form::GramOfColumns | Form::GramOfRows => {
            let factor =
                block.in_fixed_point(exponent - 5 - rows.max(columns).ilog2() as isize / 2);
            let factor = if form == Form::GramOfColumns { factor.transposed() } else { factor };
            factor.times_transposed(&factor, exponent - 2, context)
        }
    }
}

impl Spectrum for DenseSpectrum<'_> {
    fn values(&self) -> Vec<Real> {
        self.pairs
            .iter()
            .map(|&(index, k)| self.solved[index as usize].values[k as usize].clone())
            .collect()
    }

    fn vectors(&self, indices: Vec<usize>) -> Vectors<'_> {
        let context = self.blocks.operand.context;
        context.expect("vectors", indices.len() as f64);
        Box::new(indices.into_iter().map(move |place| {
            let (index, k) = (self.pairs[place].0 as usize, self.pairs[place].1 as usize);
            let rows = self.blocks.indices(index);
            context.advance(1.0)?;
            Ok(match &self.solved[index].basis {
                Basis::Doubles(vectors) => Vector::Doubles(scattered(
                    self.pairs.len(),
                    rows,
                    vectors[k * rows.len()..].iter().copied(),
                )),
                Basis::Long(vectors) => {
                    let entries = vectors.row(k).iter().map(|entry| vectors.value(entry));
                    Vector::Long(scattered(self.pairs.len(), rows, entries))
                }
                Basis::Unwanted => return Err(Error::Invalid("no vectors were asked for".into())),
            })
        }))
    }
}

/// Returns the vector of this `length` that has the `entries` at these `places`.
fn scattered<T: Float>(length: usize, places: &[u32], entries: impl Iterator<Item = T>) -> Vec<T> {
    let mut vector = vec![T::ZERO; length];
    places.iter().zip(entries).for_each(|(&i, entry)| vector[i as usize] = entry);
    vector
}

#[cfg(test)]
mod tests {
    use matvec_core::Options;

    use super::*;

    /// The complete graph on four vertices has the eigenvalue 3, and −1 three times.
    #[test]
    fn guesses_that_leave_an_eigenvalue_out_are_rejected() {
        let a = Matrix::from_fn(4, 4, |i, j| u8::from(i != j)).unwrap();
        let context = &Context::new(&Options::new()).unwrap();
        let partition = Components::new(&[&a], (4, 4)).symmetric().into_partition(4);
        let map = Map { block: partition.block(0, &a, 2), kind: MapKind::Itself };
        let accepts = |values: &[f64], vectors: &[[f64; 4]], log2_overlap| {
            let system = Eigensystem {
                values: values.iter().map(|value| value / 4.0).collect(),
                vectors: vectors.as_flattened().iter().map(|entry| entry / 2.0).collect(),
            };
            proves(map, &system, Tolerance::absolute(-20.0, log2_overlap), context).unwrap()
        };
        let values = &[3.0, -1.0, -1.0, -1.0];
        let [ones, u, v, w] =
            [[1.0; 4], [1.0, -1.0, 1.0, -1.0], [1.0, 1.0, -1.0, -1.0], [1.0, -1.0, -1.0, 1.0]];
        assert!(accepts(values, &[ones, u, v, w], Some(-30.0)));
        assert!(!accepts(&values[1..], &[u, v, w], None), "one is missing");
        assert!(!accepts(&[-1.0; 4], &[u, u, v, w], None), "the simple one is left out");
        assert!(!accepts(&[3.0, 3.0, -1.0, -1.0], &[ones, ones, v, w], None), "a copy is left out");
        assert!(!accepts(&[3.0, -1.0, -1.0, -1.0001], &[ones, u, v, w], None), "one is inaccurate");
        let leaning = std::array::from_fn(|k| w[k] + 1e-6 * v[k]);
        assert!(accepts(values, &[ones, u, v, leaning], None));
        assert!(!accepts(values, &[ones, u, v, leaning], Some(-30.0)));
        for entry in [0.0, 1e-200, f64::NAN, f64::INFINITY] {
            assert!(!accepts(values, &[[entry; 4], u, v, w], None), "{entry}");
            assert!(!accepts(&[entry, -1.0, -1.0, -1.0], &[ones, u, v, w], None), "{entry}");
        }
    }
}
