// SPDX-License-Identifier: GPL-2.0

//! Power cycles against everything else that user space can do to a panel.

use crate::display::Display;
use anyhow::{anyhow, Result};
use fastrand::Rng;
use std::{
    fs,
    sync::atomic::{AtomicBool, Ordering},
    thread,
    time::Duration,
};

type Action = fn(&Display, &mut Rng) -> Result<()>;

const RIVALS: [(&str, Action); 4] = [
    ("brightness", |_, rng| {
        let level = if rng.u8(..4) == 0 { 0 } else { rng.u8(1..) };
        Ok(fs::write(
            "/sys/class/backlight/panel/brightness",
            level.to_string(),
        )?)
    }),
    ("contrast", |_, rng| {
        Ok(fs::write(
            "/sys/devices/platform/panel/dynamic_contrast",
            rng.u8(..2).to_string(),
        )?)
    }),
    ("queries", |display, _| display.describe().map(drop)),
    ("status", |_, _| {
        Ok(fs::read("/sys/kernel/debug/panel_auo_lvds-panel").map(drop)?)
    }),
];

fn pause(rng: &mut Rng) {
    thread::sleep(Duration::from_micros(rng.u64(..100_000)));
}

/// Prints how often each rival acted.
pub fn run(display: &Display, seed: u64, cycles: u32) -> Result<()> {
    let mut rng = Rng::with_seed(seed);
    let done = &AtomicBool::new(false);
    thread::scope(|scope| {
        let rivals = RIVALS.map(|(name, act)| {
            let mut rng = rng.fork();
            scope.spawn(move || {
                let mut count = 0;
                while !done.load(Ordering::Relaxed) {
                    act(display, &mut rng)?;
                    count += 1;
                    pause(&mut rng);
                }
                println!("{name} {count}");
                anyhow::Ok(())
            })
        });
        let cycled = (0..2 * cycles).try_for_each(|step| {
            match rng.u8(..6) {
                0 => {}
                // Around the time of the delayed power-off.
                1 | 2 => thread::sleep(Duration::from_micros(rng.u64(15_000..25_000))),
                _ => pause(&mut rng),
            }
            display.switch(step % 2 == 0)
        });
        done.store(true, Ordering::Relaxed);
        rivals
            .into_iter()
            .try_for_each(|rival| rival.join().map_err(|_| anyhow!("a rival panicked"))?)?;
        cycled
    })
}
