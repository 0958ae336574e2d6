//! The ways to cut a line of MPS into fields: at blanks, or at the columns of a punched card.

use std::ops::Range;

use crate::fields::strip_blank;

/// The six fields of the fixed format. Columns from 73 on hold a sequence number.
const FIELDS: [Range<usize>; 6] = [1..3, 4..12, 14..22, 24..36, 39..47, 49..61];
const CARD: usize = 72;

/// The fields of the free format.
pub(super) fn words(mut line: &[u8]) -> Vec<&[u8]> {
    let mut words = Vec::new();
    while !line.is_empty() {
        // A byte above 127 may be the rest of a letter, so only the first of a word can be blank.
        let length =
            line.iter().position(|byte| b" \t\x0c\x1a".contains(byte)).unwrap_or(line.len());
        line = strip_blank(line).unwrap_or_else(|| {
            words.push(&line[..length]);
            &line[length..]
        });
    }
    words
}

/// Whether a word may start a comment. It may also be a name.
pub(super) fn is_comment(word: &[u8]) -> bool {
    matches!(word, [b'$' | b'*', ..])
}

/// The fields of the fixed format that are not blank, if nothing stands between them.
pub(super) fn fixed(line: &[u8]) -> Option<Vec<&[u8]>> {
    let part = |range: Range<usize>| &line[range.start.min(line.len())..range.end.min(line.len())];
    let (mut fields, mut end) = (Vec::new(), 0);
    for range in FIELDS {
        if !part(end..range.start).trim_ascii().is_empty() {
            return None;
        }
        let field = part(range.clone()).trim_ascii();
        if field.starts_with(b"$") && fields.len() >= 2 {
            return Some(fields);
        }
        fields.extend(Some(field).filter(|field| !field.is_empty()));
        end = range.end;
    }
    (part(end..CARD).trim_ascii().is_empty() && !line.contains(&b'\t')).then_some(fields)
}

/// The one or two `row value` pairs of a line in the fixed format whose name is left blank.
pub(super) fn nameless(line: &[u8]) -> Option<Vec<&[u8]>> {
    let is_nameless = line.get(..FIELDS[2].start)?.iter().all(|&byte| byte == b' ');
    is_nameless.then(|| fixed(line))?.filter(|fields| matches!(fields.len(), 2 | 4))
}
