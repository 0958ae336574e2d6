//! Streams a result and its report as one JSON object.
//!
//! Numbers are strings, since most parsers would round them to `f64`. Every string is a number or
//! a fixed word, so nothing needs escaping.

use std::fmt::Display;
use std::io::{self, Write};

use linspace::{Certainty, Report};
use serde_json::{Map, Value};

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
        let fields = report_fields(report)
            .into_iter()
            .map(|(key, value)| format!("\n    \"{key}\": {value}"));
        writeln!(output, ",\n  \"report\": {{{}\n  }}\n}}", Vec::from_iter(fields).join(","))?;
        output.flush()
    }
}

pub(crate) fn report_fields(report: &Report) -> Map<String, Value> {
    let mut fields = Map::new();
    let mut set = |key: &str, value: Value| fields.insert(key.into(), value);
    set("method", report.method.to_string().into());
    set("proven", (report.certainty == Certainty::Proven).into());
    if let Certainty::Probable { bits } = report.certainty {
        set("log2_failure_bound", format!("-{bits}").into());
    }
    set("seconds", format!("{:.6}", report.elapsed.as_secs_f64()).into());
    if let Some(saving) = report.saving {
        set("saving_seconds", format!("{:.6}", saving.as_secs_f64()).into());
    }
    set("memory_bytes", report.memory.to_string().into());
    set("seed", report.seed.to_string().into());
    fields
}
