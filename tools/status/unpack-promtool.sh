#!/bin/sh
# Provides promtool at the given path. Installing its package would start a
# Prometheus server, so the package is only unpacked.
set -eu

target=$1
mkdir -p "$(dirname "$target")"
if installed=$(command -v promtool); then
	exec ln -sf "$installed" "$target"
fi

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
if ! (cd "$scratch" && apt-get download -qq prometheus); then
	echo "The tests need promtool: install it, or run apt-get update." >&2
	exit 1
fi
dpkg-deb --fsys-tarfile "$scratch"/prometheus_*.deb |
	tar -xO ./usr/bin/promtool >"$scratch/promtool"
install -m 755 "$scratch/promtool" "$target"
