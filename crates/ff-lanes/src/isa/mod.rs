//! The instruction sets, and the choice among them at run time.
//!
//! Each one supplies the same seven IEEE operations on eight doubles, so they agree bit for bit.

#[cfg(target_arch = "x86_64")]
pub(crate) mod avx2;
#[cfg(target_arch = "x86_64")]
pub(crate) mod avx512;
pub(crate) mod portable;

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub struct Isa(pub(crate) Token);

#[derive(Clone, Copy, Debug)]
pub(crate) enum Token {
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::Avx512),
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Avx2),
    Portable(portable::Portable),
}

impl Isa {
    /// Those that this processor has, fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        let tokens = [
            #[cfg(target_arch = "x86_64")]
            avx512::Avx512::detect().map(Token::Avx512),
            #[cfg(target_arch = "x86_64")]
            avx2::Avx2::detect().map(Token::Avx2),
            Some(Token::Portable(portable::Portable)),
        ];
        tokens.into_iter().flatten().map(Self)
    }

    /// The fastest that this processor has.
    pub fn best() -> Self {
        Self::available().next().unwrap_or(Self(Token::Portable(portable::Portable)))
    }

    /// Runs `kernel`, which should be `#[inline(always)]`, compiled for this instruction set.
    #[inline(always)]
    pub fn run<R>(self, kernel: impl FnOnce() -> R) -> R {
        use sealed::Operations;
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Token::Avx512(simd) => simd.enable(kernel),
            #[cfg(target_arch = "x86_64")]
            Token::Avx2(simd) => simd.enable(kernel),
            Token::Portable(simd) => simd.enable(kernel),
        }
    }

    /// `avx512`, `avx2` or `portable`.
    pub fn name(self) -> &'static str {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Token::Avx512(_) => "avx512",
            #[cfg(target_arch = "x86_64")]
            Token::Avx2(_) => "avx2",
            Token::Portable(_) => "portable",
        }
    }
}

/// The instruction set that a [`Field`](crate::Field) is compiled for. Sealed.
pub trait Simd: sealed::Operations {}

impl<S: sealed::Operations> Simd for S {}

pub(crate) mod sealed {
    use crate::Lanes;

    /// Floating-point operations on each lane, rounded to nearest. A value of the implementing
    /// type is the proof that the processor has them.
    pub trait Operations: Copy {
        /// Runs `kernel`, which should be inlined, with the instruction set enabled.
        fn enable<R>(self, kernel: impl FnOnce() -> R) -> R;
        fn splat(self, value: f64) -> Lanes;
        fn add(self, a: Lanes, b: Lanes) -> Lanes;
        fn sub(self, a: Lanes, b: Lanes) -> Lanes;
        fn mul(self, a: Lanes, b: Lanes) -> Lanes;
        /// c + a·b, rounded once.
        fn mul_add(self, a: Lanes, b: Lanes, c: Lanes) -> Lanes;
        /// c − a·b, rounded once.
        fn mul_sub_from(self, a: Lanes, b: Lanes, c: Lanes) -> Lanes;
        /// The nearest integer, ties to even.
        fn round(self, a: Lanes) -> Lanes;
    }
}
