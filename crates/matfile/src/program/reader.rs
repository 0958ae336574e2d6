//! The choices that the formats of linear programs leave to whoever reads a file.

use std::io::Read;
use std::path::Path;

use matvec_core::{BigRational, Sense};

use super::ProgramFile;
use crate::error::{Error, Fault};
use crate::lines::Lines;
use crate::{cplex, decode, mps};

/// What to do with integer variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Integers {
    /// They are an error.
    Refuse,
    /// They keep their bounds, and may take any value between them.
    Relax,
}

/// Reads linear programs, with a choice of the sense and of what counts as infinite.
///
/// The format is recognised by the content: MPS, fixed or free, or the CPLEX LP format.
///
/// ```
/// use matfile::{Integers, ProgramReader};
/// use matvec_core::Sense;
///
/// let text = "ROWS\n N gain\nCOLUMNS\n x gain 1\nBOUNDS\n UP b x 1e20\nENDATA\n";
/// let reader = ProgramReader::new(Integers::Refuse)
///     .sense(Sense::Maximize)
///     .infinity(matfile::parse_number("1e20")?)?;
/// let file = reader.read(text.as_bytes(), "example")?;
/// assert_eq!(file.program().sense(), Sense::Maximize);
/// assert_eq!(file.program().variables()[0].upper, None);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct ProgramReader {
    pub(crate) integers: Integers,
    pub(crate) sense: Option<Sense>,
    pub(crate) infinity: Option<BigRational>,
    pub(crate) doubles: bool,
}

impl ProgramReader {
    /// Creates a reader that takes the sense from the file, and 1e30 or more as infinite.
    pub fn new(integers: Integers) -> Self {
        Self { integers, sense: None, infinity: None, doubles: false }
    }

    /// Sets the sense of the objective, whatever the file says.
    pub fn sense(self, sense: Sense) -> Self {
        Self { sense: Some(sense), ..self }
    }

    /// Sets whether each decimal stands for the nearest `f64`, as in the program that printed it.
    pub fn doubles(self, doubles: bool) -> Self {
        Self { doubles, ..self }
    }

    /// Sets the magnitude from which a bound, a right-hand side or a range is infinite.
    ///
    /// It is an error if the `threshold` is not positive.
    pub fn infinity(self, threshold: BigRational) -> Result<Self, matvec_core::Error> {
        if threshold.numer().sign() * threshold.denom().sign() != num_bigint::Sign::Plus {
            let message = "the threshold of infinity must be positive, such as 1e20";
            return Err(matvec_core::Error::Invalid(message.into()));
        }
        Ok(Self { infinity: Some(threshold), ..self })
    }

    /// Reads the linear program in the file at `path`.
    pub fn read_path(&self, path: impl AsRef<Path>) -> Result<ProgramFile, Error> {
        let (file, name) = crate::open(path.as_ref())?;
        self.read(file, &name)
    }

    /// Reads a linear program in MPS or in the CPLEX LP format. Errors call the input `name`.
    pub fn read(&self, mut input: impl Read, name: &str) -> Result<ProgramFile, Error> {
        self.read_either_format(&mut input).map_err(|fault| fault.named(name))
    }

    fn read_either_format(&self, input: &mut dyn Read) -> Result<ProgramFile, Fault> {
        let lines = &mut Lines::new(decode::text(Box::new(input))?);
        if cplex::is_next(lines)? { cplex::read(lines, self) } else { mps::read(lines, self) }
    }
}
