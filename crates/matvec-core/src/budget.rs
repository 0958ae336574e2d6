//! The limit on working memory: the heap beyond the input and what the caller's sink keeps.

use std::fmt;
use std::str::FromStr;

use crate::Error;

const KIB: usize = 1 << 10;
const MIB: usize = 1 << 20;
const UNITS: [(char, u32); 4] = [('T', 40), ('G', 30), ('M', 20), ('K', 10)];

/// A limit on working memory. It parses from `auto`, `default`, `linear`, and sizes such as `64M`
/// or `1.5G`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Budget {
    /// The larger of `Linear` and 256 MiB.
    #[default]
    Default,
    /// 2 MiB, plus 1 KiB for each row and thread. Entries wider than 64 bits scale it by their
    /// width, and a part of a spectrum scales it by about a sixth of the number of its values.
    Linear,
    /// So many bytes.
    Bytes(usize),
    /// `Default`, or more where that is predicted to be several times faster: up to half of the
    /// memory that the machine, the control group and the process's limits leave free. The
    /// processes of a cluster that run on one machine share that half. Only Linux tells what is
    /// free, so elsewhere this is `Default`.
    Auto,
}

impl Budget {
    /// The limit in bytes for a matrix of order `n`.
    pub fn bytes(self, n: usize, entry_bits: u64, threads: usize) -> usize {
        let width = (entry_bits as f64 / 64.0).max(1.0);
        let linear = ((2 * MIB) as f64 + KIB as f64 * n as f64 * threads as f64) * width;
        match self {
            Self::Default | Self::Auto => (linear as usize).max(256 * MIB),
            Self::Linear => linear as usize,
            Self::Bytes(bytes) => bytes,
        }
    }

    /// At least `bytes`, as a size that prints in few digits.
    pub fn rounded_up(bytes: usize) -> Self {
        let unit = if bytes < 10 * MIB { KIB } else { MIB };
        Self::Bytes(bytes.checked_next_multiple_of(unit).unwrap_or(bytes))
    }

    /// Returns a size of at most `bytes`, and within a tenth of it, that prints in few digits.
    #[doc(hidden)]
    pub fn rounded_down(bytes: usize) -> Self {
        let unit = [MIB, KIB].into_iter().find(|unit| bytes >= 10 * unit).unwrap_or(1);
        Self::Bytes(bytes - bytes % unit)
    }
}

impl fmt::Display for Budget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Default => f.write_str("default"),
            Self::Linear => f.write_str("linear"),
            Self::Auto => f.write_str("auto"),
            Self::Bytes(bytes) => {
                match UNITS.iter().find(|unit| bytes > 0 && bytes.trailing_zeros() >= unit.1) {
                    Some((suffix, shift)) => write!(f, "{}{suffix}", bytes as u64 >> shift),
                    None => write!(f, "{bytes}B"),
                }
            }
        }
    }
}

impl FromStr for Budget {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let upper = text.trim().to_ascii_uppercase();
        let size = upper.strip_suffix("IB").or(upper.strip_suffix('B')).unwrap_or(&upper);
        let with_unit =
            UNITS.iter().find_map(|&(suffix, shift)| Some((size.strip_suffix(suffix)?, shift)));
        let (number, shift) = with_unit.unwrap_or((size, 0));
        match (upper.as_str(), number.trim().parse::<f64>()) {
            ("DEFAULT", _) => Ok(Self::Default),
            ("LINEAR", _) => Ok(Self::Linear),
            ("AUTO", _) => Ok(Self::Auto),
            (_, Ok(number)) if number.is_finite() && number >= 0.0 => {
                Ok(Self::Bytes((number * (1u64 << shift) as f64) as usize))
            }
            _ => Err(Error::Invalid(format!(
                "{text:?} is not a memory budget: give `auto`, `linear`, or a size such as 64M or \
                 2G"
            ))),
        }
    }
}
