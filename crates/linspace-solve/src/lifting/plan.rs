//! The time and memory of lifting, worked out before it starts.

use ff_lanes::{Batch, LANES, LIMB_BITS, Lanes};
use ff_plan::Price;
use ff_ring::long::bytes_in_lanes;
use matvec_core::engine::Cost;
use num_bigint::BigInt;

use super::denominator::{Projections, SPARE_FACTOR};
use super::integer;
use super::leading::Leading;
use super::step::BatchLifter;
use crate::problem::Problem;
use crate::{Number, cost};

/// The tables of a basis grow with the square of its batches.
const MAX_WORKERS: usize = 64;

/// With fewer unknowns the projections are too far from independent for vector reconstruction.
const LEAST_VECTOR_ORDER: usize = 16;

/// The time and memory of a lifter.
#[derive(Clone, Copy, Debug)]
pub(super) struct StepCost {
    /// The threads of each process.
    pub(super) workers: usize,
    /// How many [`Lanes`] a digit takes.
    pub(super) width: usize,
    /// Whether the residual is in long integers, and not in residues.
    pub(super) is_in_integers: bool,
    /// A lower bound on log₂ M.
    pub(super) bits: f64,
    /// The work of one thread on the inverse.
    pub(super) setup_work: f64,
    /// The work of one thread in one step, and the part of it that is reported as progress.
    pub(super) work: f64,
    pub(super) solve_work: f64,
    /// The heap while the inverse is found, and afterwards.
    pub(super) setup_bytes: usize,
    pub(super) running_bytes: usize,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct LiftingPlan {
    pub(super) step: StepCost,
    /// The threads of all processes.
    threads: usize,
    /// Whether Δ is sought by vector rational reconstruction.
    pub(super) is_vector: bool,
    /// Whether there is room to multiply the entries in lanes.
    pub(super) in_lanes: bool,
    /// Among how many processes the entries of a block are sure to be spread evenly.
    owners: usize,
    /// Whether an entry may hold what an earlier run has found, beside its digits.
    is_saved: bool,
    room: usize,
    /// Bounds on log₂ Δ and on log₂ |y|.
    pub(super) log2_denominator: f64,
    pub(super) log2_numerators: f64,
    /// The leading bits of an entry that settle its result.
    precision_bits: f64,
    /// log₂ β.
    rhs_denominator_bits: f64,
    /// The heap while the inverses are found, and afterwards without the entries.
    setup_bytes: usize,
    running_bytes: usize,
}

impl LiftingPlan {
    /// Returns the faster plan that fits in `room`, or else the smaller, of those with the residual
    /// in residues and in integers.
    pub(super) fn new(problem: &Problem<'_>, cost: &Cost, room: usize) -> Self {
        let in_residues = Self::of_steps(problem, residue_step_cost(problem, cost, 1), room);
        let rank = |plan: &Self| (plan.least_bytes().max(room), plan.price(problem).work);
        let alone = Self::with_workers(problem, cost, room, 1, true)
            .filter(|in_integers| rank(in_integers) < rank(&in_residues));
        alone.unwrap_or(in_residues).on_most_threads(problem, cost)
    }

    /// Returns the plan like this one of one thread, with the most threads that fit and have work.
    fn on_most_threads(self, problem: &Problem<'_>, cost: &Cost) -> Self {
        let (alone, room) = (self, self.room);
        let steps = (alone.log2_numerators / alone.step.bits).ceil() as usize;
        let useful = if alone.step.work < cost::PARALLEL { 1 } else { steps.min(MAX_WORKERS) };
        let plans = (2..=problem.context.threads().min(useful)).rev();
        // More threads are no gain if they take the room that the entries need.
        let roomy = |plan: &Self| {
            let block =
                |plan: &Self| plan.block(problem, plan.log2_numerators, plan.log2_denominator);
            plan.least_bytes() <= room && block(plan) * plan.step.workers >= block(&alone)
        };
        let like = |w| Self::with_workers(problem, cost, room, w, alone.step.is_in_integers);
        plans.filter_map(like).find(roomy).unwrap_or(alone)
    }

    /// Returns the plan for so many `workers`, unless its residual cannot be `in_integers`.
    pub(super) fn with_workers(
        problem: &Problem<'_>,
        cost: &Cost,
        room: usize,
        workers: usize,
        in_integers: bool,
    ) -> Option<Self> {
        let step = match in_integers {
            true => integer::step_cost(problem, cost, workers)?,
            false => residue_step_cost(problem, cost, workers),
        };
        Some(Self::of_steps(problem, step, room))
    }

    /// Returns the plan for a lifter of this cost.
    pub(super) fn of_steps(problem: &Problem<'_>, step: StepCost, room: usize) -> Self {
        let (profile, workers) = (problem.a.profile(), step.workers);
        let spare_bits = f64::from(SPARE_FACTOR.ilog2() + 2);
        let (team, is_saved) = (problem.context.team(), problem.context.saves().are_kept());
        let mut plan = Self {
            step,
            threads: workers * team.size(),
            is_vector: false,
            in_lanes: false,
            owners: if problem.layout.is_one_whole_column() { team.size() } else { 1 },
            is_saved,
            room,
            log2_denominator: profile.log2_minors.max(0.0) + spare_bits,
            log2_numerators: problem.log2_numerators() + spare_bits,
            precision_bits: problem.precision.bits(),
            rhs_denominator_bits: problem.rhs.denominator.bits() as f64,
            setup_bytes: step.setup_bytes,
            running_bytes: step.running_bytes,
        };
        plan.is_vector = problem.n >= LEAST_VECTOR_ORDER
            && Self { is_vector: true, ..plan }.search_work() < plan.search_work();
        let longest = plan.sufficient_bits() + 2.0 * step.bits;
        let vector_bits = plan.is_vector.then(|| plan.search_bits() + step.bits);
        // Reconstruction and the conversion of entries, with a dozen integers or more on each
        // thread, never run at the same time.
        let whole = Self { precision_bits: f64::INFINITY, owners: 1, ..plan };
        let converting = whole.number_bits(plan.log2_numerators, plan.log2_denominator);
        let converting = (1.0 + 1.5 * workers as f64) * converting + plan.rhs_denominator_bits;
        let shared = problem.n + problem.rhs.bytes() + plan.log2_denominator as usize / 2;
        plan.setup_bytes += shared;
        plan.running_bytes +=
            shared + Projections::bytes(problem.n, longest, vector_bits).max(converting as usize);
        if plan.precision_bits.is_finite() {
            plan.running_bytes += whole.entry_bytes(plan.log2_numerators, plan.log2_denominator);
        }
        if is_saved || team.size() > 1 {
            // The entries that are on their way to a file or to other processes, in a few forms.
            plan.running_bytes +=
                5 * team.turn() * whole.entry_bytes(plan.log2_numerators, plan.log2_denominator);
        }
        // While it rescales, a pass has the tables of the digits, of Δ and of their weight.
        let longest = plan.log2_numerators + problem.a.log2_norm() + plan.rhs_denominator_bits;
        let tables = (workers + 1) * bytes_in_lanes((longest + 2.0 * step.bits) as usize);
        plan.in_lanes = plan.precision_bits.is_infinite()
            && problem.layout.len() >= 2 * LANES
            && tables <= room.saturating_sub(plan.least_bytes()) / 4;
        plan.running_bytes += if plan.in_lanes { tables } else { 0 };
        plan
    }

    /// For entries that lie too close to a tie: the digits that hold all of one, how many such
    /// entries fit beside `taken` bytes, and the bytes of each. `taken` includes one of them.
    pub(super) fn whole_entries(&self, numerator_bits: f64, taken: usize) -> (usize, usize, usize) {
        let whole = Self { precision_bits: f64::INFINITY, owners: 1, ..*self };
        let each = whole.entry_bytes(numerator_bits, self.log2_denominator);
        (whole.capacity(numerator_bits), 1 + self.room.saturating_sub(taken) / each, each)
    }

    /// The precision at which the projections must have shown their denominator.
    pub(super) fn sufficient_bits(&self) -> f64 {
        Projections::sufficient_bits(self.log2_numerators + self.log2_denominator)
    }

    /// Returns the precision at which the projections show their denominator as a rule, if the
    /// solution is as long as it can be.
    pub(super) fn search_bits(&self) -> f64 {
        let likely = Projections::likely_vector_bits(self.log2_numerators);
        if self.is_vector { likely.min(self.sufficient_bits()) } else { self.sufficient_bits() }
    }

    /// Returns the work of one thread until then.
    fn search_work(&self) -> f64 {
        let bits = self.search_bits();
        let reconstruction = match self.is_vector {
            true => cost::vector_reconstruction(bits),
            false => 2.0 * cost::reconstruction(bits),
        };
        bits / self.step.bits * self.step.work + reconstruction
    }

    /// Returns the price of the whole solve, if the solution is as long as it can be.
    pub(super) fn price(&self, problem: &Problem<'_>) -> Price {
        Price { work: self.step.setup_work + self.work(problem), bytes: self.least_bytes() }
    }

    /// Returns the work of one thread on the steps and the results.
    fn work(&self, problem: &Problem<'_>) -> f64 {
        let block = self.block(problem, self.log2_numerators, self.log2_denominator);
        let passes = problem.layout.passes(problem.layout.len(), block) as f64;
        let steps = passes * self.log2_numerators / self.step.bits;
        let entry_bits = self.log2_numerators.min(self.precision_bits);
        let spared = self.rescaling_bytes(problem).map_or(0.0, |_| self.rescaling_gain(problem));
        steps * self.step.work - spared
            + self.search_work()
            + self.products(cost::CONVERSION, entry_bits) * problem.layout.len() as f64
                / self.threads as f64
    }

    /// The heap if the first pass keeps all its digits, so that Δ times them spares the second. It
    /// is absent unless the whole exact solution is wanted, and that fits and is faster.
    pub(super) fn rescaling_bytes(&self, problem: &Problem<'_>) -> Option<usize> {
        let suits = self.precision_bits.is_infinite() && problem.layout.is_one_whole_column();
        // On their way to a file, entries are up to twice as long as `running_bytes` allows for.
        let in_transit =
            if self.is_saved { 3 * problem.context.team().turn() * self.owners } else { 0 };
        let bytes = self.bytes(problem.n + in_transit, self.search_bits(), 0.0);
        (suits && bytes <= self.room && self.rescaling_gain(problem) > 0.0).then_some(bytes)
    }

    /// Returns the work of a `count` of products for one entry of so many `bits`.
    fn products(&self, count: f64, bits: f64) -> f64 {
        count * if self.in_lanes { cost::product_in_lanes(bits) } else { cost::product(bits, bits) }
    }

    fn rescaling_gain(&self, problem: &Problem<'_>) -> f64 {
        let products = self.products(cost::RESCALING, self.log2_numerators) * problem.n as f64;
        self.log2_numerators / self.step.bits * self.step.work - products / self.threads as f64
    }

    /// The least budget that does for the longest entry there can be.
    pub(super) fn least_bytes(&self) -> usize {
        self.bytes(1, self.log2_numerators, self.log2_denominator)
    }

    /// How many digits to keep of entries that have `numerator_bits`.
    pub(super) fn capacity(&self, numerator_bits: f64) -> usize {
        ((numerator_bits.min(self.precision_bits) + 2.0) / self.step.bits).ceil() as usize + 1
    }

    /// Whether `capacity` digits settle the result of an entry of any length.
    pub(super) fn settles(&self, capacity: usize) -> bool {
        (capacity - 1) as f64 * self.step.bits >= self.precision_bits + 2.0
    }

    /// A bound on the bits in a result. Digits beyond the fraction's own length are not stored.
    fn number_bits(&self, numerator_bits: f64, denominator_bits: f64) -> f64 {
        let kept =
            self.capacity(numerator_bits) * self.step.width * LANES * Batch::MAX_BITS as usize;
        let fraction = kept as f64 + denominator_bits + self.rhs_denominator_bits;
        (fraction + 2048.0).min(2.0 * self.precision_bits + 512.0)
    }

    /// The heap of one entry, as digits or as a result.
    fn entry_bytes(&self, numerator_bits: f64, denominator_bits: f64) -> usize {
        let digits = self.capacity(numerator_bits) * self.step.width * Lanes::BYTES;
        let number = self.number_bits(numerator_bits, denominator_bits) as usize / 8;
        let slots = size_of::<Leading>() + 2 * size_of::<Number>() + size_of::<BigInt>() + 17;
        let earlier =
            if self.is_saved && self.precision_bits.is_finite() { number / 2 + 32 } else { 0 };
        slots + (digits + earlier).max(number + Number::OVERHEAD_BYTES).div_ceil(self.owners)
    }

    /// The heap with a block of so many entries.
    pub(super) fn bytes(
        &self,
        entries: usize,
        numerator_bits: f64,
        denominator_bits: f64,
    ) -> usize {
        let block = entries.saturating_mul(self.entry_bytes(numerator_bits, denominator_bits));
        self.setup_bytes.max(self.running_bytes).saturating_add(block)
    }

    /// How many entries fit the budget at once.
    pub(super) fn block(
        &self,
        problem: &Problem<'_>,
        numerator_bits: f64,
        denominator_bits: f64,
    ) -> usize {
        let room = self.room.saturating_sub(self.bytes(0, 0.0, 0.0));
        (room / self.entry_bytes(numerator_bits, denominator_bits)).min(problem.layout.len()).max(1)
    }
}

/// Returns the cost of steps with the residual in residues, by a route of this `cost`.
fn residue_step_cost(problem: &Problem<'_>, cost: &Cost, workers: usize) -> StepCost {
    let width = workers * problem.context.team().size();
    StepCost {
        workers,
        width,
        is_in_integers: false,
        bits: (width * LANES) as f64 * f64::from(cost.prime_bits - 1),
        setup_work: cost.invert_work,
        work: cost.solve_work + step_overhead(problem),
        solve_work: cost.solve_work,
        setup_bytes: workers * (cost.setup_bytes.max(cost.inverse_bytes) + 2048),
        running_bytes: BatchLifter::bytes(problem, cost, workers),
    }
}

/// The work of a step beyond the solve. A wide matrix takes several batches for its residual, and
/// a wide right-hand side is walked through limb by limb.
fn step_overhead(problem: &Problem<'_>) -> f64 {
    let (n, product) = (problem.n as f64, problem.a.profile().product_work);
    let batches =
        (problem.a.log2_norm() / (LANES as f64 * f64::from(Batch::MAX_BITS))).ceil().max(1.0);
    let upper_limbs = (problem.rhs.bits() / u64::from(LIMB_BITS)) as f64;
    batches * (product + cost::LIFTING_ROW * n)
        + upper_limbs * (cost::STREAM_TERM * n + cost::STREAM_LIMB)
}
