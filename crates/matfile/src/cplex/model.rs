//! What the statements of an LP file say, gathered into a program.

use std::collections::HashMap;

use matvec_core::{BigRational, ProgramBuilder, Scalar, Sense};
use num_traits::{One, Signed, Zero};

use super::tokens::Relation;
use crate::decode;
use crate::doubles::Decimals;
use crate::error::{Cause, Fault};
use crate::file::Note;
use crate::program::bounds::{ColumnBounds, Interval};
use crate::program::growth::check_rows;
use crate::program::infinity::{Given, Infinity, Side};
use crate::program::notes::Notes;
use crate::program::{ProgramFile, ProgramReader};

/// A sum of terms, each a column and its coefficient, and a constant.
#[derive(Default)]
pub(super) struct Expression {
    pub(super) terms: Vec<(usize, Scalar)>,
    pub(super) constant: BigRational,
}

struct Row {
    name: String,
    terms: Vec<(usize, Scalar)>,
    interval: Interval,
}

#[derive(Default)]
struct Column {
    name: String,
    bounds: ColumnBounds,
    is_integer: bool,
    is_binary: bool,
}

pub(super) struct Model {
    /// The sense that the caller chose, or else that of the file.
    sense: Option<Sense>,
    objective: Expression,
    rows: Vec<Row>,
    columns: Vec<Column>,
    positions: HashMap<Vec<u8>, usize>,
    infinity: Infinity,
    pub(super) decimals: Decimals,
    notes: Notes,
}

impl Model {
    pub(super) fn new(reader: &ProgramReader) -> Self {
        Self {
            sense: reader.sense,
            objective: Expression::default(),
            rows: Vec::new(),
            columns: Vec::new(),
            positions: HashMap::new(),
            infinity: Infinity::new(reader.infinity.clone(), reader.doubles),
            decimals: Decimals::new(reader.doubles),
            notes: Notes::default(),
        }
    }

    /// Returns the position of a variable, which its first mention declares.
    pub(super) fn column(&mut self, name: Vec<u8>) -> usize {
        *self.positions.entry(name).or_insert_with_key(|name| {
            self.columns.push(Column { name: decode::name(name), ..Column::default() });
            self.columns.len() - 1
        })
    }

    pub(super) fn set_objective(&mut self, sense: Sense, objective: Expression) {
        self.sense.get_or_insert(sense);
        self.notes.add_repeats("objective", &objective.terms, |j| &self.columns[j].name);
        self.objective = objective;
    }

    /// Adds the constraint that `expression` stands in each relation to its value.
    pub(super) fn add_row(
        &mut self,
        name: Option<String>,
        expression: Expression,
        limits: impl IntoIterator<Item = (Relation, Given)>,
    ) -> Result<(), Fault> {
        let Expression { terms, constant } = expression;
        let mut interval = Interval { lower: None, upper: None };
        for (relation, given) in limits {
            let line = given.line;
            let value = match side(relation) {
                Some(side) => self.infinity.limit(given, side, &mut self.notes),
                None => self.infinity.finite(given, &mut self.notes).map(Some),
            };
            let value = value.map_err(|cause| cause.at(line))?.map(|value| value - &constant);
            match side(relation) {
                Some(Side::Lower) => interval.lower = value,
                Some(Side::Upper) => interval.upper = value,
                None => interval = Interval { lower: value.clone(), upper: value },
            }
        }
        let name = name.unwrap_or_else(|| format!("c{}", self.rows.len() + 1));
        self.notes.add_repeats(&name, &terms, |j| &self.columns[j].name);
        self.rows.push(Row { name, terms, interval });
        Ok(())
    }

    pub(super) fn set_bound(
        &mut self,
        column: usize,
        (relation, given): (Relation, Given),
    ) -> Result<(), Fault> {
        let line = given.line;
        if let Some(side) = side(relation) {
            let value = self.infinity.bound(given, side, &mut self.notes);
            self.set_side(column, side, value.map_err(|cause| cause.at(line))?, line);
        } else {
            let value = Some(self.finite(given)?);
            self.set_side(column, Side::Lower, value.clone(), line);
            self.set_side(column, Side::Upper, value, line);
        }
        Ok(())
    }

    pub(super) fn set_free(&mut self, column: usize, line: u64) {
        self.set_side(column, Side::Lower, None, line);
        self.set_side(column, Side::Upper, None, line);
    }

    fn set_side(&mut self, column: usize, side: Side, value: Option<BigRational>, line: u64) {
        let Column { name, bounds, .. } = &mut self.columns[column];
        bounds.set(name, side, value, line, &mut self.notes);
    }

    /// Records that an integer variable is taken as continuous.
    pub(super) fn relax(&mut self, column: usize, is_binary: bool) {
        self.columns[column].is_integer = true;
        self.columns[column].is_binary |= is_binary;
    }

    /// Returns a value that cannot be infinite where it stands.
    pub(super) fn finite(&mut self, given: Given) -> Result<BigRational, Fault> {
        let line = given.line;
        self.infinity.finite(given, &mut self.notes).map_err(|cause| cause.at(line))
    }

    pub(super) fn finish(self) -> Result<ProgramFile, Fault> {
        let Self { sense, objective, rows, columns, decimals, mut notes, .. } = self;
        check_rows(rows.iter().map(|row| &row.terms[..]), columns.len()).map_err(Cause::from)?;
        let count = columns.iter().filter(|column| column.is_integer).count();
        if count > 0 {
            notes.add(Note::Relaxed { count });
        }
        let mut builder = ProgramBuilder::new(sense.unwrap_or(Sense::Minimize));
        builder.constant(objective.constant).map_err(Cause::from)?;
        let mut costs = vec![BigRational::zero(); columns.len()];
        objective.terms.into_iter().for_each(|(column, cost)| costs[column] += cost.to_rational());
        for (column, cost) in columns.into_iter().zip(costs) {
            let range = column.interval(&mut notes).into_range();
            builder.variable(column.name, Scalar::from(cost), range).map_err(Cause::from)?;
        }
        for Row { name, terms, interval } in rows {
            builder.constraint(name, terms, interval.into_range()).map_err(Cause::from)?;
        }
        decimals.note().into_iter().for_each(|note| notes.add(note));
        Ok(ProgramFile { program: builder.build().map_err(Cause::from)?, notes: notes.into_vec() })
    }
}

impl Column {
    /// Returns the bounds, with the defaults for those that the file does not give.
    fn interval(&self, notes: &mut Notes) -> Interval {
        let ColumnBounds { lower, upper } = &self.bounds;
        let upper = upper.as_ref().and_then(|upper| upper.value.clone());
        if lower.is_none() && upper.as_ref().is_some_and(Signed::is_negative) {
            notes.add(Note::UpperBoundBelowZero { column: self.name.clone() });
        }
        let lower = lower.as_ref().map_or(Some(BigRational::zero()), |lower| lower.value.clone());
        if !self.is_binary {
            return Interval { lower, upper };
        }
        Interval {
            lower: lower.max(Some(BigRational::zero())),
            upper: upper.into_iter().chain([BigRational::one()]).min(),
        }
    }
}

/// Returns the end of an interval that a relation limits, or `None` if it limits both.
fn side(relation: Relation) -> Option<Side> {
    match relation {
        Relation::AtMost => Some(Side::Upper),
        Relation::AtLeast => Some(Side::Lower),
        Relation::Equal => None,
    }
}
