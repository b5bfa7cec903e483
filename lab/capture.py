"""Records the frames that pass an interface, both ways."""

import socket
import struct
import threading
from pathlib import Path

from lab.frames import Frame
from lab.units import SECOND
from lab.waiting import TIMEOUT, wait_until

ETH_P_ALL = 3
SO_TIMESTAMPNS = 35
SNAP_LENGTH = 65535
PCAP_NANOSECONDS, PCAP_ETHERNET = 0xA1B23C4D, 1
TIMESPEC = struct.Struct("ll")


class Capture:
    def __init__(self, tap: socket.socket, interface: str, path: Path) -> None:
        tap.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMPNS, 1)
        tap.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4 << 20)
        tap.bind((interface, ETH_P_ALL))
        tap.setblocking(False)
        self._tap = tap
        self._path = path
        self._frames: list[Frame] = []
        self._lock = threading.Lock()
        self._stopped = threading.Event()
        threading.Thread(target=self._record, daemon=True).start()

    def frames(self, *types: str) -> list[Frame]:
        """All frames so far, or those of the given message types."""
        self._drain()
        return [frame for frame in self._frames if not types or frame.type in types]

    def wait_for(
        self, kind: str, count: int = 1, timeout: float = TIMEOUT
    ) -> list[Frame]:
        """The first `count` frames of that message type."""
        what = f"{count} x {kind} in {self._path.stem}"
        wait_until(lambda: len(self.frames(kind)) >= count, what, timeout)
        return self.frames(kind)[:count]

    def pcap(self) -> Path:
        """Write the frames so far to a file for tshark."""
        header = PCAP_NANOSECONDS, 2, 4, 0, 0, SNAP_LENGTH, PCAP_ETHERNET
        with self._path.open("wb") as file:
            file.write(struct.pack("IHHiIII", *header))
            for frame in self.frames():
                size = len(frame.data)
                file.write(struct.pack("4I", *divmod(frame.time, SECOND), size, size))
                file.write(frame.data)
        return self._path

    def stop(self) -> None:
        self._drain()
        with self._lock:
            self._stopped.set()
            self._tap.close()

    def _record(self) -> None:
        # In batches: waking for each frame would disturb what is measured.
        while not self._stopped.wait(0.05):
            self._drain()

    def _drain(self) -> None:
        with self._lock:
            while not self._stopped.is_set():
                try:
                    data, control, _, source = self._tap.recvmsg(SNAP_LENGTH, 64)
                except OSError:  # Nothing waits, or the interface is down.
                    return
                seconds, nanoseconds = TIMESPEC.unpack(control[0][2])
                outgoing = source[2] == socket.PACKET_OUTGOING
                stamp = seconds * SECOND + nanoseconds
                self._frames.append(Frame(data, stamp, outgoing))
