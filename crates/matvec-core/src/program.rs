//! A linear program as exact data, between the readers that make one and the solver.

use std::ops::{Bound, RangeBounds};

use num_rational::BigRational;

use crate::{Entry, Error, Matrix, Scalar};

/// Which way the objective is driven.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sense {
    /// Down.
    Minimize,
    /// Up.
    Maximize,
}

/// The name and the range of a variable, or of a constraint's sum.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bounded {
    /// What results call it.
    pub name: String,
    /// Its least value, if it has one.
    pub lower: Option<BigRational>,
    /// Its greatest value, if it has one.
    pub upper: Option<BigRational>,
}

impl Bounded {
    fn new<T: Entry + Clone>(name: String, range: &impl RangeBounds<T>) -> Result<Self, Error> {
        let end = |bound: Bound<&T>| match bound {
            Bound::Included(value) => rational(value).map(Some),
            Bound::Unbounded => Ok(None),
            Bound::Excluded(_) => Err(Error::Invalid(format!(
                "the range of {name:?} must include its ends: write `a..=b` or `..=b`"
            ))),
        };
        let (lower, upper) = (end(range.start_bound())?, end(range.end_bound())?);
        Ok(Self { name, lower, upper })
    }

    fn set_range<T: Entry + Clone>(&mut self, range: &impl RangeBounds<T>) -> Result<(), Error> {
        *self = Self::new(self.name.clone(), range)?;
        Ok(())
    }
}

/// To minimise or maximise cᵀx plus a constant, with each entry of x and of A·x in a range.
#[derive(Clone, Debug)]
pub struct Program {
    sense: Sense,
    constant: BigRational,
    costs: Vec<BigRational>,
    matrix: Matrix,
    variables: Vec<Bounded>,
    constraints: Vec<Bounded>,
}

impl Program {
    /// Which way the objective is driven.
    pub fn sense(&self) -> Sense {
        self.sense
    }

    /// The constant term of the objective.
    pub fn constant(&self) -> &BigRational {
        &self.constant
    }

    /// c.
    pub fn costs(&self) -> &[BigRational] {
        &self.costs
    }

    /// A, with a row for each constraint and a column for each variable.
    pub fn matrix(&self) -> &Matrix {
        &self.matrix
    }

    /// The entries of x.
    pub fn variables(&self) -> &[Bounded] {
        &self.variables
    }

    /// The entries of A·x.
    pub fn constraints(&self) -> &[Bounded] {
        &self.constraints
    }

    /// Replaces the objective, its constant included, by a sum of (variable, coefficient) terms.
    /// The coefficients of a repeated variable are added.
    pub fn set_objective<T: Entry>(
        &mut self,
        sense: Sense,
        terms: impl IntoIterator<Item = (usize, T)>,
    ) -> Result<(), Error> {
        let mut costs = vec![BigRational::default(); self.costs.len()];
        for (variable, value) in terms {
            *find(&mut costs, variable, "variable")? += rational(value)?;
        }
        (self.sense, self.constant, self.costs) = (sense, BigRational::default(), costs);
        Ok(())
    }

    /// Replaces the range of a variable. It is written as for a [`ProgramBuilder`].
    pub fn set_variable_range<T: Entry + Clone>(
        &mut self,
        variable: usize,
        range: impl RangeBounds<T>,
    ) -> Result<(), Error> {
        find(&mut self.variables, variable, "variable")?.set_range(&range)
    }

    /// Replaces the range of a constraint's sum. It is written as for a [`ProgramBuilder`].
    pub fn set_constraint_range<T: Entry + Clone>(
        &mut self,
        constraint: usize,
        range: impl RangeBounds<T>,
    ) -> Result<(), Error> {
        find(&mut self.constraints, constraint, "constraint")?.set_range(&range)
    }
}

fn find<'a, T>(items: &'a mut [T], index: usize, kind: &str) -> Result<&'a mut T, Error> {
    let count = items.len();
    items.get_mut(index).ok_or_else(|| {
        Error::Invalid(format!("there is no {kind} {index}: the program has {count}, from 0 on"))
    })
}

/// Builds a [`Program`]. Ranges are written `0..`, `..=4`, `1..=5`, `3..=3` or `..`.
///
/// ```
/// use matvec_core::{ProgramBuilder, Sense};
/// let mut builder = ProgramBuilder::new(Sense::Maximize);
/// let x = builder.variable("x", 3, 0..)?;
/// let y = builder.variable("y", 2, 0..=4)?;
/// builder.constraint("labour", [(x, 2), (y, 1)], ..=10)?;
/// assert_eq!(builder.build()?.matrix().nonzeros(), 2);
/// # Ok::<(), matvec_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ProgramBuilder {
    sense: Sense,
    constant: BigRational,
    costs: Vec<BigRational>,
    terms: Vec<(usize, usize, Scalar)>,
    variables: Vec<Bounded>,
    constraints: Vec<Bounded>,
}

impl ProgramBuilder {
    /// A program with no variables yet.
    pub fn new(sense: Sense) -> Self {
        let (constant, costs, terms, variables, constraints) = Default::default();
        Self { sense, constant, costs, terms, variables, constraints }
    }

    /// Sets the constant term of the objective.
    pub fn constant(&mut self, value: impl Entry) -> Result<(), Error> {
        self.constant = rational(value)?;
        Ok(())
    }

    /// Adds a variable with its coefficient in the objective, and returns its index.
    pub fn variable<T: Entry + Clone>(
        &mut self,
        name: impl Into<String>,
        cost: T,
        range: impl RangeBounds<T>,
    ) -> Result<usize, Error> {
        let (cost, variable) = (rational(cost)?, Bounded::new(name.into(), &range)?);
        self.costs.push(cost);
        self.variables.push(variable);
        Ok(self.variables.len() - 1)
    }

    /// Holds a sum of (variable, coefficient) terms to a range, and returns its index. The
    /// coefficients of a repeated variable are added.
    pub fn constraint<T: Entry + Clone>(
        &mut self,
        name: impl Into<String>,
        terms: impl IntoIterator<Item = (usize, T)>,
        range: impl RangeBounds<T>,
    ) -> Result<usize, Error> {
        let (row, constraint) = (self.constraints.len(), Bounded::new(name.into(), &range)?);
        let term = |(variable, value): (usize, T)| {
            if variable >= self.variables.len() {
                let name = &constraint.name;
                return Err(Error::Invalid(format!(
                    "{name:?} uses variable {variable}, which has not been added"
                )));
            }
            Ok((row, variable, value.into_scalar()?))
        };
        let terms: Vec<_> = terms.into_iter().map(term).collect::<Result<_, _>>()?;
        self.terms.extend(terms);
        self.constraints.push(constraint);
        Ok(row)
    }

    /// The program.
    pub fn build(self) -> Result<Program, Error> {
        let Self { sense, constant, costs, terms, variables, constraints } = self;
        let matrix = Matrix::from_triplets(constraints.len(), variables.len(), terms)?;
        Ok(Program { sense, constant, costs, matrix, variables, constraints })
    }
}

fn rational(value: impl Entry) -> Result<BigRational, Error> {
    Ok(value.into_scalar()?.to_rational())
}
