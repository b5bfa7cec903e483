"""A program that runs on a host, and its log."""

import contextlib
import os
import re
import select
import signal
from pathlib import Path

from lab.sandbox import Sandbox
from lab.waiting import TIMEOUT, LabError, wait_until


class Process:
    def __init__(
        self, sandbox: Sandbox, inner_pid: int, pidfd: int, stdin: int, log: Path
    ) -> None:
        self.log_path = log
        self._sandbox = sandbox
        self._inner_pid = inner_pid
        self._pidfd = pidfd
        self._stdin = os.fdopen(stdin, "wb", buffering=0)
        self._status: int | None = None
        self._cursor = 0

    @property
    def pid(self) -> int:
        """As seen from outside the lab, for reading /proc/PID."""
        info = Path(f"/proc/self/fdinfo/{self._pidfd}").read_text()
        return int(info.partition("Pid:")[2].split()[0])

    @property
    def log(self) -> str:
        """Standard output and standard error so far."""
        return self.log_path.read_text(errors="replace")

    @property
    def running(self) -> bool:
        return self._status is None and not self._ends_within(0)

    def tail(self, lines: int = 30) -> str:
        return "\n".join(self.log.splitlines()[-lines:])

    def wait_for(self, pattern: str, timeout: float = TIMEOUT) -> re.Match[str]:
        """The next match in the log after the last one, or after skip_log()."""
        expression = re.compile(pattern, re.MULTILINE)

        def search() -> re.Match[str] | None:
            running, log = self.running, self.log
            end = log.rfind("\n") + 1 if running else len(log)
            match = expression.search(log, self._cursor, end)
            if not match and not running:
                raise LabError(f"exit status {self.wait()} before {pattern!r}")
            return match

        try:
            match = wait_until(search, repr(pattern), timeout, interval=0.05)
        except LabError as error:
            raise LabError(f"{self.log_path.name}: {error}\n{self.tail()}") from None
        self._cursor = match.end()
        return match

    def skip_log(self) -> None:
        """Make wait_for() ignore all that has been logged so far."""
        self._cursor = len(self.log)

    def write(self, text: str) -> None:
        self._stdin.write(text.encode())

    def close_input(self) -> None:
        self._stdin.close()

    def send_signal(self, number: int) -> None:
        if self._status is None:
            with contextlib.suppress(ProcessLookupError):
                signal.pidfd_send_signal(self._pidfd, number)

    def pause(self) -> None:
        """Returns once it stands still. SIGCONT lets it go on."""
        status = Path(f"/proc/{self.pid}/status")
        self.send_signal(signal.SIGSTOP)
        wait_until(lambda: "State:\tT" in status.read_text(), "the program to stop")

    def wait(self, timeout: float = TIMEOUT) -> int:
        """The exit status; negative for a signal."""
        if self._status is None:
            if not self._ends_within(timeout):
                raise LabError(f"{self.log_path.name}: still running\n{self.tail()}")
            self._status = int(self._sandbox.request("reap", pid=self._inner_pid)[0])
            self._release()
        return self._status

    def stop(self, number: int = signal.SIGTERM) -> int:
        self.send_signal(number)
        return self.wait()

    def abandon(self) -> None:
        """For the end of the lab, which kills whatever still runs."""
        if self._status is None:
            self._status = -signal.SIGKILL
            self._release()

    def _release(self) -> None:
        self._stdin.close()
        os.close(self._pidfd)

    def _ends_within(self, seconds: float) -> bool:
        poller = select.poll()
        poller.register(self._pidfd, select.POLLIN)
        return bool(poller.poll(seconds * 1000))
