//! The places of the entries of a square sparse matrix.

/// A list of columns for each row. The values of a matrix are kept beside it in the same order.
pub struct Pattern {
    /// Row i ends where row i + 1 starts.
    starts: Vec<u32>,
    columns: Vec<u32>,
}

impl Pattern {
    /// A pattern may have so many entries, which leaves room for its mirror image in 31 bits.
    pub const MAX_ENTRIES: usize = 1 << 28;

    /// Returns the pattern of `order` rows, to each of which `fill` adds its columns. There may be
    /// at most `capacity` of those in all, and none twice in a row.
    pub fn new(order: usize, capacity: usize, mut fill: impl FnMut(usize, &mut Vec<u32>)) -> Self {
        let mut starts = Vec::with_capacity(order + 1);
        let mut columns = Vec::with_capacity(capacity);
        starts.push(0);
        for row in 0..order {
            fill(row, &mut columns);
            starts.push(columns.len() as u32);
        }
        Self { starts, columns }
    }

    pub fn order(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn entries(&self) -> usize {
        self.columns.len()
    }

    /// Returns the indices of the entries of a row.
    #[inline]
    pub fn span(&self, row: usize) -> std::ops::Range<usize> {
        self.starts[row] as usize..self.starts[row + 1] as usize
    }

    /// Returns the columns of a row.
    #[inline]
    pub fn row(&self, row: usize) -> &[u32] {
        &self.columns[self.span(row)]
    }

    /// Returns the row and the column of each entry.
    pub(super) fn places(&self) -> impl Iterator<Item = (usize, usize)> + Clone {
        (0..self.order()).flat_map(|i| self.row(i).iter().map(move |&j| (i, j as usize)))
    }

    /// Returns the graph on so many `vertices` that has these `edges` in both directions, with each
    /// list ascending and no loops.
    pub(super) fn graph(
        vertices: usize,
        edges: impl Iterator<Item = (usize, usize)> + Clone,
    ) -> Self {
        let edges = edges.filter(|(i, j)| i != j);
        let mut ends = vec![0u32; vertices + 1];
        edges.clone().for_each(|(i, j)| [i, j].into_iter().for_each(|k| ends[k + 1] += 1));
        (0..vertices).for_each(|i| ends[i + 1] += ends[i]);
        let mut columns = vec![0; ends[vertices] as usize];
        edges.for_each(|(i, j)| {
            for (from, to) in [(i, j), (j, i)] {
                columns[ends[from] as usize] = to as u32;
                ends[from] += 1;
            }
        });
        let mut starts = vec![0; vertices + 1];
        let [mut read, mut written] = [0; 2];
        for i in 0..vertices {
            columns[read..ends[i] as usize].sort_unstable();
            for k in read..ends[i] as usize {
                if written == starts[i] as usize || columns[written - 1] != columns[k] {
                    columns[written] = columns[k];
                    written += 1;
                }
            }
            read = ends[i] as usize;
            starts[i + 1] = written as u32;
        }
        columns.truncate(written);
        Self { starts, columns }
    }

    pub(super) fn as_parts(&self) -> (&[u32], &[u32]) {
        (&self.starts, &self.columns)
    }
}
