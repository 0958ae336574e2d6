//! Writes a result in version 1 of NumPy's `.npy` format, as `float64` or `int64`.
//!
//! A value that the type cannot hold is refused, so none becomes zero or infinite.

use std::fmt::Display;
use std::io::{self, Write};

use linspace::Number;
use linspace::files::Field;

use super::{Layout, Shape};

const SIGNATURE: &[u8] = b"\x93NUMPY\x01\x00";
/// The values start at a multiple of so many bytes.
const ALIGNMENT: usize = 64;

pub(super) struct NpyWriter<'a> {
    output: &'a mut dyn Write,
    is_integer: bool,
    /// Whether the values come column by column, as they do for Matrix Market's arrays.
    pub(super) is_column_major: bool,
}

impl<'a> NpyWriter<'a> {
    /// Writes the header. One value has no axis, and one column has one unless it is a basis.
    pub(super) fn new(output: &'a mut dyn Write, layout: Layout<'_>) -> io::Result<Self> {
        if layout.field == Field::Rational {
            return Err(refusal("fractions"));
        }
        let (rows, columns, chosen) = layout.shape.parts();
        let rows = chosen.map_or(rows, <[usize]>::len);
        let is_matrix = ["nullspace", "vectors", "inverse"].contains(&layout.name);
        let shape = match layout.shape {
            Shape::Scalar => String::new(),
            _ if columns == 1 && !is_matrix => format!("{rows},"),
            _ => format!("{rows}, {columns}"),
        };
        let is_integer = layout.field == Field::Integer;
        let is_column_major = chosen.is_none();
        let kind = if is_integer { "<i8" } else { "<f8" };
        let order = if is_column_major { "True" } else { "False" };
        let header = format!("{{'descr': '{kind}', 'fortran_order': {order}, 'shape': ({shape})}}");
        let start = SIGNATURE.len() + size_of::<u16>();
        let length = (start + header.len() + 1).next_multiple_of(ALIGNMENT) - start;
        output.write_all(SIGNATURE)?;
        output.write_all(&(length as u16).to_le_bytes())?;
        writeln!(output, "{header:width$}", width = length - 1)?;
        Ok(Self { output, is_integer, is_column_major })
    }

    pub(super) fn push(&mut self, value: &dyn Display) -> io::Result<()> {
        let text = value.to_string();
        let bytes = match self.is_integer {
            true => text.parse().map(i64::to_le_bytes).map_err(|_| "integers beyond 64 bits"),
            false => (text.parse::<f64>().ok())
                .filter(|double| double.is_normal() || text == "0")
                .map(f64::to_le_bytes)
                .ok_or("values beyond the range of doubles"),
        };
        self.output.write_all(&bytes.map_err(refusal)?)
    }

    /// Writes a real number without spelling it.
    pub(super) fn push_number(&mut self, value: &Number) -> io::Result<()> {
        match value.to_f64() {
            double if !self.is_integer && double.is_normal() => {
                self.output.write_all(&double.to_le_bytes())
            }
            _ => self.push(value),
        }
    }

    pub(super) fn finish(self) -> io::Result<()> {
        self.output.flush()
    }
}

fn refusal(what: &str) -> io::Error {
    io::Error::other(format!("a .npy file cannot hold {what}; choose a name that ends in .mtx"))
}
