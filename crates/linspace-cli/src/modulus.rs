//! `--modulus P`: work over the field F_P.

use linspace::Prime;

#[derive(clap::Args)]
pub(crate) struct Modulus {
    /// Work modulo the prime P, which is below 2^63
    #[arg(long = "modulus", id = "modulus", value_name = "P", value_parser = parse)]
    pub(crate) prime: Option<Prime>,
}

fn parse(text: &str) -> Result<Prime, String> {
    match text.parse::<u64>() {
        Ok(number) if number < 1 << 63 => {
            Prime::new(number).ok_or(format!("{number} is not a prime"))
        }
        _ => Err("the modulus must be a prime below 2^63, in decimal digits".into()),
    }
}
