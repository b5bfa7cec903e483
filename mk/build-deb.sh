#!/bin/sh
# Packs the built programs as Debian packages, into the given folder.
# debhelper writes into debian/ and above the tree, so it works there on a copy
# of debian/ among links to the rest of the tree.
set -eu

work=$1/work
rm -rf "$work"
mkdir -p "$work"
rm -f "$1"/ptpsec*.deb
trap 'rm -rf "$work"' EXIT
ln -s "$PWD"/* "$work"
rm "$work/debian"
cp -R debian "$work"
unset MAKEFLAGS
(cd "$work" && DEB_RULES_REQUIRES_ROOT=no debian/rules binary)
ls "$1"/ptpsec*.deb
