"""A machine in the lab: its namespaces, system clock and programs."""

import contextlib
import itertools
import os
import signal
import socket as sockets
import subprocess
from collections.abc import Mapping, Sequence
from pathlib import Path

from lab.hardware import Clock, Model, World
from lab.interface import Interface
from lab.process import Process
from lab.programs import BUILD, FAST, FAST_PTPD, OURS, Options, Suite
from lab.programs import config_text, parse_pmc
from lab.sandbox import Sandbox
from lab.waiting import TIMEOUT, LabError, wait_until

Word = str | Path | int
Environment = Mapping[str, str]

EMULATOR = BUILD / "lab/i210.so"


class Host:
    """Made by Lab.host()."""

    def __init__(
        self, sandbox: Sandbox, world: World, directory: Path, number: int
    ) -> None:
        self.name = directory.name
        self.number = number
        self.directory = directory
        self.run_directory = directory / "run"  # The host sees this as /run.
        self.system_clock = Clock(world)
        self.model = Model.I210
        self.shares_phc = False
        self.has_addresses = True
        self.interfaces: list[Interface] = []
        self.processes: list[Process] = []
        self.cleanup = contextlib.ExitStack()
        self._sandbox = sandbox
        self._world = world
        self._serial = itertools.count(1)
        self.run_directory.mkdir(parents=True)
        _, (self.network_fd,) = sandbox.request(
            "add_host", host=self.name, run=str(self.run_directory)
        )
        self.cleanup.callback(os.close, self.network_fd)

    def __getitem__(self, name: str) -> Interface:
        return {interface.name: interface for interface in self.interfaces}[name]

    @property
    def clock(self) -> Clock:
        """The PHC of eth0."""
        return self.interfaces[0].clock

    def new_path(self, name: str) -> Path:
        return self.directory / f"{next(self._serial)}-{name}"

    def write(self, name: str, text: str) -> Path:
        """Make a file in the programs' working directory."""
        path = self.directory / name
        path.write_text(text)
        return path

    def start(
        self, *argv: Word, emulate: bool = True, env: Environment | None = None
    ) -> Process:
        """Start a program, under the card emulator unless told otherwise."""
        log = self.new_path(f"{Path(str(argv[0])).name}.log")
        process = self._spawn(argv, self._environment(emulate, env), log, log)
        self.processes.append(process)
        return process

    def run(
        self,
        *argv: Word,
        input: str = "",
        check: bool = True,
        emulate: bool = True,
        env: Environment | None = None,
        timeout: float = TIMEOUT,
        pass_fds: Sequence[int] = (),
    ) -> subprocess.CompletedProcess[str]:
        """Run a program to its end. `pass_fds` become its descriptors from 3 on."""
        outputs = self.new_path("stdout"), self.new_path("stderr")
        process = self._spawn(argv, self._environment(emulate, env), *outputs, pass_fds)
        try:
            with contextlib.suppress(BrokenPipeError):
                process.write(input)
            process.close_input()
            status = process.wait(timeout)
        except LabError as error:
            process.stop(signal.SIGKILL)
            raise LabError(f"{self.name}: {argv}: {error}") from None
        stdout, stderr = (path.read_text(errors="replace") for path in outputs)
        for path in outputs:
            path.unlink()
        if check and status:
            raise LabError(f"{self.name}: {argv} ended with {status}\n{stdout}{stderr}")
        return subprocess.CompletedProcess(list(map(str, argv)), status, stdout, stderr)

    def ip(self, *commands: str) -> None:
        self.run("ip", "-batch", "-", input="\n".join(commands) + "\n", emulate=False)

    def sysctl(self, name: str, value: object) -> None:
        path = name.replace(".", "/")
        self._sandbox.request("sysctl", host=self.name, path=path, value=str(value))

    def socket(self, family: int, kind: int, protocol: int = 0) -> sockets.socket:
        """A socket in this host's network, closed with the lab. Not emulated."""
        return self.cleanup.enter_context(self.unmanaged_socket(family, kind, protocol))

    def unmanaged_socket(
        self, family: int, kind: int, protocol: int = 0
    ) -> sockets.socket:
        _, (fd,) = self._sandbox.request(
            "open_socket", host=self.name, kind=[family, kind, protocol]
        )
        return sockets.socket(family, kind, protocol, fd)

    def ptp4l(
        self,
        *flags: Word,
        suite: Suite = OURS,
        ports: Mapping[str, Options] | None = None,
        redundant: bool = False,
        **options: object,
    ) -> Process:
        """Start ptp4l with the FAST settings and these global `options`.

        It runs on eth0, or on `ports` with their options. With `redundant`, every
        interface but eth0 is a redundant port. An option set to None is left out.
        """
        merged = {**FAST, **options}
        sections: dict[str, Options] = {
            "global": {key: value for key, value in merged.items() if value is not None}
        }
        if redundant or not ports:
            sections["eth0"] = {}
        for interface in self.interfaces[1:] if redundant else ():
            sections[interface.name] = {"ptpsec_redundant": 1}
        for name, settings in (ports or {}).items():
            sections[name] = {**sections.get(name, {}), **settings}
        config = self.new_path("ptp4l.cfg")
        config.write_text(config_text(sections))
        return self.start(suite.ptp4l, "-f", config, "-m", "-q", *flags)

    def ptpd(self, *flags: Word) -> Process:
        """Start ptpd on eth0, at the FAST rates. It steers the system clock."""
        settings = (f"--{name}={value}" for name, value in FAST_PTPD.items())
        return self.start("ptpd", "-C", "-L", "-i", "eth0", *flags, *settings)

    def pmc(
        self, *commands: str, suite: Suite = OURS, flags: Sequence[Word] = ("-b", 0)
    ) -> str:
        """What pmc prints for these commands, sent over the local socket."""
        return self.run(suite.pmc, "-u", *flags, *commands).stdout

    def get_all(
        self, name: str, suite: Suite = OURS, flags: Sequence[Word] = ("-b", 0)
    ) -> list[dict[str, str]]:
        """The fields of each answer to GET `name`."""
        # pmc gives up after 100 ms, which a busy machine can exceed.
        return wait_until(
            lambda: parse_pmc(self.pmc(f"GET {name}", suite=suite, flags=flags)),
            f"an answer to GET {name} on {self.name}",
            timeout=10,
        )

    def get(
        self, name: str, suite: Suite = OURS, flags: Sequence[Word] = ("-b", 0)
    ) -> dict[str, str]:
        return self.get_all(name, suite, flags)[0]

    def _environment(self, emulate: bool, extra: Environment | None) -> Environment:
        return {
            "PATH": f"{os.environ.get('PATH', os.defpath)}:/usr/sbin:/sbin",
            "HOME": str(self.directory),
            "LC_ALL": "C.UTF-8",
            "LAB_WORLD": str(self._world.path),
            "LAB_HOST": str(self.system_clock.number),
            **({"LD_PRELOAD": str(EMULATOR)} if emulate else {}),
            **(extra or {}),
        }

    def _spawn(
        self,
        argv: Sequence[Word],
        env: Environment,
        stdout: Path,
        stderr: Path,
        pass_fds: Sequence[int] = (),
    ) -> Process:
        reader, writer = os.pipe()
        try:
            with stdout.open("ab") as out, stderr.open("ab") as err:
                pid, (pidfd,) = self._sandbox.request(
                    "spawn",
                    [reader, out.fileno(), err.fileno(), *pass_fds],
                    host=self.name,
                    argv=list(map(str, argv)),
                    env=env,
                    cwd=str(self.directory),
                )
        except LabError as error:
            os.close(writer)
            raise LabError(f"cannot start {argv[0]} on {self.name}: {error}") from None
        finally:
            os.close(reader)
        process = Process(self._sandbox, pid, pidfd, writer, stdout)
        self.cleanup.callback(process.abandon)
        return process
