//! The square matrix that block Wiedemann works on: the live part of [N b], with zero rows added
//! if it is wide, and with its last rows added to others if it is tall. Its rank is no greater.

use matvec_core::Error;
use matvec_core::engine::{Context, Words};

use crate::packed::{Packed, by_threads};
use crate::view::View;

pub(super) struct Square<'a, P: Packed> {
    pub(super) packed: &'a P,
    view: &'a View<'a>,
    border: Option<&'a [u64]>,
    /// The column that each live row goes to. Empty if each row goes to its own.
    pub(super) targets: Vec<u32>,
    scratch: Vec<P::Row>,
    pub(super) context: &'a Context,
}

impl<'a, P: Packed> Square<'a, P> {
    pub(super) fn new(
        packed: &'a P,
        view: &'a View<'a>,
        border: Option<&'a [u64]>,
        words: &mut Words,
        context: &'a Context,
    ) -> Self {
        let ((height, width), columns) = (view.a.shape(), &view.columns);
        let is_direct = (view.rows.len(), columns.len()) == (height, width) && height <= width;
        let target = |k: usize| {
            columns[if k < columns.len() { k } else { words.word() as usize % columns.len() }]
        };
        let targets = (0..if is_direct { 0 } else { view.rows.len() }).map(target).collect();
        Self {
            packed,
            view,
            border,
            targets,
            scratch: vec![P::ZERO; if is_direct { 0 } else { height }],
            context,
        }
    }

    /// y ← the square times x, if x is zero at the border.
    pub(super) fn apply(&mut self, x: &[P::Row], y: &mut [P::Row]) -> Result<(), Error> {
        let (a, (height, width)) = (self.view.a, self.view.a.shape());
        self.context.advance(1.0)?;
        if self.targets.is_empty() {
            y[height..].fill(P::ZERO);
            return self.packed.apply(a, &x[..width], &mut y[..height], self.context);
        }
        let mut image = std::mem::take(&mut self.scratch);
        self.packed.apply(a, &x[..width], &mut image, self.context)?;
        self.fold(&image, y);
        self.scratch = image;
        Ok(())
    }

    /// y ← y + `block`·`factors`.
    pub(super) fn add_product(
        &self,
        block: &[P::Row],
        factors: &[P::Row],
        y: &mut [P::Row],
    ) -> Result<(), Error> {
        let packed = self.packed;
        by_threads(self.view.a, y, self.context, |first, y| {
            packed.multiply(&block[first..][..y.len()], 1, factors, 1, y)
        })
    }

    /// [N b]·x, in all rows.
    pub(super) fn image(&self, x: &[P::Row]) -> Result<Vec<P::Row>, Error> {
        let (height, width) = self.view.a.shape();
        let mut image = vec![P::ZERO; height];
        self.packed.apply(self.view.a, &x[..width], &mut image, self.context)?;
        for (row, &entry) in image.chunks_mut(1).zip(self.border.unwrap_or_default()) {
            self.packed.add_scaled(entry, &x[width..=width], row);
        }
        Ok(image)
    }

    /// Sets y to what the square makes of an `image`.
    pub(super) fn fold(&self, image: &[P::Row], y: &mut [P::Row]) {
        y.fill(P::ZERO);
        if self.targets.is_empty() {
            return y[..image.len()].copy_from_slice(image);
        }
        for (k, (&row, &target)) in self.view.rows.iter().zip(&self.targets).enumerate() {
            match k < self.view.columns.len() {
                true => y[target as usize] = image[row as usize],
                false => self.packed.add_scaled(
                    1,
                    &image[row as usize..][..1],
                    &mut y[target as usize..],
                ),
            }
        }
    }
}
