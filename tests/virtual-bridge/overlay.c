// SPDX-License-Identifier: GPL-2.0
/* Applies and removes a device tree overlay, for which mainline has no interface. */

#include <linux/firmware.h>
#include <linux/module.h>
#include <linux/of.h>

static int overlay_id;

/* Takes the name of a firmware file, or "none". */
static int overlay(const char *name, const struct kernel_param *parameter)
{
	const struct firmware *blob;
	int error;

	if (sysfs_streq(name, "none"))
		return of_overlay_remove(&overlay_id);
	error = request_firmware(&blob, name, NULL);
	if (error)
		return error;
	error = of_overlay_fdt_apply(blob->data, blob->size, &overlay_id, NULL);
	release_firmware(blob);
	return error;
}

static const struct kernel_param_ops overlay_ops = { .set = overlay };
module_param_cb(overlay, &overlay_ops, NULL, 0200);
