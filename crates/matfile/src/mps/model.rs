//! What the lines of an MPS file say, gathered into rows and columns.
//!
//! A line is checked whole before it changes anything, so that another reading of it can be tried.

use std::collections::HashMap;

use matvec_core::Scalar;

use super::sense::SenseSources;
use super::sets::Sets;
use super::{Integers, MpsCause, ProgramReader, cards};
use crate::decode::name;
use crate::doubles::Decimals;
use crate::error::{Cause, Excerpt};
use crate::number;
use crate::program::bounds::ColumnBounds;
use crate::program::infinity::{Extended, Given, Infinity};
use crate::program::notes::Notes;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Section {
    Name,
    Sense,
    ReferenceRow,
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
    pub(super) right_hand_side: Option<Given>,
    pub(super) range: Option<Given>,
}

pub(super) struct Column {
    pub(super) name: String,
    pub(super) bounds: ColumnBounds,
    pub(super) is_integer: bool,
}

pub(super) type Names = HashMap<Vec<u8>, usize>;

pub(super) struct Model {
    integers: Integers,
    pub(super) infinity: Infinity,
    pub(super) sense: SenseSources,
    pub(super) objective: Option<Vec<u8>>,
    pub(super) rows: (Vec<Row>, Names),
    pub(super) columns: (Vec<Column>, Names),
    right_hand_side_sets: Sets,
    range_sets: Sets,
    pub(super) bound_sets: Sets,
    /// The number of the line that is being taken.
    pub(super) line: u64,
    /// The column of the line before, which a line with a blank name continues.
    last_column: Option<usize>,
    is_in_integers: bool,
    /// Whether a name has had a blank in it.
    is_fixed: bool,
    pub(super) decimals: Decimals,
    pub(super) notes: Notes,
}

impl Model {
    pub(super) fn new(reader: &ProgramReader) -> Self {
        Self {
            integers: reader.integers,
            infinity: Infinity::new(reader.infinity.clone(), reader.doubles),
            sense: SenseSources::new(reader.sense),
            objective: None,
            rows: Default::default(),
            columns: Default::default(),
            right_hand_side_sets: Sets::default(),
            range_sets: Sets::default(),
            bound_sets: Sets::default(),
            line: 0,
            last_column: None,
            is_in_integers: false,
            is_fixed: false,
            decimals: Decimals::new(reader.doubles),
            notes: Notes::default(),
        }
    }

    /// Takes the first reading of a line that makes sense, or gives the error of the likeliest.
    pub(super) fn take_line(
        &mut self,
        section: Section,
        line: &[u8],
        words: &[&[u8]],
    ) -> Result<(), Cause> {
        if section == Section::Columns
            && let Some(column) = self.last_column
            && let Some(fields) = cards::nameless(line)
            && let Ok(terms) = self.pairs(&fields, |field| self.value(field))
        {
            self.push_terms(column, terms);
            return Ok(());
        }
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
            (Section::Sense, _) => self.sense.take_section(&fields.concat()),
            // It orders the members of special ordered sets, which a linear program does not have.
            (Section::ReferenceRow, [_]) => Ok(()),
            (Section::Objective, [row]) => {
                self.objective = Some(row.to_vec());
                Ok(())
            }
            (Section::Objective | Section::ReferenceRow, _) => wrong("row"),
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
        self.last_column = None;
        Ok(())
    }

    pub(super) fn allow_integers(&self, what: &'static str) -> Result<(), Cause> {
        if self.integers == Integers::Relax { Ok(()) } else { Err(MpsCause::Integer(what).into()) }
    }

    pub(super) fn value(&self, field: &[u8]) -> Result<Scalar, Cause> {
        self.decimals.take(number::value(field)?)
    }

    /// Looks up the row and parses the value of each `row value` pair.
    fn pairs<T>(
        &self,
        pairs: &[&[u8]],
        parse: impl Fn(&[u8]) -> Result<T, Cause>,
    ) -> Result<Vec<(usize, T)>, Cause> {
        let pair = |pair: &[&[u8]]| Ok((find(&self.rows.1, pair[0], "ROWS")?, parse(pair[1])?));
        pairs.chunks(2).map(pair).collect()
    }

    fn add_terms(&mut self, column: &[u8], pairs: &[&[u8]]) -> Result<(), Cause> {
        let terms = self.pairs(pairs, |field| self.value(field))?;
        let (columns, names) = &mut self.columns;
        let index = names.get(column).copied().unwrap_or_else(|| {
            names.insert(column.to_vec(), columns.len());
            columns.push(Column {
                name: name(column),
                bounds: ColumnBounds::default(),
                is_integer: false,
            });
            columns.len() - 1
        });
        columns[index].is_integer |= self.is_in_integers;
        self.push_terms(index, terms);
        Ok(())
    }

    fn push_terms(&mut self, column: usize, terms: Vec<(usize, Scalar)>) {
        terms.into_iter().for_each(|(row, value)| self.rows.0[row].terms.push((column, value)));
        self.last_column = Some(column);
    }

    fn set_values(&mut self, section: Section, set: &[u8], pairs: &[&[u8]]) -> Result<(), Cause> {
        let pairs = self.pairs(pairs, |field| Extended::parse(field, &self.decimals))?;
        let is_range = section == Section::Ranges;
        let sets = if is_range { &mut self.range_sets } else { &mut self.right_hand_side_sets };
        if !sets.counts(set, &mut self.notes) {
            return Ok(());
        }
        for (row, value) in pairs {
            let Row { name, right_hand_side, range, .. } = &mut self.rows.0[row];
            let slot = if is_range { range } else { right_hand_side };
            let given = || Given { value: value.clone(), line: self.line };
            if slot.get_or_insert_with(given).value != value {
                return Err(MpsCause::RepeatedValue(Excerpt::new(name.as_bytes())).into());
            }
        }
        Ok(())
    }
}

pub(super) fn find(names: &Names, name: &[u8], what: &'static str) -> Result<usize, Cause> {
    names
        .get(name)
        .copied()
        .ok_or_else(|| MpsCause::Undeclared { what, name: Excerpt::new(name) }.into())
}

pub(super) fn unknown(what: &'static str, found: &[u8], choices: &'static str) -> Cause {
    MpsCause::Keyword { what, found: Excerpt::new(found), choices }.into()
}

/// In upper case.
fn unquoted(word: &[u8]) -> Vec<u8> {
    word.iter().filter(|&&byte| byte != b'\'').map(u8::to_ascii_uppercase).collect()
}
