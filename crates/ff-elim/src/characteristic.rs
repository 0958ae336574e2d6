//! The characteristic polynomial by elimination in Krylov spaces, in O(n²) words: Hessenberg's
//! method, with every sum of products reduced once.
//!
//! The vectors l₀, l₁, … are a triangular basis. A·lⱼ less its parts along l₀, …, lⱼ is the next
//! one, times a scalar. If that is zero, the vectors so far span an invariant subspace, and a unit
//! vector starts the next block. Modulo the earlier blocks, each lⱼ is a polynomial in A times the
//! first vector of its own, and the polynomial that ends a block is its characteristic one. It
//! takes n products with A and n³/2 multiplications.

use ff_ring::Ring;
use matvec_core::Error;
use matvec_core::engine::Context;

/// Sets its second argument to A times its first.
type Product<'a, T> = &'a mut dyn FnMut(&[T], &mut [T]);

/// Returns a bound on the number of ring elements that [`characteristic_polynomial`] holds.
pub fn characteristic_elements(order: usize) -> usize {
    order * (order + 24) + 16
}

/// Returns det(x·I − A) for an A of this `order`, constant term first. In a product of fields there
/// is none if a vector is zero in some of them but has no entry that is a unit.
pub fn characteristic_polynomial<R: Ring>(
    ring: &R,
    order: usize,
    product: Product<'_, R::Element>,
    context: &Context,
) -> Result<Option<Vec<R::Element>>, Error> {
    let zero = R::Element::default;
    // The entries of all lⱼ so far at each position. A position leaves `open` with its pivot.
    let mut open = Vec::from_iter((0..order).rev().map(|i| (i, Vec::new())));
    let mut closed: Vec<(usize, Vec<R::Element>)> = Vec::with_capacity(order);
    let (mut vector, mut image) = (vec![zero(); order], vec![zero(); order]);
    let mut total = vec![ring.one()];
    while !open.is_empty() {
        // For each power of x its coefficient in the polynomials of this block that have it.
        let (first, mut powers) = (closed.len(), Vec::<Vec<R::Element>>::new());
        let mut polynomial = vec![ring.one()];
        let mut pivot = open.len() - 1;
        vector.fill(zero());
        vector[open[pivot].0] = ring.one();
        loop {
            context.advance(1.0)?;
            closed.push(open.swap_remove(pivot));
            open.iter_mut().for_each(|(i, entries)| push(entries, vector[*i].clone()));
            powers.push(Vec::new());
            powers.iter_mut().zip(&polynomial).for_each(|(own, c)| push(own, c.clone()));
            product(&vector, &mut image);

            // These are minus the parts of the image along each lⱼ.
            let mut parts = Vec::with_capacity(closed.len());
            for (i, entries) in &closed {
                parts.push(ring.neg(&plus_dot(ring, &image[*i], entries, &parts)));
            }
            vector.fill(zero());
            open.iter()
                .for_each(|(i, entries)| vector[*i] = plus_dot(ring, &image[*i], entries, &parts));
            polynomial.insert(0, zero());
            for (k, (coefficient, known)) in polynomial.iter_mut().zip(&powers).enumerate() {
                *coefficient = plus_dot(ring, coefficient, known, &parts[first + k..]);
            }

            let nonzero = (0..open.len()).filter(|&k| !ring.is_zero(&vector[open[k].0]));
            if nonzero.clone().next().is_none() {
                break;
            }
            let mut units = nonzero.filter_map(|k| Some((k, ring.inverse(&vector[open[k].0])?)));
            let Some((place, reciprocal)) = units.next() else { return Ok(None) };
            pivot = place;
            vector.iter_mut().chain(&mut polynomial).for_each(|x| *x = ring.mul(x, &reciprocal));
        }
        let Some(reciprocal) = polynomial.last().and_then(|c| ring.inverse(c)) else {
            return Ok(None);
        };
        let factor = std::mem::replace(&mut total, vec![zero(); closed.len() + 1]);
        for (k, coefficient) in polynomial.iter().enumerate() {
            ring.add_scaled(
                &ring.mul(coefficient, &reciprocal),
                &factor,
                &mut total[k..][..factor.len()],
            );
        }
    }
    Ok(Some(total))
}

/// Returns `start` plus the dot product of two vectors of one length.
fn plus_dot<R: Ring>(
    ring: &R,
    start: &R::Element,
    x: &[R::Element],
    y: &[R::Element],
) -> R::Element {
    let (mut sum, one) = (R::Sum::default(), ring.one());
    ring.add_product(&mut sum, &one, start);
    ring.add_product(&mut sum, &one, &ring.dot(x, y));
    ring.reduce(sum)
}

/// Appends to a list that never has more than a few places to spare.
fn push<T>(list: &mut Vec<T>, element: T) {
    if list.len() == list.capacity() {
        list.reserve_exact(8);
    }
    list.push(element);
}
