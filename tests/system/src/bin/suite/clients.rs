// SPDX-License-Identifier: GPL-2.0

//! Programs that people really use.

use crate::Suite;
use anyhow::{Context, Result};
use logic_tests::edid_builder::{block, B101EW05};
use serde_json::Value;
use std::path::Path;
use system_tests::{shell, Guest, Kernel};

pub fn add(suite: &mut Suite) {
    suite.add("the_framebuffer_console_shows_text_and_blanks", || {
        let outcome = Guest::new(Kernel::Imx6ul, "b101ew05")
            .kernel_arguments("drm_kms_helper.fbdev_emulation=1")
            .run(
                r#"load_driver; sleep 2
            printf '\033[32m' >/dev/tty1; seq 2000 | tr '\n' ' ' >/dev/tty1; screenshot
            for state in 4 0 4 0 4; do echo $state >/sys/class/graphics/fb0/blank; usleep 60000; done"#,
            )?;
        let picture = &outcome.pictures[0];
        assert_eq!((picture.width, picture.height), (1280, 800));
        assert!((20_000..500_000)
            .contains(&picture.count(|[red, green, blue]| green > 128 && red == 0 && blue == 0)));
        outcome.pins().assert_cycles(3);
        Ok(())
    });
    suite.add("drm_info_and_brightnessctl", tools);
    suite.add_slow("weston_shows_its_desktop_and_blanks", weston);
}

fn tools() -> Result<()> {
    shell(
        Path::new("/src"),
        "tests/scripts/build-userland clients armhf",
    )?;
    let edid = block("AUO", b"B101EW05 V1", B101EW05);
    let outcome = Guest::quick("b101ew05").userland("clients").edid(&edid).panel("rotation = <90>;").run(
        "load_driver; client on 'section info; drm_info -j 2>/dev/null' 'mark dim; brightnessctl set 10%' 'mark end'",
    )?;
    let info: Value = serde_json::from_str(outcome.section("info"))?;
    let connector = &info["/dev/dri/card0"]["connectors"][0];
    assert_eq!(
        [&connector["phy_width"], &connector["phy_height"]],
        [217, 136]
    );
    assert!(
        connector["properties"]["EDID"]["raw_value"]
            .as_u64()
            .context("no EDID property")?
            > 0
    );
    let orientation = &connector["properties"]["panel orientation"];
    let names = orientation["spec"].as_array().context("no orientation")?;
    assert!(names
        .iter()
        .any(|name| name["value"] == orientation["value"] && name["name"] == "Right Side Up"));

    let [(_, duty)] = outcome.pins().during("dim").pulses()[..] else {
        panic!("expected one PWM write")
    };
    assert!((13.5..15.0).contains(&duty), "{duty}");
    Ok(())
}

/// Weston blanks when it is idle, and wakes when its terminal is switched to.
fn weston() -> Result<()> {
    shell(
        Path::new("/src"),
        "tests/scripts/build-userland weston armhf",
    )?;
    let outcome = Guest::new(Kernel::Imx6ul, "b101ew05")
        .userland("weston")
        .run(
            r#"load_driver
        seatd & sleep 1
        export XDG_RUNTIME_DIR=/run LIBSEAT_BACKEND=seatd
        printf '%s\n' [shell] background-color=0xff2060c0 locking=false panel-position=none \
            [input-method] path= >/tmp/weston.ini
        mark start
        weston --backend=drm --drm-device=card0 --renderer=pixman --continue-without-input \
            --config=/tmp/weston.ini --idle-time=100 &
        sleep 30; screenshot
        mark idle; sleep 110
        mark wake; chvt 2; sleep 1; chvt 1; sleep 30; screenshot
        mark exit; kill $!; wait $!"#,
        )?;
    assert_eq!(outcome.pictures.len(), 2);
    for picture in &outcome.pictures {
        assert!(
            picture.count(|pixel| pixel == [0x20, 0x60, 0xc0]) > 1_000_000,
            "{}",
            outcome.section("start")
        );
    }
    let pins = outcome.pins();
    assert_eq!(pins.during("idle").order(), "en- pwm- vled- lvds- vdd-");
    assert_eq!(pins.during("wake").order(), "vdd+ lvds+ vled+ pwm+ en+");
    pins.assert_cycles(2);
    Ok(())
}
