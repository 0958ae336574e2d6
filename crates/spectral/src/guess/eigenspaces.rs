//! The spectrum in linear space, by Lanczos's process without a basis.
//!
//! One start finds each distinct eigenvalue and one vector of it. A second shows which are
//! multiple, and those are taken a group at a time. A further start that is orthogonal to their vectors gives one more vector to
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
        self.length + 7 * (self.order + 4) + 5 * self.steps
    }

    /// Returns what a thread takes for a `group` of values with so many `copies` each.
    fn each(self, group: usize, copies: usize) -> usize {
        let scratch = (6 * self.steps).max((BLOCK + 3) * self.order + 3 * self.length);
        let further_start = if copies > 1 { 4 * (self.order + self.steps) } else { 0 };
        scratch + further_start + group * (copies * (self.order + 8) + self.steps + 8)
    }

    /// Returns the size of a group of values with so many `copies`, which is zero if none fits. It
    /// is the same on any threads, and leaves room for a second thread unless the groups would be very small.
    fn group(self, copies: usize) -> usize {
        let free = self.room[0].saturating_sub(self.shared());
        Some(self.group_within(copies, free / 2))
            .filter(|&size| size >= 4)
            .unwrap_or_else(|| self.group_within(copies, free))
    }

    fn group_within(self, copies: usize, free: usize) -> usize {
        (1..=MAX_GROUP).take_while(|&size| self.each(size, copies) <= free).count()
    }

    /// Returns the threads and the size of a group that are fastest for values with so many `copies`.
    fn fastest(self, copies: usize, threads: usize) -> (usize, usize) {
        let free = self.room[1].saturating_sub(self.shared());
        let choices =
            (1..=threads).map(|threads| (threads, self.group_within(copies, free / threads)));
        choices
            .max_by_key(|&(threads, size)| threads * size.min(MAX_GROUP / 4) * MAX_GROUP + size)
            .unwrap_or((1, 0))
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
    /// The second start, and its product with each vector of the first process.
    second_start: Vec<T>,
    second_shares: Vec<T>,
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
        second_start: random_vector(n, bits, &mut words),
        second_shares: Vec::new(),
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
        let Search { first, b, second_start, second_shares, .. } = &mut search;
        second_shares.reserve_exact(steps - second_shares.len());
        first.extend(steps, &mut |x| {
            second_shares.push(dot(x, second_start));
            context.advance(1.0).map(|()| b.apply(x))
        })?;
        let Converged { values, unexplained } =
            ritz::distinct(&first.tridiagonal, threads, context)?;
        let count = values.len();
        if std::env::var_os("DBG").is_some() {
            eprintln!(
                "bits {bits} pert {} steps {steps} count {count} unexpl {unexplained:.1e}",
                search.is_perturbed
            );
        } //DBG
        let seems_whole = unexplained * (n as f64) < 0.02 || (count == found && unexplained < 1e-3);
        if count == n || (seems_whole && !search.is_perturbed) {
            search.values = values;
            match search.prove(failures == 0)? {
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

    /// Finds the eigenspace of each of the values. Unless it `screens` them, each may be multiple.
    fn prove(&mut self, screens: bool) -> Result<Verdict, Error> {
        let Attempt { operand, tolerance, .. } = self.attempt;
        let (n, log2_rounding) = (operand.order(), self.b.log2_rounding());
        if !self.is_perturbed {
            self.values.dedup_by(|later, kept| (later.clone() - kept).log2() < log2_rounding + 4.0);
        }
        // No vector is worth finding if rounding alone would spoil the proof.
        let count = self.values.len();
        let log2_radius = log2_rounding
            + if count < n && tolerance.log2_overlap.is_some() { REDRAWN_BITS + 1.0 } else { 0.0 };
        let at_best = |value: &T| Enclosure { centre: value.to_real(), log2_radius };
        if !tolerance.is_met(&Vec::from_iter(self.values.iter().map(at_best)), count)
            || (self.is_perturbed && count < n)
        {
            return Ok(Verdict::Inaccurate);
        }
        self.spaces = vec![(Enclosure::UNBOUNDED, 0); count];
        // Another start may need more steps than the first.
        self.plan.steps += if count < n { self.plan.steps / 4 } else { 0 };
        if count < n && self.plan.group(2) == 0 {
            return Ok(Verdict::TooManyCopies);
        }
        let is_multiple =
            if count < n && screens { self.screen()? } else { vec![count < n; count] };
        let (mut pending, mut simple): (Vec<_>, Vec<_>) = (0..count).partition(|&k| is_multiple[k]);
        if tolerance.log2_overlap.is_none() {
            self.enclose_by_relation(&simple)?;
            simple.retain(|&k| self.spaces[k].1 == 0);
        }
        if !self.enclose_by_vectors(&simple, 1)? {
            return Ok(Verdict::Inaccurate);
        }
        let mut copies = 2;
        while !pending.is_empty() {
            if self.plan.group(copies) == 0 {
                return Ok(Verdict::TooManyCopies);
            }
            if !self.enclose_by_vectors(&pending, copies)? {
                return Ok(Verdict::Inaccurate);
            }
            pending.retain(|&k| self.spaces[k].1 == 0);
            if copies == 2 && tolerance.log2_overlap.is_none() {
                self.settle_fractions(&pending)?;
                pending.retain(|&k| self.spaces[k].1 == 0);
            }
            // A few values can have all the copies that fit at once.
            let fits = |&more: &usize| {
                self.plan.group(more)
                    >= if more <= 3 * copies { 1 } else { pending.len().clamp(1, MAX_GROUP) }
            };
            let more = (copies + 1..=n).take_while(fits).last();
            copies = more.unwrap_or(copies + 1);
        }
        let enclosures = Vec::from_iter(self.spaces.iter().map(|space| space.0.clone()));
        Ok(match self.spaces.iter().map(|space| space.1).sum::<usize>() {
            _ if !tolerance.is_met(&enclosures, count) => Verdict::Inaccurate,
            total if total == n => Verdict::Proven,
            _ => Verdict::Incomplete,
        })
    }

    /// Returns whether each value seems multiple. Its vectors from two starts are then not parallel,
    /// and neither are their products with those starts.
    fn screen(&mut self) -> Result<Vec<bool>, Error> {
        let Attempt { operand, bits, .. } = self.attempt;
        let threads = self.hold(self.plan.each(1, 2));
        let mut second = Lanczos::new(self.second_start.clone(), false, bits);
        let mut first_shares = Vec::with_capacity(self.plan.steps);
        second.extend(self.plan.steps, &mut |x| {
            first_shares.push(dot(x, self.first.start()));
            operand.context.advance(0.0).map(|()| self.b.apply(x))
        })?;
        let shares = |run: &Lanczos<T>, others: &[T], value: &T| {
            let s = run.tridiagonal.vector(value, true).0;
            [&run.shares[..], others].map(|own| dot(&own[..s.len()], &s).leading())
        };
        let length = dot(&self.second_start, &self.second_start).root().leading();
        let is_multiple = |value: &T| {
            let [a, b] = shares(&self.first, &self.second_shares, value);
            let [d, c] = shares(&second, &first_shares, value);
            let (straight, crossed) = (a * d * length, b * c);
            operand
                .context
                .advance(0.0)
                .map(|()| (straight - crossed).abs() > 1e-6 * straight.abs())
        };
        let parts = self.values.chunks(self.values.len().div_ceil(threads).max(1));
        Ok(operand
            .context
            .map(parts, |values| values.iter().map(is_multiple).collect::<Result<Vec<_>, _>>())?
            .concat())
    }

    /// Encloses the `simple` values without their vectors, as long as that is accurate enough.
    fn enclose_by_relation(&mut self, simple: &[usize]) -> Result<(), Error> {
        let Attempt { operand, tolerance, .. } = self.attempt;
        let threads = self.hold(self.plan.each(1, 1));
        let bounds = (self.b.order(), self.b.log2_rounding());
        let enclose = |&k: &usize| {
            operand.context.advance(0.0)?;
            let value = &self.values[k];
            let found = relation::enclose(
                &self.first,
                bounds,
                value,
                &self.first.tridiagonal.vector(value, true).0,
            );
            let neighbours =
                [k.wrapping_sub(1), k + 1].into_iter().filter_map(|at| self.values.get(at));
            let gaps = neighbours.map(|other| (other.clone() - value).log2() - 3.0);
            Ok((found.log2_radius <= gaps.fold(tolerance.log2_radius(&found.centre), f64::min))
                .then_some((k, found)))
        };
        let part = |indices: &[usize]| {
            indices.iter().map_while(|k| enclose(k).transpose()).collect::<Result<Vec<_>, _>>()
        };
        let found =
            operand.context.map(simple.chunks(simple.len().div_ceil(threads).max(1)), part)?;
        // The values must not depend on where the threads' parts begin.
        for (_, (k, enclosure)) in
            simple.iter().zip(found.into_iter().flatten()).take_while(|(k, own)| **k == own.0)
        {
            self.spaces[k] = (enclosure, 1);
        }
        Ok(())
    }

    /// Encloses those of the `pending` values that have at most so many `copies`, and returns whether
    /// their intervals are narrow enough.
    fn enclose_by_vectors(&mut self, pending: &[usize], copies: usize) -> Result<bool, Error> {
        let Attempt { operand, tolerance, .. } = self.attempt;
        let (threads, size) = self.plan.fastest(copies, operand.context.threads());
        let waves = pending.len().div_ceil(threads * size.max(1));
        let size = pending.len().div_ceil(threads * waves.max(1)).max(1);
        let threads = self.hold(self.plan.each(size, copies));
        operand.context.expect("certifying", pending.len() as f64);
        for wave in pending.chunks(threads * size) {
            let found =
                operand.context.map(wave.chunks(size), |group| self.enclose(group, copies))?;
            for (&k, space) in wave.iter().zip(found.into_iter().flatten()) {
                if space.1 > 0 && space.0.log2_radius > tolerance.log2_radius(&space.0.centre) {
                    return Ok(false);
                }
                self.spaces[k] = space;
            }
        }
        Ok(true)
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
        let spaces = self.bases(group, &limits, copies > 1, 0)?.into_iter().map(|basis| {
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
