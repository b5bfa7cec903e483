"""The flows of ptpsec-paths on a ring of real Open vSwitch bridges."""

import json
import os
import subprocess

import pytest

from lab import BUILD, US, median_error, wait_locked, wait_until

SWITCHES = "north", "east", "south", "west"
ATTACK = 500 * US
OVS = BUILD / "ovs"

# udev opens it to everyone, but a container may not.
pytestmark = pytest.mark.skipif(
    not os.access("/dev/net/tun", os.R_OK | os.W_OK),
    reason="Open vSwitch needs /dev/net/tun",
)


def start_switch(host):
    """One bridge on the userspace datapath, which forwards nothing unbidden."""

    def run(*argv):
        host.run(*argv, emulate=False, env=places)

    places = {f"OVS_{kind}DIR": "/run" for kind in ("RUN", "DB", "LOG", "SYSCONF")}
    run("ovsdb-tool", "create", "/run/conf.db", OVS / "vswitch.ovsschema")
    host.start("ovsdb-server", "--remote=punix:db.sock", emulate=False, env=places)
    wait_until((host.run_directory / "db.sock").exists, "the switch's database")
    host.start(OVS / "ovs-vswitchd", "--disable-system", emulate=False, env=places)
    setup = "add-br br0 -- set bridge br0 datapath_type=netdev fail_mode=secure"
    for port in host.interfaces:
        setup += f" -- add-port br0 {port.name}"
    run(OVS / "ovs-vsctl", *setup.split())


class Ring:
    """The master is on north and west, the slave on east and south.

    Only the links north-east and south-west have a delay box.
    """

    def __init__(self, lab):
        self.switches = [lab.bridge(name, kernel=False) for name in SWITCHES]
        north, east, south, west = self.switches
        self.master, self.slave = lab.host("master"), lab.host("slave")
        self.links = {}
        for a, b in (
            (north, east), (east, south), (south, west), (west, north),
            (self.master, north), (self.master, west),
            (self.slave, east), (self.slave, south),
        ):
            box = (a, b) in ((north, east), (south, west))
            self.links[a.name, b.name] = lab.link(a, b, box=box)
        for switch in self.switches:
            start_switch(switch)
        self.load_flows()

    def map_text(self):
        rows = ["a,b,a_port,b_port,a_mac,a_ip"]
        for (a, b), link in self.links.items():
            row = f"{a},{b},{link.a.name},{link.b.name}"
            if a not in SWITCHES:
                row += f",{link.a.mac},{link.a.ipv4} {link.a.ipv6}"
            rows.append(row)
        return "\n".join(rows)

    def plan(self, *options):
        return subprocess.run(
            [BUILD / "ptpsec-paths", "-", "-m", "master", "-s", "slave", *options],
            input=self.map_text(), text=True, stdout=subprocess.PIPE, check=True,
        ).stdout

    def load_flows(self):
        for switch in self.switches:
            switch.run(
                "ovs-ofctl", "--bundle", "replace-flows", "unix:/run/br0.mgmt", "-",
                input=self.plan("--format", "ovs", "--node", switch.name),
                emulate=False,
            )

    def start_clock(self, host, *flags, **options):
        """With the port sections that the planner wrote for it."""
        ports = {}
        for line in self.plan("--format", "ptp4l", "--node", host.name).splitlines():
            if line.startswith("["):
                settings = ports.setdefault(line.strip("[]"), {})
            elif line and not line.startswith("#"):
                settings.update([line.split()])
        return host.ptp4l(*flags, ports=ports, **options)

    def slave_port_behind(self, link):
        """The slave's interface on the planned path that takes this link."""
        (slave,) = json.loads(self.plan("--format", "json"))["slaves"]
        (port,) = (
            ports["slave"]
            for path, ports in zip(slave["paths"], slave["ports"])
            if set(link) in map(set, zip(path, path[1:]))
        )
        return port


@pytest.mark.parametrize("transport, link, sender", [
    ("UDPv4", ("north", "east"), "north"),
    ("L2", ("south", "west"), "south"),
])
def test_an_attack_on_one_link_is_cancelled_and_its_path_named(
    lab, transport, link, sender
):
    ring = Ring(lab)
    master, slave = ring.master, ring.slave
    unplanned = ring.links["east", "south"].a.capture()
    ring.start_clock(master, network_transport=transport, priority1=1)
    daemon = ring.start_clock(slave, "-s", network_transport=transport)
    daemon.wait_for("to SECURE")
    wait_locked(slave.clock, master.clock)

    ring.links[link].box.delay("all", ATTACK, sender=lab.hosts[sender])
    alarm = daemon.wait_for(r"to ATTACK on (\S+): (\w+) to \w+ delayed by (\d+) ns")
    assert alarm[1] == ring.slave_port_behind(link)
    assert alarm[2] == ("master" if sender == "north" else "slave")
    assert int(alarm[3]) == pytest.approx(ATTACK, abs=5 * US)
    assert median_error(slave.clock, master.clock, seconds=2) < 5 * US
    assert unplanned.frames() == []
