//! The files of one family, each written when a command first needs it.

use std::path::PathBuf;

use anyhow::Result;
use tempfile::TempDir;
use workloads::Easy;

use crate::{project, workload};

/// The files of a family at all its sizes. They are removed when this is dropped.
pub(super) struct Inputs {
    family: Easy,
    folder: TempDir,
}

impl Inputs {
    pub(super) fn new(family: Easy) -> Result<Self> {
        Ok(Self { family, folder: project::scratch()? })
    }

    /// Returns the file that an argument stands for at size `n`, if it stands for one.
    pub(super) fn file(&self, argument: &str, n: usize) -> Result<Option<PathBuf>> {
        let ending = match argument {
            "A" | "B" | "X" | "CHAIN" => "mtx",
            "TABLE" => "csv",
            "PROGRAM" => "lp",
            _ => return Ok(None),
        };
        let path = self.folder.path().join(format!("{argument}{n}.{ending}"));
        if !path.exists() {
            let matrix = self.family.generate(n, workload::SEED);
            match argument {
                "B" => matrix.constant_column(1).write(&path)?,
                "X" => matrix.constant_column(7).write(&path)?,
                "CHAIN" => matrix.chain().write(&path)?,
                "TABLE" => matrix.write_table(&path)?,
                "PROGRAM" => matrix.write_program(&path)?,
                _ => matrix.write(&path)?,
            }
        }
        Ok(Some(path))
    }
}
