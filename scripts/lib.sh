# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Helpers shared by the set-up scripts.

say() { printf '==> %s\n' "$*" >&2; }

die() {
	printf 'error: %s\n' "$*" >&2
	exit 1
}

give_up() {
	tail -n 40 "$1" >&2
	die "'$2' failed; the same command resumes from here"
}

# quietly LOG COMMAND...: show the command's output only if it fails.
quietly() {
	local log=$1
	shift
	"$@" >"$log" 2>&1 || give_up "$log" "$1"
}

# A stamp holds a digest of what a step was built from. It is written last, so
# an interrupted step runs again.
digest() { sha256sum | cut -c1-16; }
is_current() { [[ -f $1 && $(<"$1") == "$2" ]]; }

# pack DIRECTORY ARCHIVE: make an initramfs.
pack() { (cd "$1" && find . | cpio --quiet -o -H newc -R 0:0) >"$2"; }

# series_of KERNEL-SOURCE: such as 6.18.
series_of() { sed -n 's/^\(VERSION\|PATCHLEVEL\) = //p' "$1/Makefile" | paste -sd .; }

# The series that the driver supports, the oldest first.
supported_series() {
	sed -n 's/^supported-kernels := //p' drivers/gpu/drm/panel/auo_lvds/abstractions/supported.mk | tr ' ' '\n'
}

# patiently LOG COMMAND...: like quietly, for a command that runs apt. apt can wait for
# only some of its locks, so the command is tried again while another apt has any of them.
patiently() {
	local log=$1 waiting=
	shift
	until LC_ALL=C "$@" >"$log" 2>&1; do
		grep -q '^E: Could not get lock' "$log" || give_up "$log" "$1"
		[[ $waiting ]] || say "Waiting for another apt to finish"
		waiting=yes
		sleep 2
	done
}
