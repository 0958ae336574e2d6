//! Splits a line into fields at blanks, up to a comment.

use crate::error::{Cause, Excerpt};

/// What spreadsheets put in place of a number. Taken for comments, these would drop a value.
const SPREADSHEET_ERRORS: [&[u8]; 9] = [
    b"#N/A", b"#DIV/0!", b"#VALUE!", b"#NUM!", b"#REF!", b"#NAME?", b"#NULL!", b"#SPILL!",
    b"#CALC!",
];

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
    #[inline(always)]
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

    // Inlining is forced for the steps that run on each field, which the compiler leaves as calls.
    #[inline(always)]
    fn next(&mut self) -> Option<&'a [u8]> {
        let mut rest = self.rest;
        while let Some(after) = strip_blank(rest) {
            rest = after;
        }
        let mut length = 0;
        while length < rest.len() && strip_blank(&rest[length..]).is_none() {
            length += 1;
        }
        let (field, rest) = rest.split_at(length);
        match field {
            [] => return None,
            [b'%' | b'#', ..] if !is_spreadsheet_error(field) => return None,
            _ => self.rest = rest,
        }
        Some(field)
    }
}

/// What follows the blank that starts `text`, if one does.
///
/// Blanks are space, tab, form feed, the Ctrl-Z with which DOS tools end a file, and the no-break
/// space of text copied from a web page. A zero byte is none: a run of them marks a damaged file.
#[inline(always)]
pub(crate) fn strip_blank(text: &[u8]) -> Option<&[u8]> {
    let (&first, rest) = text.split_first()?;
    if first.is_ascii_graphic() {
        return None;
    }
    if first == b' ' {
        return Some(rest);
    }
    strip_rare_blank(text)
}

#[inline(never)]
fn strip_rare_blank(text: &[u8]) -> Option<&[u8]> {
    match text {
        [b'\t' | 0x0c | 0x1a | 0xa0, rest @ ..] | [0xc2, 0xa0, rest @ ..] => Some(rest),
        _ => None,
    }
}

/// A line of a table without its comment. Cells may hold the marks, as in `5 %` or `item #2`, so
/// after the start of the line a comment needs a blank on both sides of its mark, and then a word.
pub(crate) fn before_comment(line: &[u8]) -> &[u8] {
    let text = line.trim_ascii_start();
    if matches!(text, [b'%' | b'#', ..]) && !is_spreadsheet_error(text) {
        return &[];
    }
    let begins_comment = |&mark: &usize| {
        matches!(line[..mark], [.., b' ' | b'\t'])
            && matches!(line[mark + 1..], [b' ', b'A'..=b'Z' | b'a'..=b'z' | 0x80.., ..])
    };
    let mark = memchr::memchr2_iter(b'%', b'#', line).find(begins_comment);
    mark.map(|mark| &line[..mark]).filter(|text| !text.contains(&b'"')).unwrap_or(line)
}

/// Whether the first cell of `text` is one.
pub(crate) fn is_spreadsheet_error(text: &[u8]) -> bool {
    text.split(|byte| b",;\t ".contains(byte))
        .next()
        .is_some_and(|cell| SPREADSHEET_ERRORS.contains(&cell))
}

/// Whether `field` is `keyword` in any letter case.
pub(crate) fn is_keyword(field: &[u8], keyword: &str) -> bool {
    field.eq_ignore_ascii_case(keyword.as_bytes())
}
