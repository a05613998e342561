// SPDX-License-Identifier: GPL-2.0

//! Commands on the PC.

use anyhow::{ensure, Result};
use std::{
    path::Path,
    process::{Command, Stdio},
};

fn run(directory: &Path, script: &str, should_succeed: bool) -> Result<String> {
    let output = Command::new("bash")
        .args(["-eo", "pipefail", "-c", &format!("exec 2>&1\n{script}")])
        .current_dir(directory)
        // The make that started the tests has nothing to say to the ones that they start.
        .env_remove("MAKEFLAGS")
        .stdin(Stdio::null())
        .output()?;
    let text = String::from_utf8_lossy(&output.stdout).into_owned();
    ensure!(
        output.status.success() == should_succeed,
        "{} from:\n{script}\n---\n{text}",
        output.status
    );
    Ok(text)
}

/// Runs a script that must succeed, and returns all that it printed.
pub fn shell(directory: &Path, script: &str) -> Result<String> {
    run(directory, script, true)
}

/// Runs a script that must fail, and returns all that it printed.
pub fn shell_failure(directory: &Path, script: &str) -> Result<String> {
    run(directory, script, false)
}
