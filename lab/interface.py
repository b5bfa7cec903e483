"""One end of a cable."""

from __future__ import annotations

import socket
from typing import TYPE_CHECKING

from lab.capture import Capture
from lab.frames import EVENT_PORT, FIRST_GENERAL_TYPE, GENERAL_PORT, PTP_ETHERTYPE
from lab.hardware import Card, Clock

if TYPE_CHECKING:
    from lab.host import Host

MULTICAST = {"L2": "01:1b:19:00:00:00", "UDPv4": "224.0.1.129", "UDPv6": "ff0e::181"}


def _octets(mac: str) -> bytes:
    return bytes.fromhex(mac.replace(":", ""))


class Interface:
    def __init__(
        self, host: Host, name: str, subnet: int, card: Card, clock: Clock
    ) -> None:
        self.host = host
        self.name = name
        self.subnet = subnet
        self.card = card
        self.clock = clock
        self.index = card["ifindex"]
        self.mac = f"02:00:00:00:{host.number:02x}:{len(host.interfaces):02x}"
        # Numbered by interface, since two of one host may share a subnet.
        self.ipv4 = f"10.0.{subnet}.{self.index}"
        self.ipv6 = f"fd00:{subnet}::{self.index}"
        self._tap: socket.socket | None = None

    @property
    def phc_device(self) -> str:
        return f"/dev/ptp{self.card['phc_index']}"

    def address(self, transport: str) -> str:
        """For a value of network_transport."""
        return {"L2": self.mac, "UDPv4": self.ipv4, "UDPv6": self.ipv6}[transport]

    def down(self) -> None:
        """This resets our card. The far end only loses its carrier."""
        self.host.ip(f"link set dev {self.name} down")
        self.card.reset()

    def up(self) -> None:
        self.host.ip(f"link set dev {self.name} up")

    def capture(self) -> Capture:
        tap = self.host.socket(socket.AF_PACKET, socket.SOCK_RAW)
        capture = Capture(tap, self.name, self.host.new_path(f"{self.name}.pcap"))
        self.host.cleanup.callback(capture.stop)
        return capture

    def inject(self, frame: bytes) -> int:
        """Send a whole Ethernet frame. Returns its departure by our PHC."""
        if not self._tap:
            self._tap = self.host.socket(socket.AF_PACKET, socket.SOCK_RAW)
        departure = self.card.note_departure(bytes(frame))
        self._tap.sendto(frame, (self.name, 0))
        return departure

    def send(
        self, message: bytes, transport: str = "UDPv4", to: str | None = None
    ) -> int:
        """Like inject(), for a PTP message, valid or not. Multicast by default."""
        to = to or MULTICAST[transport]
        if transport == "L2":
            return self.inject(self._frame(to, message))
        is_event = message[:1] and not message[0] & FIRST_GENERAL_TYPE
        family = socket.AF_INET if transport == "UDPv4" else socket.AF_INET6
        with self.host.unmanaged_socket(family, socket.SOCK_DGRAM) as udp:
            device = self.name.encode()
            udp.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, device)
            udp.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_LOOP, 0)
            if family == socket.AF_INET6:
                udp.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_MULTICAST_LOOP, 0)
            # The ledger goes by the message alone, whatever carries it.
            departure = self.card.note_departure(self._frame(self.mac, message))
            udp.sendto(message, (to, EVENT_PORT if is_event else GENERAL_PORT))
        return departure

    def _frame(self, to: str, message: bytes) -> bytes:
        return _octets(to) + _octets(self.mac) + PTP_ETHERTYPE + message
