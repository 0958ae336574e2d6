//! What `eig` and `svd` share: an absolute error, the number of values, a file of vectors, and a
//! plot.

use std::io;
use std::path::PathBuf;

use linspace::files::{self, Field};
use linspace::{Answer, BigRational, Error, Number, Options, Report};

use crate::failure::Failure;
use crate::input::Input;
use crate::options::Common;
use crate::output::{Layout, Output, Shape, are_apart, plot_values};

/// What takes a value and its vector, in parts.
pub(crate) type Sink<'a> = dyn FnMut(Number, &[&[Number]]) -> io::Result<()> + 'a;

#[derive(clap::Args)]
pub(crate) struct SpectrumArgs {
    /// The file of the matrix, or - for standard input
    #[arg(value_name = "A")]
    matrix: PathBuf,
    /// The absolute error of each value [default: 1e-9 times the length of the longest row]
    #[arg(long, value_name = "E", value_parser = files::parse_number, allow_hyphen_values = true)]
    eps: Option<BigRational>,
    /// Print only the K least values
    #[arg(long, value_name = "K", group = "part", value_parser = parse_count)]
    pub(crate) lowest: Option<usize>,
    /// Print only the K greatest values
    #[arg(long, value_name = "K", group = "part", value_parser = parse_count)]
    pub(crate) highest: Option<usize>,
    /// Write the vectors to FILE: one a line, or one a column if the name ends in .mtx or .npy
    #[arg(long, value_name = "FILE")]
    vectors: Option<PathBuf>,
    /// Draw the values to FILE, as SVG
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

fn parse_count(text: &str) -> Result<usize, &'static str> {
    text.parse().ok().filter(|&count| count > 0).ok_or("give a whole number from 1 on")
}

/// A matrix, and the places for all that is found of it.
pub(crate) struct Spectrum {
    pub(crate) a: Input,
    pub(crate) options: Options,
    pub(crate) output: Output,
    vectors: Option<Output>,
    plot: Option<Output>,
}

impl SpectrumArgs {
    /// Returns how many of a `total` of values are asked for.
    pub(crate) fn count(&self, total: usize) -> usize {
        self.lowest.or(self.highest).unwrap_or(total).min(total)
    }

    pub(crate) fn open(&self, common: &Common, output: Output) -> Result<Spectrum, Failure> {
        if !are_apart(common.output.as_deref(), &[self.vectors.as_deref(), self.plot.as_deref()]) {
            return Err(Failure::bad_input(
                "the values, the vectors and the plot each need a place of their own",
            ));
        }
        let open = |path: &Option<PathBuf>| {
            path.as_deref().map(|path| Output::open(Some(path), false)).transpose()
        };
        let (vectors, plot) =
            (open(&self.vectors)?, open(&self.plot)?.map(Output::for_description).transpose()?);
        let a = Input::read_operand(&self.matrix, common)?;
        let options = self.eps.iter().fold(common.options(), Options::tolerance);
        Ok(Spectrum { a, options, output, vectors, plot })
    }
}

impl Spectrum {
    /// Returns whether vectors go to a file that states their number before them.
    pub(crate) fn needs_count(&self) -> bool {
        self.vectors.as_ref().is_some_and(Output::is_matrix_file)
    }

    /// Writes the values, which are called `name`, from `values`; or from `with_vectors`, if
    /// vectors are wanted. There are `count` of those, each of a `length`.
    pub(crate) fn write(
        self,
        (name, count, length): (&'static str, usize, usize),
        explain: impl Fn(&Input, Error) -> Failure,
        values: impl FnOnce(&Input, &Options) -> Result<Answer<Vec<Number>>, Error>,
        with_vectors: impl FnOnce(&Input, &Options, &mut Sink<'_>) -> Result<Report, Error>,
    ) -> Result<Report, Failure> {
        let Self { a, options, output, vectors, plot } = self;
        let layout = |rows, columns| Layout {
            name: "vectors",
            field: Field::Real,
            shape: Shape::Matrix { rows, columns, chosen: None },
        };
        let Answer { value: values, report, .. } = match vectors {
            None => values(&a, &options).map_err(|error| explain(&a, error))?,
            Some(file) => {
                let (mut values, is_by_columns) = (Vec::new(), file.is_matrix_file());
                let layout =
                    if is_by_columns { layout(length, count) } else { layout(count, length) };
                let report = file.write(
                    layout,
                    |error| explain(&a, error),
                    |table| {
                        with_vectors(&a, &options, &mut |value, parts| {
                            values.push(value);
                            let mut entries = parts.iter().copied().flatten().enumerate();
                            entries.try_for_each(|(k, entry)| {
                                table.push_number(values.len() - 1, k, entry)
                            })
                        })
                    },
                )?;
                report.with(values)
            }
        };
        if let Some(file) = plot {
            let picture =
                plot_values(&name.replace('_', " "), &values).map_err(Failure::bad_input)?;
            file.describe(&picture, &serde_json::Value::Null)?;
        }
        output.write_column(name, Field::Real, &values, report)
    }
}
