//! Shares a run over a cluster of the user's own, and saves one.
//!
//! Never edit this file to suit a change.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex};
use std::time::Duration;
use std::{io, thread};

use matvec_core::engine::{Digest, Encoder, Wire};
use matvec_core::{Checkpoint, Cluster, Error};

use crate::{Outcome, exact, small};

/// One of two threads that stand in for processes.
struct Peer {
    rank: usize,
    outbox: Sender<Vec<u64>>,
    inbox: Mutex<Receiver<Vec<u64>>>,
}

impl Cluster for Peer {
    fn rank(&self) -> usize {
        self.rank
    }

    fn size(&self) -> usize {
        2
    }

    fn exchange(&self, parts: &[&[u64]]) -> io::Result<Vec<Vec<u64>>> {
        let other = 1 - self.rank;
        self.outbox.send(parts[other].to_vec()).map_err(io::Error::other)?;
        let mut received = vec![parts[self.rank].to_vec(); 2];
        let inbox = self.inbox.lock().unwrap();
        received[other] = inbox.recv_timeout(Duration::from_secs(120)).map_err(io::Error::other)?;
        Ok(received)
    }
}

#[derive(Debug, PartialEq)]
struct Counter(u64);

impl Wire for Counter {
    fn put(&self, to: &mut (impl Encoder + ?Sized)) {
        to.word(self.0);
    }

    fn get(from: &mut (impl Iterator<Item = u64> + ?Sized)) -> Option<Self> {
        from.next().map(Self)
    }
}

struct Total(u64);

impl Encoder for Total {
    fn word(&mut self, word: u64) {
        self.0 += word;
    }
}

#[test]
fn two_peers_share_a_determinant() -> Outcome {
    let (to_first, first_inbox) = channel();
    let (to_second, second_inbox) = channel();
    let first = Peer { rank: 0, outbox: to_second, inbox: Mutex::new(first_inbox) };
    let second = Peer { rank: 1, outbox: to_first, inbox: Mutex::new(second_inbox) };
    let runs = [first, second].map(|peer| {
        let options = exact().threads(1).cluster(Arc::new(peer));
        thread::spawn(move || intmat_det::determinant(&small(), &options))
    });
    for run in runs {
        assert_eq!(run.join().unwrap()?.value.to_string(), "56");
    }
    Ok(())
}

#[test]
fn a_cancelled_run_is_taken_up_again() -> Outcome {
    let folder = tempfile::tempdir()?;
    let checkpoint = Checkpoint::new(folder.path().join("run")).every(Duration::ZERO);
    let options = exact().checkpoint(checkpoint.clone());
    let cancelled = intmat_det::determinant(&small(), &options.clone().cancel_when(|| true));
    assert!(matches!(cancelled, Err(Error::Cancelled)));
    let answer = intmat_det::determinant(&small(), &options)?;
    assert_eq!(answer.value.to_string(), "56");
    assert!(answer.report.saving.is_some());
    Ok(checkpoint.remove()?)
}

#[test]
fn a_value_travels_as_words() {
    assert_eq!(Counter::get(&mut Counter(7).words().into_iter()), Some(Counter(7)));
    let mut total = Total(1);
    Counter(7).put(&mut total);
    assert_eq!(total.0, 8);
    assert_eq!(Digest::of(|_| ()), 0xef46_db37_51d8_e999, "XXH64 of no bytes");
}
