//! The square matrix that block Wiedemann works on: the live part of [N b], with zero rows added
//! if it is wide, and with its last rows added to others if it is tall. Its rank is no greater.

use ff_lanes::Prime;
use ff_ring::packed::Packed;
use matvec_core::Error;
use matvec_core::engine::Words;

use crate::view::View;
use crate::workers::WorkerGroups;

pub(super) struct Square<'a> {
    pub(super) view: &'a View<'a>,
    pub(super) border: Option<&'a [u64]>,
    /// The column that each live row goes to. Empty if each row goes to its own.
    pub(super) targets: Vec<u32>,
}

impl<'a> Square<'a> {
    /// Returns the square, with its rows in a random order if it `is_shuffled`.
    pub(super) fn new(
        view: &'a View<'a>,
        border: Option<&'a [u64]>,
        is_shuffled: bool,
        words: &mut Words,
    ) -> Self {
        let ((height, width), mut columns) = (view.a.shape(), view.columns.clone());
        if is_shuffled {
            (1..columns.len()).for_each(|k| columns.swap(k, words.word() as usize % (k + 1)));
        }
        let is_whole = (view.rows.len(), columns.len()) == (height, width);
        let is_direct = is_whole && height <= width && !is_shuffled;
        let target = |k: usize| {
            columns[if k < columns.len() { k } else { words.word() as usize % columns.len() }]
        };
        let targets = (0..if is_direct { 0 } else { view.rows.len() }).map(target).collect();
        Self { view, border, targets }
    }

    /// y ← the square times x, if x is zero at the border. The `image` is scratch.
    pub(super) fn apply<P: Packed<Ring = Prime>>(
        &self,
        packed: &P,
        workers: WorkerGroups<'_>,
        x: &[P::Row],
        y: &mut [P::Row],
        image: &mut Vec<P::Row>,
    ) -> Result<(), Error> {
        let (a, (height, width)) = (self.view.a, self.view.a.shape());
        if self.targets.is_empty() {
            y[height..].fill(P::ZERO);
            return workers.apply(packed, a, &x[..width], &mut y[..height]);
        }
        image.resize(height, P::ZERO);
        workers.apply(packed, a, &x[..width], image)?;
        self.fold(packed, image, y);
        Ok(())
    }

    /// The square times any x.
    pub(super) fn times<P: Packed<Ring = Prime>>(
        &self,
        packed: &P,
        x: &[P::Row],
    ) -> Result<Vec<P::Row>, Error> {
        let mut y = vec![P::ZERO; x.len()];
        self.fold(packed, &self.image(packed, x)?, &mut y);
        Ok(y)
    }

    /// [N b]·x, in all rows.
    pub(super) fn image<P: Packed<Ring = Prime>>(
        &self,
        packed: &P,
        x: &[P::Row],
    ) -> Result<Vec<P::Row>, Error> {
        let (height, width) = self.view.a.shape();
        let mut image = vec![P::ZERO; height];
        WorkerGroups::all(self.view.context).apply(packed, self.view.a, &x[..width], &mut image)?;
        for (row, &entry) in image.chunks_mut(1).zip(self.border.unwrap_or_default()) {
            packed.add_scaled(entry, &x[width..=width], row);
        }
        Ok(image)
    }

    /// Sets y to what the square makes of an `image`.
    fn fold<P: Packed<Ring = Prime>>(&self, packed: &P, image: &[P::Row], y: &mut [P::Row]) {
        y.fill(P::ZERO);
        if self.targets.is_empty() {
            return y[..image.len()].copy_from_slice(image);
        }
        for (k, (&row, &target)) in self.view.rows.iter().zip(&self.targets).enumerate() {
            match k < self.view.columns.len() {
                true => y[target as usize] = image[row as usize],
                false => {
                    packed.add_scaled(1, &image[row as usize..][..1], &mut y[target as usize..])
                }
            }
        }
    }
}
