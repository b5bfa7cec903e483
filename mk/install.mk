# `make install`, `make uninstall` and `make deb`.

PACKAGES += debhelper

PREFIX = /usr/local
prefix = $(PREFIX)
bindir = $(prefix)/bin
sbindir = $(prefix)/sbin
datadir = $(prefix)/share
mandir = $(datadir)/man
docdir = $(datadir)/doc/ptpsec
unitdir = $(prefix)/lib/systemd/system
sysusersdir = $(prefix)/lib/sysusers.d
# The configuration stands beside linuxptp's, whatever the prefix.
sysconfdir = /etc

INSTALL_FILES = env $(foreach name,DESTDIR bindir sbindir datadir mandir docdir \
	unitdir sysusersdir sysconfdir B,'$(name)=$($(name))') mk/install-files.sh $@

.PHONY: install uninstall deb lint-deb
install: all
	@$(INSTALL_FILES)

uninstall:
	@$(INSTALL_FILES)

DEB_DIR = $(B)/deb

deb:
	@dpkg-checkbuilddeps || { echo 'First run: sudo apt build-dep ./' >&2; false; }
	@$(MAKE) -s -j$$(nproc) all
	mk/build-deb.sh '$(DEB_DIR)'

lint-deb: deb
	lintian --display-info --pedantic --fail-on error,warning,info,pedantic \
		'$(DEB_DIR)'/*.deb
