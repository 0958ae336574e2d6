//! Turns the bytes of a file into a NumPy array, or text in which ASCII stands for itself.
//!
//! Numbers and keywords are ASCII, so UTF-8, Latin-1 and other code pages pass through unchanged.
//! gzip is unpacked, UTF-16 becomes UTF-8, and files that are not text are refused by their first
//! bytes.

use std::io::{self, Cursor, Read};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;

use crate::error::Cause;
use crate::limits::MAX_UNPACKED_BYTES;

/// How much is inspected. Binary files have a zero byte this early, and a tar archive its name.
const HEAD_BYTES: u64 = 264;
const TAR_NAME_AT: usize = 257;

const GZIP: &[u8] = b"\x1f\x8b";
const NUMPY: &[u8] = b"\x93NUMPY";

const EXPORT: &str = "export the matrix as Matrix Market";
const RESAVE: &str = "save it as UTF-8";

/// The first bytes of files that are not read, what such a file is, and what to do with it.
const SIGNATURES: &[(&[u8], &str, &str)] = &[
    (GZIP, "compressed twice with gzip", "unpack it once with `gunzip`"),
    (b"BZh", "compressed with bzip2", "unpack it with `bunzip2`"),
    (b"\xfd7zXZ", "compressed with xz", "unpack it with `unxz`"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd", "unpack it with `unzstd`"),
    (b"PK\x03\x04", "a zip archive, such as .xlsx or .npz", "unpack it or export the matrix"),
    (b"\xd0\xcf\x11\xe0", "an old Office file, such as .xls", "save it as CSV"),
    (b"MATLAB ", "a MAT-file", EXPORT),
    (b"\x89HDF", "in HDF5 format", EXPORT),
    (b"\xff\xfe\0\0", "UTF-32 text", RESAVE),
    (b"\0\0\xfe\xff", "UTF-32 text", RESAVE),
];

pub(crate) enum Content<'a> {
    /// Without a byte-order mark.
    Text(Box<dyn Read + 'a>),
    /// What follows the signature of a `.npy` file.
    Numpy(Box<dyn Read + 'a>),
}

/// The text in `reader`, where nothing else will do.
pub(crate) fn text<'a>(reader: Box<dyn Read + 'a>) -> Result<Box<dyn Read + 'a>, Cause> {
    let Content::Text(text) = content(reader)? else {
        return Err(Cause::Foreign {
            what: "a NumPy array, not text",
            remedy: "write it with `numpy.savetxt`",
        });
    };
    Ok(text)
}

pub(crate) fn content<'a>(mut reader: Box<dyn Read + 'a>) -> Result<Content<'a>, Cause> {
    let mut head = Vec::new();
    reader.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
    if head.starts_with(GZIP) {
        let decoder = MultiGzDecoder::new(Cursor::new(head.split_off(0)).chain(reader));
        reader = Box::new(Unpacked { decoder, room: MAX_UNPACKED_BYTES });
        reader.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
    }
    if head.starts_with(NUMPY) {
        return Ok(Content::Numpy(Box::new(
            Cursor::new(head.split_off(NUMPY.len())).chain(reader),
        )));
    }
    if head.contains(&0) && head.get(TAR_NAME_AT..).is_some_and(|rest| rest.starts_with(b"ustar")) {
        return Err(Cause::Foreign { what: "a tar archive", remedy: "unpack it with `tar -xf`" });
    }
    if let Some(&(_, what, remedy)) = SIGNATURES.iter().find(|(start, ..)| head.starts_with(start))
    {
        return Err(Cause::Foreign { what, remedy });
    }
    let (encoding, mark_bytes) = match Encoding::for_bom(&head) {
        Some((encoding, mark_bytes)) => (Some(encoding), mark_bytes),
        None => (unmarked_utf16(&head), 0),
    };
    let utf16 = encoding.filter(|&encoding| encoding == UTF_16LE || encoding == UTF_16BE);
    if utf16.is_none() && head.contains(&0) {
        return Err(Cause::Foreign { what: "binary data, not text", remedy: EXPORT });
    }
    let bytes = Cursor::new(head.split_off(mark_bytes)).chain(reader);
    Ok(Content::Text(match utf16 {
        Some(_) => Box::new(DecodeReaderBytesBuilder::new().encoding(utf16).build(bytes)),
        None => Box::new(bytes),
    }))
}

/// A name from a file: UTF-8, or else Latin-1 as Windows extends it.
pub(crate) fn name(bytes: &[u8]) -> String {
    let latin = || WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned();
    str::from_utf8(bytes).map_or_else(|_| latin(), str::to_owned)
}

/// Says that the errors of a decoder are those of gzip, and holds it to so many more bytes.
struct Unpacked<R> {
    decoder: MultiGzDecoder<R>,
    room: u64,
}

impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.decoder.read(buffer).map_err(|error| match error.kind() {
            kind @ (io::ErrorKind::InvalidInput | io::ErrorKind::UnexpectedEof) => io::Error::new(
                kind,
                format!("its gzip data is damaged or cut short ({error}); fetch or pack it again"),
            ),
            _ => error,
        })?;
        self.room = self.room.checked_sub(count as u64).ok_or_else(|| {
            let message = format!(
                "it unpacks to more than the limit of {MAX_UNPACKED_BYTES} bytes; if that is \
                 meant, pipe it through `zcat`"
            );
            io::Error::new(io::ErrorKind::FileTooLarge, message)
        })?;
        Ok(count)
    }
}

/// Recognises UTF-16 without a byte-order mark: every format starts with an ASCII character, and
/// text holds no zero code unit.
fn unmarked_utf16(head: &[u8]) -> Option<&'static Encoding> {
    if head.chunks(2).any(|unit| unit == [0, 0]) {
        return None;
    }
    match head {
        [b'\t'..=b'~', 0, ..] => Some(UTF_16LE),
        [0, b'\t'..=b'~', ..] => Some(UTF_16BE),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ErrorKind;

    #[test]
    fn unpacking_stops_at_its_limit() {
        let unpack = |room| {
            let packed =
                flate2::read::GzEncoder::new(&[b' '; 5000][..], flate2::Compression::fast());
            io::copy(&mut Unpacked { decoder: MultiGzDecoder::new(packed), room }, &mut io::sink())
        };
        assert_eq!(unpack(5000).unwrap(), 5000);
        assert_eq!(Cause::from(unpack(4999).unwrap_err()).kind(), ErrorKind::Limit);
    }
}
