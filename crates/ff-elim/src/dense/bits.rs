//! GF(2), with 64 entries in a word. Products are by the method of the four Russians (Albrecht,
//! Bard and Hart, "Efficient Multiplication of Dense Matrices over GF(2)").

use ff_lanes::{Isa, Prime};
use matvec_core::Error;
use matvec_core::engine::{Context, Words};

use super::packing::{CacheLine, Packing, PivotRows, column_shares, shares_bytes};

/// The words of a row that are worked on together.
const CHUNK: usize = 8;
type Chunk = CacheLine<[u64; CHUNK]>;

/// For each byte of a word of multipliers, the sum of rows that each of its values stands for.
type Tables = [[Chunk; 256]; 8];
/// With fewer targets the tables do not pay.
const FEW_TARGETS: usize = 64;

#[derive(Clone, Copy)]
pub(crate) struct Bits(pub(crate) Prime);

/// The pivots within one word of a row.
struct Group {
    word: usize,
    mask: u64,
    /// The pivot row of each bit of the mask.
    rows: [u16; 64],
    /// The bits that each target had there.
    multipliers: Vec<u64>,
}

#[inline(always)]
fn add(sum: &mut [u64], other: &[u64]) {
    sum.iter_mut().zip(other).for_each(|(word, other)| *word ^= other);
}

/// Takes the entries at the pivots out of the `targets`, in groups that are not all zero.
fn take_multipliers(targets: &mut [u64], rows: PivotRows<'_, u64>) -> Vec<Group> {
    let mut pivots = Vec::from_iter(rows.pivots.iter().map(|&pivot| pivot as usize).zip(0..));
    pivots.sort_unstable();
    let group = |pivots: &[(usize, u16)]| {
        let (word, mut mask, mut own) = (pivots[0].0 / 64, 0, [0; 64]);
        for &(pivot, row) in pivots {
            mask |= 1 << (pivot % 64);
            own[pivot % 64] = row;
        }
        let take = |target: &mut [u64]| {
            let taken = target[word] & mask;
            target[word] ^= taken;
            taken
        };
        let multipliers = Vec::from_iter(targets.chunks_mut(rows.stride).map(take));
        let is_needed = multipliers.iter().any(|&bits| bits != 0);
        is_needed.then_some(Group { word, mask, rows: own, multipliers })
    };
    pivots.chunk_by(|a, b| a.0 / 64 == b.0 / 64).filter_map(group).collect()
}

#[inline(always)]
fn one_by_one(
    groups: &[Group],
    (rows, start): (PivotRows<'_, u64>, usize),
    parts: &mut [&mut [u64]],
) {
    for (i, part) in parts.iter_mut().enumerate() {
        for group in groups {
            let mut bits = group.multipliers[i];
            while bits != 0 {
                add(part, &rows.row(group.rows[bits.trailing_zeros() as usize].into())[start..]);
                bits &= bits - 1;
            }
        }
    }
}

#[inline(always)]
fn by_tables(
    groups: &[Group],
    (rows, start): (PivotRows<'_, u64>, usize),
    parts: &mut [&mut [u64]],
) {
    let mut tables = vec![Chunk::default(); 8 * 256];
    let tables: &mut Tables = tables.as_chunks_mut().0.try_into().expect("there are eight");
    let mut sums = vec![Chunk::default(); parts.len()];
    for offset in (0..parts[0].len()).step_by(CHUNK) {
        sums.fill(Chunk::default());
        for group in groups.iter().filter(|group| group.word < start + offset + CHUNK) {
            let mut chunks = [[0; CHUNK]; 64];
            for (bit, chunk) in chunks.iter_mut().enumerate().filter(|x| group.mask >> x.0 & 1 == 1)
            {
                chunk.copy_from_slice(&rows.row(group.rows[bit].into())[start + offset..][..CHUNK]);
            }
            if chunks.as_flattened().iter().fold(0, |any, word| any | word) == 0 {
                continue;
            }
            for (table, chunks) in tables.iter_mut().zip(chunks.chunks(8)) {
                for (bit, chunk) in chunks.iter().enumerate() {
                    let (known, new) = table.split_at_mut(1 << bit);
                    for (new, known) in new.iter_mut().zip(known) {
                        *new = *known;
                        add(&mut new.0, chunk);
                    }
                }
            }
            for (sum, bits) in sums.iter_mut().zip(&group.multipliers) {
                let mut own = sum.0;
                for (table, byte) in tables.iter().zip(bits.to_le_bytes()) {
                    add(&mut own, &table[usize::from(byte)].0);
                }
                sum.0 = own;
            }
        }
        parts
            .iter_mut()
            .zip(&sums)
            .for_each(|(part, sum)| add(&mut part[offset..][..CHUNK], &sum.0));
    }
}

impl Packing for Bits {
    type Word = u64;
    type Line = [u64; 8];
    const LINE: usize = 512;
    const BLOCK_ROWS: usize = 2048;

    fn prime(self) -> Prime {
        self.0
    }

    fn stride(self, width: usize) -> usize {
        (width.div_ceil(64 * CHUNK) | 1) * CHUNK
    }

    fn term_work(self) -> f64 {
        5e-4
    }

    #[inline(always)]
    fn get(self, row: &[u64], column: usize) -> u64 {
        row[column / 64] >> (column % 64) & 1
    }

    #[inline(always)]
    fn set(self, row: &mut [u64], column: usize, residue: u64) {
        row[column / 64] ^= (self.get(row, column) ^ residue) << (column % 64);
    }

    #[inline(always)]
    fn load(self, row: &mut [u64], entries: &[(u32, u64)]) {
        // The bits of a word are gathered in a register, since each would wait for the one before.
        let (mut word, mut bits) = (usize::MAX, 0);
        for column in entries.iter().map(|entry| entry.0 as usize) {
            bits = if column / 64 == word { bits } else { 0 } | 1 << (column % 64);
            word = column / 64;
            row[word] = bits;
        }
    }

    #[inline(always)]
    fn spread(self, line: &[u64; 8], rows: &mut [u64], (column, stride): (usize, usize)) {
        for (words, mut bits) in rows.chunks_mut(64 * stride).zip(*line) {
            while let Some(word) =
                words.get_mut(bits.trailing_zeros() as usize * stride + column / 64)
            {
                *word |= 1 << (column % 64);
                bits &= bits - 1;
            }
        }
    }

    fn leading(self, row: &[u64]) -> Option<usize> {
        row.iter().position(|&word| word != 0).map(|k| 64 * k + row[k].trailing_zeros() as usize)
    }

    /// The only such factor is one.
    fn scale(self, _row: &mut [u64], _first: usize, _factor: u64) {}

    fn clear(
        self,
        targets: &mut [u64],
        rows: PivotRows<'_, u64>,
        context: &Context,
    ) -> Result<(), Error> {
        let groups = take_multipliers(targets, rows);
        let Some(first) = groups.first().map(|group| group.word / CHUNK * CHUNK) else {
            return Ok(());
        };
        let height = targets.len() / rows.stride;
        let work =
            self.term_work() * (height * rows.pivots.len() * 64 * (rows.stride - first)) as f64;
        let shares = column_shares(targets, (first, rows.stride), CHUNK, work / 4.0, context);
        context.map(shares, |(start, mut parts)| {
            Isa::best().run(
                #[inline(always)]
                || match height < FEW_TARGETS {
                    true => one_by_one(&groups, (rows, start), &mut parts),
                    false => by_tables(&groups, (rows, start), &mut parts),
                },
            );
            Ok(())
        })?;
        Ok(())
    }

    fn scratch_bytes(self, targets: usize, pivots: usize, width: usize, threads: usize) -> usize {
        let for_thread = size_of::<Tables>() + targets * size_of::<Chunk>() + shares_bytes(targets);
        let groups = pivots.min(width / 64 + 1);
        16 * pivots + groups * (8 * targets + 3 * size_of::<Group>()) + threads * for_thread
    }

    #[inline(always)]
    fn combine(self, indices: &[u32], _ones: &[u64], lines: &[Chunk]) -> [u64; 8] {
        let mut sum = [0; 8];
        indices.iter().for_each(|&index| add(&mut sum, &lines[index as usize].0));
        sum
    }

    #[inline(always)]
    fn random_line(self, words: &mut Words) -> [u64; 8] {
        [(); 8].map(|()| words.word())
    }
}
