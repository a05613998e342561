// SPDX-License-Identifier: GPL-2.0

//! `make demo`: lights a panel on the emulated i.MX6UL, and checks the traced pins.

use anyhow::{ensure, Context, Result};
use lvds_check::{diagram, Verdict};
use std::{env, fs};
use system_tests::{models, Board, Guest, Kernel};

fn main() -> Result<()> {
    let model = env::args().nth(1).context("which panel?")?;
    let model = model.to_lowercase();
    ensure!(
        models().contains(&model.as_str()),
        "PANEL must be one of: {}",
        models().join(" ")
    );
    Kernel::Lts.prepare()?;
    eprintln!(
        "==> Booting the i.MX6UL with a {}, on a kernel without Rust (10 seconds)",
        model.to_uppercase()
    );
    let outcome = Guest::new(Kernel::Lts, &model)
        .on(Board::Encoder)
        .run("load_driver; with_test_picture screenshot; with_test_picture true")?;

    let report = outcome.pins().report();
    print!("{report}");

    let picture = outcome.pictures.first().context("no screenshot")?;
    fs::create_dir_all("out")?;
    fs::write(format!("out/{model}.png"), &picture.png)?;
    fs::write(format!("out/{model}.svg"), diagram::draw(&report))?;
    fs::write(format!("out/{model}.trace"), outcome.section("trace"))?;
    println!(
        "Saved the {}x{} screen, the diagram and the trace as out/{model}.{{png,svg,trace}}",
        picture.width, picture.height
    );
    ensure!(report.verdict() == Verdict::Kept, "a rule was broken");
    Ok(())
}
