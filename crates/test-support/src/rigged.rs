//! Randomness with bad luck built in.

use std::fmt::Debug;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use matvec_core::{Answer, Certainty, Error, Options, Prime, Seeded, Source};

/// As a number of streams: all of them.
pub const FOR_EVER: u64 = u64::MAX;

/// The `count` largest primes of `bits` bits.
pub fn largest_primes(bits: u32, count: usize) -> Vec<Prime> {
    (0..1 << bits).rev().filter_map(Prime::new).take(count).collect()
}

/// A seeded source whose first choices are fixed. Its clones share their counts.
#[derive(Clone, Debug)]
pub struct Rigged {
    honest: Seeded,
    primes: Vec<Prime>,
    stuck: bool,
    constant_streams: Range<u64>,
    word: u64,
    primes_drawn: Arc<AtomicU64>,
    streams_drawn: Arc<AtomicU64>,
}

impl Rigged {
    /// The source of `seed`, not yet rigged.
    pub fn new(seed: u64) -> Self {
        let (primes, stuck, constant_streams, word, primes_drawn, streams_drawn) =
            Default::default();
        let honest = Seeded::new(seed);
        Self { honest, primes, stuck, constant_streams, word, primes_drawn, streams_drawn }
    }

    /// Draws these primes first, whatever size is asked for.
    pub fn first_primes(self, primes: &[Prime]) -> Self {
        Self { primes: primes.to_vec(), stuck: false, ..self }
    }

    /// Draws these primes over and over, and no others.
    pub fn only_primes(self, primes: &[Prime]) -> Self {
        Self { primes: primes.to_vec(), stuck: true, ..self }
    }

    /// Fills the first `streams` streams with zeros: projections vanish and preconditioners are I.
    pub fn zero_streams(self, streams: u64) -> Self {
        self.constant_streams(0..streams, 0)
    }

    /// Fills some `streams` with one word.
    pub fn constant_streams(self, streams: Range<u64>, word: u64) -> Self {
        Self { constant_streams: streams, word, ..self }
    }

    /// How many primes have been asked for.
    pub fn primes_drawn(&self) -> u64 {
        self.primes_drawn.load(Relaxed)
    }

    /// How many streams have been asked for.
    pub fn streams_drawn(&self) -> u64 {
        self.streams_drawn.load(Relaxed)
    }
}

impl Source for Rigged {
    fn prime(&self, index: u64, bits: u32, twos: u32) -> Prime {
        self.primes_drawn.fetch_add(1, Relaxed);
        let position = if self.stuck { index as usize % self.primes.len() } else { index as usize };
        self.primes.get(position).copied().unwrap_or_else(|| self.honest.prime(index, bits, twos))
    }

    fn words(&self, index: u64) -> Box<dyn Iterator<Item = u64> + Send> {
        self.streams_drawn.fetch_add(1, Relaxed);
        if self.constant_streams.contains(&index) {
            return Box::new(std::iter::repeat(self.word));
        }
        self.honest.words(index)
    }
}

/// A source that is rigged for a stretch of its calls, whichever part of a run makes them. It is
/// for one run on one thread.
pub struct BadSpell {
    primes: Vec<Prime>,
    word: Option<u64>,
    spell: Range<u64>,
    calls: AtomicU64,
}

impl BadSpell {
    /// Returns sources whose spells begin and end at many calls. In a spell the `primes` come round
    /// in turn, and the words are random, zero or one.
    pub fn all(primes: &[Prime]) -> impl Iterator<Item = Self> {
        let spells = [0, 1, 9, 10, 12, 20, 24, 30, 45]
            .into_iter()
            .flat_map(|start| [start + 3, start + 40, start + 300, FOR_EVER].map(|end| start..end));
        spells.flat_map(move |spell| {
            [None, Some(0), Some(1)].map(|word| Self {
                primes: primes.to_vec(),
                word,
                spell: spell.clone(),
                calls: AtomicU64::new(0),
            })
        })
    }

    fn is_on(&self) -> bool {
        self.spell.contains(&self.calls.fetch_add(1, Relaxed))
    }
}

impl Source for BadSpell {
    fn prime(&self, index: u64, bits: u32, twos: u32) -> Prime {
        match self.is_on() {
            true => self.primes[index as usize % self.primes.len()],
            false => Seeded::new(1).prime(index, bits, twos),
        }
    }

    fn words(&self, index: u64) -> Box<dyn Iterator<Item = u64> + Send> {
        match self.word.filter(|_| self.is_on()) {
            Some(word) => Box::new(std::iter::repeat(word)),
            None => Seeded::new(1).words(index),
        }
    }
}

/// Runs `work` under every [`BadSpell`] of these `primes`, and asserts that whatever it calls
/// proven is what was `expected`. Returns how many answers were proven, and how many were wrong.
#[track_caller]
pub fn check_proofs<T: PartialEq + Debug>(
    primes: &[Prime],
    expected: &T,
    work: impl Fn(Options) -> Result<Answer<T>, Error>,
) -> (usize, usize) {
    let mut proven = 0;
    let mut wrong = 0;
    for source in BadSpell::all(primes) {
        let name = format!("{:?} with the word {:?}", source.spell, source.word);
        match work(Options::new().threads(1).source(source)) {
            Ok(Answer { value, report, .. }) if report.certainty == Certainty::Proven => {
                assert_eq!(value, *expected, "{name}");
                proven += 1;
            }
            Ok(answer) => wrong += usize::from(answer.value != *expected),
            Err(Error::Singular(certainty) | Error::Inconsistent(certainty)) => {
                assert_ne!(certainty, Certainty::Proven, "{name}");
                wrong += 1;
            }
            Err(Error::Unlucky(_)) => {}
            Err(error) => panic!("{error} in {name}"),
        }
    }
    (proven, wrong)
}
