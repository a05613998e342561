// SPDX-License-Identifier: GPL-2.0
/* Wrappers of the static inlines and macros that Rust cannot call. */

#include "bindings.h"

/* Protects the list in panel/slot.rs. */
DEFINE_MUTEX(panel_helper_orphans_lock);

int panel_helper_backlight_disable(struct backlight_device *bd)
{
	return backlight_disable(bd);
}

int panel_helper_backlight_get_brightness(const struct backlight_device *bd)
{
	return backlight_get_brightness(bd);
}

void *panel_helper_bl_get_data(struct backlight_device *bd)
{
	return bl_get_data(bd);
}

struct dentry *panel_helper_debugfs_create_file(const char *name, umode_t mode, void *data,
						const struct debugfs_short_fops *fops)
{
	return debugfs_create_file(name, mode, NULL, data, fops);
}

void panel_helper_debugfs_remove(struct dentry *dentry)
{
	debugfs_remove(dentry);
}

const char *panel_helper_dev_name(const struct device *dev)
{
	return dev_name(dev);
}

unsigned int panel_helper_kref_read(const struct kref *kref)
{
	return kref_read(kref);
}

void panel_helper_mutex_lock(struct mutex *lock)
{
	mutex_lock(lock);
}

void panel_helper_mutex_unlock(struct mutex *lock)
{
	mutex_unlock(lock);
}

void panel_helper_put_this_module(void)
{
	module_put(THIS_MODULE);
}

void panel_helper_pwm_get_args(const struct pwm_device *pwm, struct pwm_args *args)
{
	pwm_get_args(pwm, args);
}

void panel_helper_pwm_get_state(const struct pwm_device *pwm, struct pwm_state *state)
{
	pwm_get_state(pwm, state);
}

void panel_helper_sysfs_attr_init(struct attribute *attr)
{
	sysfs_attr_init(attr);
}

bool panel_helper_try_get_this_module(void)
{
	return try_module_get(THIS_MODULE);
}
