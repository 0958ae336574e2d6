//! The matrices of a data directory, as its `MANIFEST.tsv` lists them.
//!
//! The manifest has a header line, and the columns `group` (the folder), `file`, `rows`,
//! `field` and `note` among others. Published ranks are in the note.

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use dashu_int::IBig;

use crate::reader;
use crate::system::{Files, System};

const GROUPS: [&str; 2] = ["sparse", "exact"];
const UNREAD_FORMATS: [(&str, &[&str]); 2] =
    [("gzip", &[".gz"]), ("Harwell-Boeing", &[".rua", ".rsa", ".rra", ".rb"])];

pub(crate) struct Listed {
    /// The path within the data directory.
    pub(crate) name: String,
    pub(crate) files: Files,
    /// What the published rank says, if it settles the question.
    pub(crate) is_singular: Option<bool>,
}

pub(crate) enum Content {
    Square(System),
    NotSquare,
    /// Named `.mtx`, but without a banner, and with no size line or only one triangle.
    NoBanner,
    /// In the named format, which is not read.
    Unread(&'static str),
}

pub(crate) fn list(directory: &Path) -> Result<Vec<Listed>> {
    let manifest = read(&directory.join("MANIFEST.tsv"))?;
    let mut lines = manifest.lines().map(|line| line.split('\t'));
    let header = lines.next().context("the manifest is empty")?;
    let mut listed = Vec::new();
    for line in lines {
        let record: HashMap<_, _> = header.clone().zip(line).collect();
        let cell = |column| record.get(column).copied().unwrap_or_default();
        if !GROUPS.contains(&cell("group")) || cell("note").contains("right-hand side of") {
            continue;
        }
        let name = format!("{}/{}", cell("group"), cell("file"));
        let rhs =
            name.strip_suffix(".mat.txt").map(|stem| directory.join(format!("{stem}.rhs.txt")));
        let files = Files { matrix: directory.join(&name), rhs: rhs.filter(|path| path.exists()) };
        let n = cell("rows").parse().with_context(|| format!("the manifest's rows for {name}"))?;
        let is_singular = published_singularity(n, cell("field"), cell("note"));
        listed.push(Listed { name, files, is_singular });
    }
    ensure!(!listed.is_empty(), "the manifest lists nothing in {}", GROUPS.join(" or "));
    Ok(listed)
}

impl Listed {
    pub(crate) fn load(&self) -> Result<Content> {
        for (format, endings) in UNREAD_FORMATS {
            if endings.iter().any(|ending| self.name.ends_with(ending)) {
                return Ok(Content::Unread(format));
            }
        }
        let text = read(&self.files.matrix)?;
        let matrix = reader::matrix(&text).with_context(|| format!("reading {}", self.name));
        let lacks_banner = self.name.ends_with(".mtx") && !text.starts_with(reader::BANNER);
        if lacks_banner && !matrix.as_ref().is_ok_and(reader::Matrix::has_both_triangles) {
            return Ok(Content::NoBanner);
        }
        let matrix = matrix?;
        if !matrix.is_square() {
            return Ok(Content::NotSquare);
        }
        let rhs = match &self.files.rhs {
            Some(path) => reader::vector(&read(path)?)?,
            None => vec![IBig::ONE.into(); matrix.width],
        };
        Ok(Content::Square(System::clear_denominators(&matrix, &rhs)?))
    }
}

fn read(path: &Path) -> Result<String> {
    fs::read_to_string(path).with_context(|| format!("reading {}", path.display()))
}

/// A numerical rank below n settles nothing for real entries: nnc1374 has one, and is nonsingular.
fn published_singularity(n: usize, field: &str, note: &str) -> Option<bool> {
    let is_short = |key: &str| {
        let digits = note.split_once(key)?.1.split(|c: char| !c.is_ascii_digit()).next()?;
        Some(digits.parse::<usize>().ok()? < n)
    };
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
