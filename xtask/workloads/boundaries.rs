//! Sparse matrices whose rank is the question: the boundary maps of simplicial complexes, as in the
//! collection of Dumas, and other kinds.

use std::collections::HashMap;
use std::io::{self, Write};

use crate::Row;
use crate::dice::Dice;

/// A sparse matrix of any shape.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sparse {
    /// Its rows.
    pub rows: Vec<Row>,
    /// The number of its columns.
    pub columns: usize,
}

impl Sparse {
    /// Returns the boundary matrix from the sets of k + 1 rooks on an m × n board to those of k.
    pub fn chessboard(m: usize, n: usize, k: usize) -> Self {
        Self::boundary(&Vec::from_iter((0..m).flat_map(|i| (0..n).map(move |j| [i, m + j]))), k)
    }

    /// Returns the same for the matchings of the complete graph on n vertices.
    pub fn matching(n: usize, k: usize) -> Self {
        Self::boundary(&Vec::from_iter((0..n).flat_map(|i| (i + 1..n).map(move |j| [i, j]))), k)
    }

    /// Returns the same for the matchings of a graph with these `edges`.
    fn boundary(edges: &[[usize; 2]], k: usize) -> Self {
        let larger = |faces: &[Vec<usize>]| {
            let mut larger = Vec::new();
            for face in faces {
                let is_apart = |&e: &usize| {
                    face.iter().all(|&f| edges[f].iter().all(|v| !edges[e].contains(v)))
                };
                let later = face.last().map_or(0, |last| last + 1)..edges.len();
                larger.extend(later.filter(is_apart).map(|e| [&face[..], &[e]].concat()));
            }
            larger
        };
        let faces = (0..k).fold(vec![Vec::new()], |faces, _| larger(&faces));
        let places: HashMap<&Vec<usize>, usize> = faces.iter().zip(0..).collect();
        let row = |face: &Vec<usize>| {
            let entry = |t: usize| (places[&[&face[..t], &face[t + 1..]].concat()], [1, -1][t % 2]);
            (0..=k).rev().map(entry).collect()
        };
        Self { rows: larger(&faces).iter().map(row).collect(), columns: faces.len() }
    }

    /// Returns so many copies along a diagonal.
    #[must_use]
    pub fn repeated(&self, copies: usize) -> Self {
        let shifted = |copy: usize| {
            let shift =
                move |row: &Row| row.iter().map(|&(j, a)| (copy * self.columns + j, a)).collect();
            self.rows.iter().map(shift)
        };
        Self { rows: (0..copies).flat_map(shifted).collect(), columns: copies * self.columns }
    }

    /// Returns it with its rows and its columns in random orders.
    #[must_use]
    pub fn shuffled(&self, seed: u32) -> Self {
        let mut dice = Dice::new(seed);
        let (rows, columns) = (dice.permutation(self.rows.len()), dice.permutation(self.columns));
        let row = |i: usize| {
            let mut row = Vec::from_iter(self.rows[i].iter().map(|&(j, a)| (columns[j], a)));
            row.sort_unstable();
            row
        };
        Self { rows: rows.into_iter().map(row).collect(), columns: self.columns }
    }

    /// Writes it in the SMS format.
    pub fn write_sms(&self, output: &mut dyn Write) -> io::Result<()> {
        writeln!(output, "{} {} M", self.rows.len(), self.columns)?;
        for (i, row) in (1..).zip(&self.rows) {
            row.iter().try_for_each(|(j, a)| writeln!(output, "{i} {} {a}", j + 1))?;
        }
        writeln!(output, "0 0 0")
    }
}

/// Writes a square `.npy` array of this `order` with entries that are about uniform in `range`: as
/// bytes if they are bits, and otherwise as 64-bit integers.
pub fn write_npy(
    output: &mut dyn Write,
    order: usize,
    range: std::ops::Range<i64>,
    seed: u32,
) -> io::Result<()> {
    let (kind, bytes) = if range == (0..2) { ("|u1", 1) } else { ("<i8", 8) };
    let header =
        format!("{{'descr': '{kind}', 'fortran_order': False, 'shape': ({order}, {order})}}");
    output.write_all(b"\x93NUMPY\x01\x00\x76\x00")?;
    writeln!(output, "{header:117}")?;
    let mut dice = Dice::new(seed);
    for _ in 0..order * order {
        let low = dice.between(0, (1 << 31) - 1);
        // The generator is linear over GF(2), which would show in the rank of its plain bits.
        let word =
            if bytes == 1 { (low * low) >> 31 } else { dice.between(0, (1 << 31) - 1) << 31 | low };
        output
            .write_all(&(range.start + word % (range.end - range.start)).to_le_bytes()[..bytes])?;
    }
    Ok(())
}
