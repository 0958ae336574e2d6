//! The vectors of the eigenspaces, from further starts of Lanczos's process.

use super::{Eigenspace, Search};
use crate::guess::{Attempt, random_vector};
use crate::lanczos::Lanczos;
use crate::operand::{Spectrum, Vector, Vectors};
use matvec_core::Error;
use matvec_core::engine::Words;
use std::ops::Range;
use verified_float::Float;
use verified_float::float::{add_scaled, dot, normalise};
use verified_float::real::{self, Real};

/// The vectors of a multiple eigenvalue must fit their interval in one of so many draws.
const MAX_DRAWS: u64 = 8;

/// A start with a smaller share in an eigenvector has it only from rounding.
const LOG2_LEAST_SHARE: f64 = -24.0;

impl<T: Float> Search<'_, T> {
    /// Returns whether each value seems multiple. Its vectors from two starts are then not
    /// parallel, and neither are their products with the first start and the probe.
    pub(super) fn screen(&mut self) -> Result<Vec<bool>, Error> {
        let Attempt { operand, bits, .. } = self.attempt;
        let threads = self.hold(self.plan.each(1, 2));
        let start = random_vector(self.b.order(), bits, &mut operand.context.words());
        let mut second = Lanczos::new(start, false, bits);
        let mut products = [(); 2].map(|()| Vec::with_capacity(self.plan.steps));
        second.extend(self.plan.steps, &mut |x| {
            products[0].push(dot(x, self.first.start()));
            products[1].push(dot(x, &self.probe));
            operand.context.advance(0.0).map(|()| self.b.apply(x))
        })?;
        let shares = |run: &Lanczos<T>, products: [&Vec<T>; 2], value: &T| {
            let s = run.tridiagonal.vector(value, true).0;
            products.map(|own| dot(&own[..s.len()], &s).leading())
        };
        let is_multiple = |value: &T| {
            let [a, b] = shares(&self.first, [&self.first.shares, &self.probe_shares], value);
            let [c, d] = shares(&second, products.each_ref(), value);
            operand.context.advance(0.0).map(|()| (a * d - b * c).abs() > 1e-6 * (a * d).abs())
        };
        let part = |values: &[T]| values.iter().map(is_multiple).collect::<Result<Vec<_>, _>>();
        let parts = self.values.chunks(self.values.len().div_ceil(threads).max(1));
        Ok(operand.context.map(parts, part)?.concat())
    }

    /// Returns orthonormal vectors for each value of a `group`, up to its limit among `limits`. If
    /// it `looks_beyond` those, a value that has more vectors gets none. A later `draw` has other
    /// starts, and more steps from each.
    pub(super) fn bases(
        &self,
        group: &[usize],
        limits: &[usize],
        looks_beyond: bool,
        draw: u64,
    ) -> Result<Vec<Vec<Vec<T>>>, Error> {
        let Attempt { operand, bits, .. } = self.attempt;
        let product = &mut |x: &[T]| Ok(self.b.apply(x));
        let mut words = Words::from_seed(self.seed ^ (group[0] as u64) ^ (draw << 40));
        let mut bases: Vec<Vec<Vec<T>>> = vec![Vec::new(); group.len()];
        let mut open = Vec::from_iter(0..group.len());
        let (mut further, mut steps) = (None, 0);
        loop {
            let run: &Lanczos<T> = further.as_ref().unwrap_or(&self.first);
            let mut coefficients = Vec::with_capacity(open.len());
            open.retain(|&k| {
                let (mut s, log2_residual) = run.tridiagonal.vector(&self.values[group[k]], true);
                let is_new =
                    log2_residual < self.b.log2_rounding() + 12.0 && s[0].log2() > LOG2_LEAST_SHARE;
                if further.is_some() && !is_new {
                    return false;
                }
                if bases[k].len() == limits[k] {
                    bases[k] = Vec::new();
                    return false;
                }
                steps = if further.is_none() { steps.max(s.len()) } else { steps };
                s.shrink_to_fit();
                coefficients.push(s);
                true
            });
            let mut vectors = run.combine(&coefficients, product, operand.context)?.into_iter();
            drop((coefficients, further));
            open.retain(|&k| {
                let Some(mut vector) = vectors.next() else { return false };
                normalise(&mut vector);
                let is_new = bases[k].is_empty()
                    || orthonormalise(&mut vector, bases[k].iter()).log2() > -4.0;
                bases[k].extend(is_new.then_some(vector));
                is_new && (looks_beyond || bases[k].len() < limits[k])
            });
            if open.is_empty() {
                return Ok(bases);
            }
            let mut start = random_vector(self.b.order(), bits, &mut words);
            orthonormalise(&mut start, open.iter().flat_map(|&k| &bases[k]));
            let mut run = Lanczos::new(start, false, bits);
            let most = self.plan.steps.min(steps + (steps / 5 + 16) * (1 + draw as usize));
            run.extend(most, &mut |x| operand.context.advance(0.0).map(|()| self.b.apply(x)))?;
            further = Some(run);
        }
    }

    /// Returns the vectors of a `group` of eigenspaces, each within the interval that it was given.
    fn redraw(&self, group: &[usize]) -> Result<Vec<Vec<Vec<T>>>, Error> {
        let log2_overlap = self.attempt.tolerance.log2_overlap.unwrap_or(0.0);
        let limits = Vec::from_iter(group.iter().map(|&k| self.spaces[k].1));
        // The one vector of a simple eigenvalue is that which was certified.
        let is_within = |(&k, basis): (&usize, &Vec<Vec<T>>)| {
            let (given, count) = &self.spaces[k];
            basis.len() == *count
                && (*count == 1 || {
                    let found = self.b.enclose_all(basis, log2_overlap);
                    real::log2_sum(found.log2_radius, real::log2(&(found.centre - &given.centre)))
                        + 1e-3
                        <= given.log2_radius
                })
        };
        for draw in 0..MAX_DRAWS {
            let bases = self.bases(group, &limits, false, draw)?;
            if group.iter().zip(&bases).all(is_within) {
                self.attempt.operand.context.advance(limits.iter().sum::<usize>() as f64)?;
                return Ok(bases);
            }
        }
        Err(Error::Unlucky("drawing the vectors of a multiple eigenvalue"))
    }

    /// Cuts consecutive `spaces` into groups that fit, and returns them with the most that one
    /// takes.
    fn groups(&self, spaces: &[usize]) -> (Vec<Range<usize>>, usize) {
        let (mut groups, mut start, mut each) = (Vec::new(), 0, 1);
        while start < spaces.len() {
            let mut copies = self.spaces[spaces[start]].1;
            let mut end = start + 1;
            while let Some(&next) = spaces.get(end)
                && end - start < self.plan.group(copies.max(self.spaces[next].1))
            {
                (copies, end) = (copies.max(self.spaces[next].1), end + 1);
            }
            each = each.max(self.plan.each(end - start, copies));
            groups.push(std::mem::replace(&mut start, end)..end);
        }
        (groups, each)
    }
}

/// Makes `vector` orthogonal to orthonormal `others` and of unit length, and returns the length
/// that was left of it.
fn orthonormalise<'v, T: Float + 'v>(
    vector: &mut [T],
    others: impl Iterator<Item = &'v Vec<T>> + Clone,
) -> T {
    for other in others.clone().chain(others) {
        add_scaled(&-dot(other, vector), other, vector);
    }
    normalise(vector)
}

impl<T: Float> Spectrum for Search<'_, T> {
    fn values(&self) -> Vec<Real> {
        let copies =
            |(enclosure, count): &Eigenspace| std::iter::repeat_n(enclosure.centre.clone(), *count);
        self.spaces.iter().flat_map(copies).collect()
    }

    fn vectors(&self, indices: Vec<usize>) -> Vectors<'_> {
        let Attempt { operand, bits, .. } = self.attempt;
        let context = operand.context;
        context.expect("vectors", indices.len() as f64);
        let owners = Vec::from_iter(
            (0..).zip(&self.spaces).flat_map(|(k, space)| std::iter::repeat_n(k, space.1)),
        );
        // Each eigenspace in turn, and how many of its vectors are wanted.
        let runs = indices.chunk_by(|&a, &b| owners[a] == owners[b]);
        let (spaces, counts): (Vec<usize>, Vec<usize>) =
            runs.map(|run| (owners[run[0]], run.len())).unzip();
        let (groups, each) = self.groups(&spaces);
        let threads = self.plan.threads(each, context.threads());
        let bytes = (self.plan.shared() + threads * each) * T::bytes(bits);
        let held = context.hold(bytes.saturating_sub(self.held[1].bytes()));
        let waves = Vec::from_iter(groups.chunks(threads).map(<[_]>::to_vec));
        Vector::in_batches(waves.into_iter().map(move |wave| {
            let (_held, first) = (&held, wave[0].start);
            let bases = context.map(wave, |group| self.redraw(&spaces[group]))?;
            let wanted = bases.into_iter().flatten().zip(&counts[first..]);
            Ok(wanted.flat_map(|(basis, &count)| basis.into_iter().take(count)).collect())
        }))
    }
}
