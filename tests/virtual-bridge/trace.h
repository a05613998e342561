/* SPDX-License-Identifier: GPL-2.0 */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM virtual_lvds

#if !defined(VIRTUAL_LVDS_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define VIRTUAL_LVDS_TRACE_H

#include <linux/tracepoint.h>

TRACE_EVENT(virtual_lvds,
	TP_PROTO(struct va_format *message),
	TP_ARGS(message),
	TP_STRUCT__entry(__vstring(text, message->fmt, message->va)),
	TP_fast_assign(__assign_vstr(text, message->fmt, message->va);),
	TP_printk("%s", __get_str(text))
);

__printf(1, 2) void record(const char *format, ...);

#endif

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH .
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
