// SPDX-License-Identifier: GPL-2.0

//! Lists the files in `datasheets/`, so that a new one needs no other change.

use std::{env, fs, io, path::Path};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=datasheets");
    let mut names = Vec::new();
    for entry in fs::read_dir("datasheets")? {
        let file = entry?.file_name();
        names.extend(
            file.to_string_lossy()
                .strip_suffix(".toml")
                .map(String::from),
        );
    }
    names.sort();
    let entry = |name: &String| {
        format!(
            r#"("{name}", include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/datasheets/{name}.toml")))"#
        )
    };
    let entries: Vec<String> = names.iter().map(entry).collect();
    let folder = env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?;
    fs::write(
        Path::new(&folder).join("datasheets.rs"),
        format!("&[{}]", entries.join(",")),
    )
}
