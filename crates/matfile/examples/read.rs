//! Reads the matrix in a file, and prints the seconds taken and its number of nonzero entries.

use std::error::Error;
use std::time::Instant;

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os().nth(1).ok_or("usage: read FILE")?;
    // The thread that reads is one of the pool, so that there is one thread for each core.
    rayon::ThreadPoolBuilder::new().use_current_thread().build_global()?;
    let begun = Instant::now();
    let file = matfile::read_path(path)?;
    println!("{}", begun.elapsed().as_secs_f64());
    println!("{}", file.matrix().nonzeros());
    Ok(())
}
