# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Helpers shared by the set-up scripts.

say() { printf '==> %s\n' "$*" >&2; }

die() {
	printf 'error: %s\n' "$*" >&2
	exit 1
}

# quietly LOG COMMAND...: show the command's output only if it fails.
quietly() {
	local log=$1
	shift
	"$@" >"$log" 2>&1 && return
	tail -n 40 "$log" >&2
	die "'$1' failed; the same command resumes from here"
}

# A stamp holds a digest of what a step was built from. It is written last, so
# an interrupted step runs again.
digest() { sha256sum | cut -c1-16; }
is_current() { [[ -f $1 && $(<"$1") == "$2" ]]; }

# pack DIRECTORY ARCHIVE: make an initramfs.
pack() { (cd "$1" && find . | cpio --quiet -o -H newc -R 0:0) >"$2"; }
