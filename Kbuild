# SPDX-License-Identifier: GPL-2.0
# The out-of-tree build. Kconfig is not run, so its checks are repeated here.

driver := drivers/gpu/drm/panel/auo_lvds

# Only the pass that compiles has read the kernel's configuration.
ifdef CONFIG_CC_VERSION_TEXT
include $(src)/$(driver)/abstractions/supported.mk

ifeq ($(filter $(VERSION).$(PATCHLEVEL),$(supported-kernels)),)
$(error panel_auo_lvds supports Linux $(subst $() , and ,$(supported-kernels:=.x)); \
	this tree is $(KERNELVERSION))
endif

needed := MODULES RUST OF DRM DRM_PANEL BACKLIGHT_CLASS_DEVICE GPIOLIB PWM REGULATOR
missing := $(strip $(foreach option,$(needed:%=CONFIG_%),$(if $($(option)),,$(option))))
ifneq ($(missing),)
$(error panel_auo_lvds needs a kernel built with $(missing))
endif

ifeq ($(call test-ge,$(CONFIG_RUSTC_VERSION),108500),)
$(error panel_auo_lvds needs a kernel built with Rust 1.85 or later)
endif

ifeq ($(wildcard $(objtree)/rust/libkernel.rmeta),)
$(error $(objtree) has no rust/libkernel.rmeta: build that kernel first or, for \
	Debian's, run "make debian")
endif
endif

export CONFIG_DRM_PANEL_AUO_LVDS := m
obj-m := $(driver)/
