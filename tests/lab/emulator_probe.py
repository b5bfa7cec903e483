"""Raw kernel interfaces, for the snippets that test_emulator.py runs on a host."""

import ctypes
import errno
import fcntl
import os
import select
import socket
import struct

libc = ctypes.CDLL(None, use_errno=True)

SO_TIMESTAMPING = 37
TX_HARDWARE, RX_HARDWARE, RAW_HARDWARE = 1, 4, 64
SIOCSHWTSTAMP = 0x89B0
TX_ON, ONE_STEP_SYNC, FILTER_V2_EVENT = 1, 2, 12
ADJ_OFFSET, ADJ_FREQUENCY, ADJ_SETOFFSET, ADJ_NANO = 0x1, 0x2, 0x100, 0x2000
SYS_OFFSET, SYS_OFFSET_PRECISE = 0x43403D05, 0xC0403D08
SYS_OFFSET_EXTENDED = 0xC4C03D09


def outcome(action, *arguments, **keywords):
    """The action's result, or the name of its errno."""
    try:
        return action(*arguments, **keywords)
    except OSError as error:
        return errno.errorcode[error.errno]


def configure(tx_type=TX_ON, rx_filter=FILTER_V2_EVENT, name=b"eth0"):
    """The filter that the driver chose."""
    config = (ctypes.c_int * 3)(0, tx_type, rx_filter)
    with socket.socket(type=socket.SOCK_DGRAM) as any_socket:
        request = struct.pack("16sP16x", name, ctypes.addressof(config))
        fcntl.ioctl(any_socket, SIOCSHWTSTAMP, request)
    return config[2]


def adjust(modes, offset=0, frequency=0, time=(0, 0), access=os.O_RDWR):
    """clock_adjtime() on /dev/ptp0. Returns the frequency field."""
    timex = (ctypes.c_long * 26)(modes, offset, frequency)
    timex[9:11] = time
    if libc.clock_adjtime(~os.open("/dev/ptp0", access) << 3 | 3, timex) < 0:
        raise OSError(ctypes.get_errno(), "clock_adjtime")
    return timex[2]


def cross_stamp(request):
    """System time, PHC time and system time again."""
    buffer = bytearray(struct.pack("I1212x", 1))
    fcntl.ioctl(os.open("/dev/ptp0", os.O_RDWR), request, buffer)
    return [s * 10**9 + ns for s, ns in struct.iter_unpack("qI4x", buffer[16:64])]


def hardware_stamp(control):
    for level, kind, data in control:
        if (level, kind) == (socket.SOL_SOCKET, SO_TIMESTAMPING):
            seconds, nanoseconds = struct.unpack("6q", data)[4:]
            return seconds * 10**9 + nanoseconds
    return None


class Port:
    """A layer 2 PTP socket with hardware timestamps."""

    def __init__(self, name="eth0"):
        configure(name=name.encode())
        self.socket = socket.socket(socket.AF_PACKET, socket.SOCK_RAW)
        self.socket.bind((name, 0x88F7))
        flags = TX_HARDWARE | RX_HARDWARE | RAW_HARDWARE
        self.socket.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMPING, flags)

    @staticmethod
    def frame(number, kind=0, version=2):
        message = struct.pack(">BBH26xH12x", kind, version, 44, number)
        return b"\xff" * 6 + b"\x02" * 6 + b"\x88\xf7" + message

    def send(self, *arguments, stamp=True, **keywords):
        control = [] if stamp else [(socket.SOL_SOCKET, SO_TIMESTAMPING, bytes(4))]
        self.socket.sendmsg([self.frame(*arguments, **keywords)], control)

    def tx_stamp(self, milliseconds=20):
        """The sequence number and stamp that come next, or None."""
        poller = select.poll()
        poller.register(self.socket, 0)
        if not poller.poll(milliseconds):
            return None
        data, control, _, _ = self.socket.recvmsg(200, 200, socket.MSG_ERRQUEUE)
        return int.from_bytes(data[44:46], "big"), hardware_stamp(control)

    def stamped(self, *arguments, **keywords):
        self.send(*arguments, **keywords)
        return self.tx_stamp() is not None

    def receive(self):
        """The frame's length and stamp."""
        data, control, _, _ = self.socket.recvmsg(200, 200)
        return len(data), hardware_stamp(control)
