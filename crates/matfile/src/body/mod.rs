//! The lines of entries that follow a size line, parsed a block at a time on several threads.
//!
//! Entries reach the caller in the order of the file, so neither the result nor the line of an
//! error depends on the threads. Two waves of blocks are held: while one is parsed, the calling
//! thread hands over the entries of the other and fills it again.

mod layout;
mod plain;

pub(crate) use self::layout::{Layout, Record, index};
use self::plain::Plain;
use crate::error::{Cause, Fault};
use crate::lines::{Lines, split_line};

/// With its entries, a block stays within a core's own cache.
const BLOCK_BYTES: usize = 128 << 10;
const BLOCKS_PER_THREAD: usize = 3;
/// More could not be kept busy by the one that reads.
const MAX_THREADS: usize = 8;

/// Calls `take` on each of the `declared` entries after the current line, with the number of its
/// own.
#[inline]
pub(crate) fn read_declared(
    lines: &mut Lines,
    layout: Layout,
    declared: u64,
    mut take: impl FnMut(u64, Record) -> Result<(), Cause>,
) -> Result<(), Fault> {
    let (size_line, mut found) = (lines.number(), 0);
    read(
        lines,
        layout,
        #[inline(always)]
        |line, record| {
            if found == declared {
                return Err(Cause::TooMany { declared, size_line });
            }
            found += 1;
            take(line, record?)
        },
    )?;
    if found < declared {
        return Err(lines.fault(Cause::TooFew { declared, found, size_line }));
    }
    Ok(())
}

/// Calls `take` on what each further line of data holds, until it fails. It must fail on an error.
#[inline]
pub(crate) fn read(
    lines: &mut Lines,
    layout: Layout,
    mut take: impl FnMut(u64, Result<Record, Cause>) -> Result<(), Cause>,
) -> Result<(), Fault> {
    let mut parsed = vec![Block::default()];
    parsed[0].fill(lines);
    parsed[0].parse(layout);
    let mut filled = vec![Block::default()];
    if !parsed[0].is_last {
        filled[0].fill(lines);
    }
    if filled[0].text.is_empty() {
        // A short file starts no threads.
        return parsed
            .iter_mut()
            .chain(&mut filled)
            .try_for_each(|block| block.drain(lines, &mut take));
    }
    let width = BLOCKS_PER_THREAD * rayon::current_num_threads().min(MAX_THREADS);
    loop {
        let has_ended = filled.iter().any(|block| block.is_last);
        rayon::in_place_scope(|scope| {
            filled.iter_mut().for_each(|block| scope.spawn(move |_| block.parse(layout)));
            parsed.iter_mut().try_for_each(|block| block.drain(lines, &mut take))?;
            if !has_ended {
                parsed.resize_with(width, Block::default);
                parsed.iter_mut().all(|block| block.fill(lines));
            }
            Ok::<(), Fault>(())
        })?;
        if has_ended {
            return filled.iter_mut().try_for_each(|block| block.drain(lines, &mut take));
        }
        std::mem::swap(&mut parsed, &mut filled);
    }
}

/// Whole lines: first their text, then what they hold. Lines count from 1 within the block.
#[derive(Default)]
struct Block {
    text: Vec<u8>,
    is_last: bool,
    plain: Vec<Plain>,
    others: Vec<(u32, Record)>,
    lines: u32,
    /// What is wrong with the last line that was looked at.
    flaw: Option<Cause>,
    /// Why there is no more text.
    interruption: Option<Cause>,
}

impl Block {
    /// Whether more may follow.
    fn fill(&mut self, lines: &mut Lines) -> bool {
        self.interruption = lines.take_block(&mut self.text, BLOCK_BYTES).err();
        self.is_last = self.text.is_empty();
        !self.is_last
    }

    fn parse(&mut self, layout: Layout) {
        // Locals, because a neighbouring block may share a cache line with this one.
        let (mut plain, mut number) = (std::mem::take(&mut self.plain), 0);
        let mut rest = self.text.as_slice();
        while !rest.is_empty() {
            number += 1;
            if let Some((record, length)) = Plain::parse(rest, number, layout) {
                plain.push(record);
                rest = &rest[length..];
                continue;
            }
            let line;
            (line, rest) = split_line(rest);
            match layout.parse(line) {
                Ok(record) => self.others.extend(record.map(|record| (number, record))),
                Err(cause) => (self.flaw, rest) = (Some(cause), &[]),
            }
        }
        (self.plain, self.lines) = (plain, number);
        self.text.clear();
    }

    #[inline(never)]
    fn drain(
        &mut self,
        lines: &mut Lines,
        take: &mut impl FnMut(u64, Result<Record, Cause>) -> Result<(), Cause>,
    ) -> Result<(), Fault> {
        let before = lines.number();
        let mut plain = self.plain.as_slice();
        for other in self.others.drain(..).map(Some).chain([None]) {
            let until = other.as_ref().map_or(u32::MAX, |other| other.0);
            while let Some(next) = plain.first().filter(|next| next.line < until) {
                let line = before + u64::from(next.line);
                take(line, Ok(next.record())).map_err(|cause| cause.at(line))?;
                plain = &plain[1..];
            }
            if let Some((_, record)) = other {
                let line = before + u64::from(until);
                take(line, Ok(record)).map_err(|cause| cause.at(line))?;
            }
        }
        self.plain.clear();
        lines.count(std::mem::take(&mut self.lines));
        if let Some(flaw) = self.flaw.take() {
            take(lines.number(), Err(flaw)).map_err(|cause| lines.fault(cause))?;
        }
        self.interruption.take().map_or(Ok(()), |cause| Err(cause.at(lines.number() + 1)))
    }
}
