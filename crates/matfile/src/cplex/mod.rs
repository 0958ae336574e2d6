//! Linear programs in the CPLEX LP format, which spells out the objective and the constraints.
//!
//! `tokens` cuts the lines, with the headers that `sections` knows. `parser` takes the statements,
//! which may run over several lines, and `model` makes the program. The text is streamed, and the
//! memory is in proportion to the program.

mod fault;
mod model;
mod parser;
mod sections;
mod tokens;

pub(crate) use self::fault::CplexCause;
use self::sections::Section;
use crate::error::Fault;
use crate::lines::Lines;
use crate::program::{ProgramFile, ProgramReader};

/// Skips blank lines, and returns whether the next one starts a file of this format.
pub(crate) fn is_next(lines: &mut Lines<'_>) -> Result<bool, Fault> {
    while lines.advance()? {
        let text = tokens::skip_blanks(lines.text());
        if !text.is_empty() {
            let is_start = text.starts_with(b"\\")
                || matches!(
                    sections::split_header(text),
                    Some((Section::Objective(_) | Section::Constraints, _))
                );
            lines.step_back();
            return Ok(is_start);
        }
    }
    Ok(false)
}

pub(crate) fn read(lines: &mut Lines<'_>, reader: &ProgramReader) -> Result<ProgramFile, Fault> {
    parser::Parser::new(lines, reader)?.read()
}
