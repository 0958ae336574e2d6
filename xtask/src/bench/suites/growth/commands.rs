//! The commands of the suite, the families that each takes, and where the docs allow more than
//! linear time.

use workloads::Easy;
use workloads::Easy::{Arrow, Empty, Path, Permutation, Tall, Tridiagonal, Wide};

/// Which families a command is run on.
#[derive(Clone, Copy)]
enum Takes {
    Any,
    Square,
    Symmetric,
    Only(&'static [Easy]),
}

/// The arguments of each command, in which capitals stand for [files](super::inputs::Inputs), and
/// whether it is also run with `--modulus`.
const COMMANDS: [(&str, Takes, bool); 24] = [
    ("solve A", Takes::Square, true),
    ("solve A --exact", Takes::Square, false),
    ("solve A --support", Takes::Square, false),
    ("solve A --any", Takes::Any, true),
    ("check A B X", Takes::Square, false),
    ("det A", Takes::Square, true),
    ("det A --log", Takes::Square, false),
    ("inverse A", Takes::Square, true),
    ("inverse A --rows 1", Takes::Square, false),
    ("rank A", Takes::Any, true),
    ("nullspace A", Takes::Any, true),
    ("rref A", Takes::Any, true),
    ("rref A --pivots", Takes::Any, true),
    ("minpoly A", Takes::Square, true),
    ("charpoly A", Takes::Square, true),
    ("smith A", Takes::Any, false),
    ("eig A", Takes::Symmetric, false),
    ("svd A", Takes::Any, false),
    ("lstsq A", Takes::Any, false),
    ("regress TABLE --response x1", Takes::Only(&[Tall]), false),
    ("lp PROGRAM", Takes::Any, false),
    ("stationary CHAIN", Takes::Only(&[Tridiagonal, Path, Arrow]), false),
    ("info A", Takes::Any, false),
    ("convert A", Takes::Any, false),
];

const MODULUS: &str = "--modulus 65521";

/// A command whose time the docs allow to grow faster than its input and output, on some families.
pub(super) struct Exception {
    arguments: &'static str,
    families: &'static [Easy],
    /// The time may grow as this power of the order.
    pub(super) power: i32,
    largest_order: usize,
    /// The page and the heading under which the reason is given.
    pub(super) reason: &'static str,
}

const fn except(
    arguments: &'static str,
    families: &'static [Easy],
    power: i32,
    largest_order: usize,
    reason: &'static str,
) -> Exception {
    Exception { arguments, families, power, largest_order, reason }
}

const CONNECTED: &[Easy] = &[Tridiagonal, Path, Arrow];

const EXCEPTIONS: [Exception; 10] = [
    except("det A", &[Tridiagonal, Arrow], 2, 10_000, "cli.md#easy-inputs"),
    except("smith A", &[Tridiagonal, Arrow], 2, 10_000, "cli.md#easy-inputs"),
    except("minpoly A", &[Tridiagonal, Path], 3, 1000, "ranks.md#polynomials"),
    except("minpoly A --modulus 65521", &[Tridiagonal, Path], 2, 1000, "ranks.md#polynomials"),
    except("charpoly A", &[Tridiagonal, Path], 3, 1000, "ranks.md#polynomials"),
    except("charpoly A", &[Arrow], 4, 100, "ranks.md#polynomials"),
    except("charpoly A --modulus 65521", CONNECTED, 3, 1000, "ranks.md#polynomials"),
    except("lp PROGRAM", CONNECTED, 2, 1000, "cli.md#easy-inputs"),
    except("eig A", CONNECTED, 3, 1000, "spectra.md#routes"),
    except("svd A", CONNECTED, 3, 1000, "spectra.md#routes"),
];

/// Returns the arguments of each command that is run on a `family`.
pub(super) fn commands_for(family: Easy) -> impl Iterator<Item = String> {
    let is_square = !matches!(family, Tall | Wide);
    let taken = COMMANDS.into_iter().filter(move |command| match command.1 {
        Takes::Any => true,
        Takes::Square => is_square,
        Takes::Symmetric => is_square && family != Permutation,
        Takes::Only(families) => families.contains(&family),
    });
    taken.flat_map(|(arguments, _, has_modulus)| {
        [arguments.to_owned()]
            .into_iter()
            .chain(has_modulus.then(|| format!("{arguments} {MODULUS}")))
    })
}

/// Returns the exception for a command on a `family`, if there is one.
pub(super) fn exception(arguments: &str, family: Easy) -> Option<&'static Exception> {
    EXCEPTIONS.iter().find(|own| own.arguments == arguments && own.families.contains(&family))
}

/// Returns the largest size at which a command is run on a `family`. Linear programs and the
/// shuffled path stop one size early, since they would double the time of the suite.
pub(super) fn largest_size(arguments: &str, family: Easy) -> usize {
    let usual = if arguments.starts_with("lp ") || family == Path { 100_000 } else { usize::MAX };
    exception(arguments, family).map_or(usual, |own| own.largest_order)
}

/// Returns whether a command may rightly find that there is no answer for a `family`. Modulo a
/// prime any matrix may be singular.
pub(super) fn may_have_no_answer(arguments: &str, family: Easy) -> bool {
    matches!(family, Empty | Path | Tall) || arguments.ends_with(MODULUS)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_exception_is_run_and_has_its_heading_in_the_docs() {
        for Exception { arguments, families, reason, .. } in EXCEPTIONS {
            assert!(
                families.iter().all(|&family| commands_for(family).any(|own| own == arguments))
            );
            let (page, anchor) = reason.split_once('#').unwrap();
            let text = std::fs::read_to_string(crate::project::root().join("docs").join(page));
            let heading = format!("## {}\n", anchor.replace('-', " "));
            assert!(text.unwrap().to_lowercase().contains(&heading), "{reason}");
        }
    }
}
