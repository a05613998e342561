// SPDX-License-Identifier: GPL-2.0

use crate::logic::ignored::likely_meant;

#[test]
fn other_bindings_names_lead_to_ours() {
    for (name, likely) in [
        ("vcc-supply", Some("power-supply")),
        ("avdd-supply", Some("power-supply")),
        ("vbl-supply", Some("vled-supply")),
        ("backlight-supply", Some("vled-supply")),
        ("edid-supply", Some("vedid-supply")),
        ("lcd-enable-gpios", Some("enable-gpios")),
        ("gpios", Some("enable-gpios")),
        ("bl_en-gpio", Some("led-enable-gpios")),
        ("led-gpios", Some("led-enable-gpios")),
        ("dcr-en-gpios", Some("dcr-gpios")),
        ("enable-gpio", None),
        ("led-enable-gpios", None),
        ("vedid-supply", None),
        ("pinctrl-0", None),
        ("", None),
    ] {
        assert_eq!(likely_meant(name.as_bytes()), likely, "{name}");
    }
}
