"""Follows packets through the flows, as ovs-ofctl itself parses them."""

import json
import random
import re
import subprocess

import pytest

from tests.paths.planning import RING, output, plan, refusal

GROUP = "01:00:00:00:00:00/01:00:00:00:00:00"
UDP = "udp", "udp6"
PTP = [
    {"dl_type": "0x88f7"},
    *({kind: "", "tp_dst": port} for kind in UDP for port in ("319", "320")),
]
HEADER = "a,b,cost,a_port,b_port,a_mac,b_mac,a_ip,b_ip\n"


class Fabric:
    """Switches s0, s1 and so on; the master h0 and its slaves h1, h2 and so on."""

    def __init__(self, links):
        self.peer, self.text, self.tables = {}, HEADER, {}
        for a, b, cost in links:
            ends = self.free_port(a), self.free_port(b)
            self.peer[ends[0]], self.peer[ends[1]] = ends[1], ends[0]
            cells = [port for _, port in ends]
            cells += [self.mac(end) for end in ends] + [self.ip(end) for end in ends]
            self.text += ",".join([a, b, str(cost), *cells]) + "\n"

    def free_port(self, node):
        return node, str(1 + sum(owner == node for owner, _ in self.peer))

    def mac(self, end):
        return f"02:00:00:00:0{end[0][1]}:0{end[1]}" if end[0][0] == "h" else ""

    def ip(self, end):
        return f"10.0.{end[0][1]}.{end[1]}" if end[0][0] == "h" else ""

    def load(self, *options):
        flows = output(self.text, "-m", "h0", "-f", "ovs", *options)
        for paragraph in flows.split("\n\n")[:-1]:
            switch = json.loads(re.match("# switch (.*)", paragraph)[1])
            self.tables[switch] = parse_flows(paragraph)
        slaves = plan(self.text, "h0", *options)["slaves"]
        return [
            (path, ("h0", ports["master"]), (slave["name"], ports["slave"]))
            for slave in slaves if slave["name"][0] == "h"
            for path, ports in zip(slave["paths"], slave["ports"])
        ]

    def send(self, end, **packet):
        """Each (interface, nodes on the way) at which a copy arrives."""
        packet = {"dl_src": self.mac(end), "dl_dst": GROUP, **packet}
        return sorted(self.carry(end, packet, [end[0]]))

    def carry(self, end, packet, trail):
        node, port = self.peer[end]
        if node[0] == "h":
            assert "dl_vlan" not in packet
            yield (node, port), trail + [node]
            return
        fields = {"in_port": port, **packet}
        if "dl_vlan" not in packet:
            fields["vlan_tci"] = "0x0000"
        table = self.tables[node]
        hits = [actions for match, actions in table if match.items() <= fields.items()]
        assert len(hits) <= 1
        for action in hits[0] if hits else []:
            verb, _, value = action.partition(":")
            if verb == "output":
                yield from self.carry((node, value), packet, trail + [node])
            elif verb == "mod_vlan_vid":
                packet = {**packet, "dl_vlan": value}
            else:
                assert verb == "strip_vlan"
                packet = {key: packet[key] for key in packet if key != "dl_vlan"}


def parse_flows(text):
    parsed = subprocess.run(
        ["ovs-ofctl", "parse-flows", "-"], input=text, text=True, capture_output=True,
        check=True,
    ).stdout
    return [
        (dict(word.partition("=")[::2] for word in match.split(",")), do.split(","))
        for match, do in re.findall(r"ADD priority=\d+,(\S+) .*actions=(\S+)", parsed)
    ]


def assert_pinned(fabric, routes):
    for path, master, slave in routes:
        down, up = [(slave, path)], [(master, path[::-1])]
        assert fabric.send(master, dl_dst=fabric.mac(slave)) == down
        assert fabric.send(slave, dl_dst=fabric.mac(master)) == up
        assert fabric.send(master, arp="", arp_tpa=fabric.ip(slave)) == down
        assert fabric.send(slave, arp="", arp_tpa=fabric.ip(master)) == up
        served = sorted((end, way) for way, start, end in routes if start == master)
        for message in PTP:
            assert fabric.send(slave, **message) == up
            assert fabric.send(master, **message) == served
        assert fabric.send(slave, arp="", arp_tpa="10.9.9.9") == []
        assert fabric.send(master, udp="", tp_dst="5353") == []


@pytest.mark.parametrize("seed", range(8))
def test_every_packet_keeps_to_its_path_and_arrives_once(seed):
    dice = random.Random(seed)
    switches = [f"s{i}" for i in range(7)]
    pairs = [(switches[i - 1], switches[i]) for i in range(7)]
    pairs += [dice.sample(switches, 2) for _ in range(4)]
    pairs += [(f"h{i}", s) for i in range(5) for s in dice.sample(switches, 3)]
    fabric = Fabric([(a, b, dice.randint(1, 9)) for a, b in pairs])
    routes = fabric.load()
    assert len(routes) >= 8
    assert_pinned(fabric, routes)


def test_paths_that_part_and_meet_again_get_one_copy_each():
    pairs = "h0 s0", "s0 s1", "s0 s2", "s1 s3", "s2 s3", "s3 s4", "s4 h1", "s4 h2"
    fabric = Fabric([(*pair.split(), 1) for pair in pairs])
    routes = fabric.load("--p0=h0,s0,s1,s3,s4,h1", "--p0=h0,s0,s2,s3,s4,h2")
    assert [path[2] for path, _, _ in routes] == ["s1", "s2"]
    assert_pinned(fabric, routes)


def test_one_switch_can_be_asked_for():
    everything = output(RING, "-m", "gm", "-f", "ovs")
    east = output(RING, "-m", "gm", "-f", "ovs", "--node", "east")
    assert east.startswith('# switch "east"\n') and east.count("# switch") == 1
    assert east in everything


def test_a_name_cannot_add_a_flow():
    switch, slave = '"x\nactions=drop"', '"s\nactions=drop"'
    text = f"m,{switch},1,,1,02:00:00:00:00:01\n{switch},{slave},1,2,,,020000000002\n"
    flows = parse_flows(output(HEADER + text, "-m", "m", "-f", "ovs"))
    assert {tuple(actions) for _, actions in flows} == {("output:1",), ("output:2",)}


@pytest.mark.parametrize("second_link, message", [
    ("x,s,1,2,eth0", 'line 3: flows need the MAC address of "s" on this link'),
    ("x,s,1,,,,020000000002", 'line 3: flows need the port of "x"'),
    ("x,s,1,1,,,020000000002", 'line 3: port "1" of "x" is already used on line 2'),
    ("x,s,1,2,,,020000000001", "02:00:00:00:00:01 is already used on line 2"),
    ('x,s,1,"2,drop",,,020000000002', "cannot be written in a flow"),
])
def test_flows_are_refused_where_the_map_falls_short(second_link, message):
    text = HEADER + "m,x,1,,1,020000000001\n" + second_link
    assert message in refusal(text, "-m", "m", "-s", "s", "-f", "ovs")
