//! Any bytes as a table. Each row must have the cells that are asked for.

#![no_main]

use std::io::Cursor;

use matfile::Table;
use matvec_core::Rows;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(table) = Table::from_reader(Cursor::new(bytes.to_vec()), "input") else { return };
    let columns = Vec::from_iter(0..table.width());
    let outcome = table.drop_incomplete(true).read(&columns, &mut |row| {
        assert_eq!(row.len(), columns.len());
        Ok(())
    });
    assert!(!outcome.is_err_and(|error| error.to_string().contains(char::is_control)));
});
