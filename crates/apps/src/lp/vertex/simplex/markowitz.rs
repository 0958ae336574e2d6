//! Sparse Gaussian elimination with the pivots of Markowitz and a threshold, as in Suhl and Suhl,
//! "Computing Sparse LU Factorizations for Large-Scale Linear Programming Bases".
//!
//! Singleton columns and rows go first, since they need no arithmetic. There may be any number of
//! columns: those that depend on the others get no pivot.

use matvec_core::Error;

use crate::lp::vertex::scalar::Scalar;
use crate::lp::vertex::sparse::Compressed;

/// A pivot is at least this share of the largest entry in its column.
const THRESHOLD: f64 = 0.1;
/// The search ends when so many lines have offered a pivot.
const SEARCHED_LINES: usize = 4;
const NONE: u32 = u32::MAX;

pub(super) struct Pivot<T> {
    pub(super) row: usize,
    pub(super) column: usize,
    pub(super) reciprocal: T,
}

/// The factors L·D·U, in the indices of the matrix.
pub(super) struct Elimination<T> {
    pub(super) pivots: Vec<Pivot<T>>,
    /// For each pivot its column of L and its row of U, both without the one on the diagonal.
    pub(super) lower: Compressed<T>,
    pub(super) upper: Compressed<T>,
    /// About how many entries were visited.
    pub(super) work: usize,
}

/// Is told now and then how many entries are stored, and may end the elimination.
pub(super) type Watch<'a> = &'a mut dyn FnMut(usize) -> Result<(), Error>;

impl<T: Scalar> Elimination<T> {
    /// Factors the matrix with these `columns` of some `height`, with no pivot below `floor`.
    pub(super) fn new(
        columns: &Compressed<T>,
        height: usize,
        floor: T,
        watch: Watch<'_>,
    ) -> Result<Self, Error> {
        let mut elimination = Self {
            pivots: Vec::with_capacity(height),
            lower: Compressed::with_capacity(height, 0),
            upper: Compressed::with_capacity(height, columns.entry_count()),
            work: 8 * columns.entry_count(),
        };
        let mut kernel = Kernel::new(elimination.take_singletons(columns, height, floor), height);
        while let Some((row, column)) = kernel.find_pivot(floor) {
            kernel.eliminate(row, column, &mut elimination);
            watch(columns.entry_count() + kernel.fill)?;
        }
        Ok(elimination)
    }

    /// Records a pivot, with the other entries of its `column` and of its `row`.
    fn push(
        &mut self,
        pivot: Pivot<T>,
        column: impl Iterator<Item = (u32, T)>,
        row: impl Iterator<Item = (u32, T)>,
    ) {
        let divided = |(index, entry): (u32, T)| (index, entry * &pivot.reciprocal);
        self.lower.push_line(column.map(divided));
        self.upper.push_line(row.map(divided));
        self.pivots.push(pivot);
    }

    /// Takes the pivots that are alone in their column or row, and returns the columns that remain.
    fn take_singletons(
        &mut self,
        columns: &Compressed<T>,
        height: usize,
        floor: T,
    ) -> Vec<Vec<(u32, T)>> {
        let rows = columns.transposed(height, |&entry| entry);
        let lines = [columns, &rows];
        // For the columns and for the rows, the entries that are left in each. A pivot's has none.
        let mut counts = lines.map(|lines| Vec::from_iter(lines.lines().map(<[_]>::len)));
        for (kind, across) in [(0, 1), (1, 0)] {
            let mut stack =
                Vec::from_iter((0..counts[kind].len()).filter(|&k| counts[kind][k] == 1));
            while let Some(line) = stack.pop() {
                let is_left = |entry: &&(u32, T)| counts[across][entry.0 as usize] > 0;
                let Some(&(other, entry)) = lines[kind].line(line).iter().find(is_left) else {
                    continue;
                };
                if entry.magnitude() < floor {
                    continue;
                }
                let other = other as usize;
                (counts[kind][line], counts[across][other]) = (0, 0);
                let rest = lines[across].line(other).iter().copied();
                let rest = rest.filter(|entry| counts[kind][entry.0 as usize] > 0);
                let reciprocal = T::one() / &entry;
                match kind {
                    0 => self.push(
                        Pivot { row: other, column: line, reciprocal },
                        [].into_iter(),
                        rest,
                    ),
                    _ => self.push(
                        Pivot { row: line, column: other, reciprocal },
                        rest,
                        [].into_iter(),
                    ),
                }
                for &(k, _) in lines[across].line(other) {
                    let count = &mut counts[kind][k as usize];
                    *count = count.saturating_sub(1);
                    stack.extend((*count == 1).then_some(k as usize));
                }
            }
        }
        let remainder = |(column, &count): (&[(u32, T)], &usize)| {
            let is_left = |entry: &&(u32, T)| count > 0 && counts[1][entry.0 as usize] > 0;
            let mut entries = Vec::with_capacity(2 * count);
            entries.extend(column.iter().filter(is_left));
            entries
        };
        columns.lines().zip(&counts[0]).map(remainder).collect()
    }
}

/// The part of the matrix that has no pivots yet.
struct Kernel<T> {
    columns: Vec<Vec<(u32, T)>>,
    /// The columns in which each row has an entry.
    rows: Vec<Vec<u32>>,
    /// The largest magnitude in each column.
    largest: Vec<T>,
    columns_by_length: Buckets,
    rows_by_length: Buckets,
    /// For each row its place in the pivot column, while it still awaits its update.
    places: Vec<u32>,
    /// How many entries have been created.
    fill: usize,
}

impl<T: Scalar> Kernel<T> {
    fn new(columns: Vec<Vec<(u32, T)>>, height: usize) -> Self {
        let mut rows = vec![Vec::new(); height];
        for (j, column) in (0..).zip(&columns) {
            column.iter().for_each(|entry| rows[entry.0 as usize].push(j));
        }
        let longest = height.max(columns.len());
        Self {
            largest: columns.iter().map(|column| largest(column)).collect(),
            columns_by_length: Buckets::new(columns.iter().map(Vec::len), longest),
            rows_by_length: Buckets::new(rows.iter().map(Vec::len), longest),
            places: vec![NONE; height],
            fill: 0,
            columns,
            rows,
        }
    }

    /// Returns the row and the column of a stable pivot that causes little fill.
    fn find_pivot(&mut self, floor: T) -> Option<(usize, usize)> {
        let mut best: Option<(usize, (usize, usize))> = None;
        let mut searched = 0;
        for length in 1..self.columns_by_length.firsts.len() {
            let mut next = self.columns_by_length.first(length);
            while let Some(j) = next {
                next = self.columns_by_length.after(j);
                if self.largest[j] < floor {
                    self.remove_column(j);
                    continue;
                }
                for &(i, entry) in &self.columns[j] {
                    self.consider(i as usize, j, || entry, floor, &mut best);
                }
                searched += 1;
                if searched >= SEARCHED_LINES || best.is_some_and(|b| b.0 <= (length - 1).pow(2)) {
                    return best.map(|best| best.1);
                }
            }
            let mut next = self.rows_by_length.first(length);
            while let Some(i) = next {
                next = self.rows_by_length.after(i);
                for &j in &self.rows[i] {
                    let column = &self.columns[j as usize];
                    let entry = || column.iter().find(|e| e.0 == i as u32).map_or(T::ZERO, |e| e.1);
                    self.consider(i, j as usize, entry, floor, &mut best);
                }
                searched += usize::from(best.is_some());
                if searched >= SEARCHED_LINES || best.is_some_and(|b| b.0 <= length * (length - 1))
                {
                    return best.map(|best| best.1);
                }
            }
        }
        best.map(|best| best.1)
    }

    /// Makes an `entry` the `best` pivot so far, if it is stable and has a lower Markowitz count.
    #[inline(always)]
    fn consider(
        &self,
        i: usize,
        j: usize,
        entry: impl Fn() -> T,
        floor: T,
        best: &mut Option<(usize, (usize, usize))>,
    ) {
        let count = (self.rows[i].len() - 1) * (self.columns[j].len() - 1);
        if best.is_none_or(|best| count < best.0)
            && entry().magnitude() >= self.largest[j].times(THRESHOLD).at_least(floor)
        {
            *best = Some((count, (i, j)));
        }
    }

    fn remove_column(&mut self, j: usize) -> Vec<(u32, T)> {
        let column = std::mem::take(&mut self.columns[j]);
        self.columns_by_length.set(j, 0);
        for &(i, _) in &column {
            let row = &mut self.rows[i as usize];
            remove(row, |&k| k == j as u32);
            self.rows_by_length.set(i as usize, row.len());
        }
        column
    }

    fn eliminate(&mut self, row: usize, column: usize, elimination: &mut Elimination<T>) {
        let take_from = |entries: &mut Vec<(u32, T)>| {
            remove(entries, |entry| entry.0 == row as u32).map_or(T::ZERO, |entry| entry.1)
        };
        let mut below = self.remove_column(column);
        let reciprocal = T::one() / &take_from(&mut below);
        let beside = std::mem::take(&mut self.rows[row]).into_iter();
        let beside = Vec::from_iter(beside.map(|j| (j, take_from(&mut self.columns[j as usize]))));
        for &(j, entry) in &beside {
            elimination.work += self.columns[j as usize].len() + below.len() + 16;
            self.update(j as usize, -(entry * &reciprocal), &below);
        }
        self.rows_by_length.set(row, 0);
        for &(i, _) in &below {
            self.rows_by_length.set(i as usize, self.rows[i as usize].len());
        }
        elimination.push(Pivot { row, column, reciprocal }, below.into_iter(), beside.into_iter());
    }

    /// Adds `factor` times the pivot column, which is `below`, to column j.
    fn update(&mut self, j: usize, factor: T, below: &[(u32, T)]) {
        let column = &mut self.columns[j];
        (0..).zip(below).for_each(|(place, entry)| self.places[entry.0 as usize] = place);
        column.retain_mut(|(i, entry)| {
            let place = std::mem::replace(&mut self.places[*i as usize], NONE);
            let Some((_, other)) = below.get(place as usize) else { return true };
            *entry = *entry + &(factor * other);
            let is_cancelled = entry.is_noise();
            if is_cancelled {
                remove(&mut self.rows[*i as usize], |&k| k == j as u32);
            }
            !is_cancelled
        });
        for &(i, other) in below {
            if std::mem::replace(&mut self.places[i as usize], NONE) != NONE {
                column.push((i, factor * &other));
                self.rows[i as usize].push(j as u32);
                self.fill += 1;
            }
        }
        self.largest[j] = largest(column);
        self.columns_by_length.set(j, column.len());
    }
}

fn largest<T: Scalar>(column: &[(u32, T)]) -> T {
    column.iter().fold(T::ZERO, |most, entry| entry.1.magnitude().at_least(most))
}

fn remove<E>(list: &mut Vec<E>, is_wanted: impl Fn(&E) -> bool) -> Option<E> {
    list.iter().position(is_wanted).map(|place| list.swap_remove(place))
}

/// For each length above zero, a doubly linked list of the lines that have it.
struct Buckets {
    firsts: Vec<u32>,
    links: Vec<Link>,
}

#[derive(Clone, Copy)]
struct Link {
    length: u32,
    before: u32,
    after: u32,
}

impl Buckets {
    fn new(lengths: impl ExactSizeIterator<Item = usize>, longest: usize) -> Self {
        let links = vec![Link { length: 0, before: NONE, after: NONE }; lengths.len()];
        let mut buckets = Self { firsts: vec![NONE; longest + 1], links };
        lengths.enumerate().for_each(|(line, length)| buckets.set(line, length));
        buckets
    }

    fn first(&self, length: usize) -> Option<usize> {
        Some(self.firsts[length] as usize).filter(|&line| line < self.links.len())
    }

    fn after(&self, line: usize) -> Option<usize> {
        Some(self.links[line].after as usize).filter(|&line| line < self.links.len())
    }

    fn set(&mut self, line: usize, length: usize) {
        let old = self.links[line];
        if old.length > 0 {
            match self.links.get_mut(old.before as usize) {
                Some(link) => link.after = old.after,
                None => self.firsts[old.length as usize] = old.after,
            }
            if let Some(link) = self.links.get_mut(old.after as usize) {
                link.before = old.before;
            }
        }
        let after = if length > 0 {
            std::mem::replace(&mut self.firsts[length], line as u32)
        } else {
            NONE
        };
        self.links[line] = Link { length: length as u32, before: NONE, after };
        if let Some(link) = self.links.get_mut(after as usize) {
            link.before = line as u32;
        }
    }
}
