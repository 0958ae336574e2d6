//! The exact values of a basis, and the checker's verdict on them.

use dashu_ratio::RBig;
use matvec_core::engine::Context;
use matvec_core::{BigRational, Bounded, Error, Method, Program};

use super::model::Side;
use crate::exact::rational;
use crate::lp::square::{Solved, Square};
use crate::lp::{Basis, Point, Status, check};

/// A basis of a program. Each of its claims is `None` unless the checker has accepted it.
pub(super) struct ExactBasis<'a> {
    program: &'a Program,
    statuses: &'a [Status],
    /// The basic variables in the constraints that are not basic.
    square: Square<'a>,
    /// The route of the last exact solve.
    pub(super) method: Method,
}

impl<'a> ExactBasis<'a> {
    /// Returns `None` if the `statuses` have not one basic quantity for each constraint.
    pub(super) fn new(
        program: &'a Program,
        statuses: &'a [Status],
        room: usize,
        context: &'a Context,
    ) -> Option<Self> {
        let (variables, sums) = statuses.split_at(program.variables().len());
        let columns =
            Vec::from_iter((0..variables.len()).filter(|&j| variables[j] == Status::Basic));
        let rows = Vec::from_iter((0..sums.len()).filter(|&i| sums[i] != Status::Basic));
        let is_square = rows.len() == columns.len();
        let square = Square { matrix: program.matrix(), rows, columns, room, context };
        is_square.then_some(Self { program, statuses, square, method: Method::Auto })
    }

    /// Returns the basic solution, if it is optimal.
    pub(super) fn optimum(&mut self) -> Result<Option<Point>, Error> {
        let program = self.program;
        let Some(primal) = self.basic_solution()? else { return Ok(None) };
        let zeros = vec![RBig::ZERO; program.constraints().len()];
        let solved = self.square.dual(&zeros, |j| rational(&program.costs()[j]));
        let Some(dual) = self.unless_singular(solved)? else { return Ok(None) };
        let (variables, constraints) = self.statuses.split_at(program.variables().len());
        let basis = Some(Basis::new(variables.to_vec(), constraints.to_vec()));
        let point = Point::measured(program, primal, dual).filter(|point| point.errors.are_zero());
        Ok(point.map(|point| Point { basis, ..point }))
    }

    /// Returns the basic solution, if it is feasible.
    pub(super) fn feasible_point(&mut self) -> Result<Option<Vec<BigRational>>, Error> {
        Ok(self.basic_solution()?.filter(|point| check::is_feasible(self.program, point)))
    }

    /// Returns the row of the inverse of the basis for a basic quantity that lies beyond its bound
    /// on `side`, if it proves that no point is feasible.
    pub(super) fn farkas_ray(
        &mut self,
        quantity: usize,
        side: Side,
    ) -> Result<Option<Vec<BigRational>>, Error> {
        // These are the prices for the objective of bringing that quantity nearer to its bound.
        let cost = if side == Side::Lower { RBig::NEG_ONE } else { RBig::ONE };
        let variables = self.program.variables().len();
        let sums = variables..self.statuses.len();
        let prices = Vec::from_iter(sums.map(|j| if j == quantity { -&cost } else { RBig::ZERO }));
        let solved =
            self.square.dual(&prices, |j| if j == quantity { cost.clone() } else { RBig::ZERO });
        Ok(self.unless_singular(solved)?.filter(|ray| check::is_infeasible(self.program, ray)))
    }

    /// Returns the edge on which a quantity that is not basic moves to `side`, if the objective
    /// improves along it without end.
    pub(super) fn descent_ray(
        &mut self,
        quantity: usize,
        side: Side,
    ) -> Result<Option<Vec<BigRational>>, Error> {
        let step = if side == Side::Lower { RBig::NEG_ONE } else { RBig::ONE };
        let ray = self.completed(|j| if j == quantity { step.clone() } else { RBig::ZERO })?;
        Ok(ray.filter(|ray| check::is_descent(self.program, ray)))
    }

    fn basic_solution(&mut self) -> Result<Option<Vec<BigRational>>, Error> {
        let Self { program, statuses, .. } = *self;
        self.completed(|j| {
            let Bounded { lower, upper, .. } = match j.checked_sub(program.variables().len()) {
                None => &program.variables()[j],
                Some(row) => &program.constraints()[row],
            };
            let bound =
                Side::of(statuses[j]).and_then(|side| [lower, upper][side as usize].as_ref());
            bound.map_or(RBig::ZERO, rational)
        })
    }

    /// Returns the variables that follow from the `value` of each quantity that is not basic. It
    /// must be zero for the others.
    fn completed(
        &mut self,
        value: impl Fn(usize) -> RBig,
    ) -> Result<Option<Vec<BigRational>>, Error> {
        let variables = self.program.variables().len();
        let x = Vec::from_iter((0..variables).map(&value));
        let solved = self.square.primal(&x, |i| Ok(value(variables + i)));
        self.unless_singular(solved)
    }

    fn unless_singular(
        &mut self,
        solved: Result<Solved, Error>,
    ) -> Result<Option<Vec<BigRational>>, Error> {
        match solved {
            Ok(Solved { values, method }) => {
                self.method = method;
                Ok(Some(values))
            }
            Err(Error::Singular(_)) => Ok(None),
            Err(error) => Err(error),
        }
    }
}
