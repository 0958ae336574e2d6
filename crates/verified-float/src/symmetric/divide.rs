//! The symmetric tridiagonal eigenproblem by divide and conquer (Gu and Eisenstat, "A
//! Divide-and-Conquer Algorithm for the Symmetric Tridiagonal Eigenproblem").
//!
//! The matrix is two halves plus ρ·u·uᵀ. In the eigenvectors of the halves it is D + ρ·z·zᵀ. Poles
//! of D that are close together or have a tiny weight in z are deflated, and the other eigenvalues
//! are the roots of the secular equation 1 + ρ·Σ zᵢ²/(dᵢ − λ) = 0.

use matvec_core::Error;
use matvec_core::engine::Context;

use super::Eigensystem;
use crate::Float;
use crate::float::normalise;
use crate::product::{Shape, add_product};

/// A change of the matrix, whose norm is about one, by no more than this is neglected.
const NEGLIGIBLE: f64 = 2.0 * f64::EPSILON;
const MAX_ITERATIONS: usize = 120;
/// From this order on the work is shared among the threads.
const SHARED_ORDER: usize = 128;

/// An eigenvalue of one half, with its weight in z.
#[derive(Clone, Copy)]
struct Pole {
    value: f64,
    weight: f64,
    /// The row that has its vector, and whether that reaches into each half.
    row: usize,
    halves: [bool; 2],
}

/// Solves the matrix with this `diagonal`, which it uses up, and these entries `beside` it.
pub(super) fn solve(
    diagonal: &mut [f64],
    beside: &[f64],
    context: &Context,
) -> Result<Eigensystem, Error> {
    let n = diagonal.len();
    if n <= 1 {
        return Ok(Eigensystem { values: diagonal.to_vec(), vectors: vec![1.0; n] });
    }
    let alone = (n < SHARED_ORDER && context.threads() > 1).then(|| context.sequential());
    let context = alone.as_ref().unwrap_or(context);
    let (middle, link) = (n / 2, beside[n / 2 - 1]);
    diagonal[middle - 1..=middle].iter_mut().for_each(|entry| *entry -= link.abs());
    let (top, bottom) = diagonal.split_at_mut(middle);
    let halves = [(top, &beside[..middle - 1]), (bottom, &beside[middle..])];
    let halves = context.map(halves, |(diagonal, beside)| solve(diagonal, beside, context))?;

    let (mut basis, mut poles) = (vec![0.0; n * n], Vec::with_capacity(n));
    for (half, first) in halves.into_iter().zip([0, middle]) {
        for (&value, vector) in half.values.iter().zip(half.vectors.chunks(half.values.len())) {
            basis[poles.len() * n + first..][..vector.len()].copy_from_slice(vector);
            let weight = if first == 0 { vector[middle - 1] } else { link.signum() * vector[0] };
            poles.push(Pole { value, weight, row: poles.len(), halves: [first == 0, first > 0] });
        }
    }
    let (poles, deflated) = deflate(poles, link.abs(), &mut basis);
    let Eigensystem { mut values, vectors: mixing } = rank_one_update(&poles, link.abs(), context)?;

    let mut vectors = vec![0.0; n * n];
    let (mixed, kept) = vectors.split_at_mut(poles.len() * n);
    for (side, (first, columns)) in [(0, middle), (middle, n - middle)].into_iter().enumerate() {
        let terms = Vec::from_iter((0..poles.len()).filter(|&k| poles[k].halves[side]));
        let shape = Shape { stride: n, first, columns, depth: terms.len(), is_upper: false };
        let left = |i: usize, k: usize| mixing[i * poles.len() + terms[k]];
        add_product(
            mixed,
            shape,
            left,
            |k, j| basis[poles[terms[k]].row * n + first + j],
            context,
        )?;
    }
    for (pole, vector) in deflated.iter().zip(kept.chunks_mut(n)) {
        values.push(pole.value);
        vector.copy_from_slice(&basis[pole.row * n..][..n]);
    }
    Ok(Eigensystem { values, vectors })
}

/// Returns the poles that remain, ascending, and those that are eigenvalues as they are. Two close
/// ones are rotated, in the `basis` too, so that one of them has no weight.
fn deflate(mut poles: Vec<Pole>, rho: f64, basis: &mut [f64]) -> (Vec<Pole>, Vec<Pole>) {
    let n = poles.len();
    poles.sort_by(|a, b| a.value.total_cmp(&b.value));
    let (mut kept, mut deflated) = (Vec::<Pole>::with_capacity(n), Vec::with_capacity(n));
    for mut pole in poles {
        if rho * pole.weight.abs() <= NEGLIGIBLE {
            deflated.push(pole);
            continue;
        }
        if let Some(&last) = kept.last() {
            let length = last.weight.hypot(pole.weight);
            let (cosine, sine) = (pole.weight / length, last.weight / length);
            let gap = pole.value - last.value;
            if (gap * cosine * sine).abs() <= NEGLIGIBLE {
                for j in 0..n {
                    let (x, y) = (basis[last.row * n + j], basis[pole.row * n + j]);
                    basis[last.row * n + j] = cosine * x - sine * y;
                    basis[pole.row * n + j] = sine * x + cosine * y;
                }
                kept.pop();
                deflated.push(Pole { value: last.value + gap * sine * sine, ..last });
                let halves = [0, 1].map(|side| last.halves[side] || pole.halves[side]);
                pole =
                    Pole { value: pole.value - gap * sine * sine, weight: length, halves, ..pole };
            }
        }
        kept.push(pole);
    }
    (kept, deflated)
}

/// Solves D + ρ·z·zᵀ. The vectors are those for the z of which the computed values are the exact
/// ones, by Löwner's formula, so they are orthogonal however close the values are.
fn rank_one_update(poles: &[Pole], rho: f64, context: &Context) -> Result<Eigensystem, Error> {
    let k = poles.len();
    let values = Vec::from_iter(poles.iter().map(|pole| pole.value));
    let squares = Vec::from_iter(poles.iter().map(|pole| rho * pole.weight * pole.weight));
    let mut vectors = vec![0.0; k * k];
    let roots = context.map(vectors.chunks_mut(k.max(1)).enumerate(), |(j, distances)| {
        Ok(f64::run(
            #[inline(always)]
            || secular_root(&values, &squares, j, distances),
        ))
    })?;
    let mut weights = vec![1.0; k];
    for (j, distances) in vectors.chunks(k.max(1)).enumerate() {
        for (i, (weight, distance)) in weights.iter_mut().zip(distances).enumerate() {
            *weight *= distance / if i == j { 1.0 } else { values[i] - values[j] };
        }
    }
    weights
        .iter_mut()
        .zip(poles)
        .for_each(|(own, pole)| *own = own.abs().sqrt().copysign(pole.weight));
    context.map(vectors.chunks_mut(k.max(1)), |vector| {
        vector.iter_mut().zip(&weights).for_each(|(entry, weight)| *entry = weight / *entry);
        normalise(vector);
        Ok(())
    })?;
    Ok(Eigensystem { values: roots, vectors })
}

/// Returns the root λ above pole j, and sets the `distances` to dᵢ − λ, each accurate relative to
/// itself. It takes the middle way of Li ("Solving Secular Equations Stably and Efficiently"), and
/// bisects if that leaves the bracket.
#[inline(always)]
fn secular_root(poles: &[f64], squares: &[f64], j: usize, distances: &mut [f64]) -> f64 {
    let reach =
        poles.get(j + 1).map_or_else(|| 2.0 * squares.iter().sum::<f64>(), |next| next - poles[j]);
    // The root is measured from the nearer of the two poles.
    let (mut origin, mut offset, mut bracket) = (poles[j], reach / 2.0, [0.0, reach]);
    for iteration in 0..MAX_ITERATIONS {
        distances.iter_mut().zip(poles).for_each(|(own, pole)| *own = (pole - origin) - offset);
        let (below, slope_below) = secular_sums(&squares[..=j], &distances[..=j]);
        let (above, slope_above) = secular_sums(&squares[j + 1..], &distances[j + 1..]);
        let value = 1.0 + below + above;
        if value.abs() <= 4.0 * f64::EPSILON * (1.0 - below + above) {
            break;
        }
        if iteration == 0 && value < 0.0 && j + 1 < poles.len() {
            (origin, offset, bracket) = (poles[j + 1], -reach / 2.0, [-reach, 0.0]);
        }
        bracket[usize::from(value > 0.0)] = offset;
        let left = distances[j];
        let step = match distances.get(j + 1) {
            None => left + left * left * slope_below / (value - left * slope_below),
            Some(right) => {
                let a = (left + right) * value - left * right * (slope_below + slope_above);
                let b = left * right * value;
                let c = value - left * slope_below - right * slope_above;
                let root = (a * a - 4.0 * b * c).abs().sqrt();
                if a <= 0.0 { (a - root) / (2.0 * c) } else { 2.0 * b / (a + root) }
            }
        };
        let is_inside = |point: &f64| bracket[0] < *point && *point < bracket[1];
        let Some(next) =
            [offset + step, bracket[0].midpoint(bracket[1])].into_iter().find(is_inside)
        else {
            break;
        };
        if iteration + 1 < MAX_ITERATIONS {
            offset = next;
        }
    }
    origin + offset
}

/// Returns Σ `squares`ᵢ/`distances`ᵢ and its derivative, in sums that fit the vector instructions.
#[inline(always)]
fn secular_sums(squares: &[f64], distances: &[f64]) -> (f64, f64) {
    const SUMS: usize = 8;
    let [mut sums, mut slopes] = [[0.0; SUMS]; 2];
    let mut add = |squares: &[f64], distances: &[f64]| {
        for (k, (square, distance)) in (0..SUMS).zip(squares.iter().zip(distances)) {
            let reciprocal = distance.recip();
            sums[k] += square * reciprocal;
            slopes[k] += square * reciprocal * reciprocal;
        }
    };
    let (squares, distances) = (squares.as_chunks::<SUMS>(), distances.as_chunks::<SUMS>());
    squares.0.iter().zip(distances.0).for_each(|(squares, distances)| add(squares, distances));
    add(squares.1, distances.1);
    (sums.iter().sum(), slopes.iter().sum())
}
