//! Structured matrices, each beside its entries as the definition gives them.

use ff_structured::Structured;
use matvec_core::{BigInt, BigRational, Matrix, Options};
use num_traits::Zero;
use test_support::{Table, integer, matrix, noise, ratio, rational_table, table};

pub(crate) type Case = (Structured, Table);

pub(crate) fn options() -> Options {
    Options::new().seed(1).threads(1)
}

pub(crate) fn values(count: usize, salt: usize) -> Vec<BigRational> {
    (0..count).map(|k| integer(noise(k, salt, 9))).collect()
}

/// Entry (i, j) is `diagonal(i + columns − 1 − j)`.
pub(crate) fn toeplitz(
    rows: usize,
    columns: usize,
    diagonal: impl Fn(usize) -> BigRational,
) -> Case {
    let entries = rational_table(rows, columns, |i, j| diagonal(i + columns - 1 - j));
    (Structured::toeplitz(entries.iter().map(|row| &row[0]), &entries[0]).unwrap(), entries)
}

pub(crate) fn hankel(rows: usize, columns: usize, term: impl Fn(usize) -> BigRational) -> Case {
    let entries = rational_table(rows, columns, |i, j| term(i + j));
    (Structured::hankel(entries.iter().map(|row| &row[0]), &entries[rows - 1]).unwrap(), entries)
}

pub(crate) fn hilbert(n: usize) -> Case {
    hankel(n, n, |k| ratio(1, k + 1))
}

pub(crate) fn generated(g: &Table, h: &Table) -> Case {
    let mut entries = table(g.len(), h.len(), |_, _| 0);
    for (i, j) in (0..g.len()).flat_map(|i| (0..h.len()).map(move |j| (i, j))) {
        let before = if i.min(j) > 0 { entries[i - 1][j - 1].clone() } else { integer(0) };
        entries[i][j] = g[i].iter().zip(&h[j]).fold(before, |sum, (g, h)| sum + g * h);
    }
    (Structured::from_generators(&matrix(g), &matrix(h)).unwrap(), entries)
}

fn sylvester(f: &[BigRational], g: &[BigRational]) -> Case {
    let (m, n) = (f.len() - 1, g.len() - 1);
    let entries = rational_table(m + n, m + n, |i, j| {
        let (p, shift) = if i < n { (f, i) } else { (g, i - n) };
        j.checked_sub(shift).and_then(|k| p.iter().nth_back(k)).cloned().unwrap_or_default()
    });
    (Structured::sylvester(f, g).unwrap(), entries)
}

fn cauchy(x: &[BigRational], y: &[BigRational]) -> Case {
    let entries = rational_table(x.len(), y.len(), |i, j| (&x[i] - &y[j]).recip());
    (Structured::cauchy(x, y).unwrap(), entries)
}

fn vandermonde(x: &[BigRational], columns: usize) -> Case {
    let entries = rational_table(x.len(), columns, |i, j| x[i].pow(j as i32));
    (Structured::vandermonde(x, columns).unwrap(), entries)
}

/// Every kind, with vanishing minors, low ranks and unequal sides.
pub(crate) fn all() -> Vec<(&'static str, Case)> {
    let random = |k| integer(noise(k, 1, 9));
    let one_at = |place: usize| move |k| integer(u8::from(k == place));
    let list = |values: &[i64]| Vec::from_iter(values.iter().map(|&x| integer(x)));
    let thirds = |count: i64| Vec::from_iter((0..count).map(|k| ratio(3 * k * k - 20, 3)));
    let generator = |rows, salt| table(rows, 3, |i, k| noise(i, k + salt, 2));
    let column = values(9, 5);
    let circulant = rational_table(9, 9, |i, j| column[(9 + i - j) % 9].clone());
    vec![
        ("one entry", toeplitz(1, 1, |_| ratio(-2, 3))),
        ("random", toeplitz(70, 70, random)),
        ("zero diagonal", toeplitz(37, 37, |k| if k == 36 { integer(0) } else { random(k) })),
        ("zero", toeplitz(5, 5, |_| integer(0))),
        ("shift", toeplitz(6, 6, one_at(8))),
        ("two corners", toeplitz(9, 9, |k| integer(u8::from(!(2..=15).contains(&k))))),
        ("periodic", toeplitz(45, 45, |k| random(k % 35))),
        ("wide", toeplitz(34, 41, random)),
        ("tall", toeplitz(41, 34, random)),
        ("one row", toeplitz(1, 4, one_at(1))),
        (
            "long entries",
            toeplitz(6, 6, |k| random(k) * integer(BigInt::from(3).pow(70 * k as u32))),
        ),
        ("anti-identity", hankel(35, 35, one_at(34))),
        ("anti-identity of even sign", hankel(4, 4, one_at(3))),
        ("low rank", hankel(40, 43, |k| integer(k * k + 1))),
        ("low rank and a corner", hankel(12, 10, |k| integer(if k < 19 { k + 1 } else { 0 }))),
        ("hilbert", hilbert(10)),
        ("circulant", (Structured::circulant(&column).unwrap(), circulant)),
        (
            "sylvester",
            sylvester(&thirds(20), &list(&[4, 0, -1, 7, 2, 2, 9, -3, 1, 5, 0, 0, 8, 1, 1, 3])),
        ),
        ("common root", sylvester(&list(&[-1, 0, 0, 0, 1]), &list(&[0, -1, 0, 1]))),
        ("a constant", sylvester(&list(&[3]), &list(&[1, 2, 5]))),
        ("generators", generated(&generator(36, 0), &generator(36, 7))),
        (
            "tall generators",
            generated(&generator(12, 3), &rational_table(7, 3, |i, k| ratio(i * k, 2))),
        ),
        ("cauchy", cauchy(&thirds(6), &list(&[0, 1, 2, 5, -4, 9]))),
        ("cauchy with repeats", cauchy(&list(&[1, 3, 1, 8, 3]), &list(&[0, 0, 2, 5, 7]))),
        ("vandermonde", vandermonde(&[thirds(5), list(&[0, 2])].concat(), 7)),
        ("wide vandermonde", vandermonde(&[thirds(3), thirds(2)].concat(), 6)),
        ("tall vandermonde", vandermonde(&thirds(6), 3)),
    ]
}

/// Small matrices of mostly zeros, which meet every pattern of vanishing minors.
pub(crate) fn sparse(salt: usize) -> Case {
    let (rows, columns) = (1 + salt % 7, 1 + salt / 2 % 7 * (salt % 2) + salt % 7 * (1 - salt % 2));
    let entry = |k: usize, part: usize| integer(noise(k, 8 * salt + part, 2) / 2);
    match salt % 3 {
        0 => toeplitz(rows, columns, |k| entry(k, 0)),
        1 => hankel(rows, columns, |k| entry(k, 0)),
        _ => generated(
            &rational_table(rows, 3, entry),
            &rational_table(columns, 3, |i, k| entry(i, k + 3)),
        ),
    }
}

pub(crate) fn with_sparse(count: usize) -> impl Iterator<Item = (String, Case)> {
    let named = all().into_iter().map(|(name, case)| (name.to_owned(), case));
    named.chain((0..count).map(|salt| (format!("sparse {salt}"), sparse(salt))))
}

pub(crate) fn entries_of(a: &Matrix) -> Table {
    rational_table(a.rows(), a.columns(), |i, j| a.get(i, j))
}

pub(crate) fn is_zero(vector: &[BigRational]) -> bool {
    vector.iter().all(Zero::is_zero)
}
