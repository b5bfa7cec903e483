"""The emulated clocks and cards, which lab/world/ keeps in shared memory."""

import ctypes
import enum
import itertools
import os
import time
from ctypes import c_bool, c_char_p, c_double, c_int, c_int64, c_size_t, c_void_p
from pathlib import Path

from lab.frames import type_mask
from lab.programs import BUILD
from lab.waiting import LabError

EVERY = -1

SIGNATURES = {
    "lab_open": (c_void_p, [c_char_p, c_bool]),
    "lab_add_card": (c_void_p, [c_void_p, c_char_p]),
    "lab_clock": (c_void_p, [c_void_p, c_int]),
    "lab_card_register": (c_void_p, [c_void_p, c_char_p]),
    "lab_clock_register": (c_void_p, [c_void_p, c_char_p]),
    "lab_read": (c_int64, [c_void_p, c_int64]),
    "lab_step": (None, [c_void_p, c_int64]),
    "lab_steer": (None, [c_void_p, c_double]),
    "lab_set_drift": (None, [c_void_p, c_double]),
    "lab_enter": (None, [c_void_p, c_void_p, c_char_p, c_size_t, c_int64]),
    "lab_close": (None, [c_void_p]),
}


class Model(enum.IntEnum):
    I210 = 0
    ONE_STEP = 1  # Also one-step Sync and P2P, write phase and exact steps.
    NO_PHC = 2  # Software timestamps only.


class World:
    def __init__(self, path: Path, use_ledger: bool) -> None:
        try:
            self.library = ctypes.CDLL(str(BUILD / "lab/world.so"), use_errno=True)
        except OSError as error:
            raise LabError(f"{error}; run `make lab` first") from None
        for name, (result, arguments) in SIGNATURES.items():
            function = getattr(self.library, name)
            function.restype, function.argtypes = result, arguments
        path.write_bytes(b"")
        path.chmod(0o666)  # A program may be started as another user.
        self.path = path
        self.use_ledger = use_ledger
        self.clock_numbers = itertools.count()
        self.handle = self.library.lab_open(bytes(path), use_ledger)
        if not self.handle:
            raise LabError(f"{path}: {os.strerror(ctypes.get_errno())}")

    def __del__(self) -> None:
        # Not earlier: clocks and cards may be read after their lab has ended.
        if getattr(self, "handle", None):
            self.library.lab_close(self.handle)


class _Registers:
    """Named integers, which lab/world/world.h lists: `card["tx_skipped"]`."""

    def __init__(self, world: World, handle: int | None, kind: str) -> None:
        if not handle:
            raise LabError(f"the lab has no room for another {kind}")
        self._world = world
        self._library = world.library
        self._handle = handle
        self._find = getattr(world.library, f"lab_{kind}_register")

    def __getitem__(self, name: str) -> int:
        return self._register(name).value

    def __setitem__(self, name: str, value: int) -> None:
        self._register(name).value = value

    def _register(self, name: str) -> c_int64:
        if address := self._find(self._handle, name.encode()):
            return c_int64.from_address(address)
        raise KeyError(name)


class Clock(_Registers):
    """A PHC or a system clock."""

    def __init__(self, world: World) -> None:
        self.number = next(world.clock_numbers)
        handle = world.library.lab_clock(world.handle, self.number)
        super().__init__(world, handle, "clock")

    def read(self, instant: int | None = None) -> int:
        """The reading now, or at a recent instant of true time."""
        return int(self._library.lab_read(self._handle, instant or time.time_ns()))

    def offset_from(self, other: "Clock") -> int:
        """The true error: positive if this clock is ahead."""
        now = time.time_ns()
        return self.read(now) - other.read(now)

    def step(self, nanoseconds: int) -> None:
        self._library.lab_step(self._handle, nanoseconds)

    def set_drift(self, ppm: float) -> None:
        """Set the crystal's own frequency error."""
        self._library.lab_set_drift(self._handle, ppm * 1000)

    def reset_to(self, other: "Clock") -> None:
        """Take that time and lose the steering, yet go on reporting it."""
        self._library.lab_steer(self._handle, 0)
        self.step(other.offset_from(self))


class Card(_Registers):
    """The timestamping unit of an interface. `types` is as for a delay box."""

    def __init__(self, world: World, name: str, clock: Clock, system: Clock) -> None:
        handle = world.library.lab_add_card(world.handle, name.encode())
        super().__init__(world, handle, "card")
        self._clock = clock
        self._system = system
        self["clock"] = clock.number
        self["host"] = system.number

    def lose_tx_stamps(self, count: int = EVERY, types: str = "all") -> None:
        """Lose the next `count` stamps, by default all; 0 ends the fault."""
        self["tx_loss_types"] = type_mask(types)
        self["tx_losses"] = count

    def lose_rx_stamps(self, count: int = EVERY, types: str = "all") -> None:
        self["rx_loss_types"] = type_mask(types)
        self["rx_losses"] = count

    def delay_tx_stamp(self, nanoseconds: int, types: str = "all") -> None:
        """Deliver the next stamp late. Until then it keeps the TX slot."""
        self["tx_lateness_types"] = type_mask(types)
        self["tx_lateness"] = nanoseconds

    def stamp_only_version_2_0(self, enabled: bool = True) -> None:
        self["only_version_2_0"] = enabled

    def stamp_only(self, types: str) -> None:
        """Be a card that knows just these message types."""
        self["unstamped_types"] = ~type_mask(types)

    def switch_tx_stamping_off(self) -> None:
        """As another program would. It lasts until the next SIOCSHWTSTAMP."""
        self["tx_type"] = 0

    def reset(self) -> None:
        """Overwrite the PHC with the system clock, as the igb driver does."""
        self._clock.reset_to(self._system)

    def note_departure(self, frame: bytes) -> int:
        """Enter a frame that is about to leave in the ledger; the PHC's stamp."""
        now = time.time_ns()
        world = self._world.handle
        self._library.lab_enter(world, self._handle, frame, len(frame), now)
        return self._clock.read(now)
