//! Recognises a format by its content.
//!
//! Each format has a file with a `read` function. Those that have no mark of their own are told
//! apart in `outline`.

mod banner;
mod boeing;
mod dense;
mod fortran;
mod matrix_market;
mod npy;
mod outline;
mod sms;
mod triplets;
mod vector;

use std::io::Read;

pub(crate) use self::boeing::BoeingCause;
pub(crate) use self::npy::NumpyCause;
use self::outline::{Kind, Outline};
use crate::decode::{self, Content};
use crate::error::{Cause, Excerpt, Fault};
use crate::file::MatrixFile;
use crate::lines::Lines;
use crate::mps;

pub(crate) fn read(reader: &mut dyn Read, doubles: bool) -> Result<MatrixFile, Fault> {
    let lines = &mut match decode::content(Box::new(reader))? {
        Content::Numpy(bytes) => return npy::read(bytes),
        Content::Text(text) => Lines::new(text),
    };
    // Its title may look like anything, even a comment.
    if boeing::is_next(&mut lines.preview()?.0)? {
        return boeing::read(lines, doubles);
    }
    while lines.advance()? {
        if banner::is_banner(lines.text()) {
            return matrix_market::read(lines, doubles);
        }
        if lines.fields().next().is_some() {
            lines.step_back();
            return read_without_banner(lines, doubles);
        }
    }
    Err(Cause::Empty.into())
}

fn read_without_banner(lines: &mut Lines, doubles: bool) -> Result<MatrixFile, Fault> {
    if mps::is_next(&mut lines.preview()?.0)? {
        return mps::read_matrix(lines, doubles);
    }
    let outline = Outline::of(lines)?;
    let kind = outline.kind();
    lines.advance()?;
    let refuse = |cause: fn(Excerpt) -> Cause| Err(lines.fault(cause(Excerpt::new(lines.text()))));
    match kind {
        Kind::Sms => sms::read(lines, doubles),
        Kind::Triplets => triplets::read(lines, doubles),
        Kind::SizedVector => vector::read(lines, doubles),
        Kind::Table => {
            lines.step_back();
            dense::read(lines, doubles)
        }
        Kind::TextAboveBanner => refuse(Cause::AboveBanner),
        Kind::EntriesAlone => refuse(Cause::NoSizeLine),
        Kind::ArrayAlone => refuse(Cause::UnknownOrder),
    }
}
