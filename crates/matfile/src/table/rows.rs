//! Reads the rows below a table's head as numbers.

use matvec_core::{Error, RowVisitor, Scalar};

use super::cells::{Cells, Delimiter, is_comment};
use super::head::Head;
use crate::doubles::Decimals;
use crate::error::{Cause, ErrorKind, Excerpt, Fault};
use crate::fields::is_keyword;
use crate::lines::Lines;
use crate::number;

impl Head {
    /// Passes these `columns` of each row to `visit`, and counts the rows that are dropped. The
    /// outer error is that of the file, and the inner one that of `visit`.
    pub(crate) fn visit_rows(
        &self,
        lines: &mut Lines<'_>,
        columns: &[usize],
        drops_incomplete: bool,
        decimals: &Decimals,
        visit: &mut RowVisitor<'_>,
    ) -> Result<Result<u64, Error>, Fault> {
        let Self { delimiter, ref names, last_line, .. } = *self;
        let mut cells = Cells::default();
        let mut marks = (delimiter == Delimiter::Byte(b';')).then(Marks::default);
        let (mut row, mut dropped) = (Vec::with_capacity(columns.len()), 0);
        // How many rows are labelled as totals, and the line of the last row if it is one.
        let (mut totals, mut final_total) = (0, None);
        while lines.advance()? {
            let line = lines.number();
            if line <= last_line || is_comment(lines.text()) {
                continue;
            }
            let (text, ranges) = cells.read(lines, delimiter)?;
            let Some(last) = ranges.iter().rposition(|cell| !cell.is_empty()) else { continue };
            let ragged = || Cause::Ragged { found: ranges.len(), width: names.len() };
            if last >= names.len() {
                return Err(ragged().at(line));
            }
            row.clear();
            let parsed = columns.iter().try_for_each(|&column| {
                let cell = ranges.get(column).filter(|_| ranges.len() >= names.len());
                let cell = &text[cell.ok_or_else(ragged)?.clone()];
                let value =
                    marks.as_mut().map_or_else(|| number::value(cell), |marks| marks.value(cell));
                let value = value.and_then(|value| decimals.take(value));
                row.push(value.map_err(|cause| self.blame_cell(column, cell, cause))?);
                Ok::<(), Cause>(())
            });
            match parsed.map(|()| visit(&row)) {
                Ok(Ok(())) => {
                    final_total = is_total(&text[ranges[0].clone()]).then_some(line);
                    totals += u64::from(final_total.is_some());
                }
                Ok(Err(Error::Invalid(why))) => return Err(Cause::Row(why).at(line)),
                Ok(Err(error)) => return Ok(Err(error)),
                Err(cause) if drops_incomplete && cause.kind() == ErrorKind::Malformed => {
                    dropped += 1
                }
                Err(cause) => return Err(cause.at(line)),
            }
        }
        match final_total {
            Some(line) if totals == 1 => Err(Cause::TotalRow.at(line)),
            _ => Ok(Ok(dropped)),
        }
    }

    #[cold]
    fn blame_cell(&self, column: usize, cell: &[u8], cause: Cause) -> Cause {
        let cause = Box::new(if cell.is_empty() { Cause::EmptyCell } else { cause });
        Cause::Cell { column: column + 1, name: Excerpt::new(self.names[column].as_bytes()), cause }
    }
}

#[inline]
fn is_total(label: &[u8]) -> bool {
    let label = label.strip_suffix(b":").unwrap_or(label);
    label.first().is_some_and(u8::is_ascii_alphabetic)
        && ["total", "totals", "grand total", "sum"].iter().any(|word| is_keyword(label, word))
}

/// Between semicolons a comma or a point may mark decimals. Where both occur, one marks thousands.
#[derive(Default)]
struct Marks {
    has_comma: bool,
    has_point: bool,
    spelt: Vec<u8>,
}

impl Marks {
    fn value(&mut self, cell: &[u8]) -> Result<Scalar, Cause> {
        let (has_comma, has_point) = (cell.contains(&b','), cell.contains(&b'.'));
        self.spelt.clear();
        self.spelt.extend(cell.iter().map(|&byte| if byte == b',' { b'.' } else { byte }));
        let value = number::value(&self.spelt).or_else(|_| number::value(cell))?;
        self.has_comma |= has_comma;
        self.has_point |= has_point;
        if self.has_comma && self.has_point {
            Err(Cause::MixedMarks(Excerpt::new(cell)))
        } else {
            Ok(value)
        }
    }
}
