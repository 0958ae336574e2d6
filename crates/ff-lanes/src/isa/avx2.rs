//! AVX2 with FMA: two registers a value.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::mem::transmute;

use super::sealed::Operations;
use crate::Lanes;

#[derive(Clone, Copy, Debug)]
pub struct Avx2(());

type Halves = [__m256d; 2];

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")).then_some(Self(()))
    }
}

/// Defines a method as one intrinsic on each half.
macro_rules! operation {
    ($name:ident($($operand:ident),*) = $intrinsic:expr) => {
        #[inline(always)]
        fn $name(self, $($operand: Lanes),*) -> Lanes {
            // SAFETY: `self` proves that the processor has AVX2 and FMA, and both types are eight
            // doubles for which every bit pattern is valid.
            unsafe {
                $(let $operand = transmute::<Lanes, Halves>($operand);)*
                transmute::<Halves, Lanes>([$intrinsic($($operand[0]),*), $intrinsic($($operand[1]),*)])
            }
        }
    };
}

impl Operations for Avx2 {
    #[inline(always)]
    fn enable<R>(self, kernel: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,fma")]
        fn enabled<R>(kernel: impl FnOnce() -> R) -> R {
            kernel()
        }
        // SAFETY: `self` proves that the processor has AVX2 and FMA.
        unsafe { enabled(kernel) }
    }

    #[inline(always)]
    fn splat(self, value: f64) -> Lanes {
        // SAFETY: as in `operation!`.
        unsafe { transmute::<Halves, Lanes>([_mm256_set1_pd(value); 2]) }
    }

    operation!(add(a, b) = _mm256_add_pd);
    operation!(sub(a, b) = _mm256_sub_pd);
    operation!(mul(a, b) = _mm256_mul_pd);
    operation!(mul_add(a, b, c) = _mm256_fmadd_pd);
    operation!(mul_sub_from(a, b, c) = _mm256_fnmadd_pd);
    operation!(round(a) = _mm256_round_pd::<{ _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC }>);
}
