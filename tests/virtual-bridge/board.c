// SPDX-License-Identifier: GPL-2.0
/* The module, the device that owns the parts, and the machine's suspend to RAM. */

#include <linux/module.h>
#include <linux/of.h>
#include <linux/suspend.h>

#include "virtual_lvds.h"
#include "trace.h"

bool left_on_by_firmware(struct device *board, enum pin pin)
{
	return device_property_match_string(board, "test,firmware-on", pin_names[pin]) >= 0;
}

static int board_probe(struct platform_device *pdev)
{
	struct device *board = &pdev->dev;

	pin_set(PIN_LVDS, false);
	for (enum pin pin = 0; pin < PIN_PWM; pin++)
		if (left_on_by_firmware(board, pin))
			pin_set(pin, true);

	return supplies_register(board) ?: gpio_register(board) ?: pwm_register(board) ?:
	       ddc_register(board);
}

/* As STM32's PWM driver does. */
static int board_suspend(struct device *board)
{
	return pwm_is_running() ? -EBUSY : 0;
}

static DEFINE_SIMPLE_DEV_PM_OPS(board_pm, board_suspend, NULL);

static const struct of_device_id board_match[] = {
	{ .compatible = "test,virtual-board" },
	{}
};

static struct platform_driver board_driver = {
	.probe = board_probe,
	.driver = {
		.name = "virtual-board",
		.of_match_table = board_match,
		.pm = pm_sleep_ptr(&board_pm),
	},
};

/* QEMU offers only suspend to idle, in which the monotonic clock keeps running. */
static int machine_sleep(suspend_state_t state)
{
	wfi();
	return 0;
}

static const struct platform_suspend_ops machine_suspend = {
	.valid = suspend_valid_only_mem,
	.enter = machine_sleep,
};

static struct platform_driver *const drivers[] = { &board_driver, &display_driver };

/* There is no exit, because suspend operations cannot be taken back. */
static int __init virtual_lvds_init(void)
{
	int error = platform_register_drivers(drivers, ARRAY_SIZE(drivers));

	if (!error)
		suspend_set_ops(&machine_suspend);
	return error;
}
module_init(virtual_lvds_init);

MODULE_DESCRIPTION("Virtual LVDS bridge and board, for tests");
MODULE_LICENSE("GPL");
