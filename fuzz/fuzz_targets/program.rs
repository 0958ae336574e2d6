//! Any bytes as a linear program. What is read must have a name for each row and column.

#![no_main]

use matfile::Integers;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match matfile::read_program(bytes, "input", Integers::Relax) {
        Ok(file) => {
            let (program, matrix) = (file.program(), file.program().matrix());
            assert_eq!(program.constraints().len(), matrix.rows());
            assert_eq!([program.variables().len(), program.costs().len()], [matrix.columns(); 2]);
        }
        Err(error) => assert!(!error.to_string().contains(char::is_control)),
    }
});
