# SPDX-License-Identifier: GPL-2.0
# Kbuild rules for the abstractions. The driver's Makefile sets its obj-, includes
# this one, links $(abstractions-y), and makes crate.o depend on $(abstractions-generated).

abstractions-y := abstractions/helpers.o
abstractions-bindings := $(obj)/abstractions/bindings_generated.rs
abstractions-features := $(obj)/abstractions/features_generated.args
abstractions-generated := $(abstractions-bindings) $(abstractions-features)
targets += abstractions/bindings_generated.rs abstractions/features_generated.args
clean-files += abstractions/features_generated.rmeta

export PANEL_BINDINGS := $(abspath $(abstractions-bindings))

include $(src)/abstractions/features.mk
include $(src)/abstractions/thumb2.mk

# bindgen parses with libclang even when GCC builds the kernel, so it gets only
# the flags that decide what the headers declare and how structures are laid out.
bindgen-target-arm := arm-linux-gnueabi
bindgen-target-arm64 := aarch64-linux-gnu
bindgen-target-loongarch := loongarch64-linux-gnusf
bindgen-target-riscv := riscv64-linux-gnu
bindgen-target-x86 := x86_64-linux-gnu
bindgen-c-flags = --target=$(bindgen-target-$(SRCARCH)) -w -fno-builtin -D__BINDGEN__ -DMODULE \
	-Wp,-MMD,$(depfile) $(NOSTDINC_FLAGS) $(LINUXINCLUDE) $(modname_flags) $(basename_flags) \
	-include $(srctree)/include/linux/compiler_types.h \
	$(filter -D% -U% -I% -O% -std=% -m%-endian -mabi=aapcs% -fms-% -fshort-% -funsigned-char, \
		$(KBUILD_CPPFLAGS) $(KBUILD_CFLAGS))

quiet_cmd_panel_bindgen = BINDGEN $@
      cmd_panel_bindgen = \
	$(BINDGEN) $< -o $@ $(shell grep '^--' $(src)/abstractions/bindgen_parameters) \
		--rust-target 1.77 --use-core --ctypes-prefix ffi --with-derive-default \
		--no-recursive-allowlist --no-layout-tests --no-doc-comments --no-debug '.*' \
		--formatter none -- $(bindgen-c-flags)

$(abstractions-bindings): $(src)/abstractions/bindings.h \
		$(src)/abstractions/bindgen_parameters FORCE | $(abstractions-features)
	$(call if_changed_dep,panel_bindgen)
