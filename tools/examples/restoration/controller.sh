#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Usage: controller.sh GROUP FILE
#
# Apply FILE when GROUP raises its alarm. A real controller would compute a route here.

exec {events}< <(exec mplsprot monitor)
trap 'kill $!' EXIT

while read -ru "$events" _ kind name state; do
	[[ $kind == group && $name == "$1" && " $state " == *" alarm "* ]] || continue
	mplsprot apply "$2"
	exit
done
exit 1
