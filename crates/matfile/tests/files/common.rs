//! Reading from memory, and matrices as text that a test can spell out.

use std::io::{self, Read};

use matfile::{Error, ErrorKind, MatrixFile};
use proptest::test_runner::{Config, RngSeed};

pub(crate) fn read(bytes: impl AsRef<[u8]>) -> Result<MatrixFile, Error> {
    matfile::read(bytes.as_ref(), "input")
}

/// A Matrix Market file whose banner ends in `kind`.
pub(crate) fn market(kind: &str, body: &str) -> String {
    format!("%%MatrixMarket matrix {kind}\n{body}")
}

/// The matrix as in `1 2; 3 4`.
pub(crate) fn table(file: &MatrixFile) -> String {
    let matrix = file.matrix();
    let row = |row| -> Vec<String> {
        (0..matrix.columns()).map(|column| matrix.get(row, column).to_string()).collect()
    };
    (0..matrix.rows()).map(|index| row(index).join(" ")).collect::<Vec<_>>().join("; ")
}

#[track_caller]
pub(crate) fn read_table(bytes: impl AsRef<[u8]>) -> String {
    table(&read(bytes).unwrap())
}

#[track_caller]
pub(crate) fn assert_refused(
    bytes: impl AsRef<[u8]>,
    kind: ErrorKind,
    line: Option<u64>,
    words: &str,
) {
    let error = read(bytes).unwrap_err();
    let message = error.to_string();
    assert_eq!((error.kind(), error.line()), (kind, line), "{message}");
    let place = line.map_or("input: ".to_owned(), |line| format!("input, line {line}: "));
    assert!(message.starts_with(&place) && message.contains(words), "{message}");
}

pub(crate) fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    flate2::read::GzEncoder::new(bytes, flate2::Compression::fast())
        .read_to_end(&mut packed)
        .unwrap();
    packed
}

pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Hands out its bytes a few at a time and is interrupted in between, as a pipe may be.
pub(crate) struct Trickle<'a> {
    bytes: &'a [u8],
    step: usize,
    interrupt: bool,
}

impl<'a> Trickle<'a> {
    pub(crate) fn new(bytes: &'a [u8], step: usize) -> Self {
        Self { bytes, step, interrupt: false }
    }
}

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.interrupt = !self.interrupt;
        if self.interrupt {
            return Err(io::ErrorKind::Interrupted.into());
        }
        let length = self.step.min(buffer.len());
        self.bytes.read(&mut buffer[..length])
    }
}
