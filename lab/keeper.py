"""The process that owns a lab's namespaces. sandbox.py starts and drives it.

It is process 1 of a PID namespace and exits when its socket closes. So however
the lab's user ends, the kernel ends everything in the lab.

usage: keeper.py SOCKET_FD [DIRECTORY_TO_REMOVE]
"""

import ctypes
import json
import os
import signal
import socket
import sys
from typing import Any

NEWNS, NEWUTS, NEWIPC = 0x20000, 0x4000000, 0x8000000
NEWUSER, NEWPID, NEWNET = 0x10000000, 0x20000000, 0x40000000
MS_NOSUID_NODEV_NOEXEC, MS_BIND, MS_REC, MS_PRIVATE = 0xE, 0x1000, 0x4000, 0x40000
HOST_NAMESPACES = ("net", "ipc", "uts", "mnt")
MAX_MESSAGE = 1 << 17

libc = ctypes.CDLL(None, use_errno=True)

Answer = tuple[Any, list[int]]


def check(result: int, action: str) -> None:
    if result < 0:
        error = ctypes.get_errno()
        raise OSError(error, f"{action}: {os.strerror(error)}")


def mount(source: str, target: str, kind: str, flags: int) -> int:
    names = (os.fsencode(name) for name in (source, target, kind))
    return int(libc.mount(*names, ctypes.c_ulong(flags), None))


def own_namespaces() -> list[int]:
    return [os.open(f"/proc/self/ns/{kind}", os.O_RDONLY) for kind in HOST_NAMESPACES]


def enter(namespaces: list[int]) -> None:
    for namespace in namespaces:
        check(libc.setns(namespace, 0), "setns")


class Keeper:
    """Each public method is a request, and returns a value and descriptors."""

    def __init__(self) -> None:
        check(libc.unshare(NEWNS | NEWNET | NEWIPC | NEWUTS), "unshare")
        check(mount("none", "/", "", MS_REC | MS_PRIVATE), "mount /")
        # Containers refuse this and the mount of /sys; little depends on them.
        mount("proc", "/proc", "proc", MS_NOSUID_NODEV_NOEXEC)
        self._home = own_namespaces()
        self._hosts: dict[str, list[int]] = {}

    def add_host(self, fds: list[int], host: str, run: str) -> Answer:
        enter(self._home)
        check(libc.unshare(NEWNS | NEWNET | NEWIPC | NEWUTS), "unshare")
        check(mount(run, "/run", "", MS_BIND), "mount /run")
        mount("sysfs", "/sys", "sysfs", MS_NOSUID_NODEV_NOEXEC)
        socket.sethostname(host)
        self._hosts[host] = own_namespaces()
        return None, [os.dup(self._hosts[host][0])]

    def spawn(
        self, fds: list[int], host: str, argv: list[str], env: dict[str, str], cwd: str
    ) -> Answer:
        """`fds` become the program's descriptors 0, 1, 2 and so on."""
        enter(self._hosts[host])
        os.chdir(cwd)
        os.environ["PATH"] = env["PATH"]
        moves = [(os.POSIX_SPAWN_DUP2, fd, number) for number, fd in enumerate(fds)]
        pid = os.posix_spawnp(
            argv[0], argv, env, file_actions=moves, setsid=True,
            setsigdef=signal.valid_signals(), setsigmask=(),
        )
        return pid, [os.pidfd_open(pid)]

    def reap(self, fds: list[int], pid: int) -> Answer:
        return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]), []

    def open_socket(self, fds: list[int], host: str, kind: list[int]) -> Answer:
        enter(self._hosts[host])
        return None, [socket.socket(*kind).detach()]

    def sysctl(self, fds: list[int], host: str, path: str, value: str) -> Answer:
        enter(self._hosts[host])
        with open(f"/proc/sys/{path}", "w") as file:
            file.write(value)
        return None, []


def report(channel: socket.socket, error: OSError) -> None:
    channel.send(json.dumps({"error": str(error)}).encode())


def serve(channel: socket.socket) -> None:
    keeper = Keeper()
    channel.send(b"{}")
    while True:
        text, fds, _, _ = socket.recv_fds(channel, MAX_MESSAGE, 8)
        if not text:
            return
        for fd in fds:
            os.set_inheritable(fd, False)
        request = json.loads(text)
        try:
            value, results = getattr(keeper, request.pop("action"))(fds, **request)
            socket.send_fds(channel, [json.dumps({"value": value}).encode()], results)
            fds += results
        except OSError as error:
            report(channel, error)
        for fd in fds:
            os.close(fd)


def keep(channel: socket.socket) -> None:
    check(libc.unshare(NEWUSER | NEWPID), "unshare")
    # The other end now writes our user map.
    channel.send(b"{}")
    if not channel.recv(1):
        return
    if os.fork():
        os.wait()
        return
    try:
        serve(channel)
    except OSError as error:
        report(channel, error)
    finally:
        os._exit(0)


def main() -> None:
    channel = socket.socket(fileno=int(sys.argv[1]))
    channel.set_inheritable(False)
    try:
        keep(channel)
    except OSError as error:
        report(channel, error)
    finally:
        if sys.argv[2:]:
            # Imported late, since it would slow the start of every lab.
            import shutil

            shutil.rmtree(sys.argv[2], ignore_errors=True)


if __name__ == "__main__":
    main()
