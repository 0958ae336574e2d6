//! The short cut for a line as programs write it, which takes eight digits at a time.
//!
//! It gives what [`Layout::parse`] would, or else nothing, and never an error.

use matvec_core::Scalar;

use super::{Layout, Record};
use crate::limits::MAX_EXPONENT;

/// The most that is looked at, which is eight bytes more than the longest line that is taken.
const WINDOW: usize = 96;

const POWERS_OF_TEN: [u64; 9] =
    [1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];

/// A [`Record`] of machine words alone, which can stay in registers, and its line.
pub(super) struct Plain {
    pub(super) line: u32,
    row: u32,
    column: u32,
    exponent: i32,
    significand: i64,
}

impl Plain {
    /// The first line of `text`, and its length with the line end.
    #[inline(always)]
    pub(super) fn parse(text: &[u8], line: u32, layout: Layout) -> Option<(Self, usize)> {
        let mut cursor = Cursor { window: text.first_chunk()?, at: 0 };
        let row = if let Some(size) = layout.rows { cursor.index(size)? } else { 1 };
        let column = if let Some(size) = layout.columns { cursor.index(size)? } else { 1 };
        let (significand, exponent) = if layout.has_value { cursor.value()? } else { (1, 0) };
        if cursor.peek()? == b'\n' {
            cursor.at += 1;
        } else {
            cursor.skip_blanks()?;
            (cursor.skip(b'\r')? | cursor.skip(b'\n')?).then_some(())?;
        }
        Some((Self { line, row, column, exponent, significand }, cursor.at))
    }

    #[inline(always)]
    pub(super) fn record(&self) -> Record {
        Record {
            row: self.row,
            column: self.column,
            value: Scalar::decimal(self.significand, self.exponent),
        }
    }
}

/// Each step gives nothing if it would leave the window.
struct Cursor<'a> {
    window: &'a [u8; WINDOW],
    at: usize,
}

impl Cursor<'_> {
    #[inline(always)]
    fn peek(&self) -> Option<u8> {
        self.window.get(self.at).copied()
    }

    /// Whether `byte` came next.
    #[inline(always)]
    fn skip(&mut self, byte: u8) -> Option<bool> {
        let is_next = self.peek()? == byte;
        self.at += usize::from(is_next);
        Some(is_next)
    }

    #[inline(always)]
    fn skip_blanks(&mut self) -> Option<()> {
        while self.peek()? <= b' ' && matches!(self.peek()?, b' ' | b'\t') {
            self.at += 1;
        }
        Some(())
    }

    /// Whether it was a minus.
    #[inline(always)]
    fn skip_sign(&mut self) -> Option<bool> {
        let sign = self.peek()?;
        self.at += usize::from((sign == b'-') | (sign == b'+'));
        Some(sign == b'-')
    }

    #[inline(always)]
    fn index(&mut self, size: usize) -> Option<u32> {
        self.skip_blanks()?;
        let (index, _) = self.digits(0)?;
        // A comparison for the usual case; a `match` would jump through a table.
        if self.peek()? == b' ' {
            self.at += 1;
        } else {
            self.peek().filter(u8::is_ascii_whitespace)?;
        }
        (1..=size as u64).contains(&index).then_some(index as u32)
    }

    /// A significand and its power of ten.
    #[inline(always)]
    fn value(&mut self) -> Option<(i64, i32)> {
        self.skip_blanks()?;
        let is_negative = self.skip_sign()?;
        let (mut magnitude, whole) = self.digits(0)?;
        let (mut places, mut exponent) = (0, 0);
        if self.peek()? == b'.' {
            self.at += 1;
            (magnitude, places) = self.digits(magnitude)?;
        }
        if matches!(self.peek()?, b'e' | b'E') {
            self.at += 1;
            let is_negative = self.skip_sign()?;
            let (size, length) = self.digits(0)?;
            (length > 0 && size <= MAX_EXPONENT.into()).then_some(())?;
            exponent = if is_negative { -(size as i32) } else { size as i32 };
        }
        let magnitude = i64::try_from(magnitude).ok().filter(|_| whole + places > 0)?;
        Some((if is_negative { -magnitude } else { magnitude }, exponent - places as i32))
    }

    /// `value` with the next digits appended, if that fits, and how many they are.
    #[inline(always)]
    fn digits(&mut self, mut value: u64) -> Option<(u64, usize)> {
        let start = self.at;
        // Once outside the loop, so that a short number takes no turn of it.
        let mut length = self.eight_digits(&mut value)?;
        while length == 8 {
            length = self.eight_digits(&mut value)?;
        }
        Some((value, self.at - start))
    }

    #[inline(always)]
    fn eight_digits(&mut self, value: &mut u64) -> Option<usize> {
        let (digits, length) = leading_digits(*self.window.get(self.at..)?.first_chunk()?);
        *value = value.checked_mul(POWERS_OF_TEN[length])?.checked_add(digits)?;
        self.at += length;
        Some(length)
    }
}

/// The value of the digits that start eight bytes, and how many they are.
#[inline(always)]
fn leading_digits(bytes: [u8; 8]) -> (u64, usize) {
    const EACH: u64 = u64::from_le_bytes([1; 8]);
    let values = u64::from_le_bytes(bytes) ^ (EACH * u64::from(b'0'));
    // A byte is no digit if it, or its sum with 0x76, has the top bit. Only such a byte carries.
    let others = (values | values.wrapping_add(EACH * 0x76)) & (EACH * 0x80);
    let length = others.trailing_zeros() / 8;
    // Zeros come in before the digits. Then neighbours are joined: no sum passes its lane.
    let ones = (values << (32 - 4 * length)) << (32 - 4 * length);
    let pairs = (ones.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    (fours.wrapping_mul(10_000 << 32 | 1) >> 32, length as usize)
}
