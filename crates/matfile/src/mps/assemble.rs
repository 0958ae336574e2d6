//! From the rows and columns of an MPS file to a program: the objective, ranges and defaults.

use std::ops::Bound;

use matvec_core::{BigInt, BigRational, Program, ProgramBuilder, Scalar};

use super::MpsCause;
use super::growth::check_rows;
use super::model::{Column, Model, Row};
use crate::error::{Cause, Excerpt, Fault};
use crate::file::Note;

impl Model {
    pub(super) fn finish(mut self) -> Result<(Program, Vec<Note>), Fault> {
        let (mut rows, columns) =
            (std::mem::take(&mut self.rows.0), std::mem::take(&mut self.columns.0));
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
            self.note(Note::RowIgnored { row: other.name.clone() });
        }
        rows.retain(|row| row.kind != b'N');
        for row in objective.iter().chain(&rows) {
            let mut used = Vec::from_iter(row.terms.iter().map(|term| term.0));
            used.sort_unstable();
            if let Some(pair) = used.windows(2).find(|pair| pair[0] == pair[1]) {
                self.note(Note::TermsSummed {
                    row: row.name.clone(),
                    column: columns[pair[0]].name.clone(),
                });
            }
        }
        let count = columns.iter().filter(|column| column.is_integer).count();
        if count > 0 {
            self.note(Note::Relaxed { count });
        }
        let program = self.build(objective, rows, columns).map_err(Cause::from)?;
        Ok((program, self.notes))
    }

    fn build(
        &mut self,
        objective: Option<Row>,
        rows: Vec<Row>,
        columns: Vec<Column>,
    ) -> Result<Program, matvec_core::Error> {
        check_rows(&rows, columns.len())?;
        let (zero, mut builder) =
            (BigRational::from(BigInt::ZERO), ProgramBuilder::new(self.sense));
        let end = |end: Option<BigRational>| {
            end.map_or(Bound::Unbounded, |end| Bound::Included(Scalar::from(end)))
        };
        let mut costs = vec![zero.clone(); columns.len()];
        if let Some(Row { terms, right_hand_side, .. }) = objective {
            terms.into_iter().for_each(|(column, cost)| costs[column] += cost.to_rational());
            builder.constant(-right_hand_side.unwrap_or_default())?;
        }
        for (Column { name, lower, upper, .. }, cost) in columns.into_iter().zip(costs) {
            let is_negative = lower.is_none() && upper.as_ref().is_some_and(|upper| *upper < zero);
            if is_negative {
                self.note(Note::NegativeUpperBound { column: name.clone() });
            }
            let lower = lower.unwrap_or_else(|| (!is_negative).then(|| zero.clone()));
            builder.variable(name, Scalar::from(cost), (end(lower), end(upper)))?;
        }
        for Row { name, kind, terms, right_hand_side, range } in rows {
            let value = right_hand_side.unwrap_or_default();
            let is_above =
                kind == b'G' || kind == b'E' && range.as_ref().is_some_and(|range| *range > zero);
            let width = range.map(|range| if range < zero { -range } else { range });
            let width = width.or((kind == b'E').then(|| zero.clone()));
            let (lower, upper) = match is_above {
                true => (Some(value.clone()), width.map(|width| value + width)),
                false => (width.map(|width| &value - width), Some(value)),
            };
            builder.constraint(name, terms, (end(lower), end(upper)))?;
        }
        builder.build()
    }
}
