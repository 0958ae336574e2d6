//! From the rows and columns of an MPS file to a program: the objective, ranges and defaults.

use matvec_core::{BigRational, Program, ProgramBuilder, Scalar};

use super::MpsCause;
use super::model::{Column, Model, Row};
use crate::error::{Cause, Excerpt, Fault};
use crate::file::Note;
use crate::program::bounds::Interval;
use crate::program::growth::check_rows;
use crate::program::infinity::{Extended, Given, Side};

impl Model {
    pub(super) fn finish(mut self) -> Result<(Program, Vec<Note>), Fault> {
        let mut rows = std::mem::take(&mut self.rows.0);
        let columns = std::mem::take(&mut self.columns.0);
        let objective = match &self.objective {
            Some(name) => {
                let row = self.rows.1.get(name).copied().filter(|&row| rows[row].kind == b'N');
                Some(row.ok_or(Cause::from(MpsCause::Undeclared {
                    what: "N rows",
                    name: Excerpt::new(name),
                }))?)
            }
            None => rows.iter().position(|row| row.kind == b'N'),
        };
        let objective = objective.map(|row| rows.remove(row));
        if let Some(other) = rows.iter().find(|row| row.kind == b'N') {
            self.notes.add(Note::RowIgnored { row: other.name.clone() });
        }
        rows.retain(|row| row.kind != b'N');
        for row in objective.iter().chain(&rows) {
            self.notes.add_repeats(&row.name, &row.terms, |j| &columns[j].name);
        }
        let count = columns.iter().filter(|column| column.is_integer).count();
        if count > 0 {
            self.notes.add(Note::Relaxed { count });
        }
        let program = self.build(objective, rows, columns)?;
        self.decimals.note().into_iter().for_each(|note| self.notes.add(note));
        Ok((program, self.notes.into_vec()))
    }

    fn build(
        &mut self,
        objective: Option<Row>,
        rows: Vec<Row>,
        columns: Vec<Column>,
    ) -> Result<Program, Fault> {
        check_rows(rows.iter().map(|row| &row.terms[..]), columns.len()).map_err(Cause::from)?;
        let mut builder = ProgramBuilder::new(self.sense.settle(&mut self.notes));
        let mut costs = vec![BigRational::default(); columns.len()];
        if let Some(Row { terms, right_hand_side, .. }) = objective {
            terms.into_iter().for_each(|(column, cost)| costs[column] += cost.to_rational());
            let value = right_hand_side.map(|given| self.finite(given)).transpose()?;
            builder.constant(-value.unwrap_or_default()).map_err(Cause::from)?;
        }
        for (column, cost) in columns.into_iter().zip(costs) {
            let range = column.interval(&mut self.notes).into_range();
            builder.variable(column.name, Scalar::from(cost), range).map_err(Cause::from)?;
        }
        for Row { name, kind, terms, right_hand_side, range } in rows {
            let interval = match range {
                Some(range) => self.ranged(kind, right_hand_side, range)?,
                None => self.unranged(kind, right_hand_side)?,
            };
            builder.constraint(name, terms, interval.into_range()).map_err(Cause::from)?;
        }
        Ok(builder.build().map_err(Cause::from)?)
    }

    /// Returns the interval of a row of this `kind` that has no range.
    fn unranged(&mut self, kind: u8, right_hand_side: Option<Given>) -> Result<Interval, Fault> {
        let value = match (kind, right_hand_side) {
            (_, None) => Some(BigRational::default()),
            (b'L', Some(given)) => self.limit(given, Side::Upper)?,
            (b'G', Some(given)) => self.limit(given, Side::Lower)?,
            (_, Some(given)) => Some(self.finite(given)?),
        };
        Ok(match kind {
            b'L' => Interval { lower: None, upper: value },
            b'G' => Interval { lower: value, upper: None },
            _ => Interval { lower: value.clone(), upper: value },
        })
    }

    /// Returns the interval of a row of this `kind`, which reaches out from its right-hand side.
    fn ranged(
        &mut self,
        kind: u8,
        right_hand_side: Option<Given>,
        range: Given,
    ) -> Result<Interval, Fault> {
        let sign = range.value.side();
        // A huge range may lead back from a huge right-hand side, so both are taken as written.
        let is_huge = right_hand_side.as_ref().is_some_and(|rhs| self.infinity.is_reached_by(rhs));
        let start = right_hand_side.map(|given| self.finite(given)).transpose()?;
        let start = start.unwrap_or_default();
        let width = match range.value {
            Extended::Finite(width) if is_huge => Some(width),
            _ => self.limit(range, sign)?,
        };
        let width = width.map(|width| if sign == Side::Lower { -width } else { width });
        Ok(match kind == b'G' || kind == b'E' && sign == Side::Upper {
            true => Interval { upper: width.map(|width| &start + width), lower: Some(start) },
            false => Interval { lower: width.map(|width| &start - width), upper: Some(start) },
        })
    }

    fn limit(&mut self, given: Given, side: Side) -> Result<Option<BigRational>, Fault> {
        let line = given.line;
        self.infinity.limit(given, side, &mut self.notes).map_err(|cause| cause.at(line))
    }

    fn finite(&mut self, given: Given) -> Result<BigRational, Fault> {
        let line = given.line;
        self.infinity.finite(given, &mut self.notes).map_err(|cause| cause.at(line))
    }
}
