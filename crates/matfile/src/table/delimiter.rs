//! Finds what stands between the cells of a table from its first lines.

use super::cells::{Delimiter, split};

const TAB: Delimiter = Delimiter::Byte(b'\t');

/// Tabs go first, since cells between them may hold anything. A semicolon goes before a comma,
/// which beside it marks decimals.
const BYTES: [Delimiter; 3] = [TAB, Delimiter::Byte(b';'), Delimiter::Byte(b',')];

/// The first that cuts all `lines` into the same number of cells. Where titles or damage leave
/// none, the first that cuts half of them, and not only early ones.
pub(super) fn find(lines: &[&[u8]]) -> Delimiter {
    // Runs of tabs line columns up, unless a title is padded with them.
    let is_aligned = lines[0].trim_ascii_end().windows(2).any(|pair| pair == b"\t\t");
    let candidates = || BYTES.into_iter().filter(|&delimiter| !(delimiter == TAB && is_aligned));
    let later = &lines[lines.len() / 2..];
    // Tabs may indent a line, or stand among spaces.
    let are_blanks = is_even(lines, Delimiter::Blanks) && !(later.len() > 1 && is_even(later, TAB));
    let cut = |lines: &[&[u8]], delimiter| {
        counts(lines.iter().map(|line| line.trim_ascii()), delimiter).filter(|&n| n > 1).count()
    };
    let cuts_half = |&delimiter: &Delimiter| {
        2 * cut(lines, delimiter) >= lines.len()
            && cut(later, delimiter) > 0
            && !(delimiter == TAB && are_blanks)
    };
    let even = candidates().find(|&delimiter| is_even(lines, delimiter));
    even.or_else(|| candidates().find(cuts_half)).unwrap_or(Delimiter::Blanks)
}

/// The number of cells of each line that does not end inside quotes.
fn counts<'a>(
    lines: impl Iterator<Item = &'a [u8]>,
    delimiter: Delimiter,
) -> impl Iterator<Item = usize> {
    let mut ranges = Vec::new();
    lines.filter_map(move |line| split(line, delimiter, &mut ranges).then_some(ranges.len()))
}

fn is_even(lines: &[&[u8]], delimiter: Delimiter) -> bool {
    let mut counts = counts(lines.iter().copied(), delimiter);
    counts.next().is_some_and(|first| first > 1 && counts.all(|count| count == first))
}
