#!/bin/sh
# usage: install-files.sh install|uninstall
# One list of files serves both. mk/install.mk passes the folders.
# shellcheck disable=SC2154
set -eu

action=$1
configuration=$sysconfdir/linuxptp/ptpsec.cfg
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# put MODE FOLDER FILE...
put() {
	mode=$1 folder=$DESTDIR$2
	shift 2
	for file; do
		[ "$action" = install ] || rm -f "$folder/${file##*/}"
	done
	[ "$action" = uninstall ] || install -D -m "$mode" -t "$folder" "$@"
}

# The files name the paths of a package.
relocate() {
	sed -e "s|=/usr/bin/|=$bindir/|" -e "s|=/usr/sbin/ptp4l|=$sbindir/ptp4l|" \
		-e "s|/etc/linuxptp/ptpsec.cfg|$configuration|" "$1" >"$scratch/$2"
}

refuse_foreign_programs() {
	for program in "$DESTDIR$sbindir/ptp4l" "$DESTDIR$sbindir/pmc"; do
		if [ -e "$program" ] && ! grep -qi ptpsec "$program"; then
			echo "$program is not PTPsec's, so nothing was changed." \
				"Choose another prefix, or use 'make deb'." >&2
			exit 1
		fi
	done
}

may_create() {
	if [ -e "$1" ]; then [ -w "$1" ]; else may_create "$(dirname "$1")"; fi
}

handle_configuration() {
	if ! may_create "$DESTDIR${configuration%/*}"; then
		echo "Leaving out $DESTDIR$configuration, which only the service" \
			"needs: no right to write there."
	elif [ "$action" = install ] && [ ! -e "$DESTDIR$configuration" ] ||
		cmp -s "$scratch/ptpsec.cfg" "$DESTDIR$configuration"; then
		put 644 "${configuration%/*}" "$scratch/ptpsec.cfg"
	elif [ -e "$DESTDIR$configuration" ]; then
		echo "Keeping your $DESTDIR$configuration"
	fi
}

remove_own_folders() {
	for folder in "$DESTDIR$docdir" "$DESTDIR$datadir/ptpsec"; do
		[ ! -d "$folder" ] || find "$folder" -type d -empty -delete
	done
}

for file in service/ptpsec.cfg service/*.service monitoring/*.service; do
	relocate "$file" "${file##*/}"
done
relocate service/ptpsec.sysusers ptpsec.conf

refuse_foreign_programs
put 755 "$sbindir" "$B/ptp4l" "$B/pmc"
put 755 "$bindir" "$B/ptpsec-status" "$B/ptpsec-paths" "$B/ptpsec-sim"
put 644 "$mandir/man1" man/*.1
put 644 "$mandir/man8" man/*.8
put 644 "$unitdir" "$scratch"/*.service monitoring/*.timer
put 644 "$sysusersdir" "$scratch/ptpsec.conf"
put 644 "$datadir/ptpsec" monitoring/ptpsec.rules.yml monitoring/ptpsec.lua
find -H docs configs -type d | while read -r source; do
	set --
	for file in "$source"/*.*; do
		[ ! -f "$file" ] || set -- "$@" "$file"
	done
	[ $# -eq 0 ] || put 644 "$docdir/$source" "$@"
done
handle_configuration
[ "$action" = install ] || remove_own_folders
