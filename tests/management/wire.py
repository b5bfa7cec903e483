"""Management messages by hand, and a daemon that plays back canned answers."""

import contextlib
import socket
import struct
import tempfile
import threading
from pathlib import Path
from typing import NamedTuple

GET, SET, RESPONSE, COMMAND, ACKNOWLEDGE = range(5)
ANYONE = b"\xff" * 10
CLOCK = bytes.fromhex("020000fffe000001")
HEADER = struct.Struct(">BBHB15x10sHBB")


def port_id(number, clock=CLOCK):
    return clock + struct.pack(">H", number)


def tlv(kind, value):
    value += bytes(len(value) % 2)
    return struct.pack(">HH", kind, len(value)) + value


def data_tlv(number, data=b""):
    return tlv(1, struct.pack(">H", number) + data)


def error_tlv(number, error):
    return tlv(2, struct.pack(">HH4x", error, number))


def message(kind, body, source, sequence=0, domain=0):
    length = HEADER.size + len(body)
    return HEADER.pack(kind, 2, length, domain, source, sequence, 4, 0x7F) + body


def management(tlvs, action, source, sequence=0, target=ANYONE, hops=0):
    body = target + bytes([hops, hops, action, 0]) + tlvs
    return message(0xD, body, source, sequence)


class Parsed(NamedTuple):
    transport_specific: int
    domain: int
    source: bytes
    sequence: int
    target: bytes
    hops: tuple
    action: int
    error: int
    number: int
    data: bytes


def parse(raw):
    first, _, _, domain, source, sequence, _, _ = HEADER.unpack_from(raw)
    kind, length, word, after = struct.unpack_from(">4H", raw + bytes(2), 48)
    rest = (word, after, b"") if kind == 2 else (0, word, raw[54:52 + length])
    return Parsed(
        first >> 4, domain, source, sequence, raw[34:44], (*raw[44:46],), raw[46], *rest
    )


class CannedDaemon:
    """Answers from `answers`: data by ID, or by (ID, port). A context manager."""

    def __init__(self):
        self.answers = {}
        self.requests = []
        self.domain = 0
        # Not pytest's directory, whose name can be too long for a socket.
        self._directory = tempfile.TemporaryDirectory(prefix="canned-")
        self.directory = Path(self._directory.name)
        self.path = self.directory / "daemon"
        self._socket = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
        self._socket.bind(str(self.path))
        self._thread = threading.Thread(target=self._serve)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *exception):
        self._socket.shutdown(socket.SHUT_RD)
        self._thread.join()
        self._socket.close()
        self._directory.cleanup()

    def send(self, raw, to):
        with contextlib.suppress(OSError):
            self._socket.sendto(raw, to)

    def _serve(self):
        while (received := self._socket.recvfrom(2000))[0]:
            request = parse(received[0])
            self.requests.append(request)
            if request.domain == self.domain:
                self.send(self._answer(request), received[1])

    def _answer(self, request):
        port = int.from_bytes(request.target[8:], "big")
        number = request.number
        data = self.answers.get((number, port), self.answers.get(number))
        tlvs = error_tlv(number, 2) if data is None else data_tlv(number, data)
        return management(tlvs, RESPONSE, port_id(0), request.sequence, request.source)


def status_data(state=1, mode=2, asymmetry=0, reported=0, rectified=0, bound=10021,
                answering=2, attacks=0, master=0, slaves=0):
    return struct.pack(
        ">BB5qHHQBxI", state, mode, asymmetry, reported, rectified, bound, 1000,
        answering, 2, attacks, master, slaves,
    )


def path_data(port, name=None, verdict=1, standing=0, configured=0, down=0, up=0,
              stale=0, state=None, lost=2):
    """Port 1 is a slave and the others are redundant, unless `state` is given."""
    redundant = port > 1 and state is None
    return port_id(port) + struct.pack(
        ">64sBBBx8q12Q", name or b"eth%d" % (port - 1),
        state or (7 if redundant else 9), redundant, verdict,
        down - up, standing, configured, 10001, 10002, down, up, 21,
        900, lost, 3, 0, 0, 0, 0, 0, stale, 0, 0, 0,
    )
