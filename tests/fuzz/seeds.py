"""Where each fuzz target starts: sample inputs, and words to splice in."""

import random
import re
import struct
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

ROOT = Path(__file__).resolve().parents[2]
SAMPLES = Path(__file__).with_name("samples")

BODY_ENDS = {0: 44, 1: 44, 2: 54, 3: 54, 4: 72, 8: 44, 9: 54, 10: 54, 11: 64}
BODY_ENDS |= {12: 44, 13: 48, 14: 116}
TLV_LENGTHS = {2: 8, 4: 6, 5: 8, 6: 2, 7: 2, 8: 16, 9: 16, 0x21FE: 0, 0x8009: 22}
EXTENSIONS = {"0080c2000001": 22, "0080c2000002": 6, "0019a7000002": 12}
NUMBERS = "-1 0x7f 255 65536 2147483648 9223372036854775808 1e308 1e-320 nan inf"
ODD_TEXT = [b"\xef\xbb\xbf", b"\xc2\xa0", b"\xe2\x80\x83", b"\xe9", b"\r\n", b" = "]
NETWORK_SEEDS = 48


@dataclass
class Target:
    seeds: Callable[[], list[bytes]]
    words: Callable[[], list[bytes]]
    longest: int = 4096


def tlv(kind, value):
    return struct.pack(">HH", kind, len(value)) + value


def message(kind, tlvs=b""):
    end = BODY_ENDS[kind]
    return struct.pack(">BBH", kind, 2, end + len(tlvs)).ljust(end, b"\0") + tlvs


def management_ids():
    catalog = (ROOT / "ptp/management/catalog.h").read_text()
    return [bytes.fromhex(n) for n in re.findall(r"MID_\w+ = 0x(\w{4})", catalog)]


def tlvs():
    return [tlv(kind, bytes(length)) for kind, length in TLV_LENGTHS.items()] + [
        tlv(3, bytes.fromhex(name) + bytes(length))
        for name, length in EXTENSIONS.items()
    ]


def messages():
    sizes = (2, 4, 8, 16, 18, 20, 26, 32, 50, 66, 90, 266)
    return (
        [message(kind) for kind in BODY_ENDS]
        + [message(12, one + one) for one in tlvs()]
        + [message(13, tlv(1, n + bytes(s))) for n in management_ids() for s in sizes]
    )


def network_scripts():
    """Any bytes are a script; the first picks the network."""
    noise = random.Random(1588)
    return [bytes([first]) + noise.randbytes(400) for first in range(NETWORK_SEEDS)]


def files(folder, pattern):
    """The matching files, and the first as Windows would save it."""

    def read():
        texts = [path.read_bytes() for path in sorted(folder.glob(pattern))]
        return texts + [texts[0].decode().replace("\n", "\r\n").encode("utf-16")]

    return read


def strings_in(*patterns):
    """The short string literals of a parser's sources: its keywords."""

    def collect():
        words = set(NUMBERS.split())
        for path in (path for pattern in patterns for path in ROOT.glob(pattern)):
            words.update(re.findall(r'"([\w.:\[\]-]{2,48})"', path.read_text()))
        return ODD_TEXT + sorted(word.encode() for word in words)

    return collect


TARGETS = {
    "message": Target(messages, lambda: tlvs() + management_ids(), longest=1600),
    "network": Target(network_scripts, tlvs, longest=1024),
    "config": Target(files(ROOT / "configs", "*.cfg"), strings_in("options/*.c")),
    "keys": Target(files(SAMPLES, "*.keys"), strings_in("ptp/sa_*.c", "ptp/auth*.c")),
    "scenario": Target(
        files(ROOT / "tools/sim/scenarios", "*.scenario"),
        strings_in(*(f"tools/sim/{n}.c" for n in ("scenario", "values", "quantity"))),
    ),
    "map": Target(
        files(SAMPLES, "map*"),
        strings_in(*(f"tools/paths/{n}.c" for n in ("read*", "attribute", "layout"))),
    ),
}
