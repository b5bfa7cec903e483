"""What the daemon tells others: its log, a service manager and NTP daemons."""

import contextlib
import os
import re
import signal
import socket
import struct
import sys
import time

import pytest

from lab import MS, OURS, SECOND, US, wait_until

# No emulator and no clock to steer, so any /dev will do.
PLAIN = OURS.ptp4l, "-S", "-i", "eth0", "--free_running", 1
OWN_DEV_LOG = (
    "unshare", "-m", "sh", "-c",
    'mount -t tmpfs none /dev && ln -s /run/log /dev/log && exec "$@"', "sh",
)


def listener(host, name):
    """A datagram socket at /run/`name`, or with a NUL first an abstract one."""
    server = host.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
    server.settimeout(20)
    directory = os.open(host.run_directory, os.O_PATH)
    # The whole path may be too long for a socket.
    server.bind(name if name[0] == "\0" else f"/proc/self/fd/{directory}/{name}")
    os.close(directory)
    return server


def read_until(server, pattern):
    """All datagrams up to the first that matches."""
    texts = []

    def heard():
        texts.append(server.recv(2000).decode())
        return re.search(pattern, texts[-1])

    wait_until(heard, repr(pattern), interval=0)
    return texts


def test_levels_pick_the_stream_and_lines_carry_the_tag(lab):
    host = lab.pair()[0]
    flags = "-qm", "--message_tag", "rack{level}", "--uds_ro_address", "/run/no/such"
    script = 'exec "$@" 2>errors'
    daemon = host.start("sh", "-c", script, "sh", *PLAIN, *flags, emulate=False)
    line = daemon.wait_for(r"^ptp4l\[(\d+\.\d{3})\]: rack5 port 1 \(eth0\): INIT")
    assert 0 <= time.monotonic() - float(line[1]) < 30
    assert "cannot bind" not in daemon.log
    assert "]: rack4 cannot bind" in (host.directory / "errors").read_text()


def test_syslog_gets_the_lines_up_to_the_level(lab):
    host = lab.pair()[0]
    syslog = listener(host, "log")
    flags = "-l", 5, "--message_tag", "rack", "--logAnnounceInterval", -4
    daemon = host.start(*OWN_DEV_LOG, *PLAIN, *flags, emulate=False)
    lines = read_until(syslog, "to (GRAND_)?MASTER")
    # 13 is facility user (8) and level notice (5).
    assert re.fullmatch(r"<13>ptp4l: \[\d+\.\d{3}\] rack port 1 .*", lines[-1])
    assert all(int(line[1:3]) <= 13 for line in lines)
    assert daemon.log == ""


@pytest.mark.parametrize("flags", [["-qm"], ["--use_syslog=0", "--verbose=1"]])
def test_the_log_can_go_to_the_screen_alone(lab, flags):
    host = lab.pair()[0]
    syslog = listener(host, "log")
    daemon = host.start(*OWN_DEV_LOG, *PLAIN, *flags, emulate=False)
    daemon.wait_for("to LISTENING")
    daemon.stop()
    syslog.setblocking(False)
    with pytest.raises(BlockingIOError):
        syslog.recv(2000)


def test_a_stalled_or_restarted_syslog_holds_nothing_up(lab):
    host = lab.pair()[0]
    syslog = listener(host, "log")
    filler = host.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
    directory = os.open(host.run_directory, os.O_PATH)
    filler.connect(f"/proc/self/fd/{directory}/log")
    os.close(directory)
    with contextlib.suppress(BlockingIOError):
        for _ in range(10000):
            filler.send(b"filler", socket.MSG_DONTWAIT)

    daemon = host.start(*OWN_DEV_LOG, *PLAIN, "-m", emulate=False)
    daemon.wait_for("to LISTENING")
    assert host.get("PORT_DATA_SET")["portState"] == "LISTENING"
    read_until(syslog, "to LISTENING")

    syslog.close()
    (host.run_directory / "log").unlink()
    syslog = listener(host, "log")
    host["eth0"].down()
    read_until(syslog, "link down")


@pytest.mark.parametrize("name", ["notify", "\0notify"], ids=["path", "abstract"])
def test_the_service_manager_hears_of_start_life_and_end(lab, name):
    host = lab.pair()[0]
    manager = listener(host, name)
    env = {
        "NOTIFY_SOCKET": "@notify" if name[0] == "\0" else "/run/notify",
        "WATCHDOG_USEC": "200000",
    }
    daemon = host.start(*PLAIN, "-q", env=env)
    assert read_until(manager, "READY") == [
        "STATUS=PTPsec off; eth0 LISTENING",
        "READY=1",
    ]
    for _ in range(3):
        assert manager.recv(100) == b"WATCHDOG=1"
    daemon.send_signal(signal.SIGTERM)
    read_until(manager, "^STOPPING=1$")
    assert daemon.wait() == 0


def test_a_failed_start_is_never_called_ready(lab):
    host = lab.pair()[0]
    manager = listener(host, "notify")
    flags = "-q", "--ptpsec_user", "no-such-user"
    result = host.run(*PLAIN, *flags, env={"NOTIFY_SOCKET": "/run/notify"}, check=False)
    assert result.returncode == 255
    manager.setblocking(False)
    with pytest.raises(BlockingIOError):
        manager.recv(100)


def test_the_status_follows_ptpsec(lab):
    master, slave, links = lab.pair(paths=2, box=True)
    manager = listener(slave, "notify")
    master.ptp4l(redundant=True, priority1=1)
    config = slave.write("a.cfg", "[global]\nlogAnnounceInterval -2\n"
                         "announceReceiptTimeout 10\ntx_timestamp_timeout 100\n"
                         "logMinDelayReqInterval -3\n"
                         "[eth0]\n[eth1]\nptpsec_redundant 1\n")
    env = {"NOTIFY_SOCKET": "/run/notify", "WATCHDOG_USEC": "400000"}
    slave.start(OURS.ptp4l, "-qms", "-f", config, env=env)
    read_until(manager, "^STATUS=PTPsec SECURE, paths 2/2; eth0 SLAVE, eth1 PASSIVE$")
    links[0].box.delay("sync", 500 * US, sender=master)
    read_until(manager, "^STATUS=PTPsec ATTACK")


def exporting_slave(lab):
    master, slave, _ = lab.pair()
    for host in master, slave:
        host.clock.set_drift(0)
    slave.clock.step(3 * MS - slave.clock.offset_from(master.clock))
    master.ptp4l(BMCA="noop", serverOnly=1)
    return slave


def test_refclock_sock_samples_reach_a_restarted_reader_too(lab):
    slave = exporting_slave(lab)
    reader = listener(slave, "refclock.ptp.sock")
    slave.ptp4l("-s", clock_servo="refclock_sock")
    for _ in range(2):
        sample = struct.unpack("lldiiii", reader.recv(100))
        seconds, microseconds, correction, pulse, leap, _, magic = sample
        assert (pulse, leap, magic) == (0, 0, int.from_bytes(b"SOCK", "big"))
        assert correction == pytest.approx(-0.003, abs=1e-6)
        age = slave.clock.read() - seconds * SECOND - microseconds * US
        assert 0 < age < 5 * SECOND
        reader.close()
        (slave.run_directory / "refclock.ptp.sock").unlink()
        reader = listener(slave, "refclock.ptp.sock")


READ_SEGMENT = """
import ctypes
libc = ctypes.CDLL(None)
libc.shmat.restype = ctypes.c_void_p
segment = libc.shmget(0x4E545032, 96, 0)
assert segment >= 0
print(ctypes.string_at(libc.shmat(segment, None, 0), 96).hex())
"""


def test_ntpshm_holds_both_times(lab):
    slave = exporting_slave(lab)
    daemon = slave.ptp4l("-s", clock_servo="ntpshm", ntpshm_segment=2)
    daemon.wait_for("master offset")

    def fields():
        text = slave.run(sys.executable, "-ISc", READ_SEGMENT, emulate=False).stdout
        return struct.unpack_from("iililiiiiiii", bytes.fromhex(text))

    def whole_sample():
        first = fields()
        return first[9] and first

    mode, count, *times, leap, precision, _, _, true_ns, local_ns = wait_until(
        whole_sample, "a valid sample"
    )
    true_s, true_us, local_s, local_us = times
    assert (mode, count % 2, leap, precision) == (1, 0, 0, -30)
    assert (true_us, local_us) == (true_ns // US, local_ns // US)
    offset = (local_s - true_s) * SECOND + local_ns - true_ns
    assert offset == pytest.approx(3 * MS, abs=US)
    daemon.stop()
    assert not whole_sample()


def test_a_confined_daemon_survives_the_lack_of_a_syslog(lab):
    host = lab.pair()[0]
    flags = "-m", "--ptpsec_seccomp", 1, "--logAnnounceInterval", -4
    daemon = host.start(*OWN_DEV_LOG, *PLAIN, *flags, emulate=False)
    daemon.wait_for("to (GRAND_)?MASTER")
    syslog = listener(host, "log")
    host["eth0"].down()
    read_until(syslog, "link down")
    assert daemon.stop() == 0
