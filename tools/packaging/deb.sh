#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Usage: deb.sh OUT
#
# Build the Debian packages into OUT, from a copy of the source that has debian/ on top.

set -euo pipefail

out=$(realpath -m "${1:?Usage: $0 OUT}")
cd "$(dirname "$0")/../.."
control=tools/packaging/debian/control

if ! dpkg-checkbuilddeps "$control"; then
	echo "To get them, run as root: apt-get build-dep ./tools/packaging" >&2
	exit 1
fi

version=$(sed -n 's/^MPROT_VERSION := //p' kmod/Kbuild)
time=${SOURCE_DATE_EPOCH:-$(git log -1 --format=%ct 2>/dev/null || date +%s)}
tree=$out/mpls-protect-$version

umask 022
rm -rf "$tree" "$out"/{mpls-protect,mplsprot}*.{deb,buildinfo,changes}
mkdir -p "$tree"
cp -R COPYING README Kbuild Makefile kmod uapi tools tools/packaging/debian "$tree"
cat >"$tree/debian/changelog" <<EOF
mpls-protect ($version) unstable; urgency=medium

  * Version $version. The history is in git.

 -- $(sed -n 's/^Maintainer: //p' "$control")  $(date -uRd "@$time")
EOF

(cd "$tree" && MAKEFLAGS='' dpkg-buildpackage --build=binary --no-sign)
rm -rf "$tree"
ls "$out"/*.deb
