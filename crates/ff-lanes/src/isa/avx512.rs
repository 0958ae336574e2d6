//! AVX-512F: one register a value.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::mem::transmute;

use super::sealed::Operations;
use crate::Lanes;

#[derive(Clone, Copy, Debug)]
pub struct Avx512(());

impl Avx512 {
    pub(super) fn detect() -> Option<Self> {
        is_x86_feature_detected!("avx512f").then_some(Self(()))
    }
}

/// Defines a method as one intrinsic.
macro_rules! operation {
    ($name:ident($($operand:ident),*) = $intrinsic:expr) => {
        #[inline(always)]
        fn $name(self, $($operand: Lanes),*) -> Lanes {
            // SAFETY: `self` proves that the processor has AVX-512F, and both types are eight
            // doubles for which every bit pattern is valid.
            unsafe {
                transmute::<__m512d, Lanes>($intrinsic($(transmute::<Lanes, __m512d>($operand)),*))
            }
        }
    };
}

impl Operations for Avx512 {
    #[inline(always)]
    fn enable<R>(self, kernel: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx512f")]
        fn enabled<R>(kernel: impl FnOnce() -> R) -> R {
            kernel()
        }
        // SAFETY: `self` proves that the processor has AVX-512F.
        unsafe { enabled(kernel) }
    }

    #[inline(always)]
    fn splat(self, value: f64) -> Lanes {
        // SAFETY: as in `operation!`.
        unsafe { transmute::<__m512d, Lanes>(_mm512_set1_pd(value)) }
    }

    operation!(add(a, b) = _mm512_add_pd);
    operation!(sub(a, b) = _mm512_sub_pd);
    operation!(mul(a, b) = _mm512_mul_pd);
    operation!(mul_add(a, b, c) = _mm512_fmadd_pd);
    operation!(mul_sub_from(a, b, c) = _mm512_fnmadd_pd);
    operation!(
        round(a) = _mm512_roundscale_pd::<{ _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC }>
    );
}
