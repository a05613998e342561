// SPDX-License-Identifier: GPL-2.0

//! The kernel's calls into the module: their types, and the locks around them.

use crate::Suite;
use anyhow::Result;
use std::path::Path;
use system_tests::{shell, Guest, Kernel};

pub fn add(suite: &mut Suite) {
    suite.add("each_one_passes_cfi", || each_is_called(Kernel::Debug));
    suite.add_on_every_series("each_one_passes_cfi", each_is_called);

    // Without regulators, whose core is not made for a signalling section.
    suite.add("nothing_allocates_under_a_lock_that_a_commit_takes", || {
        let guest = Guest::new(Kernel::Debug, "b101ew05")
            .without(&["power-supply", "vled-supply"])
            .panel("enable-gpios = <&board 0 GPIO_ACTIVE_HIGH>;");
        guest
            .run("echo 1 >$FAULTS/signalling; load_driver; client query cycles=1 query; cat $STATUS; brightness 9; unbind_panel")
            .map(drop)
    });
    suite.add("a_separate_backlight_is_blanked_under_its_own_lock", || {
        let outcome = Guest::new(Kernel::Debug, "b133ew04").run(
            r#"load_driver
            for event in lock_acquire lock_release; do echo 'name ~ "*bd->*_lock"' >$TRACING/events/lock/$event/filter; done
            client on 'mark unbind' 'echo 1 >$TRACING/events/lock/lock_acquire/enable' \
                'echo 1 >$TRACING/events/lock/lock_release/enable' unbind_panel 'mark done'"#,
        )?;
        let (mut held, mut updates) = (false, 0);
        for line in outcome.trace_in("unbind") {
            if line.ends_with("ops_lock") {
                held = line.contains("lock_acquire");
            } else if line.ends_with("update_lock") {
                assert!(held, "{line}");
                updates += 1;
            }
        }
        assert!(updates > 0);
        Ok(())
    });
}

/// Finds every `extern "C"` function in the source, and has a kprobe count the calls to it.
/// No count survives `shut_down`, which the power-off tests call on the same kernel.
fn each_is_called(kernel: Kernel) -> Result<()> {
    let listing = shell(
        Path::new("/src"),
        &format!(
            r#"module=/cache/guest/{}/driver/panel_auo_lvds.ko
            for name in $(grep -rhoP 'extern "C" fn \K[^(]+' drivers --include='*.rs' --exclude='*_generated.rs' | grep -vx shut_down); do
                paste <(llvm-nm -pj $module) <(llvm-nm -pjC $module) |
                    grep -P "\t<?panel_auo_lvds::abstractions::(?!.* as ).*::$name$" | sed "s/\t.*//; s/^/$name /"
            done"#,
            kernel.name()
        ),
    )?;
    let probes: String = listing
        .lines()
        .map(|line| format!("echo 'p:callbacks/{line}' >>$TRACING/kprobe_events\n"))
        .collect();
    let outcome = Guest::new(kernel, "b101ew05").run(&format!(
        "load_driver; unbind_display
        {probes}
        echo 1 >$TRACING/events/callbacks/enable
        bind_display; client query cycles=1; brightness 9; echo 1 >$FAULTS/blank
        cat $STATUS $PANEL/dynamic_contrast; echo 1 >$PANEL/dynamic_contrast
        suspend_for_seconds 2; unbind_panel
        section calls; cat $TRACING/kprobe_profile"
    ))?;
    let calls = outcome.section("calls");
    assert!(
        calls.contains("get_orientation") && calls.lines().count() == listing.lines().count(),
        "{calls}"
    );
    for line in calls.lines() {
        assert_ne!(line.split_whitespace().nth(1), Some("0"), "{line}");
    }
    Ok(())
}
