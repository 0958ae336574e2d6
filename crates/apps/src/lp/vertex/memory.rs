//! The memory that the search for a basis may take.
//!
//! What fits decides which optimum is found, so the allowance is that of any number of threads.

use matvec_core::Error;
use matvec_core::engine::{Context, Held};

#[derive(Clone, Copy)]
pub(super) struct Memory<'a> {
    pub(super) context: &'a Context,
    allowance: usize,
}

impl<'a> Memory<'a> {
    pub(super) fn new(context: &'a Context, quantities: usize, entry_bits: u64) -> Self {
        Self { context, allowance: context.reproducible().allowance(quantities, entry_bits) }
    }

    /// Returns the bytes that are still free.
    pub(super) fn room(self) -> usize {
        self.context.room(self.allowance)
    }

    /// Returns the bytes that would be free if an `auto` budget were widened as far as it may be.
    pub(super) fn widest_room(self) -> usize {
        self.room().saturating_add(self.context.spare(self.allowance))
    }

    /// Holds `bytes`, for which an `auto` budget is widened if need be.
    pub(super) fn claim(self, bytes: usize) -> Result<Claim<'a>, Error> {
        let mut claim = Claim { memory: self, held: self.context.hold(0) };
        claim.grow_to(bytes)?;
        Ok(claim)
    }
}

/// Bytes that count as in use until this is dropped.
pub(super) struct Claim<'a> {
    memory: Memory<'a>,
    held: Held<'a>,
}

impl Claim<'_> {
    /// Sees to it that at least `bytes` are held.
    #[inline]
    pub(super) fn grow_to(&mut self, bytes: usize) -> Result<(), Error> {
        if bytes <= self.held.bytes() {
            return Ok(());
        }
        let Memory { context, allowance } = self.memory;
        self.held = context.hold(0);
        let missing = bytes.saturating_sub(self.memory.room());
        if missing > 0 && missing <= context.spare(allowance) {
            context.widen(missing);
        }
        context.reserve(bytes, allowance)?;
        self.held = context.hold(bytes);
        Ok(())
    }
}
