//! The dense echelon form of a stream of vectors: the rows of a matrix, the columns of a Schur
//! complement, or random combinations of those.
//!
//! While the span is incomplete, a combination with weights of b random bits lies in it with a
//! chance of at most 2⁻ᵇ, in a field of any size: a linear form that vanishes on the span but not on
//! all vectors has at most one root in one of the weights. So t combinations in a row that add
//! nothing, at any of the ranks below the most, have a chance of at most that number times 2^−bt.

use ff_lanes::Isa;
use matvec_core::Error;
use matvec_core::engine::Context;

use super::Source;
use super::schur::Schur;
use crate::dense::{CacheLine, DenseEchelon, Packing};

/// The work of one entry of a Schur complement's program, for one cache line of vectors.
const ENTRY_WORK: f64 = 6.0;

/// The vectors to be spanned.
#[derive(Clone, Copy)]
pub(super) enum Vectors<'a> {
    Rows(Source<'a>),
    /// The images of the unit vectors at these inputs, or at all.
    Images(&'a Schur<u64>, Option<&'a [usize]>),
    /// The images of random vectors, until log₂ of the chance to have missed one is at most this.
    Samples(&'a Schur<u64>, f64),
}

pub(super) struct Span<'a, P: Packing> {
    packing: P,
    vectors: Vectors<'a>,
    pub(super) echelon: DenseEchelon<P>,
    /// The number of vectors, or of the inputs that samples combine, and their length.
    count: usize,
    width: usize,
    /// How many samples in a row must add nothing.
    confirmations: usize,
    /// The work so far.
    pub(super) work: f64,
}

impl<'a, P: Packing> Span<'a, P> {
    pub(super) fn new(packing: P, vectors: Vectors<'a>) -> Self {
        let (count, width) = match vectors {
            Vectors::Rows(source) => source.shape(),
            Vectors::Images(schur, Some(inputs)) => (inputs.len(), schur.outputs()),
            Vectors::Images(schur, None) | Vectors::Samples(schur, _) => {
                (schur.inputs, schur.outputs())
            }
        };
        let confirmations = match vectors {
            Vectors::Samples(_, log2_allowed) => {
                let bits = (count.min(width).max(1) as f64).log2() - log2_allowed;
                (bits / f64::from(packing.random_bits())).ceil() as usize
            }
            _ => 0,
        };
        let echelon = DenseEchelon::new(packing, width);
        Self { packing, vectors, echelon, count, width, confirmations, work: 0.0 }
    }

    /// Returns the work of the images of all inputs of `schur`, without their elimination.
    pub(super) fn work_of_images(schur: &Schur<u64>) -> f64 {
        schur.inputs.div_ceil(P::LINE) as f64 * Self::line_work(schur)
    }

    fn line_work(schur: &Schur<u64>) -> f64 {
        let ends = schur.outputs() * P::LINE + schur.inputs * P::LINE.min(16);
        ENTRY_WORK * (schur.entry_count() + schur.pivots) as f64 + 3.0 * ends as f64
    }

    fn rank(&self) -> usize {
        self.echelon.pivots.len()
    }

    /// Returns how many more vectors are sure to be needed.
    fn missing(&self) -> usize {
        let added = self.echelon.rows_added;
        match self.vectors {
            _ if self.rank() == self.count.min(self.width) => 0,
            Vectors::Samples(..) => {
                let idle = added - self.echelon.pivots.last().map_or(0, |pivot| pivot.row + 1);
                self.confirmations.saturating_sub(idle)
            }
            _ => self.count - added,
        }
    }

    pub(super) fn is_complete(&self) -> bool {
        self.missing() == 0
    }

    /// Returns log₂ of a bound on the chance that a complete span lacks a vector.
    pub(super) fn log2_failure(&self) -> f64 {
        match self.vectors {
            Vectors::Samples(_, log2_allowed) if self.rank() < self.count.min(self.width) => {
                log2_allowed
            }
            _ => f64::NEG_INFINITY,
        }
    }

    fn work_of(&self, rank: usize, rows: usize) -> f64 {
        self.echelon.work(rank, rows)
            + match self.vectors {
                Vectors::Rows(source) => {
                    4.0 * (source.entry_count * rows / self.count.max(1)) as f64
                }
                Vectors::Images(schur, _) | Vectors::Samples(schur, _) => {
                    rows.div_ceil(P::LINE) as f64 * Self::line_work(schur)
                }
            }
    }

    /// Returns the work that is left, and the heap at the end, if the rank turns out to be full.
    pub(super) fn worst_case(&self) -> (f64, usize) {
        let most = self.count.min(self.width);
        let rows = if self.confirmations > 0 { most } else { self.count };
        let rows = rows.saturating_sub(self.echelon.rows_added);
        let work = self.work_of((self.rank() + 2 * most) / 3, rows);
        (work, self.bytes(most.saturating_sub(P::LINE), P::LINE.min(self.count), 1))
    }

    fn bytes(&self, rank: usize, block: usize, threads: usize) -> usize {
        let for_thread = match self.vectors {
            Vectors::Rows(_) => 48 * self.width,
            Vectors::Images(schur, _) | Vectors::Samples(schur, _) => {
                64 * (schur.pivots + schur.inputs)
            }
        };
        self.echelon.bytes(rank, block, threads).saturating_add(threads * for_thread)
    }

    /// Adds a block of vectors, and returns the heap that it took, or as an error the least heap
    /// that it would take beyond the `room`.
    pub(super) fn grow(
        &mut self,
        room: usize,
        context: &Context,
    ) -> Result<Result<usize, usize>, Error> {
        let rank = self.rank();
        let mut block = match self.vectors {
            // The blocks grow with the rank, so that neither a low nor a high one wastes much.
            Vectors::Samples(..) => {
                let wanted = if self.missing() < self.confirmations { 0 } else { rank / 2 };
                let possible = self.count.min(self.width) - rank + self.confirmations;
                wanted
                    .max(self.missing())
                    .min(possible)
                    .next_multiple_of(P::LINE * (1 + usize::from(P::LINE <= 16)))
            }
            _ => self.missing(),
        }
        .min(P::BLOCK_ROWS);
        while block > 16 && self.bytes(rank, block, 1) > room {
            block = block.next_power_of_two() / 2;
        }
        let alone = context.sequential();
        let context =
            if self.bytes(rank, block, context.threads()) <= room { context } else { &alone };
        let bytes = self.bytes(rank, block, context.threads());
        if bytes > room {
            return Ok(Err(bytes));
        }
        context.note(bytes);
        let rows = self.next_vectors(block, context)?;
        self.echelon.add(rows, context)?;
        let work = self.work_of(rank, block);
        self.work += work;
        context.advance(work).map(|()| Ok(bytes))
    }

    /// Gives the echelon form its reduced rows, within the `room` that the last block had.
    pub(super) fn substitute_back(&mut self, room: usize, context: &Context) -> Result<(), Error> {
        let alone = context.sequential();
        let fits = self.bytes(self.rank(), 0, context.threads()) <= room;
        let context = if fits { context } else { &alone };
        context.note(self.bytes(self.rank(), 0, context.threads()).min(room));
        self.echelon.substitute_back(context)
    }

    fn next_vectors(&self, block: usize, context: &Context) -> Result<Vec<P::Word>, Error> {
        let (packing, stride) = (self.packing, self.echelon.stride);
        let mut rows = vec![P::Word::default(); block * stride];
        let group = if let Vectors::Rows(_) = self.vectors { 16 } else { P::LINE };
        let groups =
            (self.echelon.rows_added..).step_by(group).zip(rows.chunks_mut(group * stride));
        let groups = groups.map(|group| (group, (self.confirmations > 0).then(|| context.words())));
        context.map(groups, |((first, rows), words)| {
            match self.vectors {
                Vectors::Rows(source) => {
                    let mut entries = Vec::new();
                    for (i, row) in (first..).zip(rows.chunks_mut(stride)) {
                        source.row(i, &mut entries);
                        packing.load(row, &entries);
                    }
                }
                Vectors::Images(schur, inputs) => {
                    let count = rows.len() / stride;
                    self.images(schur, rows, |lines| {
                        for (lane, k) in (first..first + count).enumerate() {
                            let input = inputs.map_or(k, |inputs| inputs[k]);
                            packing.set(lines[input].0.as_mut(), lane, 1);
                        }
                    });
                }
                Vectors::Samples(schur, _) => self.images(schur, rows, |lines| {
                    if let Some(mut words) = words {
                        lines.iter_mut().for_each(|line| line.0 = packing.random_line(&mut words));
                    }
                }),
            }
            context.advance(0.0)
        })?;
        Ok(rows)
    }

    /// Sets the `rows` to the images of the vectors that `fill` puts side by side in the inputs.
    fn images(
        &self,
        schur: &Schur<u64>,
        rows: &mut [P::Word],
        fill: impl FnOnce(&mut [CacheLine<P::Line>]),
    ) {
        let (packing, stride) = (self.packing, self.echelon.stride);
        let mut values = vec![CacheLine::default(); schur.pivots + schur.inputs];
        fill(&mut values[schur.pivots..]);
        Isa::best().run(
            #[inline(always)]
            || {
                schur.run(
                    &mut values,
                    #[inline(always)]
                    |indices, weights, values| CacheLine(packing.combine(indices, weights, values)),
                    #[inline(always)]
                    |column, line| packing.spread(&line.0, rows, (column, stride)),
                );
            },
        );
    }
}
