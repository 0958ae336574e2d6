//! The memory of Lanczos's process without a basis, and the size of the groups that it allows.

use crate::lanczos::BLOCK;
use crate::operand::SymmetricOperand;

/// The most eigenvalues in a group.
pub(super) const MAX_GROUP: usize = 96;

/// The memory of a search, counted in numbers.
#[derive(Clone, Copy)]
pub(super) struct MemoryPlan {
    pub(super) order: usize,
    pub(super) length: usize,
    pub(super) steps: usize,
    /// How many there is room for, on one thread and on all.
    pub(super) room: [usize; 2],
}

impl MemoryPlan {
    /// Returns what all threads share.
    pub(super) fn shared(self) -> usize {
        self.length + 7 * (self.order + 4) + 5 * self.steps
    }

    /// Returns what a thread takes for a `group` of values with so many `copies` each.
    pub(super) fn each(self, group: usize, copies: usize) -> usize {
        let scratch = (6 * self.steps).max((BLOCK + 3) * self.order + 3 * self.length);
        let further_start = if copies > 1 { 4 * (self.order + self.steps) } else { 0 };
        scratch + further_start + group * (copies * (self.order + 8) + self.steps + 8)
    }

    /// Returns the size of a group of values with so many `copies`, which is zero if none fits. It
    /// is the same on any threads, and leaves room for a second thread unless the groups would be
    /// very small.
    pub(super) fn group(self, copies: usize) -> usize {
        let free = self.room[0].saturating_sub(self.shared());
        Some(self.group_within(copies, free / 2))
            .filter(|&size| size >= 4)
            .unwrap_or_else(|| self.group_within(copies, free))
    }

    fn group_within(self, copies: usize, free: usize) -> usize {
        (1..=MAX_GROUP).take_while(|&size| self.each(size, copies) <= free).count()
    }

    /// Returns the threads and the size of a group that are fastest for values with so many
    /// `copies`.
    pub(super) fn fastest(self, copies: usize, threads: usize) -> (usize, usize) {
        let free = self.room[1].saturating_sub(self.shared());
        let choices =
            (1..=threads).map(|threads| (threads, self.group_within(copies, free / threads)));
        choices
            .max_by_key(|&(threads, size)| threads * size.min(MAX_GROUP / 4) * MAX_GROUP + size)
            .unwrap_or((1, 0))
    }

    /// Returns how many of the `threads` have room for so many numbers `each`.
    pub(super) fn threads(self, each: usize, threads: usize) -> usize {
        (self.room[1].saturating_sub(self.shared()) / each).clamp(1, threads)
    }
}

/// Returns the numbers without which no search is begun.
pub(super) fn least_numbers(operand: &SymmetricOperand<'_>) -> usize {
    let (order, length) = (operand.order(), operand.length());
    let plan = MemoryPlan { order, length, steps: 4 * order + 32, room: [0; 2] };
    plan.shared() + plan.each(1, 1)
}
