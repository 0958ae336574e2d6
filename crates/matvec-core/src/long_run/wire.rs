//! Values as 64-bit words, for checkpoints and for other processes. docs/long-runs.md has the
//! format.

use std::hash::Hasher;
use std::io::{self, Write};

use dashu_int::IBig;
use ff_lanes::{LANES, Lanes};
use num_bigint::{BigInt, BigUint, Sign};
use twox_hash::XxHash64;

use crate::integers::{from_fast, to_fast};

/// What takes words.
pub trait Encoder {
    /// Takes one.
    fn word(&mut self, word: u64);
}

/// A value that can be written as words, and read again.
pub trait Wire: Sized {
    /// Writes it.
    fn put(&self, to: &mut (impl Encoder + ?Sized));

    /// Reads it, unless the words end too soon or spell no such value.
    fn get(from: &mut (impl Iterator<Item = u64> + ?Sized)) -> Option<Self>;

    /// Its words.
    fn words(&self) -> Vec<u64> {
        let mut words = Vec::new();
        self.put(&mut words);
        words
    }
}

/// Writes `values` so that they can be read as a `Vec`.
pub fn put_all<T: Wire>(values: &[T], to: &mut (impl Encoder + ?Sized)) {
    values.len().put(to);
    values.iter().for_each(|value| value.put(to));
}

impl Encoder for Vec<u64> {
    #[inline]
    fn word(&mut self, word: u64) {
        self.push(word);
    }
}

/// XXH64, with seed 0, of the words in little-endian order.
#[derive(Clone)]
pub struct Digest(XxHash64);

impl Digest {
    /// That of what `write` writes.
    pub fn of(write: impl FnOnce(&mut Self)) -> u64 {
        let mut digest = Self::new();
        write(&mut digest);
        digest.value()
    }

    /// The same after a `name`, which is written a byte to a word.
    pub fn named(name: &str, write: impl FnOnce(&mut Self)) -> u64 {
        Self::of(|digest| {
            name.bytes().for_each(|byte| digest.word(byte.into()));
            write(digest);
        })
    }

    pub(super) fn new() -> Self {
        Self(XxHash64::with_seed(0))
    }

    pub(super) fn value(&self) -> u64 {
        self.0.finish()
    }
}

impl Encoder for Digest {
    fn word(&mut self, word: u64) {
        self.0.write(&word.to_le_bytes());
    }
}

/// Words on their way to a file, with their digest. The first error is kept for the end.
pub(super) struct Summed<W> {
    output: W,
    digest: Digest,
    outcome: io::Result<()>,
}

impl<W: Write> Summed<W> {
    pub(super) fn new(output: W) -> Self {
        Self { output, digest: Digest::new(), outcome: Ok(()) }
    }

    /// Writes the digest, and returns it.
    pub(super) fn finish(mut self) -> io::Result<u64> {
        let digest = self.digest.value();
        self.word(digest);
        self.outcome.and_then(|()| self.output.flush()).map(|()| digest)
    }
}

impl<W: Write> Encoder for Summed<W> {
    fn word(&mut self, word: u64) {
        self.digest.word(word);
        if self.outcome.is_ok() {
            self.outcome = self.output.write_all(&word.to_le_bytes());
        }
    }
}

/// Implements [`Wire`] by a conversion to and from a type that has it.
macro_rules! by_way_of {
    ($own:ty, $other:ty, $to:expr, $from:expr) => {
        impl Wire for $own {
            #[inline]
            fn put(&self, to: &mut (impl Encoder + ?Sized)) {
                let convert: fn(&$own) -> $other = $to;
                convert(self).put(to);
            }

            #[inline]
            fn get(from: &mut (impl Iterator<Item = u64> + ?Sized)) -> Option<Self> {
                <$other>::get(from).and_then($from)
            }
        }
    };
}

by_way_of!(usize, u64, |&own| own as u64, |word| word.try_into().ok());
by_way_of!(u32, u64, |&own| own.into(), |word| word.try_into().ok());
by_way_of!(i64, u64, |&own| own as u64, |word| Some(word as i64));
by_way_of!(bool, u64, |&own| own.into(), |word| Some(word != 0));
by_way_of!(f64, u64, |own| own.to_bits(), |word| Some(f64::from_bits(word)));
by_way_of!(Lanes, [i64; LANES], |own| own.balanced(), |own| Some(Lanes::from_balanced(own)));
by_way_of!(IBig, BigInt, from_fast, |own| Some(to_fast(&own)));

impl Wire for u64 {
    #[inline]
    fn put(&self, to: &mut (impl Encoder + ?Sized)) {
        to.word(*self);
    }

    #[inline]
    fn get(from: &mut (impl Iterator<Item = u64> + ?Sized)) -> Option<Self> {
        from.next()
    }
}

impl<T: Wire + Copy + Default, const N: usize> Wire for [T; N] {
    #[inline]
    fn put(&self, to: &mut (impl Encoder + ?Sized)) {
        self.iter().for_each(|value| value.put(to));
    }

    #[inline]
    fn get(from: &mut (impl Iterator<Item = u64> + ?Sized)) -> Option<Self> {
        let mut values = [T::default(); N];
        for value in &mut values {
            *value = T::get(from)?;
        }
        Some(values)
    }
}

impl<T: Wire> Wire for Vec<T> {
    fn put(&self, to: &mut (impl Encoder + ?Sized)) {
        put_all(self, to);
    }

    /// Nothing is allocated for more values than there are words.
    fn get(from: &mut (impl Iterator<Item = u64> + ?Sized)) -> Option<Self> {
        let count = usize::get(from).filter(|&count| count <= from.size_hint().1.unwrap_or(0))?;
        let mut values = Vec::with_capacity(count);
        for _ in 0..count {
            values.push(T::get(from)?);
        }
        Some(values)
    }
}

impl<T: Wire> Wire for Option<T> {
    fn put(&self, to: &mut (impl Encoder + ?Sized)) {
        put_all(self.as_slice(), to);
    }

    fn get(from: &mut (impl Iterator<Item = u64> + ?Sized)) -> Option<Self> {
        if bool::get(from)? { T::get(from).map(Some) } else { Some(None) }
    }
}

impl<A: Wire, B: Wire> Wire for (A, B) {
    fn put(&self, to: &mut (impl Encoder + ?Sized)) {
        self.0.put(to);
        self.1.put(to);
    }

    fn get(from: &mut (impl Iterator<Item = u64> + ?Sized)) -> Option<Self> {
        Some((A::get(from)?, B::get(from)?))
    }
}

impl Wire for BigInt {
    fn put(&self, to: &mut (impl Encoder + ?Sized)) {
        (self.sign() == Sign::Minus, self.iter_u64_digits().len()).put(to);
        self.iter_u64_digits().for_each(|word| to.word(word));
    }

    fn get(from: &mut (impl Iterator<Item = u64> + ?Sized)) -> Option<Self> {
        let (is_negative, words) = <(bool, Vec<u64>)>::get(from)?;
        let halves =
            Vec::from_iter(words.into_iter().flat_map(|word| [word as u32, (word >> 32) as u32]));
        Some(Self::from_biguint(
            if is_negative { Sign::Minus } else { Sign::Plus },
            BigUint::new(halves),
        ))
    }
}
