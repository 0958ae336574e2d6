//! The first line of a Matrix Market file: `%%MatrixMarket object layout field symmetry`.

use crate::entries::Symmetry;
use crate::error::{Cause, Excerpt};
use crate::fields::{Fields, is_keyword};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Object {
    Matrix,
    /// One column, whose sizes and entries leave the column out.
    Vector,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layout {
    Coordinate,
    Array,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Values {
    /// Numbers, each read as it is spelled whatever field the banner names.
    Numbers,
    /// Numbers that the banner declares as integers, so that no program has rounded them to doubles.
    Integers,
    /// None are stored, and each entry is 1.
    Pattern,
    Complex,
}

/// One word of the banner: its name, its spellings, and the ones to suggest.
struct Word<T: 'static> {
    what: &'static str,
    spellings: &'static [(&'static str, T)],
    choices: &'static str,
}

const OBJECT: Word<Object> = Word {
    what: "object",
    spellings: &[("matrix", Object::Matrix), ("vector", Object::Vector)],
    choices: "matrix or vector",
};

const LAYOUT: Word<Layout> = Word {
    what: "format",
    spellings: &[("coordinate", Layout::Coordinate), ("array", Layout::Array)],
    choices: "coordinate or array",
};

const VALUES: Word<Values> = Word {
    what: "field",
    spellings: &[
        ("integer", Values::Integers),
        ("unsigned-integer", Values::Integers),
        ("real", Values::Numbers),
        ("double", Values::Numbers),
        ("rational", Values::Numbers),
        ("pattern", Values::Pattern),
        ("complex", Values::Complex),
    ],
    choices: "integer, real, rational or pattern",
};

const SYMMETRY: Word<Symmetry> = Word {
    what: "symmetry",
    spellings: &[
        ("general", Symmetry::General),
        ("symmetric", Symmetry::Symmetric),
        ("hermitian", Symmetry::Symmetric),
        ("skew-symmetric", Symmetry::Skew),
    ],
    choices: "general, symmetric or skew-symmetric",
};

impl<T: Copy> Word<T> {
    fn find(&self, field: &[u8]) -> Option<T> {
        let known = self.spellings.iter().find(|(spelling, _)| is_keyword(field, spelling));
        known.map(|&(_, meaning)| meaning)
    }

    fn parse(&self, field: &[u8]) -> Result<T, Cause> {
        let &Self { what, choices, .. } = self;
        self.find(field).ok_or_else(|| Cause::BannerWord {
            what,
            found: Excerpt::new(field),
            choices,
        })
    }
}

#[derive(Clone, Copy)]
pub(super) struct Banner {
    pub(super) object: Object,
    pub(super) layout: Layout,
    pub(super) values: Values,
    pub(super) symmetry: Symmetry,
}

/// Whether the line is meant as a banner. A damaged one must not pass for a comment, because the
/// rest of the file would be read without its symmetry.
pub(super) fn is_banner(line: &[u8]) -> bool {
    let words: Vec<&[u8]> = words(line).take(6).collect();
    let is_named = line.trim_ascii_start().starts_with(b"%%")
        && words.first().is_some_and(|first| is_keyword(first, "MatrixMarket"));
    is_named
        || words.array_windows().any(|[object, layout, values]| {
            OBJECT.find(object).is_some()
                && LAYOUT.find(layout).is_some()
                && VALUES.find(values).is_some()
        })
}

/// The fields after the percent signs, however many there are.
fn words(line: &[u8]) -> Fields<'_> {
    let marks = line.iter().take_while(|byte| matches!(byte, b'%' | b'#' | b' ' | b'\t')).count();
    Fields::new(&line[marks..])
}

impl Banner {
    pub(super) fn parse(line: &[u8]) -> Result<Self, Cause> {
        let words: Vec<&[u8]> = words(line).take(6).collect();
        let [name, object, layout, values, symmetry] = words[..] else {
            return Err(Cause::BadBanner);
        };
        if !is_keyword(name, "MatrixMarket") {
            return Err(Cause::BadBanner);
        }
        let banner = Self {
            object: OBJECT.parse(object)?,
            layout: LAYOUT.parse(layout)?,
            values: VALUES.parse(values)?,
            symmetry: SYMMETRY.parse(symmetry)?,
        };
        match banner {
            Self { values: Values::Complex, .. } => Err(Cause::Complex),
            Self { values: Values::Pattern, layout: Layout::Array, .. } => {
                Err(Cause::BannerConflict("an array has no pattern; write `integer` or `real`"))
            }
            Self { values: Values::Pattern, symmetry: Symmetry::Skew, .. } => {
                Err(Cause::BannerConflict("a pattern has no signs; write `symmetric` or `general`"))
            }
            Self { object: Object::Vector, symmetry, .. } if symmetry != Symmetry::General => {
                Err(Cause::BannerConflict("a vector has no symmetry; write `general`"))
            }
            _ => Ok(banner),
        }
    }
}
