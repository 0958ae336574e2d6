//! Uses each item of `matfile` with the types that it had in the release.
//!
//! This was generated from the documentation of the released commit.
//! Never edit this file to suit a change.

fn array_writer_new<W: std::io::Write>(
    output: W,
    field: matfile::Field,
    rows: usize,
    columns: usize,
) -> std::io::Result<matfile::ArrayWriter<W>> {
    matfile::ArrayWriter::new(output, field, rows, columns)
}

fn array_writer_push<W: std::io::Write>(
    this: &mut matfile::ArrayWriter<W>,
    value: impl std::fmt::Display,
) -> std::io::Result<()> {
    matfile::ArrayWriter::push(this, value)
}

fn array_writer_finish<W: std::io::Write>(this: matfile::ArrayWriter<W>) -> std::io::Result<W> {
    matfile::ArrayWriter::finish(this)
}

fn array_writer_traits<W: std::fmt::Debug>(this: matfile::ArrayWriter<W>) {
    fn check(_: impl std::fmt::Debug) {}
    check(this);
}

fn coordinate_writer_new<W: std::io::Write>(
    output: W,
    field: matfile::Field,
    rows: usize,
    columns: usize,
    entries: usize,
) -> std::io::Result<matfile::CoordinateWriter<W>> {
    matfile::CoordinateWriter::new(output, field, rows, columns, entries)
}

fn coordinate_writer_push<W: std::io::Write>(
    this: &mut matfile::CoordinateWriter<W>,
    row: usize,
    column: usize,
    value: impl std::fmt::Display,
) -> std::io::Result<()> {
    matfile::CoordinateWriter::push(this, row, column, value)
}

fn coordinate_writer_finish<W: std::io::Write>(
    this: matfile::CoordinateWriter<W>,
) -> std::io::Result<W> {
    matfile::CoordinateWriter::finish(this)
}

fn coordinate_writer_traits<W: std::fmt::Debug>(this: matfile::CoordinateWriter<W>) {
    fn check(_: impl std::fmt::Debug) {}
    check(this);
}

fn error_name<'s>(this: &'s matfile::Error) -> &'s str {
    matfile::Error::name(this)
}

fn error_line(this: &matfile::Error) -> Option<u64> {
    matfile::Error::line(this)
}

fn error_kind(this: &matfile::Error) -> matfile::ErrorKind {
    matfile::Error::kind(this)
}

implements!(matfile::Error: Send + Sync + Unpin + Debug + Display + std::error::Error);

fn error_kind_variants(this: matfile::ErrorKind) {
    match this {
        matfile::ErrorKind::Io(field0) => {
            let _: std::io::ErrorKind = field0;
        }
        matfile::ErrorKind::Unsupported => {}
        matfile::ErrorKind::Malformed => {}
        matfile::ErrorKind::Ambiguous => {}
        matfile::ErrorKind::Limit => {}
        _ => {}
    }
}

implements!(
    matfile::ErrorKind: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug
        + PartialEq + Eq
);

fn field_variants(this: matfile::Field) {
    match this {
        matfile::Field::Integer => {}
        matfile::Field::Real => {}
        matfile::Field::Rational => {}
        _ => {}
    }
}

implements!(
    matfile::Field: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug
        + PartialEq + Eq + Display
);

fn format_variants(this: matfile::Format) {
    match this {
        matfile::Format::MatrixMarket => {}
        matfile::Format::Sms => {}
        matfile::Format::Triplets => {}
        matfile::Format::Vector => {}
        matfile::Format::HarwellBoeing => {}
        matfile::Format::Table => {}
        matfile::Format::Numpy => {}
        matfile::Format::Mps => {}
        _ => {}
    }
}

implements!(
    matfile::Format: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug
        + PartialEq + Eq + Display
);

fn integers_variants(this: matfile::Integers) {
    match this {
        matfile::Integers::Refuse => {}
        matfile::Integers::Relax => {}
        _ => {}
    }
}

implements!(
    matfile::Integers: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug
        + PartialEq + Eq
);

fn matrix_file_matrix<'s>(this: &'s matfile::MatrixFile) -> &'s matvec_core::Matrix {
    matfile::MatrixFile::matrix(this)
}

fn matrix_file_into_matrix(this: matfile::MatrixFile) -> matvec_core::Matrix {
    matfile::MatrixFile::into_matrix(this)
}

fn matrix_file_format(this: &matfile::MatrixFile) -> matfile::Format {
    matfile::MatrixFile::format(this)
}

fn matrix_file_notes<'s>(this: &'s matfile::MatrixFile) -> &'s [matfile::Note] {
    matfile::MatrixFile::notes(this)
}

implements!(matfile::MatrixFile: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Debug);

fn note_variants(this: matfile::Note) {
    match this {
        matfile::Note::DuplicatesSummed { repeats, row, column, .. } => {
            let _: usize = repeats;
            let _: usize = row;
            let _: usize = column;
        }
        matfile::Note::MayBeTable => {}
        matfile::Note::MayBeTriplets => {}
        matfile::Note::MayBeHeader => {}
        matfile::Note::TitleSkipped { line, .. } => {
            let _: u64 = line;
        }
        matfile::Note::LabelsSkipped { columns, .. } => {
            let _: usize = columns;
        }
        matfile::Note::ImpliedPoint => {}
        matfile::Note::RightHandSidesSkipped => {}
        matfile::Note::ConstraintsOnly => {}
        matfile::Note::NumberInHeader { line, .. } => {
            let _: u64 = line;
        }
        matfile::Note::TermsSummed { row, column, .. } => {
            let _: String = row;
            let _: String = column;
        }
        matfile::Note::RowIgnored { row, .. } => {
            let _: String = row;
        }
        matfile::Note::SetIgnored { set, .. } => {
            let _: String = set;
        }
        matfile::Note::NegativeUpperBound { column, .. } => {
            let _: String = column;
        }
        matfile::Note::HugeBound => {}
        matfile::Note::Relaxed { count, .. } => {
            let _: usize = count;
        }
        _ => {}
    }
}

implements!(
    matfile::Note: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug + PartialEq
        + Eq + Display
);

fn program_file_program<'s>(this: &'s matfile::ProgramFile) -> &'s matvec_core::Program {
    matfile::ProgramFile::program(this)
}

fn program_file_notes<'s>(this: &'s matfile::ProgramFile) -> &'s [matfile::Note] {
    matfile::ProgramFile::notes(this)
}

implements!(matfile::ProgramFile: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Debug);

fn table_open(path: impl AsRef<std::path::Path>) -> Result<matfile::Table, matfile::Error> {
    matfile::Table::open(path)
}

fn table_from_reader(
    reader: impl std::io::Read + Send + 'static,
    name: &str,
) -> Result<matfile::Table, matfile::Error> {
    matfile::Table::from_reader(reader, name)
}

fn table_drop_incomplete(this: matfile::Table, drops_incomplete: bool) -> matfile::Table {
    matfile::Table::drop_incomplete(this, drops_incomplete)
}

fn table_dropped(this: &matfile::Table) -> u64 {
    matfile::Table::dropped(this)
}

fn table_names<'s>(this: &'s matfile::Table) -> &'s [String] {
    matfile::Table::names(this)
}

fn table_notes<'s>(this: &'s matfile::Table) -> &'s [matfile::Note] {
    matfile::Table::notes(this)
}

implements!(matfile::Table: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + matvec_core::Rows);

const _: usize = matfile::limits::MAX_DIGITS;

const _: usize = matfile::limits::MAX_DIMENSION;

const _: usize = matfile::limits::MAX_DIMENSION_BEYOND_ENTRIES;

const _: u32 = matfile::limits::MAX_EXPONENT;

const _: u64 = matfile::limits::MAX_GROWTH;

const _: u64 = matfile::limits::MAX_GROWTH_PER_ENTRY;

const _: usize = matfile::limits::MAX_LINE_BYTES;

const _: u64 = matfile::limits::MAX_UNPACKED_BYTES;

fn parse_number(text: &str) -> Result<num_rational::BigRational, matfile::Error> {
    matfile::parse_number(text)
}

fn read(reader: impl std::io::Read, name: &str) -> Result<matfile::MatrixFile, matfile::Error> {
    matfile::read(reader, name)
}

fn read_path(path: impl AsRef<std::path::Path>) -> Result<matfile::MatrixFile, matfile::Error> {
    matfile::read_path(path)
}

fn read_program(
    reader: impl std::io::Read,
    name: &str,
    integers: matfile::Integers,
) -> Result<matfile::ProgramFile, matfile::Error> {
    matfile::read_program(reader, name, integers)
}

fn read_program_path(
    path: impl AsRef<std::path::Path>,
    integers: matfile::Integers,
) -> Result<matfile::ProgramFile, matfile::Error> {
    matfile::read_program_path(path, integers)
}

fn write_matrix_market(
    matrix: &matvec_core::Matrix,
    output: impl std::io::Write,
) -> std::io::Result<()> {
    matfile::write_matrix_market(matrix, output)
}

fn write_sms(matrix: &matvec_core::Matrix, output: impl std::io::Write) -> std::io::Result<()> {
    matfile::write_sms(matrix, output)
}
