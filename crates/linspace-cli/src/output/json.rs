//! Streams a result and its report as one JSON object.
//!
//! Numbers are strings, since most parsers would round them to `f64`. Every string is a number or
//! a fixed word, so nothing needs escaping.

use std::fmt::Display;
use std::io::{self, Write};

use matvec_core::{Certainty, Report};

use super::table::Shape;

pub(super) struct JsonWriter<'a> {
    output: &'a mut dyn Write,
    shape: Shape<'a>,
    /// What goes before the next row.
    separator: &'static str,
}

impl<'a> JsonWriter<'a> {
    pub(super) fn new(output: &'a mut dyn Write, name: &str, shape: Shape<'a>) -> io::Result<Self> {
        let bracket = if let Shape::Scalar = shape { "" } else { "[" };
        write!(output, "{{\n  \"{name}\": {bracket}")?;
        Ok(Self { output, shape, separator: "" })
    }

    /// Writes the next value in row-major order.
    pub(super) fn push(&mut self, column: usize, value: &dyn Display) -> io::Result<()> {
        let Shape::Matrix { columns, .. } = self.shape else {
            return write!(self.output, "\"{value}\"");
        };
        if column == 0 {
            write!(self.output, "{}\n    [", self.separator)?;
            self.separator = ",";
        }
        write!(self.output, "\"{value}\"{}", if column + 1 < columns { ", " } else { "]" })
    }

    pub(super) fn finish(self, report: &Report) -> io::Result<()> {
        let Self { output, shape, .. } = self;
        if let Shape::Matrix { chosen, .. } = shape {
            write!(output, "\n  ]")?;
            if let Some(rows) = chosen {
                write!(output, ",\n  \"entries\": [")?;
                for (k, row) in rows.iter().enumerate() {
                    write!(output, "{}\"{}\"", if k == 0 { "" } else { ", " }, row + 1)?;
                }
                write!(output, "]")?;
            }
        }
        writeln!(output, ",\n  \"report\": {{")?;
        write_report(output, report)?;
        writeln!(output, "  }}\n}}")?;
        output.flush()
    }
}

fn write_report(output: &mut dyn Write, report: &Report) -> io::Result<()> {
    writeln!(output, r#"    "method": "{}","#, report.method)?;
    writeln!(output, r#"    "proven": {},"#, report.certainty == Certainty::Proven)?;
    if let Certainty::Probable { bits } = report.certainty {
        writeln!(output, r#"    "log2_failure_bound": "-{bits}","#)?;
    }
    writeln!(output, r#"    "seconds": "{:.6}","#, report.elapsed.as_secs_f64())?;
    writeln!(output, r#"    "memory_bytes": "{}","#, report.memory)?;
    writeln!(output, r#"    "seed": "{}""#, report.seed)
}
