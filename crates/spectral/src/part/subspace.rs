//! A subspace in doubles with its Ritz pairs, and where it can be cut between wanted eigenvalues
//! and others. Nothing here is trusted.

use matvec_core::Error;
use matvec_core::engine::Context;
use verified_float::float::{add_scaled, dot};
use verified_float::product::{Shape, times, times_transposed};
use verified_float::symmetric::{Eigensystem, Whitening};

use super::Window;
use super::filter::Locked;
use super::pencil::Pencil;
use crate::extreme::bracket::uniform_start;

/// Doubles do not bring a residual below this share of the terms that make it up.
const NOISE: f64 = 32.0 * f64::EPSILON;

/// What is known of one Ritz pair.
#[derive(Clone, Copy)]
pub(super) struct Ritz {
    pub(super) key: f64,
    /// The Euclidean length of the vector, which has length one in the norm of M.
    pub(super) length: f64,
    /// The residual times the length, which estimates the error of the value.
    pub(super) error: f64,
    /// The error below which there is only rounding.
    pub(super) noise: f64,
}

/// Ritz pairs in the order of their keys. The vectors of each list follow each other.
#[derive(Default)]
pub(super) struct Subspace {
    pub(super) pairs: Vec<Ritz>,
    pub(super) values: Vec<f64>,
    pub(super) vectors: Vec<f64>,
    pub(super) residuals: Vec<f64>,
    /// The products of the vectors with M, unless that is the identity.
    pub(super) masses: Vec<f64>,
}

/// A place after the wanted pairs at which they can be counted.
#[derive(Clone, Copy)]
pub(super) enum Cut {
    /// The first `count` keys are at most the `edge`, and the next is about `gap` beyond that.
    Gap { count: usize, edge: f64, gap: f64 },
    /// The last wanted value has more copies than the subspace holds.
    WithinCluster,
}

impl Subspace {
    /// Returns a bound on the heap for so many vectors of this `order`.
    pub(super) fn bytes(order: usize, size: usize, has_mass: bool, threads: usize) -> usize {
        let vectors = (2 + usize::from(has_mass)).saturating_mul(8 * size).saturating_mul(order);
        let scratch = Shape::whole(order, size).scratch_bytes(threads) + 24 * size * size;
        vectors.saturating_add(scratch).saturating_add(Eigensystem::bytes(size, threads))
    }

    /// Adds random vectors until there are so many.
    pub(super) fn grow(&mut self, size: usize, order: usize, context: &Context) {
        (self.residuals, self.masses) = Default::default();
        self.vectors.reserve_exact(size * order - self.vectors.len());
        let mut words = context.words();
        while self.vectors.len() < size * order {
            self.vectors.extend(uniform_start::<f64>(order, &mut words));
        }
    }

    /// Replaces the vectors by the Ritz vectors of their span, by the method of Rayleigh and Ritz.
    pub(super) fn extract(
        &mut self,
        pencil: &Pencil<'_, f64>,
        window: Window,
        context: &Context,
    ) -> Result<(), Error> {
        let n = pencil.order;
        let size = self.vectors.len() / n;
        (self.residuals, self.masses) = Default::default();
        let masses = |vectors: &[f64]| {
            pencil
                .mass
                .as_ref()
                .map(|mass| pencil.apply_to_rows(mass, 1.0, vectors, context))
                .transpose()
        };
        let images = |vectors: &[f64]| {
            pencil.apply_to_rows(&pencil.stiffness, pencil.sign(), vectors, context)
        };
        let mut rounds = 0;
        let basis = loop {
            let gram = times_transposed(
                &self.vectors,
                masses(&self.vectors)?.as_ref().unwrap_or(&self.vectors),
                n,
                context,
            )?;
            let Whitening { basis, reciprocal_condition } = Whitening::new(gram, size, context)?;
            rounds += 1;
            if reciprocal_condition > 0.1 || rounds > 3 {
                break basis;
            }
            self.vectors = times(&basis, &self.vectors, n, context)?;
        };
        let projected = times_transposed(&self.vectors, &images(&self.vectors)?, n, context)?;
        let system = Eigensystem::in_basis(projected, &basis, size, context)?
            .sorted_by(|value| window.key(value));
        self.vectors = times(&system.vectors, &self.vectors, n, context)?;
        self.values = system.values;
        self.residuals = images(&self.vectors)?;
        self.masses = masses(&self.vectors)?.unwrap_or_default();

        self.pairs.clear();
        for (k, residual) in self.residuals.chunks_mut(n).enumerate() {
            let vector = &self.vectors[k * n..][..n];
            let mass = self.masses.get(k * n..(k + 1) * n).unwrap_or(vector);
            // The Rayleigh quotient is more accurate than the value from the projected pencil.
            let value = &mut self.values[k];
            add_scaled(&-*value, mass, residual);
            let change = dot(residual, vector);
            add_scaled(&-change, mass, residual);
            *value += change;
            let length = dot(vector, vector).sqrt();
            let error = dot(residual, residual).sqrt() * length;
            let noise = NOISE * (1.0 + value.abs()) * length.powi(2);
            let mut key = window.key(*value);
            // A mixture of vectors from both sides has a value near the centre, but a large
            // residual.
            if let Some(centre) = window.centre
                && error > 64.0 * noise
            {
                key = key.hypot(error);
                let moved = centre + key.copysign(*value - centre);
                add_scaled(&(*value - moved), mass, residual);
                *value = moved;
            }
            self.pairs.push(Ritz { key, length, error, noise });
        }
        self.sort(n);
        Ok(())
    }

    /// Restores the order of the keys, which is nearly right.
    fn sort(&mut self, n: usize) {
        for k in 0..self.pairs.len() {
            let least = (k..self.pairs.len())
                .min_by(|&a, &b| self.pairs[a].key.total_cmp(&self.pairs[b].key));
            let Some(least) = least.filter(|&least| least > k) else { continue };
            self.pairs.swap(k, least);
            self.values.swap(k, least);
            for list in [&mut self.vectors, &mut self.residuals, &mut self.masses] {
                if let Some((front, back)) = list.split_at_mut_checked(least * n) {
                    front[k * n..][..n].swap_with_slice(&mut back[..n]);
                }
            }
        }
    }

    /// Returns how many of the pairs are wanted.
    pub(super) fn wanted(&self, window: Window) -> usize {
        window.count.max(self.pairs.partition_point(|pair| pair.key <= window.limit))
    }

    /// Returns how many of the first pairs have an error within `tolerance`, or only rounding.
    pub(super) fn converged(&self, tolerance: f64) -> usize {
        self.pairs.iter().take_while(|pair| pair.error <= tolerance.max(pair.noise)).count()
    }

    /// Returns the first `count` pairs, for vectors of this `order`.
    pub(super) fn first(&self, count: usize, order: usize) -> Locked<'_> {
        let vectors = &self.vectors[..count * order];
        Locked {
            vectors,
            masses: self.masses.get(..count * order).unwrap_or(vectors),
            values: &self.values[..count],
        }
    }

    /// Returns the widest gap that is clearly there after the wanted pairs, of which the first
    /// `converged` are accurate. An error moves a value by at most `amplification` times itself.
    pub(super) fn widest_gap(
        &self,
        window: Window,
        converged: usize,
        amplification: f64,
    ) -> Option<Cut> {
        let gap_after = |count: usize| {
            let (own, next) = (&self.pairs[..count], self.pairs.get(count)?);
            let edge = own.last().map_or(window.limit, |last| last.key.max(window.limit));
            let squares: f64 =
                own.iter().map(|pair| (pair.error.max(pair.noise) / pair.length).powi(2)).sum();
            let gap = next.key - next.error - edge;
            let is_clear = gap > 3.0 * next.error.max(8.0 * next.noise)
                && gap > 32.0 * amplification * squares.sqrt();
            is_clear.then_some((count, edge, gap))
        };
        let gaps = (self.wanted(window)..=converged).filter_map(gap_after);
        gaps.max_by(|a, b| a.2.total_cmp(&b.2)).map(|(count, edge, gap)| Cut::Gap {
            count,
            edge,
            gap,
        })
    }
}
