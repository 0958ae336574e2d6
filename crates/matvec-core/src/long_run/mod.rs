//! A run that may be saved and resumed, and shared among processes.

mod binding;
mod checkpoint;
mod files;
mod saves;
mod team;
mod wire;

use std::sync::Arc;

use ff_lanes::Prime;

pub use self::checkpoint::Checkpoint;
use self::files::{Header, Loaded};
pub use self::files::{Saved, malformed};
pub use self::saves::Saves;
pub(crate) use self::saves::Store;
pub use self::team::{Cluster, Team, out_of_step};
pub use self::wire::{Digest, Encoder, Wire, put_all};
use crate::context::{Context, FreeMemory, random_seed};
use crate::operator::validate;
use crate::{Accuracy, Budget, Error, Operator, Options};

/// What a checkpoint is bound to, and what all processes must have in common, beside the options.
pub struct Task<'a> {
    /// What is computed.
    pub name: &'static str,
    /// The matrices.
    pub operators: &'a [&'a dyn Operator],
    /// The other input, such as a modulus.
    pub numbers: &'a [&'a [u64]],
}

impl Task<'_> {
    /// Does `work` in a context that has the checkpoint and the cluster of the `options`.
    pub fn run<T>(
        &self,
        options: &Options,
        work: impl FnOnce(Context) -> Result<T, Error>,
    ) -> Result<T, Error> {
        if options.checkpoint.is_none() && options.cluster.is_none() {
            return work(Context::new(options)?);
        }
        let team = Arc::new(Team::new(options.cluster.clone())?);
        team.finish(self.begin(options, &team).and_then(work))
    }

    fn begin(&self, options: &Options, team: &Arc<Team>) -> Result<Context, Error> {
        self.operators.iter().try_for_each(|&a| validate(a))?;
        let identity = [Digest::named(self.name, |_| ()), self.input(), asked(options)];
        let checkpoint = options.checkpoint.as_ref();
        let is_saved = checkpoint.is_some();
        let read = || checkpoint.map_or(Ok(None), |checkpoint| Loaded::read(checkpoint, identity));
        // A foreign file is refused before a lock appears beside it. Until the lock is held,
        // another run may still save, so the file is read again then.
        let mut loaded = read()?;
        let lock = checkpoint.filter(|_| team.rank() == 0).map(files::lock).transpose()?;
        if lock.is_some() {
            loaded = read()?;
        }

        // The threads and the budget steer the choices, which must be the same everywhere.
        let budget = [0, 1 << 30].map(|n| options.settings.budget.bytes(n, 0, 1));
        let is_auto = options.settings.budget == Budget::Auto;
        let common = (
            (identity, (budget, is_auto)),
            (is_saved, loaded.as_ref().map(|own| own.header.words())),
        )
            .words();
        let threads =
            if options.threads == 0 { rayon::current_num_threads() } else { options.threads };
        let all =
            team.gather((common.clone(), (threads, options.seed.map_or_else(random_seed, Ok)?)))?;
        if all.iter().any(|other| other.0 != common) {
            return Err(Error::Invalid(
                "the processes do not all see the same input, options and checkpoint".into(),
            ));
        }
        let (least, seed) =
            (all.iter().map(|other| other.1.0).min().unwrap_or(threads), all[0].1.1);
        let (is_new, loaded) =
            (loaded.is_none(), loaded.unwrap_or(Loaded::nothing(Header::new(identity, seed))));

        let options = options.clone().seed(loaded.header.seed);
        let context =
            Context::new(&if least < threads { options.threads(least) } else { options })?;
        if is_auto && team.size() > 1 {
            context.set_ceiling(common_ceiling(team)?);
        }
        let primes_drawn = loaded.header.primes_drawn;
        let context = context.lengthen(team.clone(), primes_drawn, |checkpoint| {
            Store::new(checkpoint, loaded, lock)
        });
        if is_new {
            // No work is lost to a path that cannot be written.
            context.saves().save(0, &mut |_| Ok(()))?;
        }
        Ok(context)
    }

    fn input(&self) -> u64 {
        Digest::of(|digest| {
            self.operators.iter().for_each(|&a| fingerprint(a, digest));
            self.numbers.iter().for_each(|numbers| put_all(numbers, digest));
        })
    }
}

/// Returns the most that an `auto` budget may come to, which is the same on all processes.
fn common_ceiling(team: &Team) -> Result<usize, Error> {
    let FreeMemory { host, shared, own } = FreeMemory::now();
    let all = team.gather((host, (shared, own)))?.into_iter();
    let all = Vec::from_iter(all.map(|(host, (shared, own))| FreeMemory { host, shared, own }));
    Ok(FreeMemory::ceiling(&all))
}

/// Writes what an operator is known by: its product with one fixed vector, modulo two fixed primes.
pub fn fingerprint(a: &dyn Operator, to: &mut Digest) {
    let (height, width) = a.shape();
    (height, width).put(to);
    put_all(a.denominators(), to);
    for prime in [(1 << 61) - 1, (1 << 62) - 57].into_iter().filter_map(Prime::new) {
        let x = Vec::from_iter((0..width).map(|j| Digest::of(|own| j.put(own)) % prime.get()));
        let mut y = vec![0; height];
        a.apply_mod(prime, &x, &mut y);
        y.put(to);
    }
}

/// The digest of the options that shape the answer.
fn asked(Options { settings, seed, .. }: &Options) -> u64 {
    Digest::named(&settings.method.to_string(), |digest| {
        match settings.accuracy {
            Accuracy::Exact => [0, 0],
            Accuracy::Digits(digits) => [1, digits],
            Accuracy::Epsilon(epsilon) => [2, epsilon.to_bits()],
        }
        .put(digest);
        (settings.entries.as_deref().map(<[usize]>::to_vec), (settings.column_major, *seed))
            .put(digest);
    })
}
