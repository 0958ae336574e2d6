//! The exact value of a numeric field under Fortran's rules for input.

use matvec_core::Scalar;

use crate::error::Cause;
use crate::number;

/// The two ways in which a format moves the decimal point of a field.
#[derive(Clone, Copy, Default)]
pub(super) struct Scaling {
    /// A number that is written without a point has this many decimals.
    pub(super) decimals: u16,
    /// A number that is written without an exponent is divided by ten to this power.
    pub(super) scale: i32,
}

impl Scaling {
    /// Whether the format supplies the decimal point of `field`.
    pub(super) fn implies_point(self, field: &[u8]) -> bool {
        self.decimals > 0 && !field.contains(&b'.')
    }

    /// Returns the number that Fortran would read, but exactly. An empty field is zero.
    pub(super) fn value(self, field: &[u8]) -> Result<Scalar, Cause> {
        if field.is_empty() {
            return Ok(0.into());
        }
        // An exponent of three digits takes the place of its letter: `1.5-100`.
        let marker =
            field.iter().skip(1).position(|byte| b"EeDd+-".contains(byte)).map(|at| at + 1);
        let (digits, exponent) = field.split_at(marker.unwrap_or(field.len()));
        let shift = if self.implies_point(field) { self.decimals.into() } else { 0 }
            + if marker.is_some() { 0 } else { self.scale };
        let exponent = match exponent {
            [] | [b'E' | b'e' | b'D' | b'd', b'+' | b'-' | b'0'..=b'9', ..] if shift == 0 => {
                return number::value(field);
            }
            [] => b"0",
            [b'+' | b'-', ..] => exponent,
            [_, rest @ ..] => rest,
        };
        let exponent =
            str::from_utf8(exponent).ok().and_then(|text| text.trim().parse::<i32>().ok());
        let (Some(exponent), Ok(_)) = (exponent, number::value(digits)) else {
            return number::value(field);
        };
        number::value(&[digits, format!("e{}", exponent.saturating_sub(shift)).as_bytes()].concat())
    }
}
