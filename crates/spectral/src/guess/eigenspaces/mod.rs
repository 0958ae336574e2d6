//! The spectrum in linear space, by Lanczos's process without a basis.
//!
//! One start finds each distinct eigenvalue and one vector of it. A second shows which are
//! multiple, and those are taken a group at a time. A further start that is orthogonal to their
//! vectors gives one more vector to every eigenvalue of the group that has one. So the steps grow
//! with the highest multiplicity in a group, and not with the number of copies. A high multiplicity
//! at a simple fraction is a nullity, and takes no further start unless vectors are wanted.
//!
//! Each eigenvalue gets an interval that holds at least as many eigenvalues as it has vectors. If
//! the intervals are disjoint and the counts add up to the order, nothing is missing.

mod bases;

use matvec_core::engine::Held;
use matvec_core::{Error, Method};
use verified_float::Float;
use verified_float::float::dot;
use verified_float::real::Real;

use super::perturbed::Perturbed;
use super::plan::{MAX_GROUP, MemoryPlan};
use super::ritz::{self, Converged};
use super::{Attempt, nullity, random_vector, relation};
use crate::lanczos::Lanczos;
use crate::operand::Spectrum;
use crate::tolerance::Enclosure;

/// The vectors of a multiple eigenvalue are drawn again for the output. Their radius may then be so
/// many bits wider.
const REDRAWN_BITS: f64 = 3.0;

/// A multiplicity above this is worth a rank from products alone.
const COPIES_BEFORE_RANK: usize = 24;

pub(super) enum Outcome<'a> {
    Proven(Box<dyn Spectrum + 'a>),
    /// The vectors of one eigenvalue do not fit.
    TooManyCopies,
    Unproven,
}

/// An interval, and how many eigenvalues it holds at least.
type Eigenspace = (Enclosure, usize);

struct Search<'a, T> {
    attempt: Attempt<'a>,
    b: Perturbed<'a, T>,
    is_perturbed: bool,
    first: Lanczos<T>,
    /// A random vector, and its product with each vector of the first process.
    probe: Vec<T>,
    probe_shares: Vec<T>,
    /// Each further start is a function of this, of its group and of its round.
    seed: u64,
    plan: MemoryPlan,
    values: Vec<T>,
    spaces: Vec<Eigenspace>,
    held: [Held<'a>; 2],
}

/// Takes more and more steps, up to `most_steps`, while they find eigenvalues at a pace that may
/// do. With a `diagonal` all eigenvalues are taken to be simple.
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
        probe: random_vector(n, bits, &mut words),
        probe_shares: Vec::new(),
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
        let Search { first, b, probe, probe_shares, .. } = &mut search;
        probe_shares.reserve_exact(steps - probe_shares.len());
        first.extend(steps, &mut |x| {
            probe_shares.push(dot(x, probe));
            context.advance(1.0).map(|()| b.apply(x))
        })?;
        let Converged { values, unexplained } =
            ritz::distinct(&first.tridiagonal, threads, context)?;
        let count = values.len();
        let seems_whole = unexplained * (n as f64) < 0.02 || (count == found && unexplained < 1e-3);
        if count == n || (seems_whole && !search.is_perturbed) {
            search.values = values;
            match search.prove(failures == 0 || count > found)? {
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
            // A rank by elimination is cheaper than a few starts, and one from products than many.
            let is_last = copies >= COPIES_BEFORE_RANK || self.plan.group(copies + 1) == 0;
            if tolerance.log2_overlap.is_none() && (copies == 2 || is_last) {
                self.settle_fractions(
                    &pending,
                    if is_last { Method::Auto } else { Method::Elimination },
                )?;
                pending.retain(|&k| self.spaces[k].1 == 0);
                let are_crowded = !pending.is_empty() && n > COPIES_BEFORE_RANK * count;
                if copies == 2 && are_crowded && self.settle_by_traces()? {
                    return Ok(Verdict::Proven);
                }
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

    /// Encloses those of the `pending` values that have at most so many `copies`, and returns
    /// whether their intervals are narrow enough.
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

    /// Returns the interval in which the value with index `k` is thought to have its eigenvalue.
    fn guess(&self, k: usize) -> Enclosure {
        Enclosure { centre: self.values[k].to_real(), log2_radius: self.b.log2_rounding() + 1.0 }
    }

    /// Finds all multiplicities at once if all values are simple fractions, and returns whether it
    /// has.
    fn settle_by_traces(&mut self) -> Result<bool, Error> {
        let operand = self.attempt.operand;
        // A thread takes a few vectors of residues, which are no longer than those of the process.
        let threads =
            self.hold(self.plan.each(1, 1) + operand.operator.profile().product_bytes / 8);
        let alone = (threads < operand.context.threads()).then(|| operand.context.sequential());
        let guesses = Vec::from_iter((0..self.values.len()).map(|k| self.guess(k)));
        let found =
            nullity::by_traces(operand, &guesses, alone.as_ref().unwrap_or(operand.context))?;
        let found = found.filter(|spaces| {
            spaces.iter().map(|space| space.1 as u128).sum::<u128>() == operand.order() as u128
        });
        Ok(found.map(|spaces| self.spaces = spaces).is_some())
    }

    /// Gives each of the `pending` values that is a simple fraction its nullity, by this `method`.
    fn settle_fractions(&mut self, pending: &[usize], method: Method) -> Result<(), Error> {
        let Attempt { operand, bits, .. } = self.attempt;
        self.held[1] = operand.context.hold(0);
        self.held[1] = operand.context.hold(self.plan.shared() * T::bytes(bits));
        for &k in pending {
            let guess = self.guess(k);
            if let Some(space) = nullity::at_fraction(operand, &guess, method, operand.room(bits))?
            {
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
}
