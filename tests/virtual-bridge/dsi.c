// SPDX-License-Identifier: GPL-2.0
/*
 * A DSI host that only accepts its device, and what a DSI to LVDS bridge has
 * besides: registers on an I2C bus at 400 kHz, and a GPIO that resets it.
 */

#include <linux/delay.h>
#include <linux/gpio/driver.h>
#include <linux/i2c.h>
#include <linux/of.h>
#include <linux/unaligned.h>

#include <drm/drm_mipi_dsi.h>

#include "virtual_lvds.h"
#include "trace.h"

#define US_PER_BYTE		23
#define SN65DSI83_ADDRESS	0x2c
#define SN65DSI83_PLL_STATUS	0x0a
#define SN65DSI83_PLL_ENABLE	0x0d
#define TC358775_LVCFG		0x049c

static u8 pointer;

static void write_register(unsigned int address, u32 value, unsigned int link_register)
{
	record("register %x %x", address, value);
	if (address == link_register)
		pin_set(PIN_LVDS, value & BIT(0));
}

/* Its PLL locks at once, and it never has an error to report. */
static void sn65dsi83_transfer(struct i2c_msg *message)
{
	if (message->flags & I2C_M_RD) {
		message->buf[0] = pointer == SN65DSI83_PLL_STATUS ? BIT(7) : 0;
		return;
	}
	pointer = message->buf[0];
	for (int i = 1; i < message->len; i++)
		write_register(pointer++, message->buf[i], SN65DSI83_PLL_ENABLE);
}

static void tc358775_transfer(struct i2c_msg *message)
{
	if (!(message->flags & I2C_M_RD) && message->len == 6)
		write_register(get_unaligned_be16(message->buf),
			       get_unaligned_le32(message->buf + 2), TC358775_LVCFG);
}

static int bus_transfer(struct i2c_adapter *adapter, struct i2c_msg *messages, int count)
{
	for (struct i2c_msg *message = messages; message < messages + count; message++) {
		udelay((message->len + 1) * US_PER_BYTE);
		if (!message->len)
			continue;
		if (message->flags & I2C_M_RD)
			memset(message->buf, 0, message->len);
		if (message->addr == SN65DSI83_ADDRESS)
			sn65dsi83_transfer(message);
		else
			tc358775_transfer(message);
	}
	return count;
}

static u32 bus_functionality(struct i2c_adapter *adapter)
{
	return I2C_FUNC_I2C;
}

static int reset_set(struct gpio_chip *chip, unsigned int offset, int value)
{
	if (!value)
		pin_set(PIN_LVDS, false);
	return 0;
}

static int reset_get_direction(struct gpio_chip *chip, unsigned int offset)
{
	return GPIO_LINE_DIRECTION_OUT;
}

static int host_accept(struct mipi_dsi_host *host, struct mipi_dsi_device *device)
{
	return 0;
}

static const struct i2c_algorithm bus_algorithm = {
	.xfer = bus_transfer,
	.functionality = bus_functionality,
};

static const struct mipi_dsi_host_ops host_ops = { .attach = host_accept, .detach = host_accept };
static struct mipi_dsi_host host = { .ops = &host_ops };
static struct i2c_adapter bus = { .name = "virtual-dsi", .algo = &bus_algorithm };
static struct gpio_chip reset = {
	.label = "virtual-dsi",
	.base = -1,
	.ngpio = 1,
	.get_direction = reset_get_direction,
	.direction_output = reset_set,
	.set = reset_set,
};

static int dsi_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;

	host.dev = dev;
	reset.parent = dev;
	bus.dev.parent = dev;
	bus.dev.of_node = of_get_child_by_name(dev->of_node, "i2c");
	return devm_gpiochip_add_data(dev, &reset, NULL) ?: mipi_dsi_host_register(&host) ?:
	       devm_i2c_add_adapter(dev, &bus);
}

static const struct of_device_id dsi_match[] = {
	{ .compatible = "test,virtual-dsi" },
	{}
};

struct platform_driver dsi_driver = {
	.probe = dsi_probe,
	.driver = {
		.name = "virtual-dsi",
		.of_match_table = dsi_match,
		.suppress_bind_attrs = true,
	},
};
