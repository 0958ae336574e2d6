//! Linear programs in MPS format.

use matfile::{Error, Integers, ProgramFile};
use matvec_core::{BigRational, Bounded};

pub(crate) fn read(text: &str, integers: Integers) -> Result<ProgramFile, Error> {
    matfile::read_program(text.as_bytes(), "input", integers)
}

/// The objective, each variable as `name cost range`, and each constraint with its row.
pub(crate) fn spell(file: &ProgramFile) -> String {
    let program = file.program();
    let range = |range: &Bounded| {
        let end =
            |end: &Option<BigRational>| end.as_ref().map(ToString::to_string).unwrap_or_default();
        format!("{}..{}", end(&range.lower), end(&range.upper))
    };
    let mut parts = vec![format!("{:?} {}", program.sense(), program.constant())];
    let variables = program.variables().iter().zip(program.costs());
    parts.extend(
        variables.map(|(variable, cost)| format!("{} {cost} {}", variable.name, range(variable))),
    );
    parts.extend(program.constraints().iter().enumerate().map(|(i, constraint)| {
        let row = (0..program.costs().len()).map(|j| program.matrix().get(i, j).to_string());
        format!("{} [{}] {}", constraint.name, Vec::from_iter(row).join(" "), range(constraint))
    }));
    parts.join("; ")
}

/// One variable x and one row r of a `kind`, then the `rest`.
pub(crate) fn small(kind: &str, rest: &str) -> String {
    format!("NAME\nROWS\n N c\n {kind} r\nCOLUMNS\n x c 1 r 1\n{rest}\nENDATA\n")
}

#[test]
fn fixed_and_free_files_agree() {
    let fixed = "\
NAME          TWO WORDS
OBJSENSE
    MAX
ROWS
 N  NET GAIN
 L  LIM 1
COLUMNS
    X 1       NET GAIN           1.5   LIM 1              2D0           00000070
    Y         LIM 1              -.5
RHS
              LIM 1                4   NET GAIN            -7
BOUNDS
 UP           X 1                  3
 MI           Y
ENDATA
";
    let free = "* note\r\nname\r\nobjsense maximize\r\nrows\r\n l LIM_1 $ \
         aside\r\n n *gain*\r\n\r\ncolumns\r\n\
                X_1\t*gain* 3/2\r\n Y LIM_1 -0.5 * aside\r\n X_1 LIM_1 2\r\n\
                RHS\r\nRHS *gain* -7 LIM_1 4\r\n\
                BOUNDS\r\n up X_1 3\r\n mi Y\r\nendata";
    for text in [fixed, free] {
        let file = read(text, Integers::Refuse).unwrap();
        assert_eq!(
            spell(&file).replace('_', " "),
            "Maximize 7; X 1 3/2 0..3; Y 0 ..; LIM 1 [2 -1/2] ..4"
        );
        assert_eq!(file.notes(), []);
    }
}

#[test]
fn ranges_follow_the_type_of_the_row() {
    for (kind, range, expected) in [
        ("L", 2, "3..5"),
        ("L", -2, "3..5"),
        ("G", -2, "5..7"),
        ("E", 2, "5..7"),
        ("E", -2, "3..5"),
        ("G", 0, "5..5"),
    ] {
        let file =
            read(&small(kind, &format!("RHS\n b r 5\nRANGES\n b r {range}")), Integers::Refuse);
        assert!(spell(&file.unwrap()).ends_with(&format!("[1] {expected}")), "{kind} {range}");
    }
}

#[test]
fn bounds_and_their_conventions() {
    for (bounds, expected, note) in [
        ("FX b x 2", "2..2", ""),
        ("LO b x -1\n PL b x", "-1..", ""),
        ("UP b x 4\n MI b x", "..4", ""),
        ("FR b x 0", "..", ""),
        ("LO b x -Inf\n UP b x +infinity", "..", ""),
        ("UP b x -2\n LO b x 0", "0..-2", ""),
        ("UP b x -2", "..-2", "negative upper bound"),
        ("UP b x 1e30", "0..", "as infinite"),
        ("UP b x 1\n UP other x 2", "0..1", "first set"),
        ("BV b x", "0..1", "continuous: 1"),
        ("LI b x 2\n UI b x 3", "2..3", "continuous: 1"),
    ] {
        let file = read(&small("E", &format!("BOUNDS\n {bounds}")), Integers::Relax).unwrap();
        assert_eq!(spell(&file), format!("Minimize 0; x 1 {expected}; r [1] 0..0"));
        let notes = String::from_iter(file.notes().iter().map(ToString::to_string));
        assert!(notes.contains(note) && notes.is_empty() == note.is_empty(), "{bounds}: {notes}");
    }
}

#[test]
fn further_objectives_are_dropped_and_repeats_summed() {
    let text = small("N", " x c 2\nRHS\n b r 9");
    let file = read(&text, Integers::Refuse).unwrap();
    assert_eq!((&spell(&file)[..], file.notes().len()), ("Minimize 0; x 3 0..", 2));
    let chosen = read(&text.replace("ROWS", "OBJNAME\n r\nROWS"), Integers::Refuse).unwrap();
    assert_eq!(spell(&chosen), "Minimize -9; x 1 0..");
}

#[test]
fn a_blank_name_continues_the_column() {
    let text =
        small("L", "    y         c                    2\n              r                    3");
    let expected = "Minimize 0; x 1 0..; y 2 0..; r [1 3] ..0";
    assert_eq!(spell(&read(&text, Integers::Refuse).unwrap()), expected);
    let first = "ROWS\n N c\nCOLUMNS\n              c                    2\nENDATA";
    assert_eq!(read(first, Integers::Refuse).unwrap_err().line(), Some(4));
}

#[test]
fn sections_that_change_nothing_are_skipped() {
    for text in [
        small("L", "QUADOBJ"),
        small("L", "SOS\n* none\nQSECTION c\nBOUNDS"),
        small("L", "").replace("ROWS", "REFROW\n    r\nROWS"),
    ] {
        let file = read(&text, Integers::Refuse).unwrap();
        assert_eq!(spell(&file), "Minimize 0; x 1 0..; r [1] ..0", "{text}");
    }
}

#[test]
fn what_is_not_a_linear_program_is_refused_by_name() {
    for (rest, words) in [
        (" m 'MARKER' 'INTORG'", "line 7: the marker INTORG"),
        ("BOUNDS\n BV b x", "line 8: the bound BV"),
        ("BOUNDS\n SC b x 2", "semi-continuous"),
        ("QUADOBJ\n x x 2", "line 7: QUADOBJ"),
        ("ENDATA\nNAME\nQSECTION c\n x x 2", "line 9: QSECTION"),
        ("QUADOBJ\n* aside\nNAME x 2", "line 7: QUADOBJ"),
        ("ENDATA\nQUADOBJ", "line 8: QUADOBJ"),
        ("SOS\n S1 SOS s 1", "special ordered"),
        ("STRANGE", "no section"),
        (" x q 1", "`q` is not among the ROWS"),
        (" x r nan", "no exact value"),
        (" x r", "expected `column row value"),
        ("RHS\n b r 1 r 2", "has a value in this section"),
        ("BOUNDS\n UP b y 1", "`y` is not among the COLUMNS"),
        ("BOUNDS\n LO b x", "expected `type set column value`"),
        ("BOUNDS\n LO b x inf", "no exact value"),
        ("OBJSENSE up", "no objective sense"),
        ("ROWS\n L r", "declared twice"),
        ("ENDATA\n x r 1", "after ENDATA"),
    ] {
        let message = read(&small("L", rest), Integers::Refuse).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
    for (text, words) in
        [("", "no data"), ("1 2 3\n", "before any section"), ("ROWS\n N c\n", "without ENDATA")]
    {
        assert!(read(text, Integers::Relax).unwrap_err().to_string().contains(words), "{text}");
    }
}
