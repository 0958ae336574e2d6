//! GF(2¹²⁷), as polynomials modulo x¹²⁷ + x + 1 in two words.

use super::Element;

pub(super) const DEGREE: usize = 127;
const MASK: u128 = (1 << DEGREE) - 1;

/// `start` + Σ a·b.
pub(super) fn dot<'a>(
    start: &Element,
    pairs: impl Iterator<Item = (&'a Element, &'a Element)>,
) -> Element {
    let join = |element: &Element| u128::from(element[0]) | u128::from(element[1]) << 64;
    let sum = pairs.fold(join(start), |sum, (a, b)| sum ^ product(join(a), join(b)));
    [sum as u64, (sum >> 64) as u64, 0, 0, 0]
}

/// Horner's rule on four bits of b at a time, with a table of the multiples of a.
fn product(a: u128, b: u128) -> u128 {
    let shifted = |value: u128, by: usize| {
        let excess = value >> (DEGREE - by);
        (value << by) & MASK ^ excess ^ (excess << 1)
    };
    let mut table = [0; 16];
    for k in 1..16 {
        table[k] = shifted(table[k / 2], 1) ^ if k % 2 == 1 { a } else { 0 };
    }
    (0..32).rev().fold(0, |sum, digit| shifted(sum, 4) ^ table[(b >> (4 * digit)) as usize % 16])
}
