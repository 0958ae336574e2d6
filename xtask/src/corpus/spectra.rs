//! Matrices with reference spectra: the tridiagonal and bidiagonal ones of `eig/`, whose references
//! were computed in floating point, and small symmetric ones of `sparse/`, by nalgebra.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use nalgebra::DMatrix;

use super::catalogue;
use crate::reader;

/// Larger matrices of `sparse/` are left out.
const MAX_ORDER: usize = 500;
/// The default error, and that of the references, as shares of the norm.
const ERROR: f64 = 1e-9 + 1e-13;
/// The singular values of the references have five decimals.
const PRINTED_ERROR: f64 = 1e-5;

pub(crate) struct Reference {
    pub(crate) name: String,
    path: PathBuf,
}

pub(crate) fn list(directory: &Path) -> Result<Vec<Reference>> {
    let mut records = catalogue::group(directory, "sparse")?;
    records.retain(|record| {
        let is_small = record.cell("rows").parse().is_ok_and(|n: usize| n <= MAX_ORDER);
        is_small && record.name.ends_with(".mtx") && record.cell("note").starts_with("symmetric")
    });
    records.extend(
        catalogue::group(directory, "eig")?
            .into_iter()
            .filter(|record| record.name.ends_with(".dat")),
    );
    Ok(records
        .into_iter()
        .map(|record| Reference { path: directory.join(&record.name), name: record.name })
        .collect())
}

impl Reference {
    fn is_bidiagonal(&self) -> bool {
        self.path.with_extension("sv").exists()
    }

    /// The arguments of linspace. A band is first written to `scratch` as Matrix Market.
    pub(crate) fn arguments(&self, scratch: &Path) -> Result<[PathBuf; 2]> {
        let command = if self.is_bidiagonal() { "svd" } else { "eig" }.into();
        if self.name.ends_with(".mtx") {
            return Ok([command, self.path.clone()]);
        }
        let text = catalogue::read(&self.path)?;
        let words = Vec::from_iter(text.split_whitespace().skip(1));
        let (n, mut entries) = (words.len() / 3, Vec::new());
        for (i, row) in (1..).zip(words.chunks_exact(3)) {
            entries.push(format!("{i} {i} {}", row[1]));
            entries.extend((i < n).then(|| format!("{i} {} {}", i + 1, row[2])));
        }
        let (symmetry, path) =
            (if self.is_bidiagonal() { "general" } else { "symmetric" }, scratch.join("band.mtx"));
        let head = format!(
            "{} matrix coordinate real {symmetry}\n{n} {n} {}",
            reader::BANNER,
            entries.len()
        );
        fs::write(&path, format!("{head}\n{}\n", entries.join("\n")))?;
        Ok([command, path])
    }

    /// Checks what those arguments print, and counts the values.
    pub(crate) fn check(&self, printed: &str) -> Result<usize> {
        let (found, expected) = (parse_all(printed.lines())?, self.values()?);
        ensure!(found.len() == expected.len(), "{} values for {}", found.len(), expected.len());
        let norm = expected.iter().fold(0.0, |norm: f64, value| norm.max(value.abs()));
        let error = if self.is_bidiagonal() { PRINTED_ERROR } else { ERROR * norm };
        for (found, expected) in found.iter().zip(&expected) {
            ensure!((found - expected).abs() <= error, "{found:e} is printed for {expected:e}");
        }
        Ok(found.len())
    }

    fn values(&self) -> Result<Vec<f64>> {
        if !self.name.ends_with(".mtx") {
            let text = catalogue::read(&self.path.with_extension(if self.is_bidiagonal() {
                "sv"
            } else {
                "eig"
            }))?;
            return parse_all(text.split_whitespace().skip(1));
        }
        let matrix = reader::matrix(&catalogue::read(&self.path)?)?;
        let entry = |i: usize, j| {
            matrix.rows[i]
                .get(&j)
                .map_or(0.0, |x| x.numerator.to_f64().value() / x.denominator.to_f64().value())
        };
        let mut values = DMatrix::from_fn(matrix.width, matrix.width, entry)
            .symmetric_eigenvalues()
            .as_slice()
            .to_vec();
        values.sort_by(f64::total_cmp);
        Ok(values)
    }
}

pub(crate) fn parse_all<'a>(texts: impl Iterator<Item = &'a str>) -> Result<Vec<f64>> {
    texts.map(|text| text.parse().with_context(|| format!("`{text}` is not a number"))).collect()
}
