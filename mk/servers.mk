# Programs that the tests run, from packages that would start a server if they
# were installed. chrony would even take over the machine's clock.

TEST_NEEDS += $(B)/chronyd

$(B)/chronyd:
	mk/unpack-package.sh chrony $(@D) /usr/sbin/chronyd
