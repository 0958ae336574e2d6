//! A positive semidefinite integer matrix G, known by its products and its diagonal.
//!
//! The diagonal bounds all else: |Gᵢⱼ| ≤ √(Gᵢᵢ·Gⱼⱼ), and the minor with rows I and columns J is at
//! most the geometric mean of the principal minors of I and of J, which Hadamard's inequality
//! bounds by products of diagonal entries.

use dashu_int::IBig;
use dashu_int::ops::BitTest;
use ff_lanes::{Batch, LANES, Lanes, Prime};
use matvec_core::{LaneProduct, Operator, Profile};

type Products<'a> = dyn Fn(&Batch) -> Box<dyn LaneProduct + 'a> + Sync + 'a;

pub(crate) struct Implicit<'a> {
    order: usize,
    log2_norm: f64,
    profile: Profile,
    products: Box<Products<'a>>,
}

impl<'a> Implicit<'a> {
    /// No diagonal entry of G exceeds that in `diagonal` by more than one. One of the `products`
    /// takes so much `work` and so many `bytes`.
    pub(crate) fn new(
        diagonal: &[IBig],
        (work, bytes): (f64, usize),
        products: impl Fn(&Batch) -> Box<dyn LaneProduct + 'a> + Sync + 'a,
    ) -> Self {
        let (order, lengths) = (diagonal.len(), diagonal.iter().map(BitTest::bit_len));
        let widest = lengths.clone().max().unwrap_or(0);
        let log2_norm = widest as f64 + (order.max(1) as f64).log2();
        let mut profile = Profile::new((order, order), log2_norm);
        profile.log2_minors = lengths.sum::<usize>() as f64;
        profile.symmetric = true;
        (profile.product_work, profile.product_bytes) = (work, bytes);
        Self { order, log2_norm, profile, products: Box::new(products) }
    }
}

impl Operator for Implicit<'_> {
    fn shape(&self) -> (usize, usize) {
        (self.order, self.order)
    }

    fn log2_norm(&self) -> f64 {
        self.log2_norm
    }

    fn apply_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
        let batch = Batch::new([prime; LANES]).expect("the solver draws primes that fit the lanes");
        let x = Vec::from_iter(x.iter().map(|&x| batch.from_words([x; LANES])));
        let mut product = vec![Lanes::ZERO; self.order];
        self.modulo(&batch).apply(&x, &mut product);
        y.iter_mut().zip(&product).for_each(|(y, lanes)| *y = batch.residue(lanes, 0));
    }

    fn profile(&self) -> Profile {
        self.profile
    }

    fn modulo(&self, batch: &Batch) -> Box<dyn LaneProduct + '_> {
        (self.products)(batch)
    }
}
