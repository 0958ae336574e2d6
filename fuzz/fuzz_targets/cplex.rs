//! Any bytes inside a file of the CPLEX LP format. Its line ends must not change what is read.

#![no_main]

use matfile::Integers;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let body = String::from_utf8_lossy(bytes).replace('\r', "");
    let text = format!("\\ The fuzzer's program\nMinimize\n{body}\nEnd\n");
    let read = |text: &str| match matfile::read_program(text.as_bytes(), "input", Integers::Relax) {
        Ok(file) => Ok(format!("{:?}", (file.program().variables(), file.program().constraints()))),
        Err(error) => {
            assert!(!error.to_string().contains(char::is_control));
            Err((error.kind(), error.line()))
        }
    };
    assert_eq!(read(&text), read(&text.replace('\n', "\r\n")));
});
