//! Every command on easy matrices of sizes ten times apart, on one thread. It is a fault if the
//! time or the memory grows clearly faster than the input and the output together, unless the docs
//! give the reason. A refusal is a fault too.

mod commands;
mod inputs;

use std::collections::BTreeMap;

use anyhow::Result;
use workloads::Easy;

use self::commands::{Exception, commands_for, exception, largest_size, may_have_no_answer};
use self::inputs::Inputs;
use crate::bench::report::{Report, Table};
use crate::bench::sweep::Sweep;
use crate::measure::{Usage, measure_usage};

const SIZES: [usize; 6] = [10, 100, 1000, 10_000, 100_000, 1_000_000];
/// A cost may grow so many times as much as the data. Logarithms and caches stay below that, and
/// the square of the order takes ten.
const SLACK: f64 = 4.0;
/// A shorter time counts as this, since it is mostly noise.
const LEAST_SECONDS: f64 = 0.02;

/// One run of a command.
#[derive(Clone, Copy)]
struct Point {
    n: usize,
    /// The bytes of the input and the output, and one for each row or column that they leave out.
    data: f64,
    usage: Usage,
}

pub(super) fn run(sweep: &Sweep) -> Result<Report> {
    let mut rows = BTreeMap::<String, Vec<(Easy, String)>>::new();
    for family in Easy::ALL {
        let inputs = Inputs::new(family)?;
        for arguments in commands_for(family) {
            if let Some(cell) = series(sweep, &inputs, family, &arguments)? {
                rows.entry(arguments).or_default().push((family, cell));
            }
        }
    }
    let mut table = Table::default();
    for (arguments, cells) in rows {
        table.row(format_args!("`{arguments}`"));
        for family in Easy::ALL {
            let cell = cells.iter().find(|cell| cell.0 == family);
            table.optional_cell(&family.name(), cell.map(|cell| &cell.1));
        }
    }
    let mut report = Report::default();
    report.table(
        "Seconds on the processor at the largest size that is run, which is in brackets if it is \
         below the limit. A link leads to the reason why the time grows faster than the data.",
        &table,
    );
    Ok(report)
}

/// Runs a command at growing sizes until one is at fault, and returns its cell of the table.
fn series(sweep: &Sweep, inputs: &Inputs, family: Easy, arguments: &str) -> Result<Option<String>> {
    let name = format!("{} {arguments}", family.name());
    let exception = exception(arguments, family);
    let limit = sweep.choose(1_000_000, 10_000);
    let largest = largest_size(arguments, family).min(limit);
    let mut points: Vec<Point> = Vec::new();
    for n in SIZES.into_iter().filter(|&n| n <= largest && sweep.selects(&name, n)) {
        if let [.., before, last] = points[..]
            && last.data * (last.data / before.data) > sweep.choose(1.5e8, 1e7)
        {
            break;
        }
        let judged = run_once(sweep, inputs, family, arguments, n)?.and_then(|point| {
            points.last().and_then(|last| excess(*last, point, exception)).map_or(Ok(point), Err)
        });
        match judged {
            Ok(point) => points.push(point),
            Err(fault) => {
                sweep.fault(format!("{name} at size {n}: {fault}"));
                return Ok(Some("fails".into()));
            }
        }
    }
    let Some(&Point { n, usage, .. }) = points.last() else { return Ok(None) };
    let Usage { megabytes, processor_seconds: seconds } = usage;
    eprintln!("{name}: {seconds:.2} s and {megabytes:.0} MB at size {n}");
    Ok(Some(match exception {
        Some(own) => format!("{seconds:.2} ([{n}]({}))", own.reason),
        None if n < limit => format!("{seconds:.2} ({n})"),
        None => format!("{seconds:.2}"),
    }))
}

/// Returns the run at size `n`, or how it has failed.
fn run_once(
    sweep: &Sweep,
    inputs: &Inputs,
    family: Easy,
    arguments: &str,
    n: usize,
) -> Result<Result<Point, String>> {
    let (mut command, mut data) = (sweep.linspace()?, n as u64);
    for argument in arguments.split(' ') {
        let file = inputs.file(argument, n)?;
        data += file.as_ref().map_or(Ok(0), |path| path.metadata().map(|own| own.len()))?;
        command.arg(file.unwrap_or(argument.into()));
    }
    command.args(["--threads", "1", "--seed", "1", "--quiet"]);
    let limit = sweep.options.time_limit.unwrap_or(sweep.choose(60.0, 20.0));
    let (ended, usage) = measure_usage(&command, limit, sweep.scratch())?;
    let data = (data + ended.stdout.metadata()?.len()) as f64;
    Ok(match ended.status {
        Some(0) => Ok(Point { n, data, usage }),
        Some(1) if may_have_no_answer(arguments, family) => Ok(Point { n, data, usage }),
        _ => Err(ended.describe()),
    })
}

/// Says which cost has grown too fast from one run to the `next`, if any has.
fn excess(last: Point, next: Point, exception: Option<&Exception>) -> Option<String> {
    let orders = next.n as f64 / last.n as f64;
    // A short output that happens to shrink is no reason to expect less than linear growth.
    let growth = (next.data / last.data).max(orders.powi(exception.map_or(1, |own| own.power)));
    let seconds = [last, next].map(|point| point.usage.processor_seconds.max(LEAST_SECONDS));
    let megabytes = [last, next].map(|point| point.usage.megabytes);
    let ([before, after], unit) = [(seconds, "s"), (megabytes, "MB")]
        .into_iter()
        .find(|([before, after], _)| *after > SLACK * growth * before)?;
    Some(format!("from {before:.2} {unit} to {after:.2} {unit}, where {growth:.0} times is due"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_square_is_a_fault_unless_the_output_or_the_docs_explain_it() {
        let point = |n, data, processor_seconds, megabytes| Point {
            n,
            data,
            usage: Usage { megabytes, processor_seconds },
        };
        let first = point(1000, 1e4, 0.1, 10.0);
        assert!(excess(first, point(10_000, 1e5, 1.5, 100.0), None).is_none());
        assert!(excess(first, point(10_000, 1e5, 10.0, 100.0), None).is_some());
        assert!(excess(first, point(10_000, 1e5, 1.0, 1000.0), None).is_some());
        assert!(excess(first, point(10_000, 1e6, 10.0, 100.0), None).is_none());
        let reason = exception("det A", Easy::Tridiagonal);
        assert!(excess(first, point(10_000, 1e5, 10.0, 100.0), reason).is_none());
        assert!(excess(first, point(10_000, 1e5, 100.0, 100.0), reason).is_some());
    }
}
