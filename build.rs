//! Lists the files under `examples/`, so that the binary carries every one of them, and tells the VM
//! whether it can count on tail calls.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn sorted_entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rustc-check-cfg=cfg(tail_calls)");
    let is_optimised = matches!(&*env::var("OPT_LEVEL")?, "2" | "3");
    if is_optimised && matches!(&*env::var("CARGO_CFG_TARGET_ARCH")?, "x86_64" | "aarch64") {
        println!("cargo::rustc-cfg=tail_calls");
    }

    println!("cargo::rerun-if-changed=examples");
    let mut list = String::from("&[");
    for folder in sorted_entries(Path::new("examples"))?.into_iter().filter(|path| path.is_dir()) {
        for file in sorted_entries(&folder)?
            .into_iter()
            .filter(|path| path.extension().is_some_and(|ext| ext == "bas"))
        {
            let name = file.strip_prefix("examples")?.to_string_lossy().replace('\\', "/");
            list += &format!(
                "({name:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/examples/{name}\"))),"
            );
        }
    }
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("examples.rs"), list + "]")?)
}
