//! The two files of a checkpoint: the state, which is replaced whole, and the journal, which only
//! grows. docs/long-runs.md has the format. Nothing is believed until its checksum has been.

use std::collections::HashMap;
use std::fs::{self, File, TryLockError};
use std::io::{self, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::Path;

use super::checkpoint::Checkpoint;
use super::wire::{Digest, Encoder, Summed, Wire};
use crate::Error;

const MAGIC: [u64; 2] = [u64::from_le_bytes(*b"linspace"), u64::from_le_bytes(*b"-ckpt\r\n\x1a")];
/// The version that is written. All earlier ones are read too.
const VERSION: u64 = 3;

/// What writes the words of a state or of a record.
pub(super) type Writer<'a> = dyn FnMut(&mut dyn Encoder) -> Result<(), Error> + 'a;

#[derive(Clone, Copy, Default)]
pub(super) struct Header {
    /// The digests of the task, the input and the options.
    pub(super) identity: [u64; 3],
    pub(super) seed: u64,
    pub(super) primes_drawn: u64,
    /// The words of the journal that count, and the sum of the checksums of their records.
    journal: [u64; 2],
    /// The digest of the integer system that the progress belongs to, once the run has named one.
    pub(super) system: Option<u64>,
    /// The version in which the progress was begun. The journal may hold records of that version.
    pub(super) first_version: u64,
}

impl Header {
    pub(super) fn new(identity: [u64; 3], seed: u64) -> Self {
        Self { identity, seed, first_version: VERSION, ..Self::default() }
    }

    pub(super) fn words(&self) -> Vec<u64> {
        let since_version_2 = [self.system.unwrap_or(0), self.first_version];
        ((self.identity, [self.seed, self.primes_drawn]), (self.journal, since_version_2)).words()
    }

    /// Reads the header of a file of this `version`.
    fn read(words: &mut Saved, version: u64) -> Option<Self> {
        let (identity, [seed, primes_drawn]) = Wire::get(words)?;
        let journal = Wire::get(words)?;
        let [system, first_version] = if version == 1 { [0, 1] } else { Wire::get(words)? };
        let system = Some(system).filter(|&system| system != 0);
        Some(Self { identity, seed, primes_drawn, journal, system, first_version })
    }
}

/// Saved words. They end early if the file cannot be read.
pub struct Saved {
    input: BufReader<File>,
    left: u64,
    version: u64,
}

impl Saved {
    /// So many words of `file`, from the `first` on.
    fn new(mut file: File, first: u64, left: u64) -> io::Result<Self> {
        file.seek(SeekFrom::Start(8 * first))?;
        Ok(Self { input: BufReader::new(file), left, version: VERSION })
    }

    /// Returns the version of the format in which a state was written.
    #[doc(hidden)]
    pub fn version(&self) -> u64 {
        self.version
    }

    /// The next value.
    pub fn read<T: Wire>(&mut self) -> Result<T, Error> {
        T::get(self).ok_or_else(malformed)
    }

    /// The checksum that follows so many words, if it is theirs.
    fn verify(&mut self, mut digest: Digest, count: u64) -> Option<u64> {
        (0..count).try_for_each(|_| self.next().map(|word| digest.word(word)))?;
        self.next().filter(|&checksum| checksum == digest.value())
    }
}

impl Iterator for Saved {
    type Item = u64;

    fn next(&mut self) -> Option<u64> {
        let mut bytes = [0; 8];
        self.left = self.left.checked_sub(1)?;
        self.input.read_exact(&mut bytes).ok().map(|()| u64::from_le_bytes(bytes))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, self.left.try_into().ok())
    }
}

/// The error for saved words that pass their checksum, but do not fit the run.
pub fn malformed() -> Error {
    Error::Checkpoint(
        "the checkpoint holds a state that this run cannot have; remove it to start afresh".into(),
    )
}

/// What was found of an earlier run.
pub(super) struct Loaded {
    pub(super) header: Header,
    /// With its key. It stays readable when the file is replaced.
    pub(super) state: Option<(u64, Saved)>,
    /// The first word and the length of the record of each key.
    records: HashMap<u64, (u64, u64)>,
}

impl Loaded {
    pub(super) fn nothing(header: Header) -> Self {
        Self { header, state: None, records: HashMap::new() }
    }

    /// The files of `checkpoint`, if it has any. They must be those of a run with this `identity`.
    pub(super) fn read(checkpoint: &Checkpoint, identity: [u64; 3]) -> Result<Option<Self>, Error> {
        let path = checkpoint.path();
        let refuse = |cause: &str| {
            Error::Checkpoint(format!("{} {cause}; it has been left as it is", path.display()))
        };
        let failure = |cause| cannot("read", path, &cause);
        let file = match File::open(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            file => file.map_err(failure)?,
        };
        let (bytes, again) = (file.metadata().map_err(failure)?.len(), || file.try_clone());
        let all = || again().and_then(|file| Saved::new(file, 0, bytes / 8)).map_err(failure);
        let mut words = all()?;
        if <[u64; 2]>::get(&mut words) != Some(MAGIC) {
            return Err(refuse("is not a checkpoint of linspace"));
        }
        let version = words.next().unwrap_or(VERSION);
        if !(1..=VERSION).contains(&version) {
            return Err(refuse(&format!(
                "has version {version} of the format, and this release reads 1 to {VERSION}"
            )));
        }
        let fields = Header::read(&mut words, version).zip(words.next());
        // The state lies between the key and the checksum.
        let (preamble, left) = (bytes / 8 - words.left, words.left);
        let is_whole =
            bytes % 8 == 0 && left > 0 && all()?.verify(Digest::new(), bytes / 8 - 1).is_some();
        let Some((header, key)) = fields.filter(|_| is_whole) else {
            return Err(refuse("is damaged: its checksum does not match"));
        };
        let causes = ["another command", "another input", "other options"];
        if let Some(k) = (0..3).find(|&k| header.identity[k] != identity[k]) {
            return Err(refuse(&format!("was saved by a run with {}", causes[k])));
        }
        let records = index(&checkpoint.journal(), header.journal).ok_or_else(|| {
            refuse(&format!(
                "needs {}, which is missing or damaged",
                checkpoint.journal().display()
            ))
        })?;
        let state = Saved { version, ..Saved::new(file, preamble, left - 1).map_err(failure)? };
        Ok(Some(Self { header, state: (key != 0).then_some((key, state)), records }))
    }

    /// Forgets all progress. The primes that were drawn stay counted.
    pub(super) fn clear(&mut self) {
        let Header { identity, seed, primes_drawn, .. } = self.header;
        *self = Self::nothing(Header { primes_drawn, ..Header::new(identity, seed) });
    }

    pub(super) fn has(&self, key: u64) -> bool {
        self.records.contains_key(&key) || self.state.as_ref().is_some_and(|state| state.0 == key)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.records.is_empty() && self.state.is_none()
    }

    pub(super) fn record(&self, checkpoint: &Checkpoint, key: u64) -> Result<Option<Saved>, Error> {
        let open = |&(first, length)| Saved::new(File::open(checkpoint.journal())?, first, length);
        self.records
            .get(&key)
            .map(open)
            .transpose()
            .map_err(|cause| cannot("read", &checkpoint.journal(), &cause))
    }
}

/// The records in the first `length` words of a journal, if they are whole and have this `sum`.
fn index(path: &Path, [length, sum]: [u64; 2]) -> Option<HashMap<u64, (u64, u64)>> {
    let (mut records, mut found) = (HashMap::new(), 0u64);
    if length > 0 {
        let mut words = Saved::new(File::open(path).ok()?, 0, length).ok()?;
        while words.left > 0 {
            let ([count, key], mut digest) = (<[u64; 2]>::get(&mut words)?, Digest::new());
            records.insert(key, (length - words.left, count));
            digest.word(key);
            found = found.wrapping_add(words.verify(digest, count)?);
        }
    }
    (found == sum).then_some(records)
}

/// Keeps other runs away until the file is dropped, where the system has advisory locks.
pub(super) fn lock(checkpoint: &Checkpoint) -> Result<File, Error> {
    let path = checkpoint.path();
    let journal = File::options().append(true).create(true).open(checkpoint.journal());
    let journal = journal.map_err(|cause| cannot("write", path, &cause))?;
    if cfg!(unix) && matches!(journal.try_lock(), Err(TryLockError::WouldBlock)) {
        return Err(Error::Checkpoint(format!("{} is in use by another run", path.display())));
    }
    Ok(journal)
}

/// Replaces the state. The journal, and then the draft, reach the disk before the name moves.
pub(super) fn write_state(
    checkpoint: &Checkpoint,
    header: &Header,
    key: u64,
    write: &mut Writer<'_>,
) -> Result<(), Error> {
    let (path, draft) = (checkpoint.path(), checkpoint.draft());
    let failure = |cause| cannot("write", path, &cause);
    let file = File::create(&draft).map_err(failure)?;
    let mut output = Summed::new(BufWriter::new(&file));
    (MAGIC, VERSION).put(&mut output);
    header.words().into_iter().chain([key]).for_each(|word| output.word(word));
    let commit = |output: Summed<_>| {
        output.finish()?;
        if header.journal[0] > 0 {
            File::options().append(true).open(checkpoint.journal())?.sync_data()?;
        }
        file.sync_data()?;
        fs::rename(&draft, path)
    };
    write(&mut output)
        .and_then(|()| commit(output).map_err(failure))
        .inspect_err(|_| drop(fs::remove_file(&draft)))
}

/// Adds a record to the journal, over whatever a killed run has left there. It counts from the next
/// state on.
pub(super) fn append_record(
    checkpoint: &Checkpoint,
    header: &mut Header,
    key: u64,
    write: &mut Writer<'_>,
) -> Result<(), Error> {
    let (path, [first, sum]) = (checkpoint.journal(), header.journal);
    let failure = |cause| cannot("write", &path, &cause);
    let mut file =
        File::options().write(true).create(true).truncate(false).open(&path).map_err(failure)?;
    file.seek(SeekFrom::Start(8 * (first + 1))).map_err(failure)?;
    let mut output = Summed::new(BufWriter::new(&file));
    output.word(key);
    write(&mut output)?;
    let checksum = output.finish().map_err(failure)?;
    let end = file.stream_position().map_err(failure)? / 8;
    file.seek(SeekFrom::Start(8 * first))
        .and_then(|_| file.write_all(&(end - first - 3).to_le_bytes()))
        .map_err(failure)?;
    header.journal = [end, sum.wrapping_add(checksum)];
    Ok(())
}

fn cannot(verb: &str, path: &Path, cause: &io::Error) -> Error {
    Error::Checkpoint(format!("cannot {verb} the checkpoint {}: {cause}", path.display()))
}
