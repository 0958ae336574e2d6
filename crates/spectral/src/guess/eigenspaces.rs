//! The spectrum in linear space, by Lanczos's process without a basis.
//!
//! One start finds each distinct eigenvalue and one vector of it. The eigenvalues are then taken a
//! group at a time. A further start that is orthogonal to their vectors gives one more vector to
//! every eigenvalue of the group that has one. So the steps grow with the highest multiplicity in a
//! group, and not with the number of copies. A high multiplicity at a simple fraction is a nullity,
//! and takes no further start unless vectors are wanted.
//!
//! Each eigenvalue gets an interval that holds at least as many eigenvalues as it has vectors. If the
//! intervals are disjoint and the counts add up to the order, nothing is missing.

use std::ops::Range;

use matvec_core::Error;
use matvec_core::engine::{Held, Words};
use verified_float::Float;
use verified_float::float::{add_scaled, dot, normalise};
use verified_float::real::{self, Real};

use super::perturbed::Perturbed;
use super::ritz::{self, Converged};
use super::{Attempt, nullity, random_vector, relation};
use crate::lanczos::{BLOCK, Lanczos};
use crate::operand::{Spectrum, SymmetricOperand, Vector, Vectors};
use crate::tolerance::Enclosure;

/// The most eigenvalues in a group.
const MAX_GROUP: usize = 96;
/// The vectors of a multiple eigenvalue are drawn again for the output. Their radius may then be so
/// many bits wider, in one of so many draws.
const REDRAWN_BITS: f64 = 3.0;
const MAX_DRAWS: u64 = 8;
/// A start with a smaller share in an eigenvector has it only from rounding.
const LOG2_LEAST_SHARE: f64 = -24.0;

pub(super) enum Outcome<'a> {
    Proven(Box<dyn Spectrum + 'a>),
    /// The vectors of one eigenvalue do not fit.
    TooManyCopies,
    Unproven,
}

/// An interval, and how many eigenvalues it holds at least.
type Eigenspace = (Enclosure, usize);

/// The memory of a search, counted in numbers.
#[derive(Clone, Copy)]
struct MemoryPlan {
    order: usize,
    length: usize,
    steps: usize,
    /// How many there is room for, on one thread and on all.
    room: [usize; 2],
}

impl MemoryPlan {
    /// Returns what all threads share.
    fn shared(self) -> usize {
        self.length + 6 * (self.order + 4) + 7 * self.steps
    }

    /// Returns what a thread takes for a `group` of values with so many `copies` each.
    fn each(self, group: usize, copies: usize) -> usize {
        let scratch = (6 * self.steps).max((BLOCK + 3) * self.order + 3 * self.length);
        let further_start = if copies > 1 { 4 * (self.order + self.steps) } else { 0 };
        scratch + further_start + group * (copies * (self.order + 8) + self.steps + 8)
    }

    /// Returns the size of a group of values with so many `copies`, which is zero if none fits. It
    /// leaves room for a second thread unless the groups would be very small.
    fn group(self, copies: usize) -> usize {
        let free = self.room[0].saturating_sub(self.shared());
        let within = |free: usize| {
            (1..=MAX_GROUP).take_while(|&size| self.each(size, copies) <= free).count()
        };
        Some(within(free / 2)).filter(|&size| size >= 4).unwrap_or_else(|| within(free))
    }

    /// Returns how many of the `threads` have room for so many numbers `each`.
    fn threads(self, each: usize, threads: usize) -> usize {
        (self.room[1].saturating_sub(self.shared()) / each).clamp(1, threads)
    }
}

/// Returns the numbers without which no search is begun.
pub(super) fn least_numbers(operand: &SymmetricOperand<'_>) -> usize {
    let (order, length) = (operand.order(), operand.length());
    let plan = MemoryPlan { order, length, steps: 4 * order + 32, room: [0; 2] };
    plan.shared() + plan.each(1, 1)
}

struct Search<'a, T> {
    attempt: Attempt<'a>,
    b: Perturbed<'a, T>,
    is_perturbed: bool,
    first: Lanczos<T>,
    /// Each further start is a function of this, of its group and of its round.
    seed: u64,
    plan: MemoryPlan,
    values: Vec<T>,
    spaces: Vec<Eigenspace>,
    held: [Held<'a>; 2],
}

/// Takes more and more steps, up to `most_steps`, while they find eigenvalues at a pace that may do.
/// With a `diagonal` all eigenvalues are taken to be simple.
pub(super) fn certify<'a, T: Float + 'a>(
    attempt: Attempt<'a>,
    diagonal: Option<Vec<Real>>,
    most_steps: usize,
) -> Result<Outcome<'a>, Error> {
    let Attempt { operand, bits, .. } = attempt;
    let (n, context) = (operand.order(), operand.context);
    // The steps may use what a linear budget gains with the precision.
    let widest =
        operand.steady_room(bits).saturating_sub(attempt.result_bytes::<T>()) / T::bytes(bits);
    let plan =
        MemoryPlan { order: n, length: operand.length(), steps: 0, room: attempt.numbers::<T>() };
    let least_room = |steps| {
        let plan = MemoryPlan { steps, ..plan };
        plan.shared() + plan.each(1, 1)
    };
    let counts = (4 * n + 32..=most_steps + 32).step_by(n.max(1));
    let most = counts.take_while(|&steps| least_room(steps) <= widest).last().unwrap_or(0);
    let held = [context.hold(attempt.result_bytes::<T>()), context.hold(0)];
    let mut words = context.words();
    let mut search = Search {
        attempt,
        is_perturbed: diagonal.is_some(),
        b: Perturbed::<T>::new(operand, &diagonal.unwrap_or_default(), bits),
        first: Lanczos::new(random_vector(n, bits, &mut words), false, bits),
        seed: words.word(),
        plan,
        values: Vec::new(),
        spaces: Vec::new(),
        held,
    };
    // A few distinct eigenvalues take few steps.
    let usual = 2 * n + n / 4;
    let mut steps = if search.is_perturbed { usual } else { usual.min(32) };
    let (mut earlier, mut found, mut failures) = (0, 0, 0);
    context.expect("finding eigenvalues", usual as f64);
    loop {
        search.plan.steps = steps;
        search.plan.room = plan.room.map(|room| room.max(least_room(steps)));
        let threads = search.hold(search.plan.each(1, 1));
        let Search { first, b, .. } = &mut search;
        first.extend(steps, &mut |x| context.advance(1.0).map(|()| b.apply(x)))?;
        let Converged { values, unexplained } =
            ritz::distinct(&first.tridiagonal, threads, context)?;
        let count = values.len();
        let seems_whole = unexplained * (n as f64) < 1e-5 || (count == found && unexplained < 1e-3);
        if count == n || (seems_whole && !search.is_perturbed) {
            search.values = values;
            match search.prove()? {
                Verdict::Proven => return Ok(Outcome::Proven(Box::new(search))),
                Verdict::TooManyCopies => return Ok(Outcome::TooManyCopies),
                Verdict::Incomplete if failures < 2 => failures += 1,
                _ => return Ok(Outcome::Unproven),
            }
        }
        // A cluster comes all at once, so a few that are missing are worth waiting for, unless
        // doubles are too short to part them.
        let awaited = if bits > 64 { n / 16 } else { 0 };
        let hoped =
            count.saturating_sub(found) * most.saturating_sub(steps) / (steps - earlier).max(1);
        let missing = n.saturating_sub(count);
        let missing = if search.is_perturbed {
            missing
        } else {
            missing.min((unexplained * n as f64 / 4.0) as usize)
        };
        if steps >= most || count > n || (steps >= usual && hoped.max(awaited) < missing) {
            return Ok(Outcome::Unproven);
        }
        // The share of the start that is explained foretells the steps that are needed.
        let next = match steps < usual && unexplained > 0.5 {
            true if 4 * steps < n / 2 => 4 * steps,
            true if steps < n => n + n / 2,
            _ => steps + steps / 2 + 1,
        };
        (earlier, steps, found) = (steps, next.min(most), count);
    }
}

enum Verdict {
    Proven,
    /// Fewer eigenvalues were found than there are.
    Incomplete,
    TooManyCopies,
    /// The precision is too low.
    Inaccurate,
}

impl<T: Float> Search<'_, T> {
    /// Holds the memory of the threads that have room for so many numbers `each`, and counts them.
    fn hold(&mut self, each: usize) -> usize {
        let Attempt { operand, bits, .. } = self.attempt;
        let threads = self.plan.threads(each, operand.context.threads());
        self.held[1] = operand.context.hold(0);
        self.held[1] = operand.context.hold((self.plan.shared() + threads * each) * T::bytes(bits));
        threads
    }

    /// Finds the eigenspace of each of the values.
    fn prove(&mut self) -> Result<Verdict, Error> {
        let Attempt { operand, tolerance, .. } = self.attempt;
        let (n, context, log2_rounding) =
            (operand.order(), operand.context, self.b.log2_rounding());
        if !self.is_perturbed {
            self.values.dedup_by(|later, kept| (later.clone() - kept).log2() < log2_rounding + 4.0);
        }
        // No vector is worth finding if rounding alone would spoil the proof.
        let at_best = |value: &T| Enclosure { centre: value.to_real(), log2_radius: log2_rounding };
        let count = self.values.len();
        if !tolerance.is_met(&Vec::from_iter(self.values.iter().map(at_best)), count)
            || (self.is_perturbed && count < n)
        {
            return Ok(Verdict::Inaccurate);
        }
        if count == n && tolerance.log2_overlap.is_none() && self.prove_by_relation()? {
            return Ok(Verdict::Proven);
        }
        self.spaces = vec![(Enclosure::UNBOUNDED, 0); count];
        let mut pending = Vec::from_iter(0..count);
        let mut copies = if count == n { 1 } else { 2 };
        while !pending.is_empty() {
            let size = self.plan.group(copies).max(usize::from(copies == 1));
            if size == 0 {
                return Ok(Verdict::TooManyCopies);
            }
            let threads = self.hold(self.plan.each(size, copies));
            context.expect("certifying", pending.len() as f64);
            let size = pending.len().div_ceil(pending.len().div_ceil(size));
            for wave in pending.chunks(threads * size) {
                let found = context.map(wave.chunks(size), |group| self.enclose(group, copies))?;
                for (&k, space) in wave.iter().zip(found.into_iter().flatten()) {
                    if space.1 > 0 && space.0.log2_radius > tolerance.log2_radius(&space.0.centre) {
                        return Ok(Verdict::Inaccurate);
                    }
                    self.spaces[k] = space;
                }
            }
            pending.retain(|&k| self.spaces[k].1 == 0);
            if copies == 2 && tolerance.log2_overlap.is_none() {
                self.settle_fractions(&pending)?;
                pending.retain(|&k| self.spaces[k].1 == 0);
            }
            let more =
                (copies + 1..=3 * copies).take_while(|&more| self.plan.group(more) > 0).last();
            copies = more.unwrap_or(copies + 1);
        }
        let enclosures = Vec::from_iter(self.spaces.iter().map(|space| space.0.clone()));
        Ok(match self.spaces.iter().map(|space| space.1).sum::<usize>() {
            _ if !tolerance.is_met(&enclosures, count) => Verdict::Inaccurate,
            total if total == n => Verdict::Proven,
            _ => Verdict::Incomplete,
        })
    }

    /// Tries the proof that needs no vectors, for simple eigenvalues.
    fn prove_by_relation(&mut self) -> Result<bool, Error> {
        let Attempt { operand, tolerance, .. } = self.attempt;
        let threads = self.hold(self.plan.each(1, 1));
        let bounds = (self.b.order(), self.b.log2_rounding());
        let enclose = |value: &T| {
            operand.context.advance(0.0)?;
            let found = relation::enclose(
                &self.first,
                bounds,
                value,
                &self.first.tridiagonal.vector(value, true).0,
            );
            Ok((found.log2_radius <= tolerance.log2_radius(&found.centre)).then_some(found))
        };
        let part = |values: &[T]| {
            values
                .iter()
                .map_while(|value| enclose(value).transpose())
                .collect::<Result<Vec<_>, _>>()
        };
        let enclosures = operand
            .context
            .map(self.values.chunks(self.values.len().div_ceil(threads).max(1)), part)?
            .concat();
        let is_proven = tolerance.is_met(&enclosures, bounds.0);
        self.spaces = enclosures.into_iter().map(|enclosure| (enclosure, 1)).collect();
        Ok(is_proven)
    }

    /// Gives each of the `pending` values that is a simple fraction its nullity.
    fn settle_fractions(&mut self, pending: &[usize]) -> Result<(), Error> {
        let Attempt { operand, bits, .. } = self.attempt;
        self.held[1] = operand.context.hold(0);
        self.held[1] = operand.context.hold(self.plan.shared() * T::bytes(bits));
        for &k in pending {
            let guess = Enclosure {
                centre: self.values[k].to_real(),
                log2_radius: self.b.log2_rounding() + 1.0,
            };
            if let Some(space) = nullity::at_fraction(operand, &guess, operand.room(bits))? {
                self.spaces[k] = space;
            }
        }
        Ok(())
    }

    /// Returns the eigenspaces of a `group` of values. One with more `copies` gets the count zero.
    fn enclose(&self, group: &[usize], copies: usize) -> Result<Vec<Eigenspace>, Error> {
        let log2_overlap = self.attempt.tolerance.log2_overlap;
        let limits = vec![copies; group.len()];
        let spaces = self
            .bases(group, &limits, self.values.len() < self.b.order(), 0)?
            .into_iter()
            .map(|basis| {
                let mut enclosure = self.b.enclose_all(&basis, log2_overlap.unwrap_or(0.0));
                enclosure.log2_radius +=
                    if basis.len() > 1 && log2_overlap.is_some() { REDRAWN_BITS } else { 0.0 };
                (enclosure, basis.len())
            });
        let spaces = spaces.collect();
        self.attempt.operand.context.advance(group.len() as f64)?;
        Ok(spaces)
    }

    /// Returns orthonormal vectors for each value of a `group`, up to its limit among `limits`. If it
    /// `looks_beyond` those, a value that has more vectors gets none.
    fn bases(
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
            let most = self.plan.steps.min(steps + (steps / 8 + 16) * (1 + draw as usize));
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

    /// Cuts consecutive `spaces` into groups that fit, and returns them with the most that one takes.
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

/// Makes `vector` orthogonal to orthonormal `others` and of unit length, and returns the length that
/// was left of it.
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
