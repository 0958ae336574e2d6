//! The matrix of each family. Rows may come unsorted and hold zeros.

use std::collections::BTreeMap;
use std::iter::{once, successors};

use crate::Row;
use crate::dice::Dice;

pub(crate) fn random(n: usize, dice: &mut Dice) -> Vec<Row> {
    let draw_row = |row| {
        let mut columns = vec![row];
        dice.top_up(&mut columns, 10, n);
        columns.sort_unstable();
        let draw_entry = |column| (column, [-1, 1][dice.below(2)] * dice.between(1, 100));
        columns.into_iter().map(draw_entry).collect()
    };
    (0..n).map(draw_row).collect()
}

pub(crate) fn symmetric(n: usize, dice: &mut Dice) -> Vec<Row> {
    let mut rows = vec![BTreeMap::new(); n];
    for row in 0..n {
        let mut neighbours = Vec::new();
        dice.top_up(&mut neighbours, 5, n);
        for column in once(row).chain(neighbours) {
            let value = dice.between(-100, 100);
            rows[row].insert(column, value);
            rows[column].insert(row, value);
        }
    }
    rows.into_iter().map(Row::from_iter).collect()
}

pub(crate) fn trefethen(n: usize) -> Vec<Row> {
    let primes = (2_i64..).filter(|&number| (2..=number.isqrt()).all(|trial| number % trial != 0));
    let build_row = |(row, prime): (usize, i64)| {
        let distances = successors(Some(1), |distance| Some(2 * distance)).take_while(|&d| d < n);
        let columns = distances.flat_map(|distance| at_distance(row, distance, n));
        columns.map(|column| (column, 1)).chain([(row, prime)]).collect()
    };
    (0..n).zip(primes).map(build_row).collect()
}

pub(crate) fn grid(side: usize) -> Vec<Row> {
    let build_row = |point| {
        let (y, x) = (point / side, point % side);
        let across = at_distance(x, 1, side).map(|x| y * side + x);
        let down = at_distance(y, 1, side).map(|y| y * side + x);
        across.chain(down).map(|neighbour| (neighbour, -1)).chain([(point, 4)]).collect()
    };
    (0..side * side).map(build_row).collect()
}

pub(crate) fn network(n: usize, dice: &mut Dice) -> Vec<Row> {
    let reach = (10.0 / std::f64::consts::PI / n as f64).sqrt();
    let points = Vec::from_iter((0..n).map(|_| (dice.uniform(), dice.uniform())));
    let mut by_abscissa = Vec::from_iter(0..n);
    by_abscissa.sort_by(|&a, &b| points[a].0.total_cmp(&points[b].0));
    let mut rows = vec![Row::new(); n];
    for (place, &i) in by_abscissa.iter().enumerate() {
        let strip =
            by_abscissa[place + 1..].iter().take_while(|&&j| points[j].0 - points[i].0 <= reach);
        for &j in strip
            .filter(|&&j| (points[j].0 - points[i].0).hypot(points[j].1 - points[i].1) <= reach)
        {
            rows[i].push((j, -1));
            rows[j].push((i, -1));
        }
    }
    rows.iter_mut().enumerate().for_each(|(i, row)| row.push((i, row.len() as i64)));
    rows
}

pub(crate) fn spins(sites: usize) -> Vec<Row> {
    let build_row = |state: usize| {
        let mut row = BTreeMap::new();
        for pair in (0..sites).map(|site| 1 << site | 1 << ((site + 1) % sites)) {
            let differ = ![0, pair].contains(&(state & pair));
            *row.entry(state).or_default() += if differ { -1 } else { 1 };
            row.extend(differ.then_some((state ^ pair, 2)));
        }
        Row::from_iter(row)
    };
    (0..1 << sites).map(build_row).collect()
}

pub(crate) fn escape(n: usize, dice: &mut Dice) -> Vec<Row> {
    let draw_row = |state: usize| {
        let mut row = BTreeMap::from([(state + 1, -dice.between(1, 9))]);
        if state > 0 {
            for earlier in [state - 1, dice.below(state), dice.below(state)] {
                *row.entry(earlier).or_default() -= dice.between(10, 30);
            }
        }
        row.insert(state, -row.values().sum::<i64>());
        // State n is the exit, which has no unknown.
        row.remove(&n);
        Row::from_iter(row)
    };
    (0..n).map(draw_row).collect()
}

pub(crate) fn toeplitz(n: usize, dice: &mut Dice) -> Vec<Row> {
    let diagonals: Vec<_> = (1..2 * n).map(|_| dice.between(-100, 100)).collect();
    (0..n).map(|row| diagonals[row..row + n].iter().rev().copied().enumerate().collect()).collect()
}

/// The members of `0..count` that lie `distance` from `centre`.
fn at_distance(centre: usize, distance: usize, count: usize) -> impl Iterator<Item = usize> {
    let above = Some(centre + distance).filter(|&index| index < count);
    centre.checked_sub(distance).into_iter().chain(above)
}
