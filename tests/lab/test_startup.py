"""The daemon's flags, its errors at start, and how it ends."""

import re
import signal
import socket
import stat

import pytest

from lab import OURS, ROOT, Model

LISTENING = r"port 1 \(eth0\): INITIALIZING to LISTENING"
KEYS = "[security_association]\nspp 1\n1 SHA256 ASCII:0123456789abcdef-secret\n"


@pytest.fixture
def host(lab):
    return lab.pair()[1]


def run(host, *flags, before=(), **how):
    return host.run(*before, OURS.ptp4l, "-q", *flags, check=False, **how)


def assert_refused(result, *phrases, code=255):
    assert (result.returncode, result.stdout) == (code, "")
    for phrase in phrases:
        assert phrase in result.stderr


def settings(host, *flags, **how):
    result = run(host, "--check", *flags, **how)
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout.splitlines()


def setting(lines, name):
    return [line.split()[1] for line in lines if line.split()[:1] == [name]]


def without(*capabilities):
    dropped = ",".join(f"-{name}" for name in capabilities)
    return "setpriv", f"--bounding-set={dropped}"


def test_version_and_help(host):
    version = re.search(r"^VERSION := (.*)", (ROOT / "Makefile").read_text(), re.M)[1]
    assert host.run(OURS.ptp4l, "-v").stdout == f"{version}\n"
    usage = host.run(OURS.ptp4l, "--help").stdout
    assert host.run(OURS.ptp4l, "-h").stderr == usage
    manual = (ROOT / "man/ptp4l.8").read_text()
    for flag in "AEP246HSLfipslmqvh":
        assert re.search(rf"\s-{flag}\b", usage)
        assert re.search(rf"^\.B.* \\-{flag}\b", manual, re.M)


def test_each_flag_sets_its_option(host):
    host.write("a.cfg", "[global]\ndelay_mechanism P2P\nnetwork_transport L2\n")
    for flags, name, value in [
        ("-A", "delay_mechanism", "Auto"),
        ("-P", "delay_mechanism", "P2P"),
        ("-E -f a.cfg", "delay_mechanism", "E2E"),
        ("-2", "network_transport", "L2"),
        ("-6", "network_transport", "UDPv6"),
        ("-f a.cfg -4", "network_transport", "UDPv4"),
        ("-f missing.cfg -f a.cfg", "network_transport", "L2"),
        ("-S", "time_stamping", "software"),
        ("-L", "time_stamping", "legacy"),
        ("-S -H", "time_stamping", "hardware"),
        ("-s", "clientOnly", "1"),
        ("--slaveOnly 1", "clientOnly", "1"),
        ("-ml7", "logging_level", "7"),
        ("-m", "verbose", "1"),
        ("", "use_syslog", "0"),
        ("--priority1=5", "priority1", "5"),
        ("--domainN 9", "domainNumber", "9"),
        ("--DOMAINNUMBER 8", "domainNumber", "8"),
        ("--logSyncInterval -3", "logSyncInterval", "-3"),
    ]:
        assert setting(settings(host, *flags.split()), name) == [value], flags


def test_check_needs_no_privilege_and_no_interface(host):
    before = without("all")
    lines = settings(host, "-f", "-", "-i", "first0", input="[last0]\n", before=before)
    sections = [line for line in lines if line.startswith("[")]
    assert sections == ["[global]", "[first0]", "[last0]"]
    assert not list(host.run_directory.iterdir())


def test_wrong_flags_and_files_are_refused(host):
    host.write("bad.cfg", "[global]\n\npriority1 256\n")
    for flags, code, *phrases in [
        ("", 255, "no interface specified"),
        ("-x", 255, "unknown flag '-x'", "--help"),
        ("-i", 255, "-i needs a value"),
        ("--priority1", 255, "--priority1 needs a value"),
        ("--check=1", 255, "takes no value"),
        ("--priority 1", 255, "ambiguous", "--priority1", "--priority2"),
        ("--domainNumbre 1", 255, "domainNumbre", "domainNumber"),
        ("-l 8", 255, "logging_level"),
        ("eth0", 255, "ignoring the argument 'eth0'", "no interface specified"),
        ("-i eth0 -f none.cfg", 255, "none.cfg", "No such file"),
        ("-i eth0 -f .", 255, "Is a directory"),
        ("-i eth0 -f /dev/zero", 255, "larger than the limit"),
        ("-i eth0 -f bad.cfg", 254, "bad.cfg:3", "priority1"),
        ("--check -f bad.cfg", 254, "bad.cfg:3"),
        ("--check -i eth0 --clock_type BC", 255, "BC"),
    ]:
        assert_refused(run(host, *flags.split()), *phrases, code=code)


def test_what_the_machine_lacks_is_named_with_its_cure(host):
    host.write("precious", "data")
    long_path = "/run/" + "x" * 103
    for flags, *phrases in [
        ("-i eth8 -i eth9", "'eth8' does not exist", "'eth9'", "lo, eth0"),
        ("-i eth9 -l 0", "'eth9' does not exist"),
        ("-i eth0 -L", "no legacy timestamps", "-H"),
        ("-i eth0 --twoStepFlag 0", "one-step", "twoStepFlag 1"),
        ("-i eth0 --hwts_filter check", "hwstamp_ctl"),
        ("-i eth0 -p /dev/null", "'/dev/null' is not a PTP hardware clock"),
        ("-i eth0 -p /dev/ptp7", "/dev/ptp7", "ethtool -T"),
        ("-i eth0 --phc_index 7", "/dev/ptp7"),
        ("-i eth0 --uds_address /run/no/such", "/run/no/such", "create its directory"),
        ("-i eth0 --uds_address precious", "precious", "no socket"),
        ("-i eth0 --uds_ro_address /var/run/ptp4l", "a path of its own"),
        (f"-i eth0 --uds_address {long_path}", "107"),
        ("-i eth0 --ptpsec_user no-such-user", "'no-such-user'", "useradd"),
        ("-i eth0 --clock_servo refclock_sock", "refclock.ptp.sock", "chronyd"),
    ]:
        assert_refused(run(host, *flags.split()), *phrases)
        assert not list(host.run_directory.iterdir()), flags
    assert (host.directory / "precious").read_text() == "data"
    assert_refused(run(host, "-i eth0 -m -s"), "' eth0 -m -s'")


def test_a_card_without_hardware_timestamps(lab):
    host = lab.pair(model=Model.NO_PHC)[1]
    assert_refused(run(host, "-i", "eth0"), "'eth0'", "no hardware timestamps", "-S")


def test_a_port_that_another_program_holds(host):
    host.socket(socket.AF_INET, socket.SOCK_DGRAM).bind(("", 319))
    assert_refused(run(host, "-i", "eth0"), "UDP port 319", "another program")


def test_each_missing_capability_is_named(host):
    for capability, flag in [
        ("net_bind_service", "-4"),
        ("net_raw", "-2"),
        ("net_admin", "-H"),
    ]:
        result = run(host, "-i", "eth0", flag, before=without(capability))
        assert_refused(result, f"without CAP_{capability.upper()}", "run as root")

    # The real kernel lets no user namespace steer its clock.
    result = run(host, "-i", "eth0", "-S", emulate=False)
    assert_refused(result, "without CAP_SYS_TIME", "free_running")

    result = run(host, "-i", "eth0", before=without("all"))
    assert_refused(result, "needs CAP_NET_BIND_SERVICE,CAP_NET_ADMIN")


def test_key_files(host):
    flags = "-i eth0 --spp 1 --active_key_id 1 --sa_file keys".split()
    assert_refused(run(host, *flags), "cannot read keys")
    result = run(host, "--check", *flags)
    assert result.returncode == 0
    assert "its keys are not checked" in result.stderr
    keys = host.write("keys", KEYS)
    keys.chmod(0o600)
    assert "secret" not in "".join(settings(host, *flags))
    assert_refused(run(host, *flags, "--active_key_id", 77), "77")
    assert_refused(run(host, "--check", *flags, "--active_key_id", 77), "77")
    keys.chmod(0o644)
    result = run(host, "--check", *flags)
    assert result.returncode == 0
    assert "every user can read the keys" in result.stderr


def test_signals_end_it_and_remove_its_sockets(host):
    for number in signal.SIGINT, signal.SIGTERM, signal.SIGQUIT, signal.SIGHUP:
        daemon = host.ptp4l()
        daemon.wait_for(LISTENING)
        assert daemon.stop(number) == 0
        assert not list(host.run_directory.iterdir())


def socket_modes(host):
    files = host.run_directory.iterdir()
    return {file.name: stat.S_IMODE(file.stat().st_mode) for file in files}


def test_sockets_have_their_modes_and_replace_stale_ones(host):
    crashed = host.ptp4l(uds_file_mode="0600", uds_ro_file_mode="0664")
    crashed.wait_for(LISTENING)
    crashed.stop(signal.SIGKILL)
    assert socket_modes(host) == {"ptp4l": 0o600, "ptp4lro": 0o664}

    daemon = host.ptp4l()
    daemon.wait_for(LISTENING)
    assert socket_modes(host) == {"ptp4l": 0o660, "ptp4lro": 0o666}
    assert "took" not in daemon.log


def test_a_second_instance_says_that_it_took_the_socket(host):
    first = host.ptp4l()
    first.wait_for(LISTENING)
    host.ptp4l(priority1=77).wait_for("took /var/run/ptp4lro over")
    assert first.stop() == 0
    assert host.get("DEFAULT_DATA_SET")["priority1"] == "77"


def test_it_runs_without_the_read_only_socket(host):
    daemon = host.ptp4l(uds_ro_address="/run/no/such")
    daemon.wait_for("cannot bind uds_ro_address /run/no/such")
    daemon.wait_for(LISTENING)


def test_dash_p_names_the_clock(lab):
    host = lab.pair(paths=2)[1]
    host.ptp4l("-p", "/dev/ptp1").wait_for("selected /dev/ptp1 as PTP clock")


def test_phc_index_names_it_too(lab):
    host = lab.pair(paths=2)[1]
    host.ptp4l(phc_index=1).wait_for("selected /dev/ptp1 as PTP clock")


def test_ports_in_one_subnet_draw_warnings(lab):
    host, switch = lab.host("slave"), lab.bridge("switch")
    lab.link(host, switch)
    lab.link(host, switch)

    def warnings():
        daemon = host.ptp4l(redundant=True)
        daemon.wait_for(LISTENING)
        daemon.stop()
        return re.findall(r"eth0 and eth1 share a subnet.*\.all\.(\w+)=", daemon.log)

    host.sysctl("net.ipv4.conf.all.arp_ignore", 0)
    host.sysctl("net.ipv4.conf.eth1.arp_ignore", 0)
    host.sysctl("net.ipv4.conf.all.rp_filter", 1)
    assert warnings() == ["arp_ignore", "rp_filter"]
    host.sysctl("net.ipv4.conf.all.arp_ignore", 1)
    assert warnings() == ["rp_filter"]
    host.sysctl("net.ipv4.conf.eth0.rp_filter", 2)
    host.sysctl("net.ipv4.conf.eth1.rp_filter", 2)
    assert warnings() == []
