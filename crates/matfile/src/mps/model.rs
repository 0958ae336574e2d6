//! What the lines of an MPS file say, gathered into rows and columns.
//!
//! A line is checked whole before it changes anything, so that another reading of it can be tried.

use std::collections::HashMap;

use matvec_core::{BigInt, BigRational, Scalar, Sense};

use super::{Integers, MpsCause, cards};
use crate::decode::name;
use crate::error::{Cause, Excerpt};
use crate::file::Note;
use crate::number;

/// By convention a bound of at least ten to this power is none.
const INFINITE_EXPONENT: u32 = 30;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Section {
    Name,
    Sense,
    Objective,
    Rows,
    Columns,
    RightHandSide,
    Ranges,
    Bounds,
    End,
}

pub(super) struct Row {
    pub(super) name: String,
    /// N, E, L or G.
    pub(super) kind: u8,
    pub(super) terms: Vec<(usize, Scalar)>,
    pub(super) right_hand_side: Option<BigRational>,
    pub(super) range: Option<BigRational>,
}

pub(super) struct Column {
    pub(super) name: String,
    /// The outer option says whether the file has given it.
    pub(super) lower: Option<Option<BigRational>>,
    pub(super) upper: Option<BigRational>,
    pub(super) is_integer: bool,
}

type Names = HashMap<Vec<u8>, usize>;

pub(super) struct Model {
    integers: Integers,
    pub(super) sense: Sense,
    pub(super) objective: Option<Vec<u8>>,
    pub(super) rows: (Vec<Row>, Names),
    pub(super) columns: (Vec<Column>, Names),
    /// The first set of each section, which alone counts.
    sets: Vec<(Section, Vec<u8>)>,
    is_in_integers: bool,
    /// Whether a name has had a blank in it.
    is_fixed: bool,
    pub(super) notes: Vec<Note>,
}

impl Model {
    pub(super) fn new(integers: Integers) -> Self {
        let (objective, rows, columns, sets, notes) = Default::default();
        let (sense, is_in_integers, is_fixed) = (Sense::Minimize, false, false);
        Self { integers, sense, objective, rows, columns, sets, is_in_integers, is_fixed, notes }
    }

    /// Takes the first reading of a line that makes sense, or gives the error of the likeliest.
    pub(super) fn take_line(
        &mut self,
        section: Section,
        line: &[u8],
        words: &[&[u8]],
    ) -> Result<(), Cause> {
        if self.is_fixed
            && let Some(fields) = cards::fixed(line)
        {
            return self
                .take(section, &fields)
                .or_else(|cause| self.take(section, words).or(Err(cause)));
        }
        let Err(cause) = self.take(section, words) else { return Ok(()) };
        let mut before_comments = (1..words.len().min(6)).filter(|&k| cards::is_comment(words[k]));
        if before_comments.any(|k| self.take(section, &words[..k]).is_ok()) {
            return Ok(());
        }
        let fields = cards::fixed(line)
            .filter(|fields| fields != words && self.take(section, fields).is_ok());
        self.is_fixed = fields.ok_or(cause)?.iter().any(|field| field.contains(&b' '));
        Ok(())
    }

    pub(super) fn take(&mut self, section: Section, fields: &[&[u8]]) -> Result<(), Cause> {
        let line = || Excerpt::new(&fields.join(&b' '));
        let wrong = |expected| Err(Cause::WrongFields { expected, found: line() });
        match (section, fields) {
            (Section::Name, _) => Err(MpsCause::NotMps(line()).into()),
            (Section::End, _) => Err(MpsCause::AfterEnd.into()),
            (Section::Sense, _) => self.set_sense(&fields.concat()),
            (Section::Objective, [row]) => {
                self.objective = Some(row.to_vec());
                Ok(())
            }
            (Section::Objective, _) => wrong("row"),
            (Section::Rows, [kind, row]) => self.add_row(kind, row),
            (Section::Rows, _) => wrong("type row"),
            (Section::Columns, [.., marker, kind])
                if unquoted(marker) == b"MARKER" && kind.starts_with(b"'") =>
            {
                self.mark(kind)
            }
            (Section::Columns, [column, pairs @ ..]) if matches!(pairs.len(), 2 | 4) => {
                self.add_terms(column, pairs)
            }
            (Section::Columns, _) => wrong("column row value [row value]"),
            (Section::Bounds, [kind, rest @ ..]) if (1..=3).contains(&rest.len()) => {
                self.set_bound(kind, rest)
            }
            (Section::Bounds, _) => wrong("type set column value"),
            (_, [set, pairs @ ..]) if matches!(pairs.len(), 2 | 4) => {
                self.set_values(section, set, pairs)
            }
            (_, pairs) if matches!(pairs.len(), 2 | 4) => self.set_values(section, b"", pairs),
            _ => wrong("set row value [row value]"),
        }
    }

    fn set_sense(&mut self, word: &[u8]) -> Result<(), Cause> {
        self.sense = match &word.to_ascii_uppercase()[..] {
            b"MIN" | b"MINIMIZE" | b"MINIMISE" => Sense::Minimize,
            b"MAX" | b"MAXIMIZE" | b"MAXIMISE" => Sense::Maximize,
            _ => return Err(unknown("objective sense", word, "MIN or MAX")),
        };
        Ok(())
    }

    fn add_row(&mut self, kind: &[u8], row: &[u8]) -> Result<(), Cause> {
        let [kind @ (b'N' | b'E' | b'L' | b'G')] = kind.to_ascii_uppercase()[..] else {
            return Err(unknown("type of row", kind, "N, E, L or G"));
        };
        let (rows, names) = &mut self.rows;
        if names.contains_key(row) {
            return Err(MpsCause::RepeatedRow(Excerpt::new(row)).into());
        }
        names.insert(row.to_vec(), rows.len());
        rows.push(Row {
            name: name(row),
            kind,
            terms: Vec::new(),
            right_hand_side: None,
            range: None,
        });
        Ok(())
    }

    fn mark(&mut self, kind: &[u8]) -> Result<(), Cause> {
        self.is_in_integers = match &unquoted(kind)[..] {
            b"INTORG" => self.allow_integers("marker INTORG").map(|()| true)?,
            b"INTEND" => false,
            b"SOSORG" => {
                return Err(
                    MpsCause::NotLinear { name: "SOSORG", what: "a special ordered set" }.into()
                );
            }
            _ => return Err(unknown("marker", kind, "'INTORG' or 'INTEND'")),
        };
        Ok(())
    }

    fn allow_integers(&self, what: &'static str) -> Result<(), Cause> {
        if self.integers == Integers::Relax { Ok(()) } else { Err(MpsCause::Integer(what).into()) }
    }

    fn pairs(&self, pairs: &[&[u8]]) -> Result<Vec<(usize, Scalar)>, Cause> {
        let pair =
            |pair: &[&[u8]]| Ok((find(&self.rows.1, pair[0], "ROWS")?, number::value(pair[1])?));
        pairs.chunks(2).map(pair).collect()
    }

    fn add_terms(&mut self, column: &[u8], pairs: &[&[u8]]) -> Result<(), Cause> {
        let (pairs, (columns, names)) = (self.pairs(pairs)?, &mut self.columns);
        let index = names.get(column).copied().unwrap_or_else(|| {
            names.insert(column.to_vec(), columns.len());
            columns.push(Column {
                name: name(column),
                lower: None,
                upper: None,
                is_integer: false,
            });
            columns.len() - 1
        });
        columns[index].is_integer |= self.is_in_integers;
        pairs.into_iter().for_each(|(row, value)| self.rows.0[row].terms.push((index, value)));
        Ok(())
    }

    /// Whether `set` is the first of its section. If not, a note says so.
    fn counts(&mut self, section: Section, set: &[u8]) -> bool {
        let Some((_, first)) = self.sets.iter().find(|first| first.0 == section) else {
            self.sets.push((section, set.to_vec()));
            return true;
        };
        let counts = first == set || first.is_empty() || set.is_empty();
        if !counts {
            self.note(Note::SetIgnored { set: name(set) });
        }
        counts
    }

    /// Keeps the first note of each kind.
    pub(super) fn note(&mut self, note: Note) {
        if !self
            .notes
            .iter()
            .any(|other| std::mem::discriminant(other) == std::mem::discriminant(&note))
        {
            self.notes.push(note);
        }
    }

    fn set_values(&mut self, section: Section, set: &[u8], pairs: &[&[u8]]) -> Result<(), Cause> {
        let pairs = self.pairs(pairs)?;
        if !self.counts(section, set) {
            return Ok(());
        }
        for (row, value) in pairs {
            let Row { name, right_hand_side, range, .. } = &mut self.rows.0[row];
            let (slot, value) = (
                if section == Section::Ranges { range } else { right_hand_side },
                value.to_rational(),
            );
            if *slot.get_or_insert_with(|| value.clone()) != value {
                return Err(MpsCause::RepeatedValue(Excerpt::new(name.as_bytes())).into());
            }
        }
        Ok(())
    }

    fn set_bound(&mut self, word: &[u8], rest: &[&[u8]]) -> Result<(), Cause> {
        let kind = &word.to_ascii_uppercase()[..];
        let integer = ["bound BV", "bound LI", "bound UI"]
            .into_iter()
            .find(|what| &what.as_bytes()[6..] == kind);
        let has_value = match kind {
            b"UP" | b"LO" | b"FX" | b"LI" | b"UI" => true,
            b"FR" | b"MI" | b"PL" | b"BV" => false,
            b"SC" => {
                return Err(
                    MpsCause::NotLinear { name: "SC", what: "a semi-continuous variable" }.into()
                );
            }
            b"SI" => {
                return Err(
                    MpsCause::NotLinear { name: "SI", what: "a semi-integer variable" }.into()
                );
            }
            _ => return Err(unknown("type of bound", word, "UP, LO, FX, FR, MI or PL")),
        };
        integer.map_or(Ok(()), |what| self.allow_integers(what))?;
        let is_column = |name: &[u8]| self.columns.1.contains_key(name);
        let (set, column, value): (&[u8], _, &[u8]) = match *rest {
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
        let zero = BigRational::from(BigInt::ZERO);
        let value = match kind {
            b"UP" | b"UI" => self.bound(value, 1)?,
            b"LO" | b"LI" => self.bound(value, -1)?,
            b"FX" => Some(number::value(value)?.to_rational()),
            _ if value.is_empty() || number::looks_numeric(value) => None,
            _ => return Err(Cause::NotANumber(Excerpt::new(value))),
        };
        if !self.counts(Section::Bounds, set) {
            return Ok(());
        }
        let column = &mut self.columns.0[index];
        column.is_integer |= integer.is_some();
        match kind {
            b"UP" | b"UI" | b"PL" => column.upper = value,
            b"LO" | b"LI" | b"MI" => column.lower = Some(value),
            b"BV" => (column.lower, column.upper) = (Some(Some(zero)), Some(BigInt::ONE.into())),
            _ => (column.lower, column.upper) = (Some(value.clone()), value),
        }
        Ok(())
    }

    /// The value of a bound, or nothing if it is infinite with this `sign`.
    fn bound(&mut self, field: &[u8], sign: i32) -> Result<Option<BigRational>, Cause> {
        if number::infinity_sign(field) == Some(sign) {
            return Ok(None);
        }
        let value = number::value(field)?.to_rational();
        if &value * BigInt::from(sign) < BigInt::from(10).pow(INFINITE_EXPONENT).into() {
            return Ok(Some(value));
        }
        self.note(Note::HugeBound);
        Ok(None)
    }
}

fn find(names: &Names, name: &[u8], what: &'static str) -> Result<usize, Cause> {
    names
        .get(name)
        .copied()
        .ok_or_else(|| MpsCause::Undeclared { what, name: Excerpt::new(name) }.into())
}

fn unknown(what: &'static str, found: &[u8], choices: &'static str) -> Cause {
    MpsCause::Keyword { what, found: Excerpt::new(found), choices }.into()
}

/// In upper case.
fn unquoted(word: &[u8]) -> Vec<u8> {
    word.iter().filter(|&&byte| byte != b'\'').map(u8::to_ascii_uppercase).collect()
}
