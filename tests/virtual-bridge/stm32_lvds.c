// SPDX-License-Identifier: GPL-2.0
/* Mainline's driver, unchanged. Its Kconfig symbol needs the whole STM32 platform. */

#include <stm/lvds.c>
