//! Matrices in files.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use linspace::Error;
use linspace::files::{self, MatrixReader, Note};
use pyo3::prelude::*;

use crate::operand::Operand;
use crate::run::{Mailbox, Run};

/// Passes on what a reader says of the file at `path`.
pub(super) fn pass_on(mailbox: &Mailbox, path: &Path, notes: &[Note]) {
    notes.iter().for_each(|note| mailbox.note(format!("{}: {note}", path.display())));
}

#[pyfunction]
pub(crate) fn read(py: Python<'_>, path: PathBuf, doubles: bool, run: &Run) -> PyResult<Operand> {
    let mailbox = Arc::clone(&run.mailbox);
    run.perform(py, move |_| {
        let file = MatrixReader::new().doubles(doubles).read_path(&path)?;
        pass_on(&mailbox, &path, file.notes());
        Ok(file.into_matrix().into())
    })
}

/// Writes Matrix Market coordinates, or else `sms`.
#[pyfunction]
pub(crate) fn write(
    py: Python<'_>,
    path: PathBuf,
    a: Operand,
    sms: bool,
    run: &Run,
) -> PyResult<()> {
    let mut output = BufWriter::new(File::create(path)?);
    run.perform(py, move |_| {
        let a = a.stored()?;
        let written = match sms {
            true => files::write_sms(&a, &mut output),
            false => files::write_matrix_market(&a, &mut output),
        };
        Ok(written.and_then(|()| output.flush()).map_err(Error::Sink)?)
    })
}
