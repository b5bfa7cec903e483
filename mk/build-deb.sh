#!/bin/sh
# Packs the built programs as Debian packages, into the given folder.
# dpkg-buildpackage writes into debian/ and above it, so it works there on a copy
# of debian/ among links to the rest of the tree.
set -eu

work=$1/work
rm -rf "$work"
mkdir -p "$work"
rm -f "$1"/ptpsec*.deb "$1"/ptpsec_*.changes "$1"/ptpsec_*.buildinfo
trap 'rm -rf "$work"' EXIT
ln -s "$PWD"/* "$work"
rm "$work/debian"
cp -R debian "$work"
unset MAKEFLAGS
(cd "$work" && dpkg-buildpackage --build=binary --no-pre-clean --no-sign)
ls "$1"/ptpsec*.deb
