//! NumPy's `.npy`: a version, a header that is a Python dictionary, then the values in binary.
//!
//! A float is the dyadic rational that it is.

use std::io::{self, BufReader, Read};

use matvec_core::{Entry, MachineRows, Matrix, Scalar};

use crate::entries::{Entries, Symmetry, dimension};
use crate::error::{Cause, ErrorKind, Excerpt, Fault};
use crate::file::{Format, MatrixFile};
use crate::limits::MAX_DIMENSION_BEYOND_ENTRIES;

/// Only a list of many fields makes a longer header.
const MAX_HEADER_BYTES: u64 = 1 << 16;

#[derive(Debug, thiserror::Error)]
pub(crate) enum NumpyCause {
    #[error(
        "the NumPy header is damaged, or of a version above 3; write the file again with \
         `numpy.save`"
    )]
    Header,
    #[error(
        "the NumPy type {0} is not read; convert the array with `astype(float)` or `astype(int)`"
    )]
    Type(Excerpt),
    #[error("the array has {0} axes; reshape it to one or two")]
    Axes(usize),
    #[error(
        "the file ends after {found} of the {declared} values of its shape; it may have been cut \
         short, so write it again"
    )]
    CutShort { found: u64, declared: u64 },
    #[error("more data follows the {0} values of the shape; keep one array in a file")]
    TooLong(u64),
    #[error(
        "the value at [{row}, {column}] is NaN or infinite, and so has no exact value; replace it \
         with a finite number"
    )]
    NotFinite { row: usize, column: usize },
}

impl NumpyCause {
    pub(crate) fn kind(&self) -> ErrorKind {
        if let Self::Type(_) | Self::Axes(_) = self {
            ErrorKind::Unsupported
        } else {
            ErrorKind::Malformed
        }
    }
}

/// Reads what follows the signature.
pub(super) fn read(bytes: impl Read) -> Result<MatrixFile, Fault> {
    let mut bytes = BufReader::with_capacity(64 << 10, bytes);
    let header = Header::read(&mut bytes)?;
    if header.is_by_integer_rows() {
        let matrix = read_integer_rows(&mut bytes, &header)?;
        return Ok(MatrixFile { matrix, format: Format::Numpy, notes: Vec::new() });
    }
    let mut entries = Entries::new(header.shape, Symmetry::General, None)?;
    read_values(&mut bytes, &header, &mut entries)?;
    entries.finish(Format::Numpy)
}

/// Reads whole rows of integers at a time, which is several times faster than value by value.
fn read_integer_rows(bytes: &mut impl Read, header: &Header) -> Result<Matrix, Cause> {
    /// A header may declare more than the file has, so no more is reserved.
    const MAX_RESERVED: usize = 1 << 24;
    let &Header { element, shape: (rows, columns), .. } = header;
    let declared = rows as u64 * columns as u64;
    let reserved = rows.saturating_mul(columns).min(MAX_RESERVED);
    let mut matrix = MachineRows::new::<i64>(rows, columns, reserved)?;
    let (mut line, mut terms) = (Vec::new(), Vec::new());
    for row in 0..rows {
        line.clear();
        let length = bytes.take((columns * element.bytes) as u64).read_to_end(&mut line)?;
        if length < columns * element.bytes {
            let found = row as u64 * columns as u64 + (length / element.bytes) as u64;
            return Err(NumpyCause::CutShort { found, declared }.into());
        }
        match element.bytes {
            1 => element.integers::<1>(&line, &mut terms),
            2 => element.integers::<2>(&line, &mut terms),
            4 => element.integers::<4>(&line, &mut terms),
            _ => element.integers::<8>(&line, &mut terms),
        }
        matrix.push(terms.iter().copied())?;
    }
    word(bytes, 1)?.map_or(Ok(matrix.build()?), |_| Err(NumpyCause::TooLong(declared).into()))
}

fn read_values(bytes: &mut impl Read, header: &Header, entries: &mut Entries) -> Result<(), Cause> {
    let &Header { element, shape: (rows, columns), is_column_major } = header;
    // Both sizes are below 2³¹.
    let declared = rows as u64 * columns as u64;
    let (mut inner, mut outer, length) = (0, 0, if is_column_major { rows } else { columns });
    for found in 0..declared {
        let word = word(bytes, element.bytes)?.ok_or(NumpyCause::CutShort { found, declared })?;
        let (row, column) = if is_column_major { (inner, outer) } else { (outer, inner) };
        entries.set(
            (row, column),
            element.value(word).ok_or(NumpyCause::NotFinite { row, column })?,
        )?;
        (inner, outer) = if inner + 1 == length { (0, outer + 1) } else { (inner + 1, outer) };
    }
    word(bytes, 1)?.map_or(Ok(()), |_| Err(NumpyCause::TooLong(declared).into()))
}

/// The next `count` bytes, at most eight, as a little-endian number. Nothing at the end of the
/// file.
#[inline]
fn word(bytes: &mut impl Read, count: usize) -> Result<Option<u64>, Cause> {
    let mut word = [0; 8];
    match bytes.read_exact(&mut word[..count]) {
        // Damaged gzip data has a message of its own.
        Err(error) if error.kind() == io::ErrorKind::UnexpectedEof && error.get_ref().is_none() => {
            Ok(None)
        }
        outcome => Ok(outcome.map(|()| Some(u64::from_le_bytes(word)))?),
    }
}

struct Header {
    element: Element,
    shape: (usize, usize),
    is_column_major: bool,
}

impl Header {
    /// Returns whether the file has rows of integers that are long enough to be read whole, and a
    /// shape that needs no entries to justify it.
    fn is_by_integer_rows(&self) -> bool {
        let is_modest = self.shape.0.max(self.shape.1) <= MAX_DIMENSION_BEYOND_ENTRIES;
        self.element.kind != b'f' && !self.is_column_major && self.shape.1 >= 8 && is_modest
    }

    fn read(bytes: &mut impl Read) -> Result<Self, Cause> {
        let length = match word(bytes, 2)? {
            Some(1) => word(bytes, 2)?,
            Some(2 | 3) => word(bytes, 4)?,
            _ => None,
        };
        let length =
            length.filter(|&length| length <= MAX_HEADER_BYTES).ok_or(NumpyCause::Header)?;
        let mut text = Vec::new();
        if bytes.take(length).read_to_end(&mut text)? < length as usize {
            return Err(NumpyCause::Header.into());
        }
        let text = String::from_utf8_lossy(&text).replace('"', "'").replace([' ', '\t', '\n'], "");
        let after = |key: &str| text.split_once(key).map(|parts| parts.1).ok_or(NumpyCause::Header);
        let before =
            |text, end| str::split_once(text, end).map(|parts| parts.0).ok_or(NumpyCause::Header);

        let element = Element::parse(before(after("'descr':")?.trim_start_matches('\''), '\'')?)?;
        let is_column_major = match after("'fortran_order':")? {
            rest if rest.starts_with("True") => true,
            rest if rest.starts_with("False") => false,
            _ => return Err(NumpyCause::Header.into()),
        };
        // Python 2 wrote an L after a size.
        let size = |size: &str| dimension(size.trim_end_matches('L').as_bytes());
        let sizes = before(after("'shape':(")?, ')')?.split_terminator(',').map(size);
        let shape = match sizes.collect::<Result<Vec<_>, _>>()?[..] {
            [] => (1, 1),
            [rows] => (rows, 1),
            [rows, columns] => (rows, columns),
            ref sizes => return Err(NumpyCause::Axes(sizes.len()).into()),
        };
        Ok(Self { element, shape, is_column_major })
    }
}

#[derive(Clone, Copy)]
struct Element {
    /// `b`, `i`, `u` or `f`, for a truth value, an integer with or without a sign, or a float.
    kind: u8,
    bytes: usize,
    is_big_endian: bool,
}

impl Element {
    /// Reads a code such as `<f8`. Longer floats differ between platforms, and do not say how.
    fn parse(code: &str) -> Result<Self, Cause> {
        match *code.as_bytes() {
            [b'<' | b'>', b'c', ..] => Err(Cause::Complex),
            [order @ b'|', kind @ (b'b' | b'i' | b'u'), size @ b'1']
            | [order @ (b'<' | b'>'), kind @ (b'i' | b'u'), size @ (b'1' | b'2' | b'4' | b'8')]
            | [order @ (b'<' | b'>'), kind @ b'f', size @ (b'2' | b'4' | b'8')] => {
                Ok(Self { kind, bytes: (size - b'0').into(), is_big_endian: order == b'>' })
            }
            [b'[', ..] => Err(NumpyCause::Type(Excerpt::new(b"record")).into()),
            ref code => Err(NumpyCause::Type(Excerpt::new(code)).into()),
        }
    }

    /// Sets `terms` to the integers in a `line` of `N` bytes each that are not zero, with their
    /// places. One from 2⁶³ on is given as three terms.
    fn integers<const N: usize>(self, line: &[u8], terms: &mut Vec<(usize, i64)>) {
        let spare = 64 - 8 * N;
        let mut count = 0;
        terms.resize(line.len() / N, (0, 0));
        for (place, bytes) in line.as_chunks::<N>().0.iter().enumerate() {
            let mut word = [0; 8];
            word[..N].copy_from_slice(bytes);
            let word = u64::from_le_bytes(word);
            let word = if self.is_big_endian { word.swap_bytes() >> spare } else { word };
            let value = match self.kind {
                b'b' => word.min(1) as i64,
                b'i' => (word << spare) as i64 >> spare,
                _ => word as i64,
            };
            // There is no branch on a zero, which could not be predicted.
            terms[count] = (place, value);
            count += usize::from(value != 0);
        }
        terms.truncate(count);
        for k in 0..if self.kind == b'u' && N == 8 { count } else { 0 } {
            if let (place, value @ ..0) = terms[k] {
                terms[k].1 = value & i64::MAX;
                terms.extend([(place, 1 << 62); 2]);
            }
        }
    }

    /// The value of bytes that were read as little-endian, if it is finite.
    #[inline]
    fn value(self, word: u64) -> Option<Scalar> {
        let spare = 64 - 8 * self.bytes;
        let word = if self.is_big_endian { word.swap_bytes() >> spare } else { word };
        match (self.kind, self.bytes) {
            (b'b', _) => word.min(1).into_scalar(),
            (b'u', _) => word.into_scalar(),
            (b'i', _) => ((word << spare) as i64 >> spare).into_scalar(),
            (_, 2) => half(word as u16).into_scalar(),
            (_, 4) => f32::from_bits(word as u32).into_scalar(),
            _ => f64::from_bits(word).into_scalar(),
        }
        .ok()
    }
}

/// IEEE binary16, exactly: a multiple of 2⁻²⁴ below 2¹⁶.
fn half(bits: u16) -> f64 {
    let (exponent, fraction) = (bits >> 10 & 31, u64::from(bits & 1023));
    let units = match exponent {
        0 => fraction as f64,
        31 => f64::NAN,
        _ => ((1024 + fraction) << (exponent - 1)) as f64,
    };
    (if bits >> 15 == 1 { -units } else { units }) / f64::from(1 << 24)
}
