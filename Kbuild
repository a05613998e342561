# SPDX-License-Identifier: GPL-2.0
# The out-of-tree build. Kconfig is not run, so its checks are repeated here.

driver := drivers/gpu/drm/panel/auo_lvds

# Only the pass that compiles has read the kernel's configuration.
ifdef CONFIG_CC_VERSION_TEXT
unfit := $(shell $(CONFIG_SHELL) $(src)/scripts/why-unfit $(VERSION).$(PATCHLEVEL) \
	$(objtree)/include/config/auto.conf)
ifneq ($(unfit),)
$(error $(unfit))
endif
endif

export CONFIG_DRM_PANEL_AUO_LVDS := m
obj-m := $(driver)/
