#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Usage, in a guest: batch.sh NAME...
#
# Run several test scripts, so that they share the cost of booting.

status=0
for name; do
	echo "# selftests: mpls_protect: $name.sh"
	echo "<4>guest: running $name.sh" >/dev/kmsg
	[[ -d /sys/module/mpls_protect ]] || modprobe mpls_protect
	"./$name.sh" || status=1
done
exit "$status"
