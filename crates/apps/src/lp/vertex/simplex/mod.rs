//! The revised simplex method with bounds, in floating point of any precision.
//!
//! The dual method makes a basis feasible, for costs that are shifted so that it may start
//! anywhere. The primal method then makes it optimal. Both perturb the program when they stall, so
//! they take turns on the true program until neither has anything to do. What they end with is a
//! guess.
//!
//! A quantity with the status `Free` may here lie anywhere between its bounds.

mod crossover;
mod dual;
mod factors;
mod markowitz;
mod primal;
mod ratio;

use matvec_core::Error;
use verified_float::real::Real;

use self::factors::Factors;
use self::ratio::Breakpoint;
use super::memory::{Claim, Memory};
use super::model::Side;
use super::scalar::Scalar;
use super::scaled::Scaled;
use super::sparse::{Compressed, IndexSet, Scattered};
use crate::lp::Status;
use crate::lp::gauge::Gauge;

/// How often the two methods may take turns.
const MAX_ROUNDS: usize = 8;
/// A method perturbs the program after so many steps of length zero in a row.
const STALLED_STEPS: usize = 25;
/// The precision counts as too low after so many singular bases and pivots without a correct digit.
const MAX_MISHAPS: usize = 20;

/// What the last basis seems to show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ending {
    Optimal,
    /// This basic quantity lies beyond its bound on this side, whatever the others do.
    Infeasible(usize, Side),
    /// The objective falls without end as this quantity, which is not basic, moves to this side.
    Unbounded(usize, Side),
    /// The precision or the allowance of work has run out.
    Unfinished,
}

pub(super) struct Simplex<'a, T> {
    program: &'a Scaled<'a, T>,
    factors: Factors<T>,
    /// The status, the value and the reduced cost of each quantity.
    pub(super) statuses: Vec<Status>,
    values: Vec<T>,
    reduced: Vec<T>,
    /// The costs and the bounds, as far as they are perturbed.
    costs: Vec<T>,
    bounds: Vec<[T; 2]>,
    /// The squared length of the edge that belongs to each quantity, roughly.
    weights: Vec<T>,
    /// It holds all that violate optimality: positions in the dual method, quantities in the primal.
    suspects: IndexSet,
    /// The pivot column by positions, the pivot row of B⁻¹ by steps, and that of the tableau.
    column: Scattered<T>,
    inverse_row: Scattered<T>,
    row: Scattered<T>,
    breakpoints: Vec<Breakpoint<T>>,
    /// The least entry that may be a pivot, and the size of a perturbation.
    least_pivot: T,
    perturbation: T,
    steps: usize,
    mishaps: usize,
    /// The work that may still be done, in the unit of an operator's profile.
    work_left: f64,
    claim: Claim<'a>,
    gauge: &'a Gauge<'a>,
}

impl<'a, T: Scalar> Simplex<'a, T> {
    /// Starts from `statuses`, which need not make a basis.
    pub(super) fn new(
        program: &'a Scaled<'a, T>,
        statuses: &[Status],
        memory: Memory<'a>,
        gauge: &'a Gauge<'a>,
    ) -> Result<Self, Error> {
        let (constraints, quantities) = (program.constraints(), program.quantities());
        let claim = memory.claim(Self::bytes_for(program, 0))?;
        let possible = |(&status, bounds): (&Status, &[T; 2])| {
            let wanted = Side::of(status).unwrap_or(Side::Lower);
            let mut sides = [wanted, wanted.opposite()].into_iter();
            match sides.find(|&side| bounds[side as usize].is_bounded()) {
                _ if status == Status::Basic => status,
                side => side.map_or(Status::Free, Side::status),
            }
        };
        Ok(Self {
            program,
            factors: Factors::new(program, &[], T::ZERO, &mut |_| Ok(()))?,
            statuses: statuses.iter().zip(&program.bounds).map(possible).collect(),
            values: vec![T::ZERO; quantities],
            reduced: vec![T::ZERO; quantities],
            costs: program.costs.clone(),
            bounds: program.bounds.clone(),
            weights: vec![T::one(); quantities],
            suspects: IndexSet::new(quantities),
            column: Scattered::zero(constraints),
            inverse_row: Scattered::zero(constraints),
            row: Scattered::zero(quantities),
            breakpoints: Vec::with_capacity(quantities),
            least_pivot: T::tolerance(52),
            perturbation: T::ZERO,
            steps: 0,
            mishaps: 0,
            work_left: 0.0,
            claim,
            gauge,
        })
    }

    /// Returns a bound on the memory with so many `entries` in the factors. While new factors are
    /// found, an entry has places in the old ones and in several lists that grow by doubling.
    fn bytes_for(program: &Scaled<'_, T>, entries: usize) -> usize {
        program.quantities() * (14 * size_of::<T>() + 120)
            + program.constraints() * (8 * size_of::<T>() + 240)
            + entries.next_multiple_of(64) * (8 * Compressed::<T>::ENTRY_BYTES + 8)
    }

    /// Pivots until the basis shows the answer, or about so much `work` is done.
    pub(super) fn optimise(&mut self, work: f64) -> Result<Ending, Error> {
        (self.work_left, self.mishaps) = (work, 0);
        self.perturbation = T::feasibility().scaled(10);
        for _ in 0..MAX_ROUNDS {
            self.bounds.clone_from(&self.program.bounds);
            self.costs.clone_from(&self.program.costs);
            self.refresh()?;
            let before = self.steps;
            if let Some(ending) = self.dual()? {
                return Ok(ending);
            }
            self.push_primal()?;
            if self.steps > before {
                self.costs.clone_from(&self.program.costs);
                self.compute_reduced_costs();
            }
            if let Some(ending) = self.primal()? {
                return Ok(ending);
            }
            if self.steps == before {
                let is_sound = self.values.iter().chain(&self.reduced).all(|x| x.is_bounded());
                return Ok(if is_sound { Ending::Optimal } else { Ending::Unfinished });
            }
            self.perturbation = self.perturbation.scaled(-1);
        }
        Ok(Ending::Unfinished)
    }

    /// Returns the value of each variable, in the units of the model.
    pub(super) fn primal_values(&self) -> impl Iterator<Item = Real> {
        (0..self.program.variables()).map(|j| self.program.true_value(j, finite(self.values[j])))
    }

    /// Returns the price of each constraint, in the units of the model.
    pub(super) fn prices(&self) -> impl Iterator<Item = Real> {
        let sums = self.program.variables()..self.program.quantities();
        sums.map(|j| self.program.true_cost(j, finite(self.reduced[j])))
    }

    /// Factors the basis, and computes the values and the reduced costs afresh.
    fn refresh(&mut self) -> Result<(), Error> {
        self.factor(T::tolerance(70))?;
        self.compute_values();
        self.compute_reduced_costs();
        Ok(())
    }

    /// Factors the basic columns with no pivot below `floor`. Those that get none leave the basis.
    fn factor(&mut self, floor: T) -> Result<(), Error> {
        let Self { program, statuses, claim, gauge, .. } = self;
        let basic = Vec::from_iter((0..statuses.len()).filter(|&j| statuses[j] == Status::Basic));
        let mut watch = |entries: usize| {
            claim.grow_to(Self::bytes_for(program, entries))?;
            gauge.reach(0.0)
        };
        self.factors = Factors::new(program, &basic, floor, &mut watch)?;
        basic.iter().for_each(|&j| statuses[j] = Status::Free);
        self.factors.heading.iter().for_each(|&j| statuses[j] = Status::Basic);
        let mut dropped = basic.iter().filter(|&&j| statuses[j] == Status::Free).peekable();
        self.mishaps += usize::from(dropped.peek().is_some());
        for &j in dropped {
            let [lower, upper] = self.bounds[j];
            self.values[j] = finite(self.values[j]).at_least(lower).at_most(upper);
        }
        self.work_left -= 100.0 * (self.factors.entry_count() + basic.len()) as f64;
        Ok(())
    }

    fn compute_values(&mut self) {
        self.column.clear();
        for (j, value) in self.values.iter_mut().enumerate() {
            match Side::of(self.statuses[j]) {
                Some(side) => *value = self.bounds[j][side as usize],
                None if self.statuses[j] == Status::Basic => *value = T::ZERO,
                None => {}
            }
            if *value != T::ZERO {
                self.factors.add_column(*value, self.program.columns.line(j), &mut self.column);
            }
        }
        self.factors.solve(&mut self.column);
        self.move_basic_values(T::one());
    }

    fn compute_reduced_costs(&mut self) {
        self.inverse_row.clear();
        for (position, &j) in self.factors.heading.iter().enumerate() {
            self.inverse_row.set(position, self.costs[j]);
        }
        self.price();
        self.reduced.clone_from(&self.costs);
        self.row.iter().for_each(|(j, price)| self.reduced[j] = self.reduced[j] - &price);
        self.factors.heading.iter().for_each(|&j| self.reduced[j] = T::ZERO);
    }

    /// Computes the column of the tableau for a quantity.
    fn compute_column(&mut self, quantity: usize) {
        self.column.clear();
        self.factors.add_column(T::one(), self.program.columns.line(quantity), &mut self.column);
        self.factors.solve(&mut self.column);
    }

    /// Computes the rows of B⁻¹ and of the tableau for a position.
    fn compute_row(&mut self, position: usize) {
        self.inverse_row.clear();
        self.inverse_row.set(position, T::one());
        self.price();
    }

    /// Multiplies `inverse_row` by B⁻¹, and sets `row` to the result times the matrix.
    fn price(&mut self) {
        self.factors.solve_transposed(&mut self.inverse_row);
        self.row.clear();
        for (step, factor) in self.inverse_row.iter() {
            let line = self.program.rows.line(self.factors.rows[step]);
            self.row.add_scaled(factor, line);
            self.work_left -= 3.0 * line.len() as f64;
        }
    }

    /// Changes the basic values as the quantity of the pivot column rises by `step`.
    fn move_basic_values(&mut self, step: T) {
        for (position, entry) in self.column.iter() {
            let value = &mut self.values[self.factors.heading[position]];
            *value = *value - &(entry * &step);
        }
    }

    /// Subtracts `step` times the pivot row from the reduced costs of those that are not basic.
    fn move_reduced_costs(&mut self, step: T) {
        for (j, entry) in self.row.iter() {
            let step = if self.statuses[j] == Status::Basic { T::ZERO } else { step };
            self.reduced[j] = self.reduced[j] - &(entry * &step);
        }
    }

    /// Returns whether the pivot row and the pivot column agree well enough on their common entry.
    fn is_pivot_sound(&mut self, position: usize, entering: usize) -> bool {
        let pivot = self.column.get(position);
        let doubt = (pivot - &self.row.get(entering)).magnitude();
        // Fresh factors cannot be improved on.
        let share = if self.factors.is_fresh() { T::one().scaled(-4) } else { T::tolerance(40) };
        let is_sound = doubt < pivot.magnitude() * &share;
        if !is_sound && self.factors.is_fresh() {
            self.mishaps += 1;
            self.least_pivot = self.least_pivot.at_least(pivot.magnitude().scaled(1));
        }
        is_sound
    }

    /// Makes `entering`, whose column is the pivot column, basic at `position`. The quantity that
    /// was there takes the bound on `side`.
    fn exchange(&mut self, position: usize, entering: usize, side: Side) -> Result<(), Error> {
        self.statuses[self.factors.heading[position]] = side.status();
        self.statuses[entering] = Status::Basic;
        self.reduced[entering] = T::ZERO;
        let entries = self.factors.entry_count();
        self.claim.grow_to(Self::bytes_for(self.program, entries + self.program.constraints()))?;
        self.factors.exchange(position, entering, &self.column);
        let density = self.column.count() as f64 / self.program.constraints() as f64;
        self.work_left -= entries as f64 * (0.2 + 10.0 * density)
            + 30.0 * (self.row.count() + self.column.count()) as f64
            + self.program.quantities() as f64 / 4.0;
        self.count_step()
    }

    fn count_step(&mut self) -> Result<(), Error> {
        self.steps += 1;
        self.gauge.reach(self.steps as f64 / (self.steps + self.program.constraints()) as f64)
    }

    fn is_exhausted(&self) -> bool {
        self.work_left < 0.0
            || self.mishaps > MAX_MISHAPS
            || self.steps > 500 + 5 * self.program.quantities()
    }

    /// Returns an amount by which to perturb a number of quantity j that has this `size`. It looks
    /// random, and is the same in every run.
    fn perturbation_of(&self, j: usize, size: T) -> T {
        let hash = ((j + self.steps) as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let hash = (hash ^ hash >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 40;
        (self.perturbation * &(T::one() + &size.magnitude()))
            .times(1.0 + hash as f64 / 16_777_216.0)
    }
}

/// Returns `value`, or zero if it has overflowed.
fn finite<T: Scalar>(value: T) -> T {
    if value.is_bounded() { value } else { T::ZERO }
}
