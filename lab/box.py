"""Commands for a running delay box."""

from collections.abc import Mapping

from lab.host import Host
from lab.process import Process
from lab.waiting import LabError


class DelayBox:
    """`types` is a list such as "sync,meas", or "all" (any PTP) or "other".

    `sender` is the host at one end of the link; without it a rule holds both ways.
    A rule replaces the earlier one, and is in force when the call returns.
    """

    def __init__(self, process: Process, facing: Mapping[Host, str]) -> None:
        self.process = process
        self._facing = facing
        process.wait_for("^relaying")

    def delay(self, types: str, nanoseconds: int, sender: Host | None = None) -> None:
        self._command(f"delay {types} {self._side(sender)} {nanoseconds}ns")

    def ramp(
        self, types: str, limit: int, per_second: int, sender: Host | None = None
    ) -> None:
        self._command(f"ramp {types} {self._side(sender)} {limit}ns {per_second}ns")

    def drop(self, types: str, sender: Host | None = None) -> None:
        self._command(f"drop {types} {self._side(sender)}")

    def forward(self, types: str, sender: Host | None = None) -> None:
        self._command(f"pass {types} {self._side(sender)}")

    def cut(self) -> None:
        """Drop every frame, while both ends keep their carrier."""
        self.drop("all,other")

    def clear(self) -> None:
        self._command("clear")

    def count(self) -> dict[str, int]:
        """Frames "forwarded", "dropped" by a rule, and "lost" against our will."""
        words = self._command("count").split()
        return dict(zip(words[::2], map(int, words[1::2])))

    def _side(self, sender: Host | None) -> str:
        return self._facing[sender] if sender else "both"

    def _command(self, line: str) -> str:
        self.process.write(line + "\n")
        answer = self.process.wait_for("^(ok|error:) ?(.*)$")
        if answer[1] != "ok":
            raise LabError(f"delay box: {answer[2]}")
        return answer[2]
