//! The lines of the BOUNDS section, and the bounds of a column that has no such line.

use matvec_core::{BigInt, BigRational};

use super::MpsCause;
use super::model::{Column, Model, find, unknown};
use crate::error::{Cause, Excerpt};
use crate::file::Note;
use crate::number;
use crate::program::bounds::{ColumnBounds, Interval};
use crate::program::infinity::{Extended, Given, Side};
use crate::program::notes::Notes;

/// The type of a line, apart from whether it makes its column an integer.
#[derive(Clone, Copy)]
enum Kind {
    /// `LO`, `LI`, `UP` and `UI` set one bound.
    Limit(Side),
    /// `MI` and `PL` remove one bound.
    NoLimit(Side),
    Fixed,
    Free,
    Binary,
}

impl Model {
    /// Takes a line of BOUNDS, which is the `word` for its type and the `rest` of its fields.
    pub(super) fn set_bound(&mut self, word: &[u8], rest: &[&[u8]]) -> Result<(), Cause> {
        let (kind, integer) = parse_kind(word)?;
        integer.map_or(Ok(()), |what| self.allow_integers(what))?;
        let has_value = matches!(kind, Kind::Limit(_) | Kind::Fixed);
        let is_column = |name: &[u8]| self.columns.1.contains_key(name);
        let (set, column, field): (&[u8], _, &[u8]) = match *rest {
            [set, column, value] => (set, column, value),
            [column, value] if is_column(column) && (has_value || !is_column(value)) => {
                (b"", column, value)
            }
            [set, column] if !has_value => (set, column, b""),
            [column] if !has_value => (b"", column, b""),
            _ => {
                let found = Excerpt::new(&[&[word], rest].concat().join(&b' '));
                return Err(Cause::WrongFields { expected: "type set column value", found });
            }
        };
        let index = find(&self.columns.1, column, "COLUMNS")?;
        let value = match kind {
            Kind::Limit(side)
                if Extended::parse(field, &self.decimals)? == Extended::Infinite(side) =>
            {
                Extended::Infinite(side)
            }
            _ if has_value => Extended::Finite(self.value(field)?.to_rational()),
            // The other types ignore a value.
            _ if field.is_empty() || number::looks_numeric(field) => Extended::Finite(integral(0)),
            _ => return Err(Cause::NotANumber(Excerpt::new(field))),
        };
        if !self.bound_sets.counts(set, &mut self.notes) {
            return Ok(());
        }
        self.columns.0[index].is_integer |= integer.is_some();
        let given = Given { value, line: self.line };
        match kind {
            Kind::Limit(side) => {
                let bound = self.infinity.bound(given, side, &mut self.notes)?;
                self.set_side(index, side, bound);
            }
            Kind::NoLimit(side) => self.set_side(index, side, None),
            Kind::Fixed => {
                let value = Some(self.infinity.finite(given, &mut self.notes)?);
                self.set_sides(index, Interval { lower: value.clone(), upper: value });
            }
            Kind::Free => self.set_sides(index, Interval { lower: None, upper: None }),
            Kind::Binary => self.set_sides(index, unit_interval()),
        }
        Ok(())
    }

    fn set_sides(&mut self, column: usize, interval: Interval) {
        self.set_side(column, Side::Lower, interval.lower);
        self.set_side(column, Side::Upper, interval.upper);
    }

    fn set_side(&mut self, column: usize, side: Side, value: Option<BigRational>) {
        let Column { name, bounds, .. } = &mut self.columns.0[column];
        bounds.set(name, side, value, self.line, &mut self.notes);
    }
}

impl Column {
    /// Returns the bounds of the column, with the defaults for those that the file does not give.
    pub(super) fn interval(&self, notes: &mut Notes) -> Interval {
        let ColumnBounds { lower, upper } = &self.bounds;
        if self.is_integer && lower.is_none() && upper.is_none() {
            notes.add(Note::TakenAsBinary { column: self.name.clone() });
            return unit_interval();
        }
        let upper = upper.as_ref().and_then(|upper| upper.value.clone());
        let lower = match lower {
            Some(lower) => lower.value.clone(),
            None if upper.as_ref().is_some_and(|upper| *upper < integral(0)) => {
                notes.add(Note::NegativeUpperBound { column: self.name.clone() });
                None
            }
            None => Some(integral(0)),
        };
        Interval { lower, upper }
    }
}

/// Returns the type of a line, and its name in messages if it makes the column an integer.
fn parse_kind(word: &[u8]) -> Result<(Kind, Option<&'static str>), Cause> {
    let not_linear = |name, what| Err(MpsCause::NotLinear { name, what }.into());
    match &word.to_ascii_uppercase()[..] {
        b"LO" => Ok((Kind::Limit(Side::Lower), None)),
        b"UP" => Ok((Kind::Limit(Side::Upper), None)),
        b"LI" => Ok((Kind::Limit(Side::Lower), Some("bound LI"))),
        b"UI" => Ok((Kind::Limit(Side::Upper), Some("bound UI"))),
        b"MI" => Ok((Kind::NoLimit(Side::Lower), None)),
        b"PL" => Ok((Kind::NoLimit(Side::Upper), None)),
        b"FX" => Ok((Kind::Fixed, None)),
        b"FR" => Ok((Kind::Free, None)),
        b"BV" => Ok((Kind::Binary, Some("bound BV"))),
        b"SC" => not_linear("SC", "a semi-continuous variable"),
        b"SI" => not_linear("SI", "a semi-integer variable"),
        _ => Err(unknown("type of bound", word, "UP, LO, FX, FR, MI or PL")),
    }
}

fn unit_interval() -> Interval {
    Interval { lower: Some(integral(0)), upper: Some(integral(1)) }
}

fn integral(value: u8) -> BigRational {
    BigInt::from(value).into()
}
