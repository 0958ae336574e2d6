//! Seeded families of linear programs, which are written in free MPS format.

use std::io::{self, Write};

use crate::dice::Dice;

/// A family of linear programs, each of which has an optimum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProgramFamily {
    /// A line of least absolute deviations through so many points, which has two dense columns.
    L1Fit,
    /// An assignment of so many jobs, with many ties.
    Assignment,
    /// A flow of least cost on a square grid with this side.
    Flow,
    /// So many sparse inequalities, whose numbers each have an exponent of their own, up to ±12.
    Wild,
    /// A dense packing of so many rows, in doubles.
    Dense,
    /// So many variables, each with a constraint of its own.
    Separable,
}

/// Variables that are not negative unless a bound says otherwise, and constraints on them.
#[derive(Default)]
struct Model {
    /// The cost of each variable, followed by its rows with its coefficients in them.
    columns: Vec<(f64, Vec<(usize, f64)>)>,
    /// The kind of each row in MPS, and its right-hand side.
    rows: Vec<(char, f64)>,
    /// Variables with their upper bounds, or with none if they are free.
    bounds: Vec<(usize, Option<f64>)>,
}

impl ProgramFamily {
    /// Returns the name of the family.
    pub fn name(self) -> &'static str {
        ["l1_fit", "assignment", "flow", "wild", "dense", "separable"][self as usize]
    }

    /// Writes the member of this `size`.
    pub fn write(self, output: &mut dyn Write, size: usize, seed: u32) -> io::Result<()> {
        let generate = [l1_fit, assignment, flow, wild, dense, separable][self as usize];
        generate(size, &mut Dice::new(seed)).write(output)
    }
}

fn l1_fit(points: usize, dice: &mut Dice) -> Model {
    let columns = vec![(0.0, Vec::new()); 2];
    let mut model = Model { columns, rows: Vec::new(), bounds: vec![(0, None), (1, None)] };
    for k in 0..points {
        let x = 10.0 * dice.uniform();
        let y = 2.0 * x - 9.0 + (0..12).map(|_| dice.uniform()).sum::<f64>();
        for (row, sign) in [(2 * k, 1.0), (2 * k + 1, -1.0)] {
            model.rows.push(('L', sign * y));
            model.columns[0].1.push((row, sign));
            model.columns[1].1.push((row, sign * x));
        }
        model.columns.push((1.0, vec![(2 * k, -1.0), (2 * k + 1, -1.0)]));
    }
    model
}

fn assignment(jobs: usize, dice: &mut Dice) -> Model {
    let pair = |k| (dice.between(1, 50) as f64, vec![(k / jobs, 1.0), (jobs + k % jobs, 1.0)]);
    let columns = (0..jobs * jobs).map(pair).collect();
    Model { columns, rows: vec![('E', 1.0); 2 * jobs], bounds: Vec::new() }
}

fn flow(side: usize, dice: &mut Dice) -> Model {
    let mut model = Model { rows: vec![('E', 0.0); side * side], ..Model::default() };
    for pair in dice.permutation(side * side).chunks_exact(2) {
        let supply = dice.between(0, 5) as f64;
        (model.rows[pair[0]].1, model.rows[pair[1]].1) = (supply, -supply);
    }
    let across = (0..side * side).filter(|k| k % side > 0).map(|k| (k - 1, k));
    let edges = across.chain((side..side * side).map(|k| (k - side, k)));
    for (from, to) in edges.flat_map(|(u, v)| [(u, v), (v, u)]) {
        model.bounds.push((model.columns.len(), Some(dice.between(5, 20) as f64)));
        model.columns.push((dice.between(1, 100) as f64, vec![(from, 1.0), (to, -1.0)]));
    }
    model
}

fn wild(rows: usize, dice: &mut Dice) -> Model {
    let number = |dice: &mut Dice| {
        let text = format!("{}e{}", dice.between(1, 99), dice.between(-12, 12));
        text.parse::<f64>().expect("it is a decimal")
    };
    let mut model = Model::default();
    model.rows.extend((0..rows).map(|_| ('L', number(dice))));
    for j in 0..2 * rows {
        let mut places = Vec::new();
        dice.top_up(&mut places, 5, rows);
        let entry = |i| (i, number(dice) * [1.0, 1.0, -1.0][dice.below(3)]);
        let entries = places.into_iter().map(entry).collect();
        model.columns.push((-number(dice), entries));
        model.bounds.push((j, Some(number(dice))));
    }
    model
}

fn dense(rows: usize, dice: &mut Dice) -> Model {
    let mut column = |_| (-dice.uniform(), (0..rows).map(|i| (i, dice.uniform())).collect());
    let columns = (0..2 * rows).map(&mut column).collect();
    Model { columns, rows: vec![('L', 1.0); rows], bounds: Vec::new() }
}

fn separable(count: usize, dice: &mut Dice) -> Model {
    let mut digit = || dice.between(1, 9) as f64;
    let columns = (0..count).map(|j| (-digit(), vec![(j, digit())])).collect();
    Model { columns, rows: (0..count).map(|_| ('L', digit())).collect(), bounds: Vec::new() }
}

impl Model {
    fn write(&self, output: &mut dyn Write) -> io::Result<()> {
        writeln!(output, "NAME generated\nROWS\n N cost")?;
        for (i, (kind, _)) in self.rows.iter().enumerate() {
            writeln!(output, " {kind} row{i}")?;
        }
        writeln!(output, "COLUMNS")?;
        for (j, (cost, entries)) in self.columns.iter().enumerate() {
            writeln!(output, "    column{j} cost {cost:?}")?;
            entries.iter().try_for_each(|(i, a)| writeln!(output, "    column{j} row{i} {a:?}"))?;
        }
        writeln!(output, "RHS")?;
        for (i, (_, limit)) in self.rows.iter().enumerate() {
            writeln!(output, "    limits row{i} {limit:?}")?;
        }
        writeln!(output, "BOUNDS")?;
        for (j, upper) in &self.bounds {
            match upper {
                Some(upper) => writeln!(output, " UP bounds column{j} {upper:?}")?,
                None => writeln!(output, " FR bounds column{j}")?,
            }
        }
        writeln!(output, "ENDATA")
    }
}
