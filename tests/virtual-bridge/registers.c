// SPDX-License-Identifier: GPL-2.0
/*
 * A transmitter's registers in RAM, and its reset line. Its driver writes them
 * untraced, so the link is sampled: it runs while the first has "test,run-bits".
 */

#include <linux/hrtimer.h>
#include <linux/io.h>
#include <linux/of.h>
#include <linux/reset-controller.h>

#include "virtual_lvds.h"
#include "trace.h"

#define SAMPLE_NS	(500 * NSEC_PER_USEC)
#define RECORDED_BYTES	0x2c

static void __iomem *base;
static u32 run_bits;
static struct hrtimer sampler;

static enum hrtimer_restart sample(struct hrtimer *timer)
{
	bool running = (readl(base) & run_bits) == run_bits;

	if (running && !pin_is_high(PIN_LVDS))
		for (int offset = 0; offset < RECORDED_BYTES; offset += 4)
			record("register %x %x", offset, readl(base + offset));
	pin_set(PIN_LVDS, running);
	hrtimer_forward_now(timer, SAMPLE_NS);
	return HRTIMER_RESTART;
}

static int reset_line(struct reset_controller_dev *controller, unsigned long id)
{
	return 0;
}

static const struct reset_control_ops reset_ops = { .assert = reset_line, .deassert = reset_line };
static struct reset_controller_dev reset = { .ops = &reset_ops, .nr_resets = 1 };

static int registers_probe(struct platform_device *pdev)
{
	u32 address;
	int error = of_property_read_u32(pdev->dev.of_node, "test,address", &address) ?:
		    of_property_read_u32(pdev->dev.of_node, "test,run-bits", &run_bits);

	if (error)
		return error;
	base = devm_ioremap(&pdev->dev, address, RECORDED_BYTES);
	if (!base)
		return -ENOMEM;
	reset.of_node = pdev->dev.of_node;
	error = devm_reset_controller_register(&pdev->dev, &reset);
	if (error)
		return error;
	hrtimer_setup(&sampler, sample, CLOCK_MONOTONIC, HRTIMER_MODE_REL);
	hrtimer_start(&sampler, 0, HRTIMER_MODE_REL);
	return 0;
}

static const struct of_device_id registers_match[] = {
	{ .compatible = "test,sampled-registers" },
	{}
};

struct platform_driver registers_driver = {
	.probe = registers_probe,
	.driver = {
		.name = "sampled-registers",
		.of_match_table = registers_match,
		.suppress_bind_attrs = true,
	},
};
