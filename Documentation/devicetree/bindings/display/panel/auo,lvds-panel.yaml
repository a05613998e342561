# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/panel/auo,lvds-panel.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: AU Optronics LVDS panels

maintainers:
  - DRM developers <dri-devel@lists.freedesktop.org>

description:
  Laptop, tablet and industrial panels with one or two LVDS links. Most have an
  LED driver of their own, whose pins are part of the panel's power sequence.

# Not every node with "panel-lvds".
select:
  properties:
    compatible:
      contains:
        enum:
          - auo,b089aw01
          - auo,b101ew05
          - auo,b101ew05-v0
          - auo,b101ew05-v1
          - auo,b116xw03-v0
          - auo,b133ew04
          - auo,b133xw01
          - auo,g121ean01-v2
          - auo,lvds-panel
  required:
    - compatible

properties:
  compatible:
    description:
      A revision of B101EW05 allows a wider range of PWM frequencies.
      auo,lvds-panel is the panel that the EDID names or, without ddc-i2c-bus,
      the one that this node describes. Some bridges send LVDS only to a
      panel-lvds.
    oneOf:
      - minItems: 1
        items:
          - enum:
              - auo,b089aw01
              - auo,b101ew05
              - auo,b116xw03-v0
              - auo,b133ew04
              - auo,b133xw01
              - auo,g121ean01-v2
              - auo,lvds-panel
          - const: panel-lvds
      - minItems: 2
        items:
          - enum:
              - auo,b101ew05-v0
              - auo,b101ew05-v1
          - const: auo,b101ew05
          - const: panel-lvds

  power-supply:
    description:
      VDD. It is 3.0 to 3.6 V, unless only this node describes the panel.

  enable-gpios:
    description: A switch between power-supply and VDD.
    maxItems: 1

  vled-supply:
    description: VLED, the supply of the panel's LED driver.

  pwms:
    description: The brightness input of the panel's LED driver.
    maxItems: 1

  led-enable-gpios:
    description: LED_EN, the enable input of the panel's LED driver.
    maxItems: 1

  default-brightness:
    description:
      The initial brightness. 1 gives the panel's minimum duty, and 0 is off.
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 255

  dcr-gpios:
    description: DCR_EN, which lets the panel dim its backlight on dark pictures.
    maxItems: 1

  vedid-supply:
    description: The EEPROM's supply, 3.3 V.

  data-mapping:
    description:
      The first three pairs of jeida-24 equal jeida-18, so it suits a bridge that
      has no 18-bit mode.
    enum:
      - jeida-18
      - jeida-24
      - vesa-24

  clock-frequency:
    description:
      A pixel clock that the board can make. The blanking is fitted to it, for
      60 Hz. A timing takes precedence.
    maximum: 170000000

  auo,link-delay-us:
    description:
      The shortest time that the bridge takes from preparing the panel to sending
      LVDS.
    default: 0
    maximum: 1000000

  backlight: true
  ddc-i2c-bus: true
  display-timings: true
  height-mm: true
  label: true
  panel-timing: true
  port: true
  ports: true
  rotation: true
  width-mm: true

required:
  - compatible

oneOf:
  - required:
      - port
  - required:
      - ports

dependencies:
  vedid-supply: [ddc-i2c-bus]

allOf:
  - $ref: panel-common.yaml#

  - if:
      anyOf:
        - required:
            - backlight
        - properties:
            compatible:
              contains:
                const: auo,b133ew04
    then:
      properties:
        default-brightness: false
        led-enable-gpios: false
        pwms: false
        vled-supply: false

  - if:
      properties:
        compatible:
          contains:
            const: auo,lvds-panel
    then:
      anyOf:
        - required:
            - ddc-i2c-bus
        - required:
            - data-mapping
            - panel-timing
        - required:
            - data-mapping
            - display-timings
    else:
      properties:
        ports: false

  - if:
      required:
        - ports
    then:
      $ref: /schemas/display/lvds-dual-ports.yaml#

  - if:
      properties:
        compatible:
          contains:
            const: auo,g121ean01-v2
    then:
      properties:
        data-mapping:
          enum:
            - jeida-18
            - vesa-24
      required:
        - data-mapping

  - if:
      properties:
        compatible:
          contains:
            enum:
              - auo,b089aw01
              - auo,b101ew05
              - auo,b116xw03-v0
              - auo,b133ew04
              - auo,b133xw01
    then:
      properties:
        data-mapping:
          enum:
            - jeida-18
            - jeida-24

  - if:
      properties:
        compatible:
          contains:
            enum:
              - auo,b089aw01
              - auo,b133ew04
              - auo,b133xw01
              - auo,g121ean01-v2
    then:
      properties:
        dcr-gpios: false

additionalProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    panel {
        compatible = "auo,b101ew05-v1", "auo,b101ew05";
        power-supply = <&vdd>;
        vled-supply = <&vled>;
        pwms = <&pwm1 0 2000000 0>;
        led-enable-gpios = <&gpio1 3 GPIO_ACTIVE_HIGH>;
        dcr-gpios = <&gpio1 5 GPIO_ACTIVE_HIGH>;
        ddc-i2c-bus = <&i2c1>;

        port {
            endpoint {
                remote-endpoint = <&lvds_out>;
            };
        };
    };
