// SPDX-License-Identifier: GPL-2.0

use crate::logic::{
    power::duty::{clamp_period, nearest_brightness, periods, Duty, MAX_BRIGHTNESS},
    units::{Hertz, Nanos, Range},
};

fn duty(brightness: u8, period: Nanos) -> Nanos {
    Duty {
        brightness,
        min_percent: 5,
    }
    .of(period)
}

#[test]
fn end_points() {
    let duties = [0, 1, 128, MAX_BRIGHTNESS].map(|brightness| duty(brightness, Nanos(2_000_000)).0);
    assert_eq!(duties, [0, 102_000, 1_051_000, 2_000_000]);
    // 5 % is rounded up to 4167 ns before the margin is added.
    assert_eq!(duty(1, Nanos(83_333)).0, 4250);
}

#[test]
fn every_step_is_brighter_than_the_last_and_at_least_five_percent() {
    let mut rng = fastrand::Rng::with_seed(1);
    for period in (0..200)
        .map(|_| rng.u32(50_000..))
        .chain([50_000, 50_001, u32::MAX])
    {
        let duties: Vec<u32> = (1..=MAX_BRIGHTNESS)
            .map(|brightness| duty(brightness, Nanos(period)).0)
            .collect();
        assert!(u64::from(duties[0]) * 20 >= period.into(), "{period}");
        assert!(duties.windows(2).all(|pair| pair[0] < pair[1]), "{period}");
        assert_eq!(duties.last(), Some(&period));
    }
}

#[test]
fn a_brightness_is_found_again_from_its_duty() {
    let period = Nanos(41_667);
    for brightness in 1..=MAX_BRIGHTNESS {
        assert_eq!(
            nearest_brightness(duty(brightness, period), period, 5),
            brightness
        );
    }
    assert_eq!(nearest_brightness(Nanos(1), period, 5), 1);
    assert_eq!(
        nearest_brightness(Nanos(u32::MAX), period, 5),
        MAX_BRIGHTNESS
    );
    assert_eq!(nearest_brightness(Nanos(0), Nanos(0), 5), 1);
}

#[test]
fn periods_round_inwards() {
    assert_eq!(
        periods(Range::new(Hertz(300), Hertz(7000))),
        Range::new(Nanos(142_858), Nanos(3_333_333))
    );
}

#[test]
fn a_clamped_period_stays_allowed_when_a_controller_rounds_it_by_one_percent() {
    let allowed = periods(Range::new(Hertz(900), Hertz(1100)));
    for requested in [0, 41_667, 909_090, 1_111_112, u32::MAX] {
        let period = clamp_period(Nanos(requested), allowed).0;
        for rounded in [period - period / 100, period + period / 100] {
            assert!(
                (900.0..=1100.0).contains(&(1e9 / f64::from(rounded))),
                "{requested}"
            );
        }
    }
    for limit in [909_091, 1_111_111] {
        assert_eq!(clamp_period(Nanos(limit), allowed), Nanos(limit));
    }
}
