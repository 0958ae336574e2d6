//! Splits a line into fields at blanks, up to a comment.

use crate::error::{Cause, Excerpt};

/// What spreadsheets put in place of a number. Taken for comments, these would drop a value.
const SPREADSHEET_ERRORS: [&[u8]; 7] =
    [b"#N/A", b"#DIV/0!", b"#VALUE!", b"#NUM!", b"#REF!", b"#NAME?", b"#NULL!"];

/// The fields of one line. A field that starts with `%` or `#` begins a comment.
#[derive(Clone)]
pub(crate) struct Fields<'a> {
    rest: &'a [u8],
}

impl<'a> Fields<'a> {
    #[inline]
    pub(crate) fn new(line: &'a [u8]) -> Self {
        Self { rest: line }
    }

    /// All the fields, if there are `N`. `expected` names them for the error.
    #[inline]
    pub(crate) fn exactly<const N: usize>(
        mut self,
        expected: &'static str,
    ) -> Result<[&'a [u8]; N], Cause> {
        let line = self.rest;
        let wrong = || Cause::WrongFields { expected, found: Excerpt::new(line) };
        let mut fields = [&line[..0]; N];
        for field in &mut fields {
            *field = self.next().ok_or_else(wrong)?;
        }
        if self.next().is_some() { Err(wrong()) } else { Ok(fields) }
    }
}

impl<'a> Iterator for Fields<'a> {
    type Item = &'a [u8];

    #[inline]
    fn next(&mut self) -> Option<&'a [u8]> {
        let start = self.rest.iter().position(|&byte| !is_blank(byte))?;
        let rest = &self.rest[start..];
        let length = rest.iter().position(|&byte| is_blank(byte)).unwrap_or(rest.len());
        let (field, rest) = rest.split_at(length);
        if matches!(field, [b'%' | b'#', ..]) && !SPREADSHEET_ERRORS.contains(&field) {
            return None;
        }
        self.rest = rest;
        Some(field)
    }
}

/// Space, tab, form feed, or the Ctrl-Z with which DOS tools end a file. A zero byte is no blank:
/// a run of them marks a damaged file.
#[inline]
fn is_blank(byte: u8) -> bool {
    byte <= b' ' && matches!(byte, b' ' | b'\t' | 0x0c | 0x1a)
}

/// Whether `field` is `keyword` in any letter case.
pub(crate) fn is_keyword(field: &[u8], keyword: &str) -> bool {
    field.eq_ignore_ascii_case(keyword.as_bytes())
}
