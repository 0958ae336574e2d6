//! Random primes and vectors.
//!
//! Every choice is a function of the seed and a counter, so threads share no generator.

use std::collections::HashSet;
use std::sync::Arc;

use ff_lanes::{Batch, LANES, Lanes, Prime};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::Error;
use crate::context::Context;
use crate::route::Cost;

/// Where random choices come from. Both methods must give the same result for the same arguments.
pub trait Source: Send + Sync {
    /// The `index`-th prime of a run, counted from 0, as [`Prime::sample`] draws it.
    fn prime(&self, index: u64, bits: u32, twos: u32) -> Prime;

    /// The `index`-th endless stream of uniform words, for projections and preconditioners.
    fn words(&self, index: u64) -> Box<dyn Iterator<Item = u64> + Send>;
}

/// The default source: ChaCha8 from a seed.
#[derive(Clone, Copy, Debug)]
pub struct Seeded(u64);

impl Seeded {
    /// The source that [`Options::seed`](crate::Options::seed) selects.
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    fn generator(self, stream: u64) -> ChaCha8Rng {
        let mut generator = ChaCha8Rng::seed_from_u64(self.0);
        generator.set_stream(stream);
        generator
    }
}

impl Source for Seeded {
    fn prime(&self, index: u64, bits: u32, twos: u32) -> Prime {
        let mut generator = self.generator(index << 1);
        Prime::sample(bits, twos, || generator.next_u64())
    }

    fn words(&self, index: u64) -> Box<dyn Iterator<Item = u64> + Send> {
        let mut generator = self.generator(index << 1 | 1);
        Box::new(std::iter::repeat_with(move || generator.next_u64()))
    }
}

/// Another source, from a later index on.
pub(crate) struct Offset {
    source: Arc<dyn Source>,
    first: u64,
}

impl Offset {
    /// Returns `source` from the index that a random `word` selects.
    #[expect(clippy::new_ret_no_self, reason = "a source is only ever shared")]
    pub(crate) fn new(source: Arc<dyn Source>, word: u64) -> Arc<dyn Source> {
        // Parts nest only a few deep, so the sums of their offsets stay below 2⁶³.
        Arc::new(Self { source, first: word >> 6 })
    }
}

impl Source for Offset {
    fn prime(&self, index: u64, bits: u32, twos: u32) -> Prime {
        self.source.prime(self.first.wrapping_add(index), bits, twos)
    }

    fn words(&self, index: u64) -> Box<dyn Iterator<Item = u64> + Send> {
        self.source.words(self.first.wrapping_add(index))
    }
}

/// A stream of random words.
pub struct Words(pub(crate) Box<dyn Iterator<Item = u64> + Send>);

impl Words {
    /// Returns the stream that is a function of `seed` alone.
    #[doc(hidden)]
    pub fn from_seed(seed: u64) -> Self {
        Self(Seeded::new(seed).words(0))
    }

    /// The next word.
    pub fn word(&mut self) -> u64 {
        self.0.next().unwrap_or_default()
    }

    /// A residue. None has a probability above (1 + 2⁻⁶⁴)/p.
    pub fn residue(&mut self, prime: Prime) -> u64 {
        prime.reduce_wide(u128::from(self.word()) << 64 | u128::from(self.word()))
    }

    /// Independent residues. None has a probability above (1 + 2⁻¹⁴)/p, since p < 2⁵⁰.
    pub fn vector(&mut self, batch: &Batch, length: usize) -> Vec<Lanes> {
        (0..length).map(|_| batch.from_words(std::array::from_fn(|_| self.word()))).collect()
    }

    /// Independent residues that are not zero.
    pub fn nonzero_vector(&mut self, batch: &Batch, length: usize) -> Vec<Lanes> {
        let mut nonzero = || batch.primes().map(|p| 1 + self.word() % (p.get() - 1));
        (0..length).map(|_| batch.from_words(nonzero())).collect()
    }
}

/// A batch of primes, with the randomness for one thread's work modulo them.
pub struct Draw {
    /// The primes.
    pub batch: Batch,
    /// The randomness.
    pub words: Words,
}

/// Draws primes of one size without repeating any.
pub struct Primes<'a> {
    context: &'a Context,
    bits: u32,
    twos: u32,
    drawn: HashSet<u64>,
    /// The first batch, and whether the next draw repeats it.
    first: Option<Batch>,
    rewound: bool,
}

impl<'a> Primes<'a> {
    /// The heap that each prime drawn may take.
    pub const BYTES_PER_PRIME: usize = 32;

    /// A supply of primes of `bits` bits, from 40 to 50.
    pub fn new(context: &'a Context, bits: u32) -> Self {
        Self { context, bits, twos: 0, drawn: HashSet::new(), first: None, rewound: false }
    }

    /// A supply of the primes that a route of this `cost` asks for.
    pub fn for_route(context: &'a Context, cost: &Cost) -> Self {
        Self { twos: cost.prime_twos, ..Self::new(context, cost.prime_bits) }
    }

    /// Starts on another integer, for a route of this `cost`. The first batch is used again, since
    /// finding primes takes longer than a small problem does. A union bound needs no independence.
    pub fn rewind(&mut self, cost: &Cost) {
        let first =
            self.first.filter(|_| (cost.prime_bits, cost.prime_twos) == (self.bits, self.twos));
        let drawn = first.iter().flat_map(Batch::primes).map(Prime::get).collect();
        *self = Self { drawn, first, rewound: true, ..Self::for_route(self.context, cost) };
    }

    /// Eight new primes.
    pub fn draw(&mut self) -> Result<Draw, Error> {
        /// At most half of the primes of a size are ever drawn, so a sound source stays far below.
        const MAX_REPEATS: usize = 256;
        if let (true, Some(batch)) = (std::mem::take(&mut self.rewound), self.first) {
            return Ok(Draw { batch, words: self.context.words() });
        }
        let candidates = (0..MAX_REPEATS).map(|_| self.context.prime(self.bits, self.twos));
        // Proofs count on the size of the primes, so a source is not believed about it.
        let candidates = candidates.filter(|prime| prime.get().ilog2() + 1 >= self.bits);
        let fresh: Vec<_> =
            candidates.filter(|&prime| self.drawn.insert(prime.get())).take(LANES).collect();
        let batch = fresh.try_into().ok().and_then(Batch::new);
        self.first = self.first.or(batch);
        Ok(Draw {
            batch: batch.ok_or(Error::Unlucky("drawing primes"))?,
            words: self.context.words(),
        })
    }

    /// log₂ of a bound on the chance that `count` given draws, among those made so far, all divide
    /// a fixed nonzero integer of at most `log2_bound` bits. It is −∞ if they cannot.
    pub fn log2_chance_all_divide(&self, count: usize, log2_bound: f64) -> f64 {
        // Each prime exceeds 2^(bits − 1), and each draw is a sample that is not yet drawn.
        let divisors = (log2_bound / f64::from(self.bits - 1)).floor();
        if count as f64 > divisors {
            return f64::NEG_INFINITY;
        }
        let left = Prime::count_with_bits(self.bits, self.twos) - self.drawn.len() as f64;
        count as f64 * (divisors / left.max(1.0)).log2().min(0.0)
    }
}
