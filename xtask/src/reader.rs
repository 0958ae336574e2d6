//! A minimal exact reader for well-formed coordinate Matrix Market, SMS and triplet files.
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

    fn insert(&mut self, row: usize, column: usize, value: Fraction) -> Result<()> {
        let inside = (1..=self.rows.len()).contains(&row) && (1..=self.width).contains(&column);
        ensure!(inside, "entry ({row}, {column}) is outside the matrix");
        let earlier = self.rows[row - 1].insert(column - 1, value);
        ensure!(earlier.is_none(), "entry ({row}, {column}) is given twice");
        Ok(())
    }
}

/// Reads `height width count` and then `row column value` lines. SMS has a letter for the count
/// and ends with `0 0 0`; Matrix Market starts with a banner.
pub(crate) fn matrix(text: &str) -> Result<Matrix> {
    let banner = text.lines().next().filter(|line| line.starts_with(BANNER)).unwrap_or_default();
    let is_symmetric = match banner.split_whitespace().collect::<Vec<_>>()[..] {
        [] | [_, _, "coordinate", _, "general"] => false,
        [_, _, "coordinate", _, "symmetric"] => true,
        _ => bail!("unsupported banner `{banner}`"),
    };
    let mut lines = fields(text);
    let Some(&[height, width, count]) = lines.next().as_deref() else { bail!("no size line") };
    let mut matrix = Matrix { width: width.parse()?, rows: vec![BTreeMap::new(); height.parse()?] };

    let mut found = 0;
    for line in lines {
        let (row, column, value) = match line[..] {
            ["0", "0", "0"] => break,
            [row, column] if banner.contains("pattern") => (row, column, "1"),
            [row, column, value] => (row, column, value),
            _ => bail!("`{}` is not an entry", line.join(" ")),
        };
        let (row, column) = (row.parse()?, column.parse()?);
        let value = value.parse::<Fraction>()?.reduced();
        if is_symmetric && row != column {
            matrix.insert(column, row, value.clone())?;
        }
        matrix.insert(row, column, value)?;
        found += 1;
    }
    ensure!(count == "M" || count.parse() == Ok(found), "{found} entries where {count} are stated");
    Ok(matrix)
}

/// Reads a size line and then one value a line.
pub(crate) fn vector(text: &str) -> Result<Vec<Fraction>> {
    let values = fields(text).skip(1).flatten();
    values.map(|value| value.parse().map(Fraction::reduced)).collect::<Result<_>>().context("in b")
}

/// The words of each line that is neither blank nor a comment.
fn fields(text: &str) -> impl Iterator<Item = Vec<&str>> {
    let lines = text.lines().filter(|line| !line.starts_with('%') && !line.trim().is_empty());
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
        for text in ["", "2 2 2\n1 1 1", "2 2 1\n3 1 1", "2 2 2\n1 1 1\n1 1 1", "2 2 1\n1 1"] {
            assert!(matrix(text).is_err(), "{text}");
        }
    }
}
