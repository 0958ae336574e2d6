//! Rows or columns, grouped by their number of entries, with updates in constant time.

use crate::limits::{Ledger, Stop};
use crate::pattern::NONE;

/// One doubly linked list for each count from 0 to n.
pub(super) struct Buckets {
    heads: Vec<u32>,
    links: Vec<Link>,
}

#[derive(Clone, Copy)]
struct Link {
    /// [`NONE`] for a line that is in no list.
    count: u32,
    previous: u32,
    next: u32,
}

impl Buckets {
    pub(super) fn new(n: usize, ledger: &mut Ledger<'_>) -> Result<Self, Stop> {
        let unlinked = Link { count: NONE, previous: NONE, next: NONE };
        Ok(Self { heads: ledger.filled(NONE, n + 1)?, links: ledger.filled(unlinked, n)? })
    }

    pub(super) fn first(&self, count: usize) -> Option<u32> {
        Some(self.heads[count]).filter(|&line| line != NONE)
    }

    pub(super) fn after(&self, line: u32) -> Option<u32> {
        Some(self.links[line as usize].next).filter(|&line| line != NONE)
    }

    pub(super) fn remove(&mut self, line: u32) {
        let Link { count, previous, next } = self.links[line as usize];
        if count == NONE {
            return;
        }
        self.links[line as usize].count = NONE;
        match previous {
            NONE => self.heads[count as usize] = next,
            _ => self.links[previous as usize].next = next,
        }
        if next != NONE {
            self.links[next as usize].previous = previous;
        }
    }

    /// Moves a line to the front of the list for `count`.
    pub(super) fn place(&mut self, line: u32, count: usize) {
        self.remove(line);
        let next = std::mem::replace(&mut self.heads[count], line);
        self.links[line as usize] = Link { count: count as u32, previous: NONE, next };
        if next != NONE {
            self.links[next as usize].previous = line;
        }
    }
}
