//! Reads and writes matrices, tables and linear programs.
//!
//! Never edit this file to suit a change.

use std::error::Error;

use matfile::{ArrayWriter, ErrorKind, Field, Format, Integers, Table};
use matvec_core::{Rows, Sense};

use crate::{small, spell};

#[test]
fn what_is_written_is_read_again() -> Result<(), Box<dyn Error>> {
    let mut market = Vec::new();
    matfile::write_matrix_market(&small(), &mut market)?;
    let mut sms = Vec::new();
    matfile::write_sms(&small(), &mut sms)?;
    for (text, format) in [(market, Format::MatrixMarket), (sms, Format::Sms)] {
        let file = matfile::read(text.as_slice(), "written")?;
        assert_eq!(file.format(), format);
        assert_eq!(file.into_matrix().get(2, 0).to_string(), "5");
    }
    let mut writer = ArrayWriter::new(Vec::new(), Field::Real, 1, 1)?;
    writer.push("0.1")?;
    let file = matfile::read(writer.finish()?.as_slice(), "streamed")?;
    assert_eq!(file.matrix().get(0, 0), matfile::parse_number("1/10")?);
    Ok(())
}

#[test]
fn an_error_has_a_name_a_line_and_a_kind() {
    let text = "%%MatrixMarket matrix array real general\n1 1\nabc\n";
    let error = matfile::read(text.as_bytes(), "bad").unwrap_err();
    assert_eq!((error.name(), error.line(), error.kind()), ("bad", Some(3), ErrorKind::Malformed));
}

#[test]
fn a_table_is_a_source_of_rows() -> Result<(), Box<dyn Error>> {
    let table = Table::from_reader("x,y\n1,2.5\n3,4\n".as_bytes(), "table")?;
    assert_eq!(table.names(), ["x", "y"]);
    let mut column = Vec::new();
    table.read(&[1], &mut |cells| {
        column.push(cells[0].to_rational());
        Ok(())
    })?;
    assert_eq!(spell(column), "5/2 4");
    Ok(())
}

#[test]
fn a_program_is_read_from_mps() -> Result<(), Box<dyn Error>> {
    let text = "NAME p\nROWS\n N cost\n L cap\nCOLUMNS\n x cost -1 cap 2\nRHS\n b cap 7\nENDATA\n";
    let file = matfile::read_program(text.as_bytes(), "program", Integers::Refuse)?;
    assert_eq!(file.program().sense(), Sense::Minimize);
    assert_eq!(spell(file.program().costs()), "-1");
    assert_eq!(spell(&file.program().constraints()[0].upper), "7");
    Ok(())
}
