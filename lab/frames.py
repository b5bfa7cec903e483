"""Ethernet frames, and the PTP message in them."""

from dataclasses import dataclass

MESSAGE_TYPES = {
    "sync": 0x0,
    "delay_req": 0x1,
    "pdelay_req": 0x2,
    "pdelay_resp": 0x3,
    "meas": 0x4,
    "follow_up": 0x8,
    "delay_resp": 0x9,
    "pdelay_resp_follow_up": 0xA,
    "announce": 0xB,
    "signaling": 0xC,
    "management": 0xD,
    "meas_fup": 0xE,
}
TYPE_NAMES = {number: name for name, number in MESSAGE_TYPES.items()}

EVENT_PORT, GENERAL_PORT = 319, 320
FIRST_GENERAL_TYPE = 0x8
PTP_ETHERTYPE = b"\x88\xf7"
HEADER_LENGTH = 34
UDP = b"\x11"


def type_mask(types: str) -> int:
    """A bit for each type in a list such as "sync,meas", or for "all"."""
    if types == "all":
        return -1
    return sum({1 << MESSAGE_TYPES[name] for name in types.split(",")})


def _payload(frame: bytes) -> bytes:
    ethertype, packet = frame[12:14], frame[14:]
    if ethertype == PTP_ETHERTYPE:
        return packet
    if ethertype == b"\x81\x00":
        return _payload(frame[4:])
    if ethertype == b"\x08\x00" and packet[9:10] == UDP:
        datagram = packet[(packet[0] & 0xF) * 4:]
    elif ethertype == b"\x86\xdd" and packet[6:7] == UDP:
        datagram = packet[40:]
    else:
        return b""
    port = int.from_bytes(datagram[2:4], "big")
    return datagram[8:] if port in (EVENT_PORT, GENERAL_PORT) else b""


@dataclass(frozen=True)
class Frame:
    data: bytes
    time: int  # The kernel's stamp, in true time.
    outgoing: bool

    @property
    def message(self) -> bytes:
        """The PTP message with any padding; empty if there is none."""
        return _payload(self.data)

    @property
    def type(self) -> str:
        """A key of MESSAGE_TYPES, "reserved", or "other" if this is not PTP."""
        message = self.message
        if len(message) < HEADER_LENGTH:
            return "other"
        return TYPE_NAMES.get(message[0] & 0xF, "reserved")

    @property
    def sequence_id(self) -> int:
        return int.from_bytes(self.message[30:32], "big")


def blank_message(kind: str, sequence_id: int = 0, length: int = 44) -> bytearray:
    """A PTP 2.0 message in domain 0 whose other fields are zero."""
    message = bytearray(length)
    message[0:2] = MESSAGE_TYPES[kind], 2
    message[2:4] = length.to_bytes(2, "big")
    message[30:32] = sequence_id.to_bytes(2, "big")
    return message
