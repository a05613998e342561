// SPDX-License-Identifier: GPL-2.0

//! A DRM client that does what its arguments say, in order, with the device open throughout.
//!
//! | Step | Meaning |
//! |---|---|
//! | `on`, `off` | set the chosen mode, or switch the display off and wait for VDD to fall |
//! | `blank` | the same as `off`, without the wait |
//! | `write=FILE,TEXT` | write to a file, sooner than a shell could |
//! | `mode=N` | choose another mode than the first |
//! | `cycles=N` | `on` and `off`, back to back |
//! | `timed=N` | the same, and print the CPU time per cycle |
//! | `race=SEED,N` | the same, against other threads that use the panel |
//! | `until=FILE` | the same, with queries, until the file exists |
//! | `query` | probe the connector, and print what it says |
//! | `sleep=MS` | wait |
//! | anything else | a shell command, with the functions of `/lib.sh` |

mod display;
mod race;

use anyhow::{ensure, Context, Result};
use display::Display;
use rustix::time::{clock_gettime, ClockId};
use std::{env, path::Path, process::Command, thread, time::Duration};

fn cpu_time() -> Duration {
    let now = clock_gettime(ClockId::ThreadCPUTime);
    Duration::new(now.tv_sec as u64, now.tv_nsec as u32)
}

fn run(display: &mut Display, step: &str) -> Result<()> {
    match step.split_once('=').unwrap_or((step, "")) {
        ("on", "") => display.switch(true)?,
        ("off", "") => display.power_off()?,
        ("blank", "") => display.switch(false)?,
        ("write", arguments) => {
            let (file, text) = arguments.split_once(',').context("expected FILE,TEXT")?;
            std::fs::write(file, text)?;
        }
        ("query", "") => print!("{}", display.describe()?),
        ("mode", index) => display.choose_mode(index.parse()?)?,
        ("sleep", ms) => thread::sleep(Duration::from_millis(ms.parse()?)),
        ("cycles", count) => display.cycle(count.parse()?)?,
        ("until", file) => {
            while !Path::new(file).exists() {
                display.describe()?;
                display.cycle(1)?;
                thread::sleep(Duration::from_millis(50));
            }
        }
        ("timed", count) => {
            let (count, start) = (count.parse()?, cpu_time());
            display.cycle(count)?;
            println!("{}", ((cpu_time() - start) / count).as_nanos());
        }
        ("race", arguments) => {
            let (seed, cycles) = arguments.split_once(',').context("expected SEED,CYCLES")?;
            race::run(display, seed.parse()?, cycles.parse()?)?;
        }
        _ => {
            let status = Command::new("sh")
                .args(["-ec", &format!(". /lib.sh; {step}")])
                .status()?;
            ensure!(status.success(), "{status}");
        }
    }
    Ok(())
}

fn main() -> Result<()> {
    let mut display = Display::open()?;
    env::args()
        .skip(1)
        .try_for_each(|step| run(&mut display, &step).with_context(|| format!("step '{step}'")))
}
