// SPDX-License-Identifier: GPL-2.0

//! Blanking that hosts can make: how it is split, and how much of it suits a given clock.

use super::{
    timing::{Axis, Limits, Mode},
    units::{Kilohertz, Range},
};

/// An SN65DSI83 has eight bits for a porch, and an LT9211 for a sync. TI's OLDI needs a porch.
const PART: Range<u32> = Range::new(1, 255);
/// R-Car needs this many pixels from the start of the sync to the picture, and this many lines
/// after the sync.
const LEAST_HORIZONTAL_LEAD: u32 = 45;
const LEAST_VERTICAL_BACK_PORCH: u32 = 3;

const NOMINAL_CENTIHERTZ: u32 = 6000;
const TOLERANCE_CENTIHERTZ: u32 = 50;

/// The same clock and totals, split so that every host takes them, as far as the totals allow.
pub(crate) fn split_for_hosts(mode: &Mode) -> Mode {
    Mode {
        horizontal: split(
            &mode.horizontal,
            mode.horizontal.total(),
            LEAST_HORIZONTAL_LEAD,
            PART.min,
        ),
        vertical: split(
            &mode.vertical,
            mode.vertical.total(),
            0,
            LEAST_VERTICAL_BACK_PORCH,
        ),
        ..*mode
    }
}

/// Stretches `axis` to `total`, and moves its sync as little as the hosts need.
fn split(axis: &Axis, total: u32, least_lead: u32, least_back_porch: u32) -> Axis {
    let blanking = total.saturating_sub(axis.active);
    let at_most = |value: u32, most: u32| PART.nearest(value.min(most));

    let least_lead = least_lead.max(least_back_porch.saturating_add(PART.min));
    let front_porch = at_most(axis.front_porch, blanking.saturating_sub(least_lead));
    let sync = at_most(
        axis.sync,
        blanking
            .saturating_sub(front_porch)
            .saturating_sub(least_back_porch),
    );
    // What the back porch cannot hold goes to the front porch, and then to the sync.
    let spare = blanking.saturating_sub(PART.max);
    let front_porch = PART.nearest(front_porch.max(spare.saturating_sub(sync)));
    let sync = PART.nearest(sync.max(spare.saturating_sub(front_porch)));

    match blanking.checked_sub(front_porch.saturating_add(sync)) {
        Some(back_porch) => Axis::new(axis.active, front_porch, sync, back_porch),
        None => *axis,
    }
}

/// Whether a mode runs at 60 Hz, to within a half.
pub(crate) fn is_nominal(mode: &Mode) -> bool {
    // The rate is rounded down, so the upper end is not included.
    (NOMINAL_CENTIHERTZ - TOLERANCE_CENTIHERTZ..NOMINAL_CENTIHERTZ + TOLERANCE_CENTIHERTZ)
        .contains(&mode.centihertz())
}

/// `typical` at another clock, as near to 60 Hz as `limits` allow.
pub(crate) fn fit(typical: &Mode, clock: Kilohertz, limits: &Limits) -> Mode {
    let within = |htotal: Range<u32>, vtotal: Range<u32>| {
        let pixels = clock.0.saturating_mul(1000) / (NOMINAL_CENTIHERTZ / 100);
        let share = |of: u32| pixels.saturating_add(of / 2).checked_div(of).unwrap_or(0);
        // Lines stretch first, and the frame only where they cannot.
        let line = htotal.nearest(share(typical.vertical.total()));
        let frame = vtotal.nearest(share(line));
        let line = htotal.nearest(share(frame));
        Mode {
            clock,
            horizontal: split(&typical.horizontal, line, LEAST_HORIZONTAL_LEAD, PART.min),
            vertical: split(&typical.vertical, frame, 0, LEAST_VERTICAL_BACK_PORCH),
            ..*typical
        }
    };
    let for_hosts = |active: u32, least: u32| {
        Range::new(
            active.saturating_add(least),
            active.saturating_add(3 * PART.max),
        )
    };
    let mode = within(
        limits
            .htotal
            .stricter(for_hosts(limits.width, PART.min + LEAST_HORIZONTAL_LEAD)),
        limits.vtotal.stricter(for_hosts(
            limits.height,
            2 * PART.min + LEAST_VERTICAL_BACK_PORCH,
        )),
    );
    if is_nominal(&mode) {
        mode
    } else {
        within(limits.htotal, limits.vtotal)
    }
}
