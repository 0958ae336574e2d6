//! Fortran's formats for lines of equal fields, such as `(16I5)` or `(1P,3D24.15)`.

use std::cell::Cell;

use matvec_core::Scalar;

use super::BoeingCause;
use crate::error::{Cause, Excerpt, Fault};
use crate::lines::Lines;
use crate::number;

/// The eight columns after these may number a card.
const CARD: usize = 72;

pub(super) struct Fortran {
    /// Fields to a line.
    repeat: usize,
    width: usize,
    /// The decimals of a number that is written without a point.
    decimals: i32,
    /// The power of ten that a number without an exponent has been multiplied by.
    scale: i32,
    /// Whether `decimals` has been applied to a number.
    pub(super) has_implied_point: Cell<bool>,
}

impl Fortran {
    /// Reads `[kP[,]][n]Lw[.d[Ee]]`, in any parentheses.
    pub(super) fn parse(text: &[u8]) -> Option<Self> {
        let text = str::from_utf8(text)
            .ok()?
            .to_ascii_uppercase()
            .replace(|c: char| "()".contains(c) || c.is_whitespace(), "");
        let (scale, rest) = text.split_once('P').unwrap_or(("0", &text));
        let rest = rest.trim_start_matches(',');
        let (repeat, rest) = rest.split_at(rest.find(['I', 'E', 'D', 'F', 'G'])?);
        let sizes = rest[1..].trim_start_matches(['S', 'N']);
        let (width, decimals) = sizes.split_once('.').unwrap_or((sizes, "0"));
        // As `u16`, so that no product or sum of them overflows.
        let positive =
            |text: &str| text.parse::<u16>().ok().filter(|&size| size > 0).map(usize::from);
        let decimals: u16 = decimals.split('E').next()?.parse().ok()?;
        Some(Self {
            repeat: if repeat.is_empty() { 1 } else { positive(repeat)? },
            width: positive(width)?,
            decimals: if rest.starts_with('I') { 0 } else { decimals.into() },
            scale: if rest.starts_with('I') { 0 } else { scale.parse::<i16>().ok()?.into() },
            has_implied_point: Cell::new(false),
        })
    }

    /// Calls `take` on each of the next `count` fields, which are `what`, and its line.
    pub(super) fn read(
        &self,
        lines: &mut Lines,
        (count, what): (u64, &'static str),
        mut take: impl FnMut(u64, &[u8]) -> Result<(), Cause>,
    ) -> Result<(), Fault> {
        for found in (0..count).step_by(self.repeat) {
            if !lines.advance_to_data()? {
                return Err(lines.fault(BoeingCause::CutShort { found, count, what }.into()));
            }
            let expected = (count - found).min(self.repeat as u64) as usize;
            let wrong =
                || BoeingCause::Fields { expected, what, found: Excerpt::new(lines.text()) };
            let fields = self.cut(lines, expected).ok_or_else(|| lines.fault(wrong().into()))?;
            let taken = fields.into_iter().try_for_each(|field| take(lines.number(), field));
            taken.map_err(|cause| lines.fault(cause))?;
        }
        Ok(())
    }

    /// Cuts at blanks if that gives so many fields, since not every writer keeps to its format.
    /// Where fields touch, or a card has its number at the end, the widths decide.
    fn cut<'a>(&self, lines: &'a Lines, count: usize) -> Option<Vec<&'a [u8]>> {
        let at_blanks = || {
            let words = Vec::from_iter(lines.fields().take(count + 1));
            // Old compilers wrote a blank for the plus of an exponent.
            let is_whole = |word: &&[u8]| !matches!(word, [.., b'E' | b'D']);
            (words.len() == count && words.iter().all(is_whole)).then_some(words)
        };
        let by_widths = |line: &'a [u8]| {
            let chunks = line.trim_ascii_end().chunks(self.width);
            let fields = Vec::from_iter(chunks.take(count + 1).map(<[u8]>::trim_ascii));
            (fields.len() == count && fields.iter().all(|field| !field.is_empty()))
                .then_some(fields)
        };
        let line = lines.text().trim_ascii_end();
        if self.repeat * self.width <= CARD && (CARD + 1..=CARD + 8).contains(&line.len()) {
            return by_widths(&line[..CARD]).or_else(at_blanks);
        }
        at_blanks().or_else(|| by_widths(line))
    }

    /// The number that Fortran would read, but exactly.
    pub(super) fn value(&self, field: &[u8]) -> Result<Scalar, Cause> {
        let has_point = field.contains(&b'.');
        // An exponent of three digits takes the place of its letter: `1.5-100`.
        let marker =
            field.iter().skip(1).position(|byte| b"EeDd+-".contains(byte)).map(|at| at + 1);
        let (digits, exponent) = field.split_at(marker.unwrap_or(field.len()));
        let shift = if has_point { 0 } else { self.decimals }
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
        let value = number::value(
            &[digits, format!("e{}", exponent.saturating_sub(shift)).as_bytes()].concat(),
        )?;
        if !has_point && self.decimals > 0 && !value.is_zero() {
            self.has_implied_point.set(true);
        }
        Ok(value)
    }
}
