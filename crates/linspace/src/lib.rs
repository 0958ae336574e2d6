//! Linear algebra whose answers are right whatever the condition number, in working memory that can
//! be as small as a few vectors.
//!
//! | Module | Problems |
//! |---|---|
//! | [`systems`] | Linear systems and inverses, to any number of digits or exactly |
//! | [`exact`] | Determinant, rank, nullspace, Smith form, characteristic polynomial |
//! | [`modular`] | Systems, determinant, rank and nullspace over a prime field |
//! | [`spectra`] | Eigenvalues, singular values, their vectors, and condition numbers |
//! | [`regression`] | Least squares and linear regression |
//! | [`lp`] | Linear programs |
//! | [`markov`] | Stationary distributions of Markov chains |
//! | [`polynomials`] | Gcd, resultant, Padé approximants and linear recurrences |
//! | [`matrices`] | Structured, composed and black-box matrices |
//! | [`files`] | Matrix Market, CSV, MPS and other formats |
//!
//! A function takes its input and the [`Options`], and returns an [`Answer`]: the value, and a
//! [`Report`] that says whether it is proven or wrong with probability at most 2⁻⁶⁴. A function
//! whose name ends in `_into` passes its result to a sink piece by piece, and keeps none of it.
//!
//! # Solve a system
//!
//! Each entry is rounded to nearest, or is exact.
//!
//! ```
//! use linspace::{Matrix, Options, systems::solve};
//! let a = Matrix::from_rows([[2, 1], [1, 3]])?;
//! let b = Matrix::column([1, 0])?;
//! let rounded = solve(&a, &b, &Options::new().digits(5))?.value;
//! assert_eq!(rounded[1].to_string(), "-2.0000e-1");
//! let exact = solve(&a, &b, &Options::new().exact())?.value;
//! assert_eq!(exact[1].to_string(), "-1/5");
//! assert_eq!(a.times(&Matrix::try_from(&exact)?)?, b);
//! # Ok::<(), linspace::Error>(())
//! ```
//!
//! # Determinant, rank and nullspace
//!
//! ```
//! use linspace::{Matrix, Options, Prime, exact, modular};
//! let a = Matrix::from_rows([[1, 2, 3], [4, 5, 6], [7, 8, 9]])?;
//! let options = Options::new();
//! assert_eq!(exact::determinant(&a, &options)?.value.to_string(), "0");
//! assert_eq!(exact::rank(&a, &options)?.value, 2);
//! assert_eq!(exact::nullspace(&a, &options)?.value.len(), 1);
//! assert_eq!(modular::rank(&a, Prime::new(3).unwrap(), &options)?.value, 1);
//! # Ok::<(), linspace::Error>(())
//! ```
//!
//! # Eigenvalues
//!
//! The tolerance is a proven bound on the absolute error.
//!
//! ```
//! use linspace::{Matrix, Options, spectra::eigenvalues};
//! let a = Matrix::from_rows([[1, 1], [1, 0]])?;
//! let values = eigenvalues(&a, &Options::new().tolerance(1e-22))?.value;
//! assert!(values[1] > "1.61803398874989484820".parse()?);
//! assert!(values[1] < "1.61803398874989484821".parse()?);
//! # Ok::<(), linspace::Error>(())
//! ```
//!
//! # Regression
//!
//! ```
//! use linspace::regression::{Formula, regress};
//! use linspace::{Matrix, Options};
//! // Column 0 is the response, and the others are the predictors.
//! let table = Matrix::from_rows([[1, 0], [2, 1], [2, 2]])?;
//! let fit = regress(&table, &Formula::new(0), &Options::new().exact())?.value;
//! assert_eq!(fit.terms[0].estimate.to_string(), "7/6");
//! assert_eq!(fit.terms[1].estimate.to_string(), "1/2");
//! # Ok::<(), linspace::Error>(())
//! ```
//!
//! # A linear program
//!
//! ```
//! use linspace::Options;
//! use linspace::lp::{self, Outcome, ProgramBuilder, Sense};
//! let mut builder = ProgramBuilder::new(Sense::Maximize);
//! let x = builder.variable("x", 3, 0..)?;
//! let y = builder.variable("y", 2, 0..=4)?;
//! builder.constraint("labour", [(x, 7), (y, 1)], ..=10)?;
//! let outcome = lp::solve(&builder.build()?, &Options::new())?.value;
//! assert!(matches!(outcome, Outcome::Optimal(point) if point.value.to_string() == "74/7"));
//! # Ok::<(), linspace::Error>(())
//! ```
//!
//! # A matrix that is never stored, within a budget
//!
//! Any [`Operator`] stands for a matrix. This one is known by its first column and row.
//!
//! ```
//! use linspace::{Budget, Matrix, Options, matrices::Structured, systems::solve};
//! let stencil = || [2, -1].into_iter().chain([0; 98]);
//! let a = Structured::toeplitz(stencil(), stencil())?;
//! let options = Options::new().exact().entries([49]).memory(Budget::Linear);
//! let x = solve(&a, &Matrix::column([1; 100])?, &options)?.value;
//! assert_eq!(x[0].to_string(), "1275");
//! # Ok::<(), linspace::Error>(())
//! ```
//!
//! # Read a file
//!
//! A decimal in a file is the rational that it spells.
//!
//! ```
//! use linspace::{Options, exact::determinant, files};
//! let text = "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 0.1\n2 2 3\n";
//! let a = files::read(text.as_bytes(), "example")?.into_matrix();
//! assert_eq!(determinant(&a, &Options::new())?.value.to_string(), "3/10");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | `nalgebra` | `Matrix::try_from` its matrices; `DMatrix<f64>` and `DVector<f64>` from results |
//! | `sprs` | `Matrix::try_from` its matrices; `CsMat<f64>` from results |
//! | `serde` | Serialization of a [`Matrix`] and each [`Answer`], with exact strings as numbers |

pub mod exact;
pub mod files;
pub mod lp;
pub mod markov;
pub mod matrices;
pub mod modular;
#[doc(hidden)]
pub mod plumbing;
pub mod polynomials;
pub mod regression;
pub mod spectra;
pub mod systems;

pub use linspace_solve::{Number, Solution};
pub use matvec_core::{
    Accuracy, Answer, BigInt, BigRational, Budget, Certainty, Checkpoint, Cluster, Entry, Error,
    Matrix, Method, Operator, Options, Prediction, Prime, Progress, Report, Scalar, Seeded, Source,
    Transposable,
};
