//! Linear programs in the CPLEX LP format.

use std::fmt::Write;

use matfile::{ErrorKind, Integers, Note, ProgramReader};
use matvec_core::Sense;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::common::{Trickle, gzip, seeded};
use crate::programs::{read, spell};

const PLAN: &str = "\\ A plan\nMaximize\n gain: 3 a + 0.1 b - 7\nSubject To\n \
                    wood: 2 a - b <= 11\nBounds\n a <= 5\n b free\nEnd\n";
const PLAN_SPELT: &str = "Maximize -7; a 3 0..5; b 1/10 ..; wood [2 -1] ..11";

#[track_caller]
fn spelt(text: &str) -> String {
    spell(&read(text, Integers::Relax).unwrap())
}

/// Returns a file that minimises x, with the `rest` from its fourth line on.
fn small(rest: &str) -> String {
    format!("min\n x\nst\n{rest}\nend\n")
}

#[test]
fn the_styles_of_other_programs_agree() {
    let cplex = "\\ENCODING=ISO-8859-1\n\\Problem name: plan\n\nMaximize\n obj: 3 a + 0.1 b - 7\n\
                 Subject To\n wood: 2 a - b\n       <= 11\nBounds\n 0 <= a <= 5\n      b Free\nEnd";
    let glpk = "\\* Problem: plan *\\\n\nMaximize\n gain: + 3 a + 0.1 b - 7\n\nSubject To\n \
                wood: + 2 a - b <= 11\n\nBounds\n 0 <= a <= 5\n -Inf <= b <= +Inf\n\nEnd\n";
    let highs = "\\ File written by HiGHS .lp file handler\nmax\n obj: +3 a +0.1 b -7\nst\n \
                 wood: +2 a -1 b <= +11\nbounds\n a <= 5\n b free\nbin\ngen\nsemi\nend\n";
    let pyomo = "max \ngain:\n+3 a\n+0.1 b\n-7\n\ns.t.\n\nwood:\n+2 a\n-1 b\n<= 11\n\nbounds\n   \
                 0 <= a <= 5\n   -inf <= b <= +inf\nend\n";
    let soplex = "Maximize\n  obj: 3.000000000000000e+00 a + 1/10 b - 7\nSubject To\n \
                  wood : 2 a + -1 b <= 11\nBounds\n  a <= 5\n  -Infinity <= b\nEnd\n";
    let typed = "\n\nMAXIMISE 3a+.1*b−7 \\ gain\r\nsuch  that wood:2a-b+1=<12\r\n\
                 \tbound 5>=a\r\nb>-inf\r\nEND";
    for text in [PLAN, cplex, glpk, highs, pyomo, soplex, typed] {
        let file = read(text, Integers::Refuse).unwrap();
        assert_eq!((spell(&file).as_str(), file.notes()), (PLAN_SPELT, &[][..]), "{text}");
    }
}

#[test]
fn a_pipe_of_gzip_data_is_read() {
    let packed = gzip(PLAN.as_bytes());
    let file = matfile::read_program(Trickle::new(&packed, 3), "input", Integers::Refuse);
    assert_eq!(spell(&file.unwrap()), PLAN_SPELT);
}

#[test]
fn statements_have_their_meaning() {
    for (rest, expected) in [
        ("-2 <= x + 1 <= 5", "0..; c1 [1] -3..4"),
        ("r: 5 >= - x >= 2", "0..; r [-1] 2..5"),
        ("r: -inf <= x <= 1e30", "0..; r [1] .."),
        ("2-a: x == 1 s: x => 2", "0..; 2-a [1] 1..1; s [1] 2.."),
        ("r: 0 >= -5\n- x >= 1", "0..; r [0] -5..; c2 [-1] 1.."),
        ("r: = 3", "0..; r [0] 3..3"),
        ("x + 2 x < 1", "0..; c1 [3] ..1"),
        ("2e1e1 + 3ex > 1", "0..; e1 0 0..; ex 0 0..; c1 [0 20 3] 1.."),
        ("f[a-b,1] - ~r_1(2) = 0", "0..; f[a-b,1] 0 0..; ~r_1(2) 0 0..; c1 [0 1 -1] 0..0"),
        ("end: x + gen\n + 2\n gen > 1\nbounds\n gen free", "0..; gen 0 ..; end [1 3] 1.."),
        ("bounds\nbin <= 2\n x = -1.5", "-3/2..-3/2; bin 0 0..2"),
        ("bounds\n x <= -1", "0..-1"),
        ("generals\n x y\nbinaries\n z", "0..; y 0 0..; z 0 0..1"),
        ("bounds\n x free\n y = 1\nbinary\n x y", "0..1; y 0 1..1"),
    ] {
        assert_eq!(spelt(&small(rest)), format!("Minimize 0; x 1 {expected}"), "{rest}");
    }
    assert_eq!(spelt("Subject To\n x > 1\nEnd"), "Minimize 0; x 0 0..; c1 [1] 1..");
    assert_eq!(spelt("Maximize\n obj:\nEnd"), "Maximize 0");
}

#[test]
fn oddities_get_notes() {
    for (rest, words) in [
        ("r: x + x < 1", "column \"x\" in row \"r\""),
        ("x < 1e30", "on line 4 as infinite"),
        ("x < 1e20", "on line 4, as finite"),
        ("x < 0.30000000000000004", "--doubles"),
        ("bounds\n x < 1\n x < 2", "on line 6 replaces that on line 5"),
        ("bounds\n x < -1", "kept the lower bound of 0 for \"x\""),
        ("gen\n x\nbin\n x y", "continuous: 2"),
    ] {
        let file = read(&small(rest), Integers::Relax).unwrap();
        let notes = Vec::from_iter(file.notes().iter().map(Note::to_string));
        assert!(matches!(&notes[..], [note] if note.contains(words)), "{rest}: {notes:?}");
    }
}

#[test]
fn the_choices_of_the_reader_hold() {
    let reader = ProgramReader::new(Integers::Refuse).sense(Sense::Minimize).doubles(true);
    let reader = reader.infinity(matfile::parse_number("11").unwrap()).unwrap();
    assert_eq!(
        spell(&reader.read(PLAN.as_bytes(), "input").unwrap()),
        "Minimize -7; a 3 0..5; b 3602879701896397/36028797018963968 ..; wood [2 -1] .."
    );
}

#[test]
fn refusals_name_the_line_and_the_cause() {
    use ErrorKind::{Ambiguous, Limit, Malformed, Unsupported};
    let huge = format!("x{} > 1", " + 1e100000 x".repeat(2000));
    for (text, kind, line, words) in [
        (small("x + [ x ^ 2 ] <= 1"), Unsupported, 4, "quadratic terms"),
        ("min\n x + [ x * y ] / 2\nend".into(), Unsupported, 2, "quadratic terms"),
        (small("b = 1 -> x <= 2"), Unsupported, 4, "indicator constraints"),
        (small("SOS\n s: S1:: x:1 y:2"), Unsupported, 4, "special ordered sets"),
        (small("Semi-Continuous\n x"), Unsupported, 4, "semi-continuous variables"),
        (small("General Constraints\n g: x = MAX ( y )"), Unsupported, 4, "general constraints"),
        (small("Generals\n x"), Unsupported, 5, "--relax"),
        (small("x y <= 1"), Malformed, 4, "a sign before a term"),
        (small("x <= 2 y"), Malformed, 4, "all variables on the left"),
        (small("2 010106 <= 1"), Malformed, 4, "cannot start with a digit"),
        (small("x <= y"), Malformed, 4, "needs a number"),
        (small("x + 1,5 <= 2"), Malformed, 4, ","),
        (small("1.2.3 x <= 2"), Malformed, 4, "1.2.3"),
        (small("1 <= x >= 2"), Malformed, 4, "two relations"),
        (small("x >= inf"), Malformed, 4, "no exact value"),
        (small("bounds\n 2 x <= 1"), Malformed, 5, "<=, >= or ="),
        (small("max\n x"), Malformed, 4, "out of place"),
        (small("x + bin > 1\ngenerals\nbin\ny"), Ambiguous, 6, "rename the variable"),
        (small("end\nx > 1"), Malformed, 5, "after End"),
        (small("x > 1e100001"), Limit, 4, "exponent"),
        (small(&huge), Limit, 4, "digits"),
        ("max: 3 x;\n".into(), Malformed, 1, "with no colon"),
    ] {
        let error = read(&text, Integers::Refuse).unwrap_err();
        assert_eq!((error.kind(), error.line()), (kind, Some(line)), "{error}");
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    for length in 0..PLAN.trim_end().len() {
        assert!(read(&PLAN[..length], Integers::Refuse).is_err(), "{length}");
    }
}

/// A decimal as its significand and its exponent.
type Decimal = (i32, i8);
/// A lower and an upper limit, of which `None` is infinite.
type Limits = (Option<Decimal>, Option<Decimal>);

fn decimal() -> impl Strategy<Value = Decimal> {
    (-999..1000, -9i8..9)
}

fn limits() -> impl Strategy<Value = Limits> {
    (proptest::option::of(decimal()), proptest::option::of(decimal()))
}

/// Returns the text of `lower <= middle <= upper`.
fn between((lower, upper): Limits, middle: &str) -> String {
    let end =
        |end: Option<Decimal>, none: &str| end.map_or(none.into(), |(m, e)| format!("{m}e{e}"));
    format!(" {} <= {middle} <= {}\n", end(lower, "-inf"), end(upper, "inf"))
}

fn fraction((significand, exponent): Decimal) -> String {
    let ten = num_rational::Rational64::from(10);
    (ten.pow(exponent.into()) * i64::from(significand)).to_string()
}

fn range((lower, upper): Limits) -> String {
    [lower, upper].map(|end| end.map(fraction).unwrap_or_default()).join("..")
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_written_program_is_read_back(
        columns in vec((decimal(), limits()), 3),
        rows in vec((vec(decimal(), 3), limits()), 0..5),
        blank in prop::sample::select(vec!["", " ", "\t"]),
        gap in prop::sample::select(vec!["", " ", "\r\n", " \\ aside\n\n "]),
    ) {
        let sum = |values: &[Decimal]| {
            let term = |(j, (m, e)): (usize, &Decimal)| format!("{m:+}e{e}{blank}x{j}");
            Vec::from_iter(values.iter().enumerate().map(term)).join(gap)
        };
        let costs = Vec::from_iter(columns.iter().map(|column| column.0));
        let mut text = format!("Maximize\n {}\nSubject To\n", sum(&costs));
        text.extend(rows.iter().map(|(values, limits)| between(*limits, &sum(values))));
        text += "Bounds\n";
        let mut expected = String::from("Maximize 0");
        for (j, &(cost, limits)) in columns.iter().enumerate() {
            text += &between(limits, &format!("x{j}"));
            write!(expected, "; x{j} {} {}", fraction(cost), range(limits))?;
        }
        for (i, (values, limits)) in rows.iter().enumerate() {
            let values = Vec::from_iter(values.iter().copied().map(fraction)).join(" ");
            write!(expected, "; c{} [{values}] {}", i + 1, range(*limits))?;
        }
        prop_assert_eq!(spelt(&(text + "End\n")), expected);
    }
}
