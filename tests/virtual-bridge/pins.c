// SPDX-License-Identifier: GPL-2.0
/* The level of each pin, the trace, and the faults that a test can ask for. */

#include <linux/delay.h>
#include <linux/module.h>
#include <linux/spinlock.h>
#include <linux/string.h>

#include "virtual_lvds.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

const char *const pin_names[PIN_COUNT] = {
	"vdd", "vled", "vedid", "switch", "en", "dcr", "lvds", "pwm",
};

static DEFINE_SPINLOCK(lock);
static struct {
	bool driven;
	bool pulled;
	u64 high;
	/* Zero for a steady level. */
	u64 period;
} pins[PIN_COUNT];

static unsigned int fail_call;
module_param(fail_call, uint, 0644);
MODULE_PARM_DESC(fail_call, "Counts calls down, and fails the one that reaches zero");

static bool fail_acts;
module_param(fail_acts, bool, 0644);
MODULE_PARM_DESC(fail_acts, "A call that fails takes effect all the same");

static char fail_part[16];
module_param_string(fail_part, fail_part, sizeof(fail_part), 0644);
MODULE_PARM_DESC(fail_part, "Fails every call into this part");

static char slow_part[16];
module_param_string(slow_part, slow_part, sizeof(slow_part), 0644);
MODULE_PARM_DESC(slow_part, "Delays every call into this part by slow_ms");

static unsigned int slow_ms;
module_param(slow_ms, uint, 0644);

void record(const char *format, ...)
{
	va_list arguments;
	struct va_format message = { .fmt = format, .va = &arguments };

	va_start(arguments, format);
	trace_virtual_lvds(&message);
	va_end(arguments);
}

static void record_pin(const char *prefix, enum pin pin)
{
	if (pins[pin].period)
		record("lvds-check: %s%s=%llu/%llu", prefix, pin_names[pin], pins[pin].high,
		       pins[pin].period);
	else
		record("lvds-check: %s%s=%llu", prefix, pin_names[pin], pins[pin].high);
}

static void drive(enum pin pin, u64 high, u64 period)
{
	guard(spinlock_irqsave)(&lock);
	if (pins[pin].driven && pins[pin].high == high && pins[pin].period == period)
		return;
	pins[pin].driven = true;
	pins[pin].high = high;
	pins[pin].period = period;
	record_pin("", pin);
}

void pin_set(enum pin pin, bool level)
{
	drive(pin, level, 0);
}

void pin_set_pulses(u64 high_ns, u64 period_ns)
{
	drive(PIN_PWM, high_ns, period_ns);
}

void pin_pull(enum pin pin, bool level)
{
	guard(spinlock_irqsave)(&lock);
	pins[pin].pulled = true;
	pins[pin].high = level;
}

bool pin_is_high(enum pin pin)
{
	guard(spinlock_irqsave)(&lock);
	return pins[pin].high;
}

bool pin_is_driven(enum pin pin)
{
	guard(spinlock_irqsave)(&lock);
	return pins[pin].driven;
}

int part_call(const char *part, const char *operation)
{
	bool fail;

	scoped_guard(spinlock_irqsave, &lock)
		fail = (fail_call && !--fail_call) || sysfs_streq(fail_part, part) ||
		       board_is_suspended();
	if (sysfs_streq(slow_part, part))
		fsleep(slow_ms * USEC_PER_MSEC);
	record("%s %s %s", fail ? "fault" : "call", part, operation);
	return fail ? -EIO : 0;
}

bool part_acts(int error)
{
	return !error || fail_acts;
}

/* Leaves exactly the named pins high, as firmware might have. */
static int firmware(const char *names, const struct kernel_param *parameter)
{
	for (enum pin pin = 0; pin < PIN_PWM; pin++)
		pin_set(pin, strstr(names, pin_names[pin]));
	pwm_set_by_firmware(strstr(names, pin_names[PIN_PWM]));
	return 0;
}

static const struct kernel_param_ops firmware_ops = { .set = firmware };
module_param_cb(firmware, &firmware_ops, NULL, 0200);

static int announce(const char *value, const struct kernel_param *parameter)
{
	guard(spinlock_irqsave)(&lock);
	for (enum pin pin = 0; pin < PIN_COUNT; pin++)
		if (pins[pin].driven || pins[pin].pulled)
			record_pin("initial ", pin);
	return 0;
}

static const struct kernel_param_ops announce_ops = { .set = announce };
module_param_cb(announce, &announce_ops, NULL, 0200);
MODULE_PARM_DESC(announce, "A write traces the present level of every pin that has one");
