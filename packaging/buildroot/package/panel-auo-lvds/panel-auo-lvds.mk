################################################################################
#
# panel-auo-lvds
#
################################################################################

# The source is the repository that this external tree is part of.
PANEL_AUO_LVDS_SITE = $(BR2_EXTERNAL_PANEL_AUO_LVDS_PATH)/../..
PANEL_AUO_LVDS_SITE_METHOD = local
PANEL_AUO_LVDS_OVERRIDE_SRCDIR_RSYNC_EXCLUSIONS = \
	--include=/Kbuild --include=/LICENSE --include=/drivers --include=/scripts \
	--exclude='/*' --exclude='*_generated.*'
PANEL_AUO_LVDS_LICENSE = GPL-2.0
PANEL_AUO_LVDS_LICENSE_FILES = LICENSE
PANEL_AUO_LVDS_DEPENDENCIES = host-rustc host-rust-bindgen host-panel-auo-lvds-rust-src

PANEL_AUO_LVDS_MODULE_MAKE_OPTS = \
	LIBCLANG_PATH=$(HOST_DIR)/lib \
	RUST_LIB_SRC=$(HOST_DIR)/share/panel-auo-lvds/library

$(eval $(kernel-module))
$(eval $(generic-package))
