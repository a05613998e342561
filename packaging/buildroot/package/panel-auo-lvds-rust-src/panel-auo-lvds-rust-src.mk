################################################################################
#
# panel-auo-lvds-rust-src
#
################################################################################

# Buildroot's rustc comes without the source of its library. This takes that
# from the archive of Buildroot's rust package, so the versions always match.
PANEL_AUO_LVDS_RUST_SRC_VERSION = $(RUST_VERSION)
PANEL_AUO_LVDS_RUST_SRC_SOURCE = $(RUST_SOURCE)
PANEL_AUO_LVDS_RUST_SRC_SITE = $(RUST_SITE)
PANEL_AUO_LVDS_RUST_SRC_LICENSE = $(RUST_LICENSE)
PANEL_AUO_LVDS_RUST_SRC_LICENSE_FILES = $(RUST_LICENSE_FILES)
HOST_PANEL_AUO_LVDS_RUST_SRC_DL_SUBDIR = rust

define HOST_PANEL_AUO_LVDS_RUST_SRC_INSTALL_CMDS
	mkdir -p $(HOST_DIR)/share/panel-auo-lvds
	cp -a $(@D)/library $(HOST_DIR)/share/panel-auo-lvds/
endef

$(eval $(host-generic-package))

HOST_PANEL_AUO_LVDS_RUST_SRC_HASH_FILES = $(HOST_RUST_HASH_FILES)
