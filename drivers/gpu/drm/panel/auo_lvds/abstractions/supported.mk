# SPDX-License-Identifier: GPL-2.0
# The kernel series against whose source the abstractions' SAFETY comments were checked.
supported-kernels := 6.18 7.3
