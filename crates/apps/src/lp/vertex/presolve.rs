//! Exact reductions of a program, and the way back from a basis of the smaller one (Andersen and
//! Andersen, "Presolving in Linear Programming").
//!
//! Redundant, singleton and forcing constraints go, and so do fixed and dominated variables.
//! Presolve concludes nothing: a contradiction is left in the program for the simplex method to
//! prove. The basis that comes back is only a start for that method on the whole program.

use dashu_ratio::RBig;
use verified_float::{FixedFloat, Float, Wide};

use super::model::{Model, Range, Side, bits};
use super::scalar::Scalar;
use super::sparse::Compressed;
use crate::lp::Status;

/// No variable is given a bound of more bits. Chains of reductions would let them grow without end.
const MAX_BOUND_BITS: usize = 128;
const MAX_PASSES: usize = 20;

/// Prices on the way back only choose among bases, but may lie beyond the range of doubles.
type Price = Wide<2>;

/// A constraint that was replaced by bounds on its variables.
struct Tightening {
    row: usize,
    bounds: Vec<NewBound>,
}

struct NewBound {
    variable: usize,
    coefficient: Price,
    side: Side,
    /// Whether the variable was left with a single value.
    is_fixed: bool,
}

pub(super) struct Presolve<'a> {
    model: &'a Model,
    columns: Compressed<&'a RBig>,
    /// The ranges so far. That of a constraint is for the terms that are left.
    ranges: Vec<Range>,
    /// The status of each quantity that has been removed.
    removed: Vec<Option<Status>>,
    tightenings: Vec<Tightening>,
}

impl<'a> Presolve<'a> {
    /// Returns a bound on the memory of a presolve, beside as much as the model takes twice.
    pub(super) fn bytes_for(model: &Model) -> usize {
        16 * model.rows.entry_count() + 400 * model.ranges.len()
    }

    pub(super) fn new(model: &'a Model) -> Self {
        let mut presolve = Self {
            model,
            columns: model.rows.transposed(model.variables(), |entry| entry),
            ranges: model.ranges.clone(),
            removed: vec![None; model.ranges.len()],
            tightenings: Vec::new(),
        };
        for _ in 0..MAX_PASSES {
            let before = presolve.kept().count();
            for quantity in 0..model.ranges.len() {
                match quantity.checked_sub(model.variables()) {
                    _ if presolve.removed[quantity].is_some() => {}
                    None => presolve.reduce_variable(quantity),
                    Some(row) => presolve.reduce_constraint(row),
                }
            }
            // A further pass is not worth its time once this one has removed under a hundredth.
            if 100 * presolve.kept().count() >= 99 * before {
                break;
            }
        }
        presolve
    }

    /// Returns the quantities that are left.
    fn kept(&self) -> impl Iterator<Item = usize> {
        (0..self.removed.len()).filter(|&j| self.removed[j].is_none())
    }

    /// Returns the terms that are left in a constraint.
    fn terms(&self, row: usize) -> impl Iterator<Item = (usize, &'a RBig)> {
        let terms = self.model.rows.line(row).iter().map(|(j, a)| (*j as usize, a));
        terms.filter(|term| self.removed[term.0].is_none())
    }

    /// Removes a variable that is fixed, or that neither its cost nor a constraint keeps from a
    /// bound.
    fn reduce_variable(&mut self, j: usize) {
        let (range, cost) = (&self.ranges[j], &self.model.costs[j]);
        let sums = self.columns.line(j).iter();
        let sums = sums.map(|&(i, a)| (self.model.variables() + i as usize, a));
        let is_unopposed = |side: Side| {
            let is_open = |(sum, a): (usize, &RBig)| {
                let end = side.flipped_if(is_negative(a));
                self.removed[sum].is_some() || self.ranges[sum][end as usize].is_none()
            };
            (cost.is_zero() || is_negative(cost) == (side == Side::Upper))
                && sums.clone().all(is_open)
        };
        let is_final = |&side: &Side| {
            range[side as usize].is_some() && (range[0] == range[1] || is_unopposed(side))
        };
        let Some(side) = Side::BOTH.into_iter().find(is_final) else { return };
        self.removed[j] = Some(side.status());
        if let Some(value) = range[side as usize].clone().filter(|value| !value.is_zero()) {
            for (sum, a) in sums {
                self.ranges[sum].iter_mut().flatten().for_each(|end| *end -= a * &value);
            }
        }
    }

    /// Removes a constraint that always holds, or that bounds on its variables can stand for.
    fn reduce_constraint(&mut self, row: usize) {
        let sum = self.model.variables() + row;
        let reach = Side::BOTH.map(|side| self.activity(row, side));
        let range = &self.ranges[sum];
        let always_holds = |side: Side| !is_tighter(side, &range[side as usize], &reach);
        let is_forcing = |&side: &Side| {
            let end = &range[side as usize];
            end.is_some() && *end == reach[side.opposite() as usize]
        };
        let implied = if Side::BOTH.into_iter().all(always_holds) {
            Vec::new()
        } else if let Some(side) = Side::BOTH.into_iter().find(is_forcing) {
            let forced = |(j, a): (usize, &'a RBig)| {
                let end = &self.ranges[j][side.flipped_if(!is_negative(a)) as usize];
                (j, a, [end.clone(), end.clone()])
            };
            self.terms(row).map(forced).collect()
        } else if let [(j, a)] = Vec::from_iter(self.terms(row).take(2))[..] {
            let end = |side: Side| range[side.flipped_if(is_negative(a)) as usize].as_ref();
            let implied = Side::BOTH.map(|side| end(side).map(|end| end / a));
            let is_unfit = |side: Side| {
                let end = &implied[side as usize];
                let other = &self.ranges[j][side.opposite() as usize];
                end.as_ref().is_some_and(|end| bits(end) > MAX_BOUND_BITS)
                    || other.is_some() && is_tighter(side, end, &[other.clone(), other.clone()])
            };
            if Side::BOTH.into_iter().any(is_unfit) {
                return;
            }
            vec![(j, a, implied)]
        } else {
            return;
        };
        self.removed[sum] = Some(Status::Basic);
        self.tighten(row, implied);
    }

    /// Returns the least or the greatest value of a constraint's terms, if there is one.
    fn activity(&self, row: usize, side: Side) -> Option<RBig> {
        let end = |j: usize, a| self.ranges[j][side.flipped_if(is_negative(a)) as usize].as_ref();
        self.terms(row).all(|(j, a)| end(j, a).is_some()).then(|| {
            let ends = self.terms(row).filter_map(|(j, a)| Some((a, end(j, a)?)));
            ends.filter(|term| !term.1.is_zero()).fold(RBig::ZERO, |sum, (a, end)| sum + a * end)
        })
    }

    /// Narrows variables, which have these coefficients in `row`, to the ranges that it implies.
    fn tighten(&mut self, row: usize, implied: Vec<(usize, &RBig, Range)>) {
        let mut bounds = Vec::new();
        for (variable, coefficient, implied) in implied {
            let range = &mut self.ranges[variable];
            let narrows = Side::BOTH.map(|side| is_tighter(side, &implied[side as usize], range));
            let sides = Side::BOTH.into_iter().filter(|&side| narrows[side as usize]);
            sides.clone().for_each(|side| range[side as usize].clone_from(&implied[side as usize]));
            let (coefficient, is_fixed) =
                (Price::from_rational(coefficient, 0), range[0] == range[1]);
            bounds.extend(sides.map(|side| NewBound { variable, coefficient, side, is_fixed }));
        }
        if !bounds.is_empty() {
            self.tightenings.push(Tightening { row, bounds });
        }
    }

    /// Removes a variable at a bound, as a faulty reduction would.
    #[cfg(test)]
    pub(super) fn remove_wrongly(&mut self, variable: usize, side: Side) {
        self.removed[variable] = Some(side.status());
    }

    /// Returns the program that is left.
    pub(super) fn reduced(&self) -> Model {
        let variables = self.model.variables();
        let mut places = vec![0; self.removed.len()];
        self.kept().zip(0..).for_each(|(j, place)| places[j] = place);
        let mut rows =
            Compressed::with_capacity(self.model.constraints(), self.model.rows.entry_count());
        for row in self.kept().filter_map(|j| j.checked_sub(variables)) {
            rows.push_line(self.terms(row).map(|(j, a)| (places[j], a.clone())));
        }
        Model {
            rows,
            costs: self.kept().filter_map(|j| self.model.costs.get(j).cloned()).collect(),
            ranges: self.kept().map(|j| self.ranges[j].clone()).collect(),
        }
    }

    /// Returns the basis of the whole program that belongs to the `statuses` and the `prices` of
    /// the reduced one.
    pub(super) fn restore(&self, statuses: &[Status], prices: &[Price]) -> Vec<Status> {
        let variables = self.model.variables();
        let mut whole = Vec::from_iter(self.removed.iter().map(|s| s.unwrap_or(Status::Basic)));
        self.kept().zip(statuses).for_each(|(j, &status)| whole[j] = status);
        let mut reduced =
            Vec::from_iter(self.model.costs.iter().map(|cost| Price::from_rational(cost, 0)));
        let charge = |reduced: &mut [Price], row: usize, price: Price| {
            for (j, a) in self.model.rows.line(row).iter().filter(|_| price != Price::ZERO) {
                let j = *j as usize;
                reduced[j] = reduced[j] - &(price * &Price::from_rational(a, 0));
            }
        };
        let kept_rows = self.kept().filter_map(|j| j.checked_sub(variables));
        kept_rows.zip(prices).for_each(|(row, &price)| charge(&mut reduced, row, price));

        for Tightening { row, bounds } in self.tightenings.iter().rev() {
            // A variable with one value leans on the bound that its reduced cost pushes it to.
            for bound in bounds.iter().filter(|bound| bound.is_fixed) {
                let status = &mut whole[bound.variable];
                if *status != Status::Basic {
                    *status = match reduced[bound.variable] {
                        cost if cost == Price::ZERO => bound.side.opposite().status(),
                        cost => Side::Lower.flipped_if(cost < Price::ZERO).status(),
                    };
                }
            }
            // Of those that lean on a new bound, the one that asks the highest price becomes basic
            // and the constraint takes its place. That price turns the others to their old bounds.
            let price = |bound: &NewBound| reduced[bound.variable] / &bound.coefficient;
            let leaning =
                bounds.iter().filter(|bound| whole[bound.variable] == bound.side.status());
            let leaning = Vec::from_iter(leaning);
            let key = |bound: &NewBound| price(bound).size_key();
            let Some(chosen) = leaning.iter().max_by(|a, b| key(a).total_cmp(&key(b))) else {
                continue;
            };
            leaning.iter().for_each(|bound| whole[bound.variable] = bound.side.opposite().status());
            whole[chosen.variable] = Status::Basic;
            whole[variables + row] =
                chosen.side.flipped_if(chosen.coefficient < Price::ZERO).status();
            let price = price(chosen);
            charge(&mut reduced, *row, price);
        }
        whole
    }
}

fn is_negative(value: &RBig) -> bool {
    value.sign() == dashu_int::Sign::Negative
}

/// Returns whether a `bound` on this `side` would cut something from `range`.
fn is_tighter(side: Side, bound: &Option<RBig>, range: &Range) -> bool {
    match (bound, &range[side as usize]) {
        (None, _) => false,
        (_, None) => true,
        (Some(bound), Some(end)) if side == Side::Lower => bound > end,
        (Some(bound), Some(end)) => bound < end,
    }
}
