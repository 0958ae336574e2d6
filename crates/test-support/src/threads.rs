//! A cluster of threads, which tests shared runs without MPI.

use std::io;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex};

use matvec_core::Cluster;

struct Member {
    rank: usize,
    outgoing: Vec<Sender<Vec<u64>>>,
    incoming: Mutex<Vec<Receiver<Vec<u64>>>>,
}

impl Cluster for Member {
    fn rank(&self) -> usize {
        self.rank
    }

    fn size(&self) -> usize {
        self.outgoing.len()
    }

    /// A member that has left is a fault of the protocol, since with MPI the others would hang.
    fn exchange(&self, parts: &[&[u64]]) -> io::Result<Vec<Vec<u64>>> {
        assert_eq!(parts.len(), self.size());
        self.outgoing
            .iter()
            .zip(parts)
            .for_each(|(to, part)| to.send(part.to_vec()).expect("it is there"));
        Ok(self
            .incoming
            .lock()
            .unwrap()
            .iter()
            .map(|from| from.recv().expect("it is there"))
            .collect())
    }
}

/// What `work` gives on each of so many members.
pub fn on_each<T: Send>(size: usize, work: impl Fn(Arc<dyn Cluster>) -> T + Sync) -> Vec<T> {
    let member = |rank| Member { rank, outgoing: Vec::new(), incoming: Mutex::default() };
    let mut members = Vec::from_iter((0..size).map(member));
    for (from, to) in (0..size).flat_map(|from| (0..size).map(move |to| (from, to))) {
        let (sender, receiver) = channel();
        members[from].outgoing.push(sender);
        members[to].incoming.get_mut().unwrap().push(receiver);
    }
    std::thread::scope(|scope| {
        let threads =
            Vec::from_iter(members.into_iter().map(|own| scope.spawn(|| work(Arc::new(own)))));
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}
