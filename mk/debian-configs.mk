# The example files of Debian's linuxptp, for the tests. Slim images leave out
# /usr/share/doc, but dpkg still lists what belongs there.

TEST_NEEDS += $(B)/debian-configs/default.cfg

$(B)/debian-configs/default.cfg:
	mk/unpack-package.sh linuxptp $(@D) $$(dpkg -L linuxptp | grep '/configs/.*\.cfg$$')
