//! The decimal text of many long integers at once.
//!
//! They are all cut in halves by the same powers of ten, in lanes. A short part is converted by one
//! product with a table of the powers of 2¹⁶ in base 10⁸.

use std::sync::LazyLock;

use dashu_int::IBig;
use dashu_int::ops::{Abs, BitTest, UnsignedAbs};
use ff_lanes::Isa;
use ff_ring::long::{Divisor, magnitude_bits};

use super::{Number, Repr};

/// The digits of a place in the table, and its base.
const PLACE_DIGITS: usize = 8;
const PLACE: u64 = 100_000_000;
/// The places that are summed in registers together, and how many such blocks a part has.
const BLOCK: usize = 32;
const BLOCKS: usize = 7;
const PART_DIGITS: usize = PLACE_DIGITS * BLOCK * BLOCKS;
/// Integers of fewer bits are displayed as they are.
const LEAST_BITS: usize = 1000;
/// Fewer integers do not repay the tables of the lanes.
const LEAST_COUNT: usize = 4;

/// For each block, its places in the powers of 2¹⁶ that are below 10^[`PART_DIGITS`]. The first
/// powers, which do not reach the block, are left out.
static POWERS: LazyLock<[Vec<[f64; BLOCK]>; BLOCKS]> = LazyLock::new(|| {
    let mut table: [Vec<_>; BLOCKS] = Default::default();
    let mut power = vec![1u64];
    while power.len() <= BLOCK * BLOCKS {
        for (rows, places) in table.iter_mut().zip(power.chunks(BLOCK)) {
            rows.push(std::array::from_fn(|k| places.get(k).map_or(0.0, |&place| place as f64)));
        }
        let mut carry = 0;
        for place in &mut power {
            let shifted = (*place << 16) + carry;
            (carry, *place) = (shifted / PLACE, shifted % PLACE);
        }
        power.extend((carry > 0).then_some(carry));
    }
    table
});

impl Number {
    /// Returns what each of some `numbers` displays. It is faster for long fractions than
    /// displaying each, and takes several times the memory of the text.
    #[doc(hidden)]
    pub fn spell_all(numbers: &[&Self]) -> Vec<String> {
        let mut integers = Vec::new();
        for number in numbers {
            if let Repr::Exact(fraction) = &number.0 {
                integers.push(fraction.numerator());
                integers.extend(fraction.unshared_denominator());
            }
        }
        // Which denominators are shared may change meanwhile, so each text goes with its integer.
        let mut texts = integers.iter().zip(spell(&integers)).peekable();
        let text = |number: &&Self| {
            let Repr::Exact(fraction) = &number.0 else { return number.to_string() };
            let mut text = texts.next().map(|own| own.1).unwrap_or_default();
            let is_own = |next: &(&&IBig, _)| std::ptr::eq(*next.0, fraction.denominator());
            match texts.next_if(is_own) {
                Some((_, denominator)) => text.extend(["/", &denominator]),
                // Writing to a string cannot fail.
                None => drop(fraction.write_denominator(&mut text)),
            }
            text
        };
        numbers.iter().map(text).collect()
    }
}

/// Returns the text of each of some `integers`. Those of like lengths are cut together.
fn spell(integers: &[&IBig]) -> Vec<String> {
    let mut texts = vec![String::new(); integers.len()];
    let mut waiting = Vec::from_iter(0..integers.len());
    while let Some(bits) = waiting.iter().map(|&k| magnitude_bits(integers[k])).max() {
        if bits < LEAST_BITS {
            waiting.into_iter().for_each(|k| texts[k] = integers[k].to_string());
            break;
        }
        let long: Vec<_>;
        (long, waiting) = waiting.iter().partition(|&&k| 3 * magnitude_bits(integers[k]) > bits);
        // log₁₀ 2 is below 0.302, so no integer has more digits.
        let digits = (bits as f64 * 0.302) as usize + 1;
        let count = digits.div_ceil(PART_DIGITS).next_power_of_two();
        let width = digits.div_ceil(count).next_multiple_of(PLACE_DIGITS);
        let parts = cut(long.iter().map(|&k| integers[k].clone().abs()).collect(), count, width);
        for (k, parts) in long.into_iter().zip(parts.chunks(count)) {
            let mut padded = vec![b'0'; count * width];
            parts.iter().zip(padded.chunks_mut(width)).for_each(|(part, to)| write_part(part, to));
            let first = padded.iter().position(|&digit| digit != b'0').unwrap_or(0);
            texts[k] += if *integers[k] < IBig::ZERO { "-" } else { "" };
            texts[k] += str::from_utf8(&padded[first..]).unwrap_or_default();
        }
    }
    texts
}

/// Cuts each of some natural numbers into a `count` of parts of `width` digits, from the highest
/// down. The count is a power of two.
fn cut(mut parts: Vec<IBig>, count: usize, width: usize) -> Vec<IBig> {
    let mut powers: Vec<IBig> = Vec::new();
    while 1 << powers.len() < count {
        powers.push(powers.last().map_or_else(|| IBig::from(10).pow(width), |last| last.pow(2)));
    }
    for power in powers.into_iter().rev() {
        let (dividend_bits, in_lanes) = (2 * power.bit_len(), parts.len() >= LEAST_COUNT);
        let highs = Divisor::new(power, dividend_bits, in_lanes).divide(&mut parts);
        parts = highs.into_iter().zip(parts).flat_map(<[IBig; 2]>::from).collect();
    }
    parts
}

/// Writes the digits of a `part` to a `text` that holds them in whole places.
///
/// A part has fewer than 2⁹ pieces below 2¹⁶, and a place is below 2²⁷. So the sums are exact.
fn write_part(part: &IBig, text: &mut [u8]) {
    let bytes = part.unsigned_abs().to_le_bytes();
    let piece = |pair: &[u8]| f64::from(pair[0]) + 256.0 * f64::from(*pair.get(1).unwrap_or(&0));
    let pieces = Vec::from_iter(bytes.chunks(2).map(piece));
    let mut carry = 0;
    let mut places = text.as_chunks_mut::<PLACE_DIGITS>().0.iter_mut().rev();
    for rows in POWERS.iter() {
        let pieces = pieces.get(POWERS[0].len() - rows.len()..).unwrap_or_default();
        let sums = Isa::best().run(
            #[inline(always)]
            || {
                let mut sums = [0.0; BLOCK];
                for (row, &piece) in rows.iter().zip(pieces) {
                    sums.iter_mut().zip(row).for_each(|(sum, place)| *sum += piece * place);
                }
                sums
            },
        );
        for (sum, digits) in sums.into_iter().zip(&mut places) {
            carry += sum as i64 as u64;
            *digits = eight_digits(carry % PLACE);
            carry /= PLACE;
        }
    }
}

/// Returns the characters of a `place` below 10⁸. Its halves, their halves and theirs are found
/// side by side in one word, by multiplications that equal divisions in those ranges.
fn eight_digits(place: u64) -> [u8; PLACE_DIGITS] {
    let fours = (place / 10_000) | (place % 10_000) << 32;
    let hundreds = (fours * 10_486) >> 20 & 0x7f_0000_007f;
    let twos = hundreds | (fours - 100 * hundreds) << 16;
    let tens = (twos * 103) >> 10 & 0x000f_000f_000f_000f;
    (tens | (twos - 10 * tens) << 8 | 0x3030_3030_3030_3030).to_le_bytes()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_half_of_a_place_has_its_digits() {
        for place in (0..10_000).map(|half| half * 10_000 + 9999 - half) {
            assert_eq!(eight_digits(place), format!("{place:08}").as_bytes());
        }
    }

    #[test]
    fn many_integers_are_spelt_as_each_is_alone() {
        for digits in [3, 400, 1786, 1792, 2500, 9000] {
            let ten = IBig::from(10).pow(digits);
            let others = (0..12).map(|k| IBig::from(-7).pow(digits - k * digits / 12));
            let all =
                Vec::from_iter([&ten - 1, &ten + 1, IBig::ZERO, -ten].into_iter().chain(others));
            assert_eq!(
                spell(&Vec::from_iter(&all)),
                Vec::from_iter(all.iter().map(IBig::to_string))
            );
        }
    }
}
