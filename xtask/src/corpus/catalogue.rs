//! The matrices of a data directory, as its `MANIFEST.tsv` lists them.
//!
//! The manifest has a header line, and the columns `group` (the folder), `file`, `rows`,
//! `field` and `note` among others. Published ranks are in the note.

use std::collections::HashMap;
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use dashu_int::IBig;

use crate::fraction::Fraction;
use crate::system::{Files, System};
use crate::{process, reader};

const GROUPS: [&str; 2] = ["sparse", "exact"];
const HARWELL_BOEING: [&str; 4] = [".rua", ".rsa", ".rra", ".rb"];
/// How the name of a matrix ends, and how that of its right-hand side does.
const RIGHT_HAND_SIDES: [(&str, &str); 2] = [(".mat.txt", ".rhs.txt"), (".mtx.gz", "_rhs1.mtx.gz")];

pub(crate) struct Listed {
    /// The path within the data directory.
    pub(crate) name: String,
    pub(crate) files: Files,
    /// What the published rank says, if it settles the question.
    pub(crate) is_singular: Option<bool>,
    /// The published rank, where it is exact or the entries are small integers.
    pub(crate) rank: Option<usize>,
    /// With the other published values.
    pub(crate) note: String,
}

pub(crate) enum Content {
    Square(System),
    /// With its right-hand side.
    NotSquare(reader::Matrix, Vec<Fraction>),
    /// Named `.mtx`, but without a banner, and with no size line or only one triangle.
    NoBanner,
    /// Which the reader here does not know.
    HarwellBoeing,
}

/// A line of the manifest.
pub(crate) struct Record {
    /// The path within the data directory.
    pub(crate) name: String,
    cells: HashMap<String, String>,
}

impl Record {
    pub(crate) fn cell(&self, column: &str) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

/// The files of one folder.
pub(crate) fn group(directory: &Path, group: &str) -> Result<Vec<Record>> {
    let manifest = read(&directory.join("MANIFEST.tsv"))?;
    let mut lines = manifest.lines().map(|line| line.split('\t').map(String::from));
    let header = lines.next().context("the manifest is empty")?;
    let records =
        lines.map(|line| Record { name: String::new(), cells: header.clone().zip(line).collect() });
    let named =
        |record: Record| Record { name: format!("{group}/{}", record.cell("file")), ..record };
    Ok(records.filter(|record| record.cell("group") == group).map(named).collect())
}

pub(crate) fn list(directory: &Path) -> Result<Vec<Listed>> {
    let mut listed = Vec::new();
    for record in GROUPS
        .map(|name| group(directory, name))
        .into_iter()
        .collect::<Result<Vec<_>>>()?
        .into_iter()
        .flatten()
    {
        let name = record.name.clone();
        if record.cell("note").contains("right-hand side of") {
            continue;
        }
        let rhs = RIGHT_HAND_SIDES.iter().find_map(|(own, its)| {
            Some(directory.join(format!("{}{its}", name.strip_suffix(own)?)))
        });
        let files = Files { matrix: directory.join(&name), rhs: rhs.filter(|path| path.exists()) };
        let n = record
            .cell("rows")
            .parse()
            .with_context(|| format!("the manifest's rows for {name}"))?;
        let is_singular = published_singularity(n, record.cell("field"), record.cell("note"));
        let rank = published_rank(record.cell("field"), record.cell("note"));
        listed.push(Listed { name, files, is_singular, rank, note: record.cell("note").into() });
    }
    ensure!(!listed.is_empty(), "the manifest lists nothing in {}", GROUPS.join(" or "));
    Ok(listed)
}

impl Listed {
    /// The published Smith form, as `linspace smith` prints it.
    pub(crate) fn smith_form(&self) -> Option<String> {
        // The homology of the 5 × 5 chessboard complex has the torsion Z/3: Björner, Lovász,
        // Vrećica and Živaljević, "Chessboard complexes and matching complexes".
        let listed = match self.name.ends_with("ch5-5-b3.mtx") {
            true => "1^423, 3, 0^176",
            false => self
                .note
                .split_once("published Smith form")?
                .1
                .split_once("): ")?
                .1
                .split(';')
                .next()?,
        };
        let powers = listed.split(", ").map(|power| power.split_once('^').unwrap_or((power, "1")));
        Some(powers.map(|(factor, count)| format!("{factor}\t{count}\n")).collect())
    }

    pub(crate) fn load(&self) -> Result<Content> {
        if HARWELL_BOEING.iter().any(|ending| self.name.ends_with(ending)) {
            return Ok(Content::HarwellBoeing);
        }
        let text = read(&self.files.matrix)?;
        let matrix = reader::matrix(&text).with_context(|| format!("reading {}", self.name));
        let lacks_banner = self.name.ends_with(".mtx") && !text.starts_with(reader::BANNER);
        if lacks_banner && !matrix.as_ref().is_ok_and(reader::Matrix::has_both_triangles) {
            return Ok(Content::NoBanner);
        }
        let matrix = matrix?;
        let rhs = match &self.files.rhs {
            Some(path) => reader::vector(&read(path)?)?,
            None => vec![IBig::ONE.into(); matrix.rows.len()],
        };
        if !matrix.is_square() {
            return Ok(Content::NotSquare(matrix, rhs));
        }
        Ok(Content::Square(System::clear_denominators(&matrix, &rhs)?))
    }
}

pub(crate) fn read(path: &Path) -> Result<String> {
    if path.extension().is_some_and(|extension| extension == "gz") {
        return process::output(Command::new("gzip").arg("-dc").arg(path));
    }
    fs::read_to_string(path).with_context(|| format!("reading {}", path.display()))
}

fn number_after(note: &str, key: &str) -> Option<usize> {
    note.split_once(key)?.1.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}

fn published_rank(field: &str, note: &str) -> Option<usize> {
    number_after(note, "rank mod 2^61-1 = ")
        .or(number_after(note, "numerical_svd_rank=").filter(|_| field != "real"))
}

/// A numerical rank below n settles nothing for real entries: nnc1374 has one, and is nonsingular.
fn published_singularity(n: usize, field: &str, note: &str) -> Option<bool> {
    let is_short = |key| Some(number_after(note, key)? < n);
    is_short("rank mod 2^61-1 = ")
        .or(is_short("sprank=").filter(|&short| short))
        .or(is_short("numerical_svd_rank=").filter(|&short| !short || field != "real"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_conclusive_ranks_count() {
        for (field, note, expected) in [
            ("integer", "rank mod 2^61-1 = 9", Some(true)),
            ("real", "sprank=10, numerical_svd_rank=10, norm2=1", Some(false)),
            ("real", "sprank=10, numerical_svd_rank=9, norm2=1", None),
            ("pattern", "sprank=10, numerical_svd_rank=9, norm2=1", Some(true)),
            ("real", "sprank=8, numerical_svd_rank=8", Some(true)),
            ("real", "", None),
        ] {
            assert_eq!(published_singularity(10, field, note), expected, "{note}");
        }
    }
}
