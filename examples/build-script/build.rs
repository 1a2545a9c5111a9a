//! Derives a scheme that the runtime does not ship, and generates its stepper.

use std::error::Error;
use std::path::Path;
use std::{env, fs};

use zassenhaus_algebra::{Layout, Order, Scheme};
use zassenhaus_codegen::Generator;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    let scheme = Scheme::derive(Order::new(6)?, Layout::Gauss)?;
    let generated = Generator::new(&scheme).command("build.rs").rust()?;
    if !generated.verification().holds() {
        return Err(generated.verification().text().into());
    }
    let path = Path::new(&env::var("OUT_DIR")?).join("gauss6.rs");
    Ok(fs::write(path, generated.source())?)
}
