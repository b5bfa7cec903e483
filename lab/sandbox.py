"""The outer end of keeper.py: a user namespace, and requests into it."""

import json
import os
import socket
import subprocess
import sys
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from lab.waiting import LabError

KEEPER = Path(__file__).with_name("keeper.py")
MAX_ANSWER = 4096

FORBIDDEN = """the lab needs user namespaces, which this system forbids ({}).
  Debian:  sudo sysctl kernel.unprivileged_userns_clone=1 user.max_user_namespaces=9999
  Ubuntu:  sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0
  Docker:  docker run --privileged ..."""


def _map_users(pid: int) -> bool:
    """Make us root inside. True if other users exist there too."""
    process = Path(f"/proc/{pid}")
    if os.geteuid() == 0:
        try:
            for name in ("gid_map", "uid_map"):
                (process / name).write_text("0 0 65536")
            return True
        except PermissionError:
            pass
    (process / "setgroups").write_text("deny")
    (process / "gid_map").write_text(f"0 {os.getegid()} 1")
    (process / "uid_map").write_text(f"0 {os.geteuid()} 1")
    return False


class Sandbox:
    def __init__(self, remove_at_end: Path | None) -> None:
        self._lock = threading.Lock()
        self._channel, inner = socket.socketpair(type=socket.SOCK_SEQPACKET)
        argv = [sys.executable, "-IS", str(KEEPER), str(inner.fileno())]
        with inner:
            # In its own session, Ctrl-C cannot stop it before it has cleaned up.
            self._keeper = subprocess.Popen(
                argv + ([str(remove_at_end)] if remove_at_end else []),
                stdin=subprocess.DEVNULL,
                pass_fds=[inner.fileno()],
                start_new_session=True,
            )
        try:
            self._answer()
            self.has_other_users = _map_users(self._keeper.pid)
            self._channel.send(b".")
            self._answer()
        except (LabError, OSError) as error:
            self.close()
            raise LabError(FORBIDDEN.format(error)) from None

    def request(
        self, action: str, fds: Sequence[int] = (), **arguments: object
    ) -> tuple[Any, list[int]]:
        """Call that method of the Keeper."""
        text = json.dumps({"action": action, **arguments}).encode()
        with self._lock:
            socket.send_fds(self._channel, [text], fds)
            return self._answer()

    def close(self) -> None:
        self._channel.close()
        self._keeper.wait()

    def _answer(self) -> tuple[Any, list[int]]:
        text, fds, _, _ = socket.recv_fds(self._channel, MAX_ANSWER, 1)
        for fd in fds:
            os.set_inheritable(fd, False)
        answer = json.loads(text) if text else {"error": "the lab has ended"}
        if "error" in answer:
            raise LabError(answer["error"])
        return answer.get("value"), fds
