#!/bin/sh
# Usage: unpack-package.sh PACKAGE FOLDER FILE...
# Copies files of a Debian package into a folder, without installing it.
set -eu

package=$1
folder=$2
shift 2
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

root=
if [ ! -e "$1" ]; then
	# apt would warn that its own user cannot write to our folder.
	if ! (cd "$scratch" &&
		apt-get download -qq -o APT::Sandbox::User="$(id -un)" "$package"); then
		echo "The tests need $package: install it, or run apt-get update." >&2
		exit 1
	fi
	dpkg-deb -x "$scratch"/*.deb "$scratch"
	root=$scratch
fi
mkdir -p "$folder"
for file; do
	cp "$root$file" "$folder"
done
