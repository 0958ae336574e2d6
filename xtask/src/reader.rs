//! A minimal exact reader for well-formed Matrix Market, SMS and triplet files.
//!
//! It is separate from the product's reader so that a misread file cannot pass the checks.

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail, ensure};

use crate::fraction::Fraction;

pub(crate) const BANNER: &str = "%%MatrixMarket";

pub(crate) struct Matrix {
    pub(crate) width: usize,
    /// Each row's stored entries by column, in lowest terms.
    pub(crate) rows: Vec<BTreeMap<usize, Fraction>>,
}

impl Matrix {
    pub(crate) fn is_square(&self) -> bool {
        self.rows.len() == self.width
    }

    pub(crate) fn has_both_triangles(&self) -> bool {
        let positions =
            || (0..).zip(&self.rows).flat_map(|(i, row)| row.keys().map(move |&j| (i, j)));
        positions().any(|(i, j)| i < j) && positions().any(|(i, j)| i > j)
    }

    /// Those that are not zero, by rows.
    pub(crate) fn nonzeros(&self) -> impl Iterator<Item = ((usize, usize), &Fraction)> {
        let entries =
            (0..).zip(&self.rows).flat_map(|(i, row)| row.iter().map(move |(&j, x)| ((i, j), x)));
        entries.filter(|entry| !entry.1.numerator.is_zero())
    }

    fn insert(&mut self, row: usize, column: usize, value: Fraction) -> Result<()> {
        let inside = (1..=self.rows.len()).contains(&row) && (1..=self.width).contains(&column);
        ensure!(inside, "entry ({row}, {column}) is outside the matrix");
        let sum = match self.rows[row - 1].remove(&(column - 1)) {
            Some(earlier) => Fraction {
                numerator: earlier.numerator * &value.denominator
                    + value.numerator * &earlier.denominator,
                denominator: earlier.denominator * value.denominator,
            }
            .reduced(),
            None => value,
        };
        self.rows[row - 1].insert(column - 1, sum);
        Ok(())
    }
}

/// Reads `height width count` and then `row column value` lines. SMS has a letter for the count
/// and ends with `0 0 0`; Matrix Market starts with a banner.
pub(crate) fn matrix(text: &str) -> Result<Matrix> {
    let first = text.lines().next().unwrap_or_default().trim_start().to_lowercase();
    let banner = Vec::from_iter(first.split_whitespace().filter(|_| first.starts_with('%')));
    let has = |word| banner.contains(&word);
    ensure!(!has("complex"), "unsupported banner `{first}`");
    let is_skew = has("skew-symmetric");
    let is_mirrored = is_skew || has("symmetric");
    // A vector's lines leave out the one column.
    let widen = |mut line: Vec<_>, is_indexed: bool| {
        line.splice(1..1, (has("vector") && is_indexed).then_some("1"));
        line
    };
    let mut lines = fields(text);
    let sizes = widen(lines.next().context("no size line")?, true);
    let &[height, width, ref count @ ..] = &sizes[..] else { bail!("no size line") };
    let mut matrix = Matrix { width: width.parse()?, rows: vec![BTreeMap::new(); height.parse()?] };

    let (height, top) =
        (matrix.rows.len(), |j| if is_mirrored { j + usize::from(is_skew) } else { 1 });
    let mut places = (1..=matrix.width).flat_map(|j| (top(j)..=height).map(move |i| (i, j)));
    let mut found = 0;
    for line in lines {
        let ((row, column), value) = match widen(line, !has("array"))[..] {
            ["0", "0", "0"] => break,
            [value] if has("array") => (places.next().context("too many values")?, value),
            [row, column] if has("pattern") => ((row.parse()?, column.parse()?), "1"),
            [row, column, value] => ((row.parse()?, column.parse()?), value),
            ref line => bail!("`{}` is not an entry", line.join(" ")),
        };
        let value = value.parse::<Fraction>()?.reduced();
        if is_mirrored && row != column {
            let numerator = if is_skew { -&value.numerator } else { value.numerator.clone() };
            matrix.insert(column, row, Fraction { numerator, ..value.clone() })?;
        }
        matrix.insert(row, column, value)?;
        found += 1;
    }
    let is_whole = match count {
        [] => has("array") && places.next().is_none(),
        [count] => *count == "M" || count.parse() == Ok(found),
        _ => false,
    };
    ensure!(is_whole, "{found} entries do not fit the size line");
    Ok(matrix)
}

/// Reads a size line and then one value a line.
pub(crate) fn vector(text: &str) -> Result<Vec<Fraction>> {
    let values = fields(text).skip(1).flatten();
    values.map(|value| value.parse().map(Fraction::reduced)).collect::<Result<_>>().context("in b")
}

/// The words of each line that is neither blank nor a comment.
fn fields(text: &str) -> impl Iterator<Item = Vec<&str>> {
    let lines =
        text.lines().filter(|line| !line.trim_start().starts_with('%') && !line.trim().is_empty());
    lines.map(|line| line.split_whitespace().collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::system::System;

    #[test]
    fn the_three_formats_give_the_same_cleared_rows() {
        let expected = [vec![(0, 1.into()), (1, (-6).into())], vec![(0, (-3).into())]];
        for text in [
            "%%MatrixMarket matrix coordinate real symmetric\n% note\n2 2 3\n1 1 .25\n2 1 -1.5\n2 2 0",
            "2 2 M\n2\t1 -1.5\n1 1 0.25\n1 2 -15e-1\n0 0 0",
            "2 2 3\n1 1 0.250\n1 2 -1.5\n2 1 -1.5\n",
        ] {
            let System { rows, rhs, scale } = System::parse(text);
            assert_eq!(
                (&rows[..], rhs, scale),
                (&expected[..], vec![4.into(), 2.into()], 8_u8.into())
            );
        }
    }

    #[test]
    fn faulty_files_are_errors() {
        for text in ["", "2 2 2\n1 1 1", "2 2 1\n3 1 1", "2 2 1\n1 1"] {
            assert!(matrix(text).is_err(), "{text}");
        }
    }
}
