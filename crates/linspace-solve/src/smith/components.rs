//! The Smith form of a matrix from those of its connected components. Equal ones are taken once.

use std::collections::BTreeMap;

use ff_plan::Partition;
use matvec_core::engine::Context;
use matvec_core::{BigInt, Error, LimbMatrix, Matrix, Method};

use super::merge::merge;
use super::{NonzeroFactors, unsplit};
use crate::singular::Modular;

/// A component with no more rows and columns is first tried by Euclid's algorithm in words.
const TINY: usize = 12;

/// Returns the nonzero invariant factors, unless the matrix is connected, or its components do not
/// fit the budget.
pub(super) fn by_components(
    a: &Matrix,
    context: &Context,
) -> Result<Option<NonzeroFactors>, Error> {
    let room = || Modular::new(a, context).room();
    let lists = Partition::bytes(a.numerators()) + 32 * TINY * TINY;
    let may_split = matches!(context.settings().method, Method::Auto | Method::Elimination);
    if !may_split || lists > room() / 2 {
        return Ok(None);
    }
    let _lists = context.hold(lists);
    let partition = Partition::connected(a.numerators(), context)?;
    if partition.count() < 2 {
        return Ok(None);
    }
    let distinct = partition.distinct(&[]);
    // The diagonal and its merger have a few entries of a map for each factor of each kind of part,
    // and one for each of its primes. Its bits are at most those of the part.
    let bytes_of = |&(part, _): &(usize, usize)| {
        let bits = partition.rows(part).iter().map(|&i| row_bits(a.numerators(), i as usize));
        bits.map(|bits| 256 + 8 * bits.min(64) + bits).sum::<usize>()
    };
    let Some(_merging) = context.hold_copy(distinct.iter().map(bytes_of).sum(), room()) else {
        return Ok(None);
    };
    let mut diagonal = BTreeMap::<BigInt, usize>::new();
    let (mut largest, mut method) = (0, Method::Elimination);
    for &(part, copies) in &distinct {
        context.advance(0.0)?;
        let factors = match diagonal_of_tiny(a.numerators(), &partition, part) {
            Some(entries) => entries.into_iter().map(|entry| (entry, 1)).collect(),
            None => {
                let bytes = partition.sum_bytes([part].into_iter());
                let Some(_copy) = context.hold_copy(bytes, room()) else { return Ok(None) };
                let own = Matrix::from_numerators(partition.direct_sum([part].into_iter())?);
                let found = match unsplit(&own, distinct.len(), &context.child(room())) {
                    // The whole may still fit, unless the failure bound has been drawn on.
                    Err(Error::OverBudget { .. }) if context.log2_failure().is_infinite() => {
                        return Ok(None);
                    }
                    found => found?,
                };
                if bytes > largest {
                    (largest, method) = (bytes, found.method);
                }
                found.factors
            }
        };
        for (factor, count) in factors {
            *diagonal.entry(factor).or_default() += count * copies;
        }
    }
    Ok(Some(NonzeroFactors { factors: merge(diagonal, context)?, method }))
}

/// Returns about the bits of the longest entry in a `row`.
fn row_bits(matrix: &LimbMatrix, row: usize) -> usize {
    matrix.row(row).map(|(_, entry)| entry.bits() as usize).max().unwrap_or(0)
}

/// Returns the positive entries of a diagonal matrix that is equivalent to a `part`, if that is a
/// single entry, or is tiny and no number outgrows 128 bits.
fn diagonal_of_tiny(
    matrix: &LimbMatrix,
    partition: &Partition<'_>,
    part: usize,
) -> Option<Vec<BigInt>> {
    let (rows, columns) = (partition.rows(part), partition.columns(part));
    let entry = |&i: &u32, &j: &u32| matrix.get(i as usize, j as usize);
    match (rows, columns) {
        ([i], [j]) => Some(vec![entry(i, j).into_parts().1.into()]),
        _ if rows.len().max(columns.len()) > TINY => None,
        _ => {
            let row = |i| columns.iter().map(|j| entry(i, j).try_into().ok()).collect();
            diagonalise(rows.iter().map(row).collect::<Option<_>>()?)
        }
    }
}

/// Reduces the row and the column of the least entry modulo that, until it is alone in both.
fn diagonalise(mut rows: Vec<Vec<i128>>) -> Option<Vec<BigInt>> {
    let mut diagonal = Vec::new();
    loop {
        let entries = rows.iter().enumerate().flat_map(|(i, row)| {
            row.iter().enumerate().map(move |(j, entry)| (entry.unsigned_abs(), i, j))
        });
        let Some((least, i, j)) = entries.filter(|entry| entry.0 != 0).min() else {
            return Some(diagonal);
        };
        let mut own = rows.swap_remove(i);
        let pivot = own[j];
        for row in &mut rows {
            let quotient = row[j].checked_div(pivot)?;
            for (entry, other) in row.iter_mut().zip(&own) {
                *entry = entry.checked_sub(other.checked_mul(quotient)?)?;
            }
        }
        if rows.iter().all(|row| row[j] == 0) {
            // Operations on the columns now change this row alone.
            own = own.into_iter().map(|entry| entry.checked_rem(pivot)).collect::<Option<_>>()?;
            if own.iter().all(|&entry| entry == 0) {
                diagonal.push(least.into());
                continue;
            }
            own[j] = pivot;
        }
        rows.push(own);
    }
}
