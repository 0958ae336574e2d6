//! Coppersmith's block Wiedemann: a lower bound on the rank, and vectors of the kernel, in 3n/W
//! products with blocks of W vectors.
//!
//! It works in F_p itself, with no preconditioner, so it may fall short. What it gives is proven:
//! the Hankel matrix of the projections U·Bⁱ⁺¹·Z has no greater rank than B, and each vector is
//! checked. When the two add up to the number of columns, they are the rank and the whole kernel.

mod square;
mod stages;

use matvec_core::Error;

use self::square::Square;
use self::stages::Stages;
use crate::packed::{InLanes, Packed, Words as Narrow, with_packed};
use crate::view::View;

/// The terms beyond those that a generic sequence needs.
const SPARE_TERMS: usize = 10;
/// The packed rows that a generator holds at once for each row of the sequence, if its degrees are even.
const GENERATOR_SPACE: usize = 11;
/// A second thread adds a copy of each factor of a product.
const SHARED_SPACE: usize = 3;

pub(crate) struct Found {
    pub(crate) least_rank: usize,
    /// For each vector, a position where it is not zero and all later ones are. If there is a
    /// border, its entry comes last in a vector, and only the first may have one that is not zero.
    pub(crate) pivots: Vec<usize>,
    pub(crate) vector: Box<dyn Fn(usize) -> Vec<u64>>,
}

/// What blocks find of the live part of N, or of [N `border`]. Vectors are looked for if `wants`
/// says so, given the bound on the rank and the width of a block. There is nothing if the matrix
/// is too small for blocks, or they do not fit the budget.
pub(crate) fn search(
    view: &View<'_>,
    border: Option<&[u64]>,
    wants: &dyn Fn(usize, usize) -> bool,
) -> Result<Option<Found>, Error> {
    match InLanes::new(view.prime) {
        Some(lanes) if !fits(&lanes, view) => match lanes.short().filter(|short| fits(short, view))
        {
            Some(short) => run(&short, view, border, wants),
            // Half as many vectors are far slower than lanes, but faster than an extension.
            None => run(&Narrow::<4>(lanes.prime()), view, border, wants),
        },
        _ => with_packed!(view.prime, |packed| run(packed, view, border, wants)),
    }
}

fn fits<P: Packed>(_: &P, view: &View<'_>) -> bool {
    view.admits(Sizes::new::<P>(view).bytes)
}

struct Sizes {
    terms: usize,
    /// The packed rows in a row of U.
    slice: usize,
    /// The rows of a block, with room for the border and for the last slice to run over.
    length: usize,
    bytes: usize,
}

impl Sizes {
    fn new<P: Packed>(view: &View<'_>) -> Self {
        let (w, (height, width)) = (P::WIDTH, view.a.shape());
        let order = view.rows.len().min(view.columns.len()) + 1;
        let (terms, slice) = (2 * order.div_ceil(w) + SPARE_TERMS, width.div_ceil(w * w));
        let length = width + 1 + slice * w;
        let space = GENERATOR_SPACE + if view.context.threads() > 1 { SHARED_SPACE } else { 0 };
        let for_generator = space * w * terms + 400 * w;
        let copies = (height + width) * P::COPY_BYTES / size_of::<P::Row>();
        let for_products = 3 * (length + w * terms) + 2 * height + copies;
        let rows = for_generator.max(for_products) + length + height + slice * w;
        Self {
            terms,
            slice,
            length,
            bytes: rows * size_of::<P::Row>() + view.product_bytes() + 8 * w * w,
        }
    }
}

fn run<P: Packed>(
    packed: &P,
    view: &View<'_>,
    border: Option<&[u64]>,
    wants: &dyn Fn(usize, usize) -> bool,
) -> Result<Option<Found>, Error> {
    let (w, width, context) = (P::WIDTH, view.a.shape().1, view.context);
    let Sizes { terms, slice, length, bytes } = Sizes::new::<P>(view);
    if view.rows.len().min(view.columns.len()) < 4 * w || !view.admits(bytes) {
        return Ok(None);
    }
    let (prime, words) = (packed.prime().get(), &mut context.words());
    let mut square = Square::new(packed, view, border, words, context);
    let mut start = vec![P::ZERO; length];
    for column in view.columns.iter().map(|&j| j as usize).chain(border.map(|_| width)) {
        start[column] = packed.row(|_| words.word() % prime);
    }
    let weights =
        Vec::from_iter((0..slice * w).map(|_| packed.row(|_| 1 + words.word() % (prime - 1))));
    context.expect("block Wiedemann", 1.5 * terms as f64);
    let stages = Stages::new(&square, &start, weights, (view, terms, slice));
    let Some((least_rank, factors)) = stages.generator(&mut square)? else { return Ok(None) };
    if !wants(least_rank, w) {
        return Ok(Some(Found {
            least_rank,
            pivots: Vec::new(),
            vector: Box::new(|_| Vec::new()),
        }));
    }
    let mut candidates = stages.evaluate(&mut square, &factors)?;
    candidates.truncate(width + usize::from(border.is_some()));
    let image = square.image(&candidates)?;
    let constraints = view.rows.iter().map(|&row| image[row as usize]);
    let (vectors, pivots) = combine(packed, constraints, &candidates, border.is_some());
    let (packed, (lanes, pivots)): (P, (Vec<_>, _)) = (*packed, pivots.into_iter().unzip());
    let vector =
        Box::new(move |k: usize| vectors.iter().map(|row| packed.get(row, lanes[k])).collect());
    Ok(Some(Found { least_rank, pivots, vector }))
}

/// Independent combinations of the columns of `candidates` on which all `constraints` vanish, with
/// the lane and the pivot of each. The last row goes first if it `is_bordered`.
fn combine<P: Packed>(
    packed: &P,
    constraints: impl Iterator<Item = P::Row>,
    candidates: &[P::Row],
    is_bordered: bool,
) -> (Vec<P::Row>, Vec<(usize, usize)>) {
    let (w, prime, last) = (P::WIDTH, packed.prime(), candidates.len() - 1);
    let mut mixing = Vec::from_iter((0..w).map(|i| packed.row(|j| u64::from(i == j))));
    let (mut open, mut pivots) = (Vec::from_iter(0..w), Vec::new());
    let positions = is_bordered.then_some(last).into_iter().chain(0..=last);
    for (row, position) in
        constraints.map(|row| (row, None)).chain(positions.map(|k| (candidates[k], Some(k))))
    {
        let mut mixed = [P::ZERO];
        packed.multiply(&[row], 1, &mixing, 1, &mut mixed);
        let Some(place) = open.iter().position(|&lane| packed.get(&mixed[0], lane) != 0) else {
            continue;
        };
        let lane = open.remove(place);
        let reciprocal = prime.get() - prime.inverse(packed.get(&mixed[0], lane)).unwrap_or(1);
        let factors = packed.row(|j| {
            if open.contains(&j) { prime.mul(packed.get(&mixed[0], j), reciprocal) } else { 0 }
        });
        mixing
            .chunks_mut(1)
            .for_each(|row| packed.add_scaled(packed.get(&row[0], lane), &[factors], row));
        pivots.extend(position.map(|position| (lane, position)));
    }
    let mut vectors = vec![P::ZERO; candidates.len()];
    packed.multiply(candidates, 1, &mixing, 1, &mut vectors);
    (vectors, pivots)
}
