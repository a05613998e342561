// SPDX-License-Identifier: GPL-2.0

//! One run of QEMU.

use crate::picture::Picture;
use anyhow::{bail, ensure, Context, Result};
use serde_json::{json, Value};
use std::{
    fs::{self, File},
    io::{BufRead, BufReader, Write},
    os::unix::net::UnixStream,
    path::Path,
    process::{Child, Command, Stdio},
    sync::mpsc::{self, RecvTimeoutError},
    thread,
    time::{Duration, Instant},
};

/// Ends QEMU however the run ends.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// Runs until the guest says that it is done, or stops. Returns its console and its screenshots.
pub fn run(mut qemu: Command, scratch: &Path, timeout: Duration) -> Result<(String, Vec<Picture>)> {
    qemu.args([
        "-no-reboot",
        "-display",
        "none",
        "-monitor",
        "none",
        "-serial",
        "stdio",
    ])
    .args(["-qmp", "unix:qmp,server,nowait"])
    .current_dir(scratch)
    .stdin(Stdio::piped())
    .stdout(Stdio::piped())
    .stderr(File::create(scratch.join("errors"))?);
    let mut qemu = Running(qemu.spawn()?);
    let mut input = qemu.0.stdin.take().context("no input")?;
    let output = BufReader::new(qemu.0.stdout.take().context("no output")?);
    let (sender, lines) = mpsc::channel();
    thread::spawn(move || {
        output
            .split(b'\n')
            .map_while(Result::ok)
            .try_for_each(|line| sender.send(line))
    });

    let deadline = Instant::now() + timeout;
    let (mut console, mut pictures) = (String::new(), Vec::new());
    loop {
        let line = match lines.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
            Ok(line) => line,
            Err(RecvTimeoutError::Timeout) => bail!("the guest hung after:\n{console}"),
            Err(RecvTimeoutError::Disconnected) => break,
        };
        let line = String::from_utf8_lossy(&line);
        console += line.trim_end();
        console += "\n";
        match line.trim_end() {
            "@@ guest done" => break,
            // Not every emulated machine can reset itself.
            line if line.contains("Kernel panic - not syncing") => break,
            "@@ screenshot" => {
                pictures.push(screenshot(scratch)?);
                input.write_all(b"\n")?;
            }
            _ => {}
        }
    }
    ensure!(
        !console.is_empty(),
        "the guest did not start: {}",
        fs::read_to_string(scratch.join("errors"))?
    );
    Ok((console, pictures))
}

fn screenshot(scratch: &Path) -> Result<Picture> {
    let mut monitor = UnixStream::connect(scratch.join("qmp"))?;
    let mut replies = BufReader::new(monitor.try_clone()?).lines();
    let dump =
        json!({"execute": "screendump", "arguments": {"filename": "screen.png", "format": "png"}});
    for command in [json!({"execute": "qmp_capabilities"}), dump] {
        writeln!(monitor, "{command}")?;
        loop {
            let reply: Value = serde_json::from_str(&replies.next().context("QEMU hung up")??)?;
            ensure!(reply["error"].is_null(), "{reply}");
            if !reply["return"].is_null() {
                break;
            }
        }
    }
    Picture::decode(fs::read(scratch.join("screen.png"))?)
}
