#!/bin/sh
# Puts what the lab needs of openvswitch-switch into the given folder.
# Installing that package would start a switch, so it is only unpacked.
set -eu

folder=$1
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

root=
if [ ! -x /usr/lib/openvswitch-switch/ovs-vswitchd ]; then
	if ! (cd "$scratch" && apt-get download -qq openvswitch-switch); then
		echo "The tests need openvswitch-switch: run apt-get update." >&2
		exit 1
	fi
	dpkg-deb -x "$scratch"/*.deb "$scratch"
	root=$scratch
fi
mkdir -p "$folder"
cp "$root/usr/share/openvswitch/vswitch.ovsschema" "$root/usr/bin/ovs-vsctl" \
	"$root/usr/lib/openvswitch-switch/ovs-vswitchd" "$folder"
