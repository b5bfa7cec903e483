# Programs that the tests run, from packages that would start a server if they
# were installed. chrony would even take over the machine's clock.

TEST_NEEDS += $(B)/chronyd $(B)/promtool $(B)/ovs/ovs-vswitchd

$(B)/chronyd:
	mk/unpack-package.sh chrony $(@D) /usr/sbin/chronyd

$(B)/promtool:
	mk/unpack-package.sh prometheus $(@D) /usr/bin/promtool

$(B)/ovs/ovs-vswitchd:
	mk/unpack-package.sh openvswitch-switch $(@D) /usr/bin/ovs-vsctl \
		/usr/share/openvswitch/vswitch.ovsschema \
		/usr/lib/openvswitch-switch/ovs-vswitchd
