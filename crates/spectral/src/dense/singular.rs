//! The singular value decomposition of each connected component in doubles, and its certificate.
//!
//! Let T be a component or its transpose, whichever is tall. The eigenvectors V of TᵀT make the
//! columns of T·V orthogonal, but only those that are long. So the short ones are made orthogonal
//! to the others and treated in the same way again, until only rounding is left. No value is
//! squared beside a much larger one.
//!
//! Let ρ bound the 2-norms of T·V − U·Σ and Tᵀ·U − V·Σ, where V is square. Projecting T on the
//! range of U moves it by at most ρ/σ_min(V), and leaves a square matrix S. Kahan's theorem for [0
//! S; Sᵀ 0] and the vectors (u, ±v)/√2 then bounds the distance of Σ from the values of S.

use matvec_core::engine::{Context, Held, Words};
use matvec_core::{Error, Matrix};
use verified_float::Float;
use verified_float::float::normalise;
use verified_float::product::{Shape, add_product, times, times_transposed};
use verified_float::real::Real;
use verified_float::symmetric::Eigensystem;

use super::partition::{Components, Partition};
use super::residual::{Defect, Map, MapKind};
use super::{
    KAHAN_FACTOR, LOG2_DOUBLES_REACH, MAX_TRIDIAGONAL_ORDER, is_small, peak_bytes, scattered,
    solve_missing,
};
use crate::guess::is_tridiagonal;
use crate::operand::SymmetricOperand;

/// Squares of values down to this share of the greatest are settled together.
const LEVEL_RATIO: f64 = 1.0 / 1024.0;

/// What is asked of the decomposition of the scaled matrix.
#[derive(Clone, Copy)]
pub(crate) struct SvdTolerance {
    /// The error of each value, and the 2-norm of both residuals.
    pub(crate) log2_error: f64,
    /// The 2-norm of UᵀU − I and of VᵀV − I, if vectors are wanted.
    pub(crate) log2_defect: Option<f64>,
}

/// The values of a tall matrix, with the vectors of its long and of its short side as rows.
struct Triplets {
    values: Vec<f64>,
    long: Vec<f64>,
    short: Vec<f64>,
}

/// A decomposition that has been proven.
pub(crate) struct DenseSvd<'a> {
    matrix: &'a Matrix,
    partition: Partition,
    solved: Vec<Triplets>,
    /// Each value that a component has, descending, with that component and its index there.
    places: Vec<(f64, u32, u32)>,
    _held: Held<'a>,
}

impl<'a> DenseSvd<'a> {
    /// Decomposes the source of `gram`, whose form is the smaller Gram matrix, unless doubles do
    /// not prove the result or that takes more than `work_limit`. What does not fit is refused.
    pub(crate) fn new(
        gram: &SymmetricOperand<'a>,
        tolerance: SvdTolerance,
        work_limit: f64,
    ) -> Result<Option<Self>, Error> {
        let is_within_reach =
            tolerance.log2_error.min(tolerance.log2_defect.unwrap_or(0.0)) >= LOG2_DOUBLES_REACH;
        let Some(matrix) = gram.stored().filter(|_| is_within_reach) else { return Ok(None) };
        let (rows, columns) = (matrix.rows(), matrix.columns());
        let lists = (rows + columns) * (Partition::BYTES_PER_LINE + 160)
            + rows.min(columns) * (96 + 3 * Real::bytes(0));
        let claimed = gram.claim(0, |_| lists)?;
        let components = Components::new(&[matrix], (rows, columns));
        // A value that no component has is zero, but its vectors are those of two components.
        let components =
            if tolerance.log2_defect.is_some() { components.aligned() } else { components };
        let partition = components.into_partition(columns);
        let map = |index: usize| {
            let block = partition.block(index, matrix, gram.source.1.exponent);
            Map {
                block,
                kind: if is_wide(&partition, index) { MapKind::Transpose } else { MapKind::Itself },
            }
        };
        let shapes = || (0..partition.len()).map(|index| map(index).shape());
        let work: f64 = shapes().map(|(long, short)| long as f64 * (short as f64).powi(2)).sum();
        let is_banded =
            shapes().any(|shape| shape.1 > MAX_TRIDIAGONAL_ORDER / 2) && is_tridiagonal(gram);
        if work > work_limit || is_banded {
            return Ok(None);
        }

        let vectors = shapes().fold(0usize, |sum, (long, short)| {
            sum.saturating_add((8 * short).saturating_mul(long + short))
        });
        let kept = tolerance.log2_defect.map_or(0, |_| vectors);
        let bytes = |(long, short): (usize, usize), threads: usize| {
            let scratch = Shape::whole(long, short).scratch_bytes(threads)
                + Shape::whole(short, long).scratch_bytes(threads);
            let own =
                (8 * short).saturating_mul(3 * long + short) + scratch + (24 + 16 * threads) * long;
            own.saturating_add(Eigensystem::bytes(short, threads))
        };
        let workers =
            gram.claim(0, |threads| kept.saturating_add(peak_bytes(shapes(), bytes, threads)))?;
        workers.expect(
            "dense singular values",
            shapes().map(|shape| 2.0 * Eigensystem::work(shape.1)).sum(),
        );
        let mut solved = Vec::from_iter((0..partition.len()).map(|_| None));
        let solve = |index, context: &Context| solve(map(index), tolerance, context);
        solve_missing(&mut solved, |index| is_small(map(index).shape()), solve, &workers)?;
        drop((workers, claimed));
        let Some(solved) = solved.into_iter().collect::<Option<Vec<_>>>() else { return Ok(None) };
        let places = (0..).zip(&solved).flat_map(|(index, own)| {
            (0..).zip(&own.values).map(move |(k, &value)| (value, index, k))
        });
        let mut places = Vec::from_iter(places);
        places.sort_by(|a, b| b.0.total_cmp(&a.0));
        Ok(Some(Self { matrix, partition, solved, places, _held: gram.context.hold(lists + kept) }))
    }

    /// Returns the value in a `place` of the descending order.
    pub(crate) fn value(&self, place: usize) -> f64 {
        self.places.get(place).map_or(0.0, |own| own.0)
    }

    /// Returns the left and the right vector in a `place`, if vectors were asked for.
    pub(crate) fn vectors(&self, place: usize) -> [Vec<f64>; 2] {
        let (index, k) = (self.places[place].1 as usize, self.places[place].2 as usize);
        let Triplets { long, short, .. } = &self.solved[index];
        let (left, right) =
            if is_wide(&self.partition, index) { (short, long) } else { (long, short) };
        let [rows, columns] = self.partition.lines(index);
        [(self.matrix.rows(), rows, left), (self.matrix.columns(), columns, right)].map(
            |(length, lines, own)| scattered(length, lines, own[k * lines.len()..].iter().copied()),
        )
    }
}

fn is_wide(partition: &Partition, index: usize) -> bool {
    let [rows, columns] = partition.lines(index);
    rows.len() < columns.len()
}

/// Returns the decomposition of a `tall` component, if it is proven.
fn solve(
    tall: Map<'_>,
    tolerance: SvdTolerance,
    context: &Context,
) -> Result<Option<Triplets>, Error> {
    let (height, width) = tall.shape();
    let mut found =
        Triplets { values: Vec::new(), long: tall.transposed().to_dense(), short: Vec::new() };
    if width == 0 {
        return Ok(Some(found));
    }
    if let [entry] = &mut found.long[..] {
        // The entry is within a relative 2⁻⁵⁰, which is below every tolerance that gets here.
        found.values.push(entry.abs());
        *entry = 1f64.copysign(*entry);
        found.short.push(1.0);
        return Ok(Some(found));
    }
    found.orthogonalise(height, context)?;
    let Triplets { values, long, short } = &found;
    let is_small = |defect: Defect| defect.norm <= tolerance.log2_defect.unwrap_or(0.0).exp2();
    let is_narrow = |residual: f64| (KAHAN_FACTOR + 1.1) * residual <= tolerance.log2_error.exp2();
    let is_proven = Defect::is_met(long, height, is_small, context)?
        && Defect::is_met(short, width, is_small, context)?
        && is_narrow(tall.residual(short, long, values, context)?)
        && is_narrow(tall.transposed().residual(long, short, values, context)?);
    context.advance(Eigensystem::work(width))?;
    if tolerance.log2_defect.is_none() {
        (found.long, found.short) = Default::default();
    }
    Ok(is_proven.then_some(found))
}

impl Triplets {
    /// Turns the columns of T, which are the `long` vectors of this `length`, into the
    /// decomposition.
    fn orthogonalise(&mut self, length: usize, context: &Context) -> Result<(), Error> {
        let count = self.long.len() / length;
        // Squares below this are rounding. It is zero once the rest has been replaced by random
        // vectors.
        let mut floor = None;
        while self.values.len() < count {
            let done = self.values.len();
            let (settled, rest) = self.long.split_at_mut(done * length);
            for _ in 0..if done > 0 { 2 } else { 0 } {
                let shares = times_transposed(rest, settled, length, context)?;
                let (left, right) = (
                    |i: usize, k: usize| -shares[i * done + k],
                    |k: usize, j: usize| settled[k * length + j],
                );
                add_product(rest, Shape::whole(length, done), left, right, context)?;
            }
            let gram = times_transposed(rest, rest, length, context)?;
            let greatest = gram.iter().step_by(count - done + 1).copied().fold(0.0, f64::max);
            let least = *floor.get_or_insert((greatest * f64::EPSILON.powi(2)).max(1e-200));
            if least > 0.0 && greatest < least {
                let mut words = Words::from_seed(0);
                rest.fill_with(|| words.word() as i64 as f64);
                if done == 0 {
                    self.short =
                        (0..count * count).map(|k| f64::from(k % (count + 1) == 0)).collect();
                }
                floor = Some(0.0);
                continue;
            }
            let Eigensystem { values, vectors } =
                Eigensystem::new(gram, count - done, context)?.sorted_by(|value| -value);
            let rotated = times(&vectors, rest, length, context)?;
            rest.copy_from_slice(&rotated);
            drop(rotated);
            if self.short.is_empty() {
                self.short = vectors;
            } else if least > 0.0 {
                let rotated = times(&vectors, &self.short[done * count..], count, context)?;
                self.short[done * count..].copy_from_slice(&rotated);
            }
            let level =
                values.iter().take_while(|&&value| value >= LEVEL_RATIO * values[0]).count();
            for vector in rest.chunks_mut(length).take(level.max(1)) {
                let value = normalise(vector);
                self.values.push(if least > 0.0 { value } else { 0.0 });
            }
        }
        Ok(())
    }
}
