//! `linspace convert A [OUT]`: the same matrix as Matrix Market, SMS or JSON.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use linspace::{Matrix, files};

use crate::failure::Failure;
use crate::input::Input;
use crate::options::Common;
use crate::output::Output;

/// Endings that promise a format which is not written.
const FOREIGN: [&str; 10] = ["csv", "tsv", "npy", "npz", "mat", "mps", "rb", "rua", "gz", "json"];

#[derive(clap::Args)]
pub(crate) struct Convert {
    /// The file of a matrix in any format that is read, or - for standard input
    #[arg(value_name = "A")]
    matrix: PathBuf,
    /// The file to write, as with --output [default: standard output]
    #[arg(value_name = "OUT")]
    target: Option<PathBuf>,
    /// The format to write [default: sms if the name ends in .sms, and otherwise mtx]
    #[arg(long, value_name = "FORMAT")]
    to: Option<Format>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// Matrix Market coordinates
    #[value(alias = "matrix-market")]
    Mtx,
    /// The triplets of LinBox and SpaSM
    Sms,
}

impl Convert {
    /// The file that is written, if there is one.
    pub(super) fn target<'a>(&'a self, common: &'a Common) -> Result<Option<&'a Path>, Failure> {
        match (self.target.as_deref(), common.output.as_deref()) {
            (Some(_), Some(_)) => {
                Err(Failure::bad_input("OUT and --output both name the file; give one"))
            }
            (target, output) => Ok(target.or(output)),
        }
    }

    pub(super) fn run(&self, common: &Common, output: Output) -> Result<(), Failure> {
        let format = self.format(common)?;
        let a = Input::read_operand(&self.matrix, common)?.matrix;
        output.write_with(|output| match format {
            Some(Format::Mtx) => files::write_matrix_market(&a, output),
            Some(Format::Sms) => files::write_sms(&a, output),
            None => write_json(&a, output),
        })
    }

    /// Nothing for JSON.
    fn format(&self, common: &Common) -> Result<Option<Format>, Failure> {
        let ending = self.target(common)?.and_then(Path::extension).unwrap_or_default();
        let ending = ending.to_string_lossy().to_lowercase();
        let named: Option<Format> = clap::ValueEnum::from_str(&ending, false).ok();
        match (self.to, named) {
            (None, None) if common.json => Ok(None),
            _ if common.json => Err(Failure::bad_input(
                "--json cannot be used with --to, or with a name that ends in .sms",
            )),
            (Some(to), Some(named)) if to != named => Err(Failure::bad_input(format_args!(
                "--to contradicts the ending .{ending}; drop it or choose another name"
            ))),
            (None, None) if FOREIGN.contains(&ending.as_str()) => {
                Err(Failure::bad_input(format_args!(
                    "the ending .{ending} names no format that is written; use .mtx, .sms or \
                     --json, or keep the name and add --to"
                )))
            }
            (to, named) => Ok(Some(to.or(named).unwrap_or(Format::Mtx))),
        }
    }
}

fn write_json(a: &Matrix, output: &mut dyn Write) -> io::Result<()> {
    let (rows, columns) = (a.rows(), a.columns());
    write!(output, "{{\n  \"rows\": \"{rows}\",\n  \"columns\": \"{columns}\",\n  \"entries\": [")?;
    let positions = (0..rows).flat_map(|i| a.numerators().pattern(i).map(move |j| (i, j)));
    for (k, (i, j)) in positions.enumerate() {
        let separator = if k == 0 { "" } else { "," };
        write!(output, "{separator}\n    [\"{}\", \"{}\", \"{}\"]", i + 1, j + 1, a.get(i, j))?;
    }
    writeln!(output, "\n  ]\n}}")
}
