"""The lab itself: hosts, bridges and the cables between them."""

from __future__ import annotations

import contextlib
import itertools
import random
import socket
import tempfile
from dataclasses import dataclass
from pathlib import Path

from lab.box import DelayBox
from lab.capture import SO_TIMESTAMPNS
from lab.hardware import Card, Clock, Model, World
from lab.host import Host
from lab.interface import Interface
from lab.programs import BUILD
from lab.sandbox import Sandbox
from lab.units import MS, US
from lab.waiting import LabError

CABLE_DELAY = 5 * US
JITTER = 20
PHC_OFFSETS = 10 * MS, 100 * MS
PHC_DRIFT_PPM = 10
FIRST_IFINDEX = 2
LAST_IFINDEX = 254  # It is also the last byte of the IPv4 address.
FORWARD_PEER_DELAY = 1 << 0xE  # The last byte of 01:80:C2:00:00:0E.

# Addresses work at once, survive a link flap, and cause little chatter.
HOST_SETTINGS = {
    "net.ipv6.conf.default.accept_dad": 0,
    "net.ipv6.conf.default.keep_addr_on_down": 1,
    "net.ipv6.conf.default.router_solicitations": 0,
    "net.ipv4.conf.default.rp_filter": 0,
    "net.ipv4.conf.all.rp_filter": 0,
}


@dataclass(frozen=True)
class Link:
    a: Interface
    b: Interface
    _box: DelayBox | None

    @property
    def box(self) -> DelayBox:
        if not self._box:
            raise LabError("this link has no delay box; make it with box=True")
        return self._box


@dataclass(frozen=True)
class _Switch:
    """All cables of a switch are one subnet, and one segment of the ledger."""

    number: int
    is_kernel_bridge: bool


class Lab:
    """A context manager. Without a `directory` for its logs it leaves no file.

    With `raw_stamps`, each end uses its own kernel timestamps, noise and all.
    """

    def __init__(self, directory: Path | None = None, raw_stamps: bool = False) -> None:
        self.directory = Path(directory or tempfile.mkdtemp(prefix="lab-")).resolve()
        self.directory.mkdir(parents=True, exist_ok=True)
        self.hosts: dict[str, Host] = {}
        self._switches: dict[Host, _Switch] = {}
        self._numbers = itertools.count(1)
        self._segments = itertools.count(1000)
        self._ifindices = itertools.count(FIRST_IFINDEX)
        with contextlib.ExitStack() as cleanup:
            self._sandbox = Sandbox(None if directory else self.directory)
            cleanup.callback(self._sandbox.close)
            self._world = World(self.directory / "world", use_ledger=not raw_stamps)
            # The kernel is slow to begin stamping arrivals, so keep it at it.
            stamper = cleanup.enter_context(socket.socket(type=socket.SOCK_DGRAM))
            stamper.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMPNS, 1)
            self._cleanup = cleanup.pop_all()

    def __enter__(self) -> Lab:
        return self

    def __exit__(self, *exception: object) -> None:
        self._cleanup.close()

    @property
    def has_other_users(self) -> bool:
        """Whether a program can leave root, which takes a lab started by root."""
        return self._sandbox.has_other_users

    def host(
        self, name: str, model: Model = Model.I210, shared_phc: bool = False
    ) -> Host:
        """Its system clock shows true time; each PHC has errors of its own."""
        host = self._machine(name)
        host.model, host.shares_phc = model, shared_phc
        for setting, value in HOST_SETTINGS.items():
            host.sysctl(setting, value)
        return host

    def bridge(self, name: str, kernel: bool = True) -> Host:
        """A switch that floods multicast and takes no time to do so.

        Without `kernel` it is left to the caller to forward between its ports.
        """
        host = self._silent_machine(name)
        self._switches[host] = _Switch(next(self._numbers), kernel)
        if kernel:
            host.ip(
                "link add name br0 index 1000 up type bridge mcast_snooping 0 "
                f"group_fwd_mask {FORWARD_PEER_DELAY}"
            )
        return host

    def link(self, a: Host, b: Host, box: bool = False) -> Link:
        """Join the next interface of each: eth0, eth1 and so on."""
        subnet = self._subnet(a, b)
        if not box:
            return Link(*self._cable(a, b, subnet), None)
        relay = self._silent_machine(f"box{len(self.hosts)}-{a.name}-{b.name}"[:60])
        end_a, facing_a = self._cable(a, relay, subnet)
        end_b, facing_b = self._cable(b, relay, subnet)
        # The ledger makes up for a late box, which then need not burn CPU.
        flags = ["--lab", "-l0s", "-s0s"] if self._world.use_ledger else []
        process = relay.start(
            BUILD / "lab/delaybox", *flags, facing_a.name, facing_b.name, emulate=False
        )
        facing = {a: facing_a.name, b: facing_b.name}
        return Link(end_a, end_b, DelayBox(process, facing))

    def pair(
        self, paths: int = 1, box: bool = False, model: Model = Model.I210
    ) -> tuple[Host, Host, list[Link]]:
        """Hosts "master" and "slave", and the links between them, P0 first."""
        master, slave = self.host("master", model), self.host("slave", model)
        return master, slave, [self.link(master, slave, box) for _ in range(paths)]

    def virtual_clock(self, interface: Interface, index: int) -> Clock:
        """Add /dev/ptp`index` on top of a card, whose own clock then runs free."""
        host = interface.host
        clock = self._new_phc(f"{host.name} {index}")
        device = Card(self._world, f"ptp{index}", clock, host.system_clock)
        device["phc_index"], device["virtual_on"] = index, interface.index
        return clock

    def logs(self, lines: int = 30) -> str:
        """The end of every started program's log."""
        return "\n".join(
            f"--- {process.log_path}\n{process.tail(lines)}"
            for host in self.hosts.values()
            for process in host.processes
        )

    def _machine(self, name: str) -> Host:
        if name in self.hosts:
            raise LabError(f"there is a host named {name} already")
        number = len(self.hosts) + 1
        host = Host(self._sandbox, self._world, self.directory / name, number)
        self._cleanup.enter_context(host.cleanup)
        self.hosts[name] = host
        return host

    def _silent_machine(self, name: str) -> Host:
        host = self._machine(name)
        host.model, host.has_addresses = Model.NO_PHC, False
        host.sysctl("net.ipv6.conf.default.disable_ipv6", 1)
        return host

    def _subnet(self, *ends: Host) -> int:
        switches = [self._switches[end] for end in ends if end in self._switches]
        return switches[0].number if switches else next(self._numbers)

    def _cable(self, a: Host, b: Host, subnet: int) -> tuple[Interface, Interface]:
        if a in self._switches and b in self._switches:
            self._merge_switches(a, b)
        switch = self._switches.get(a) or self._switches.get(b)
        segment = switch.number if switch else next(self._segments)
        near, far = self._plug(a, subnet, segment), self._plug(b, subnet, segment)
        a.run(
            *f"ip link add name {near.name} index {near.index} address {near.mac} "
            f"type veth peer name {far.name} index {far.index} address {far.mac} "
            "netns /proc/self/fd/3".split(),
            pass_fds=[b.network_fd],
            emulate=False,
        )
        self._configure(near)
        self._configure(far)
        return near, far

    def _merge_switches(self, kept: Host, merged: Host) -> None:
        old, new = self._switches[merged].number, self._switches[kept].number
        for host in self.hosts.values():
            if (switch := self._switches.get(host)) and switch.number == old:
                self._switches[host] = _Switch(new, switch.is_kernel_bridge)
            for interface in host.interfaces:
                if interface.card["segment"] == old:
                    interface.card["segment"] = new

    def _plug(self, host: Host, subnet: int, segment: int) -> Interface:
        position = len(host.interfaces)
        name = f"eth{position}"
        shares = host.shares_phc and position > 0
        clock = host.clock if shares else self._new_phc(f"{host.name} {name}")
        card = Card(self._world, name, clock, host.system_clock)
        # Unique indices also make the kernel report a carrier without delay.
        card["ifindex"] = next(self._ifindices)
        if card["ifindex"] > LAST_IFINDEX:
            raise LabError("the lab has no room for another interface")
        card["phc_index"] = 0 if shares else position
        card["model"], card["segment"] = host.model, segment
        card["cable_delay"], card["jitter"] = CABLE_DELAY, JITTER
        host.interfaces.append(Interface(host, name, subnet, card, clock))
        return host.interfaces[-1]

    def _new_phc(self, seed: str) -> Clock:
        dice = random.Random(seed)
        clock = Clock(self._world)
        clock.step(dice.choice((-1, 1)) * dice.randint(*PHC_OFFSETS))
        clock.set_drift(dice.uniform(-PHC_DRIFT_PPM, PHC_DRIFT_PPM))
        return clock

    def _configure(self, interface: Interface) -> None:
        host, device = interface.host, f"dev {interface.name}"
        commands = ["link set dev lo up", f"link set {device} up"]
        if host.has_addresses:
            # Or veth leaves UDP checksums unfilled, in captures too.
            host.run("ethtool", "-K", interface.name, "tx", "off", emulate=False)
            commands.append(f"address add {interface.ipv4}/24 {device}")
            commands.append(f"address add {interface.ipv6}/64 {device} nodad")
        elif host in self._switches and self._switches[host].is_kernel_bridge:
            commands.append(f"link set {device} master br0")
        host.ip(*commands)
