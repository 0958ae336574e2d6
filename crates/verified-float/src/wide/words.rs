//! Unsigned integers of N words, with the least significant word first.

/// Returns the upper half of a·b, and the word below it. Terms worth less than N units of the upper
/// half in all are left out: each a[i] loses less than one.
#[inline(always)]
pub(super) fn short_product<const N: usize>(a: &[u64; N], b: &[u64; N]) -> ([u64; N], u64) {
    // (2⁶⁴ − 1)² and two more words fit 128 bits.
    let term = |a: u64, b: u64, c: u64, d: u64| {
        let sum = u128::from(a) * u128::from(b) + u128::from(c) + u128::from(d);
        (sum as u64, (sum >> 64) as u64)
    };
    let mut upper = [0; N];
    let mut guard = 0;
    for i in 0..N {
        if N > 2 && a[i] == 0 {
            continue;
        }
        let mut carry;
        (guard, carry) = term(a[i], b[N - 1 - i], guard, 0);
        for k in 0..i {
            (upper[k], carry) = term(a[i], b[N - i + k], upper[k], carry);
        }
        upper[i] = carry;
    }
    (upper, guard)
}

/// Returns ⌊x/2^`bits`⌋, for fewer bits than x has.
#[inline(always)]
pub(super) fn shift_right<const N: usize>(x: &[u64; N], bits: usize) -> [u64; N] {
    let mut result = [0; N];
    if N == 2 {
        let shifted = (u128::from(x[N - 1]) << 64 | u128::from(x[0])) >> (bits % 128);
        (result[0], result[N - 1]) = (shifted as u64, (shifted >> 64) as u64);
        return result;
    }
    let word = |k: usize| u128::from(x.get(k + bits / 64).copied().unwrap_or(0));
    for (k, own) in result.iter_mut().enumerate() {
        *own = ((word(k + 1) << 64 | word(k)) >> (bits % 64)) as u64;
    }
    result
}

/// Returns x·2^`bits`, which must fit.
#[inline(always)]
pub(super) fn shift_left<const N: usize>(x: &[u64; N], bits: usize) -> [u64; N] {
    let word = |k: usize| u128::from(x.get(k.wrapping_sub(bits / 64)).copied().unwrap_or(0));
    let mut result = [0; N];
    for (k, own) in result.iter_mut().enumerate() {
        *own = ((word(k) << 64 | word(k.wrapping_sub(1))) << (bits % 64) >> 64) as u64;
    }
    result
}

/// Adds x to `sum`, or subtracts it. Returns the carry: 1, 0 or −1.
#[inline(always)]
pub(super) fn accumulate<const N: usize>(sum: &mut [u64; N], x: &[u64; N], subtracts: bool) -> i64 {
    let mask = u64::from(subtracts).wrapping_neg();
    let mut carry = u128::from(subtracts);
    for k in 0..N {
        carry += u128::from(sum[k]) + u128::from(x[k] ^ mask);
        sum[k] = carry as u64;
        carry >>= 64;
    }
    carry as i64 - i64::from(subtracts)
}
