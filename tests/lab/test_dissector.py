"""monitoring/ptpsec.lua, run by tshark on what two daemons really send."""

import json
import struct
import subprocess

from lab import MS, ROOT, SECOND, US, wait_locked
from lab.frames import blank_message

KEYS = "[security_association]\nspp 7\n42 SHA256-128 HEX:" + "5a" * 32 + "\n"
SIGNED = {"spp": 7, "active_key_id": 42}
ETHERNET = bytes(12) + b"\x88\xf7"
CABLE = 5 * US


def dissect(pcap):
    """For each packet, the first value of every field."""
    script = f"lua_script:{ROOT}/monitoring/ptpsec.lua"
    layers = "ptp ptpsec _ws.lua.error"
    argv = "tshark", "-n", "-X", script, "-r", pcap, "-T", "json", "-J", layers
    packets = []

    def collect(pairs):
        if pairs and pairs[0][0] == "_index":
            packets.append(dict(fields))
            fields.clear()
        else:
            fields.extend(pairs)

    fields = []
    done = subprocess.run(argv, check=True, capture_output=True, text=True)
    assert "Lua" not in done.stderr + done.stdout
    json.loads(done.stdout, object_pairs_hook=collect)
    return packets


def write_pcap(path, frames):
    records = (struct.pack("4I", 0, 0, len(f), len(f)) + f for f in frames)
    header = struct.pack("IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 1)
    path.write_bytes(header + b"".join(records))
    return path


def instant(packet, name):
    seconds, rest = (packet[f"ptpsec.{name}.{u}"] for u in ("seconds", "nanoseconds"))
    return int(seconds) * SECOND + int(rest)


def identity(host):
    octets = host["eth0"].mac.replace(":", "")
    return f"0x{octets[:6]}fffe{octets[6:]}"


def check_round(packets, master, slave, path):
    """Checks the last whole round among `packets`, and returns its answer."""
    last = [p for p in packets if "ptpsec.receipt.seconds" in p][-1]
    same = [p for p in packets if p["ptpsec.round"] == last["ptpsec.round"]]
    messages = {(p["ptpsec.type"], p["ptpsec.flags.answer"]): p for p in same}
    assert sorted(messages) == [(t, a) for t in ("0x04", "0x0e") for a in "01"]
    assert len({p["ptpsec.nonce"] for p in same}) == 1
    for (_, is_answer), p in messages.items():
        ends = (master, slave) if is_answer == "1" else (slave, master)
        assert (p["ptp.v2.clockidentity"], p["ptpsec.target.clock"]) == tuple(
            map(identity, ends)
        )
        assert (p["ptpsec.version"], p["ptpsec.path"]) == ("1", str(path))
        assert int(p["ptpsec.round"]) % 65536 == int(p["ptp.v2.sequenceid"])

    request, answer = messages["0x0e", "0"], messages["0x0e", "1"]
    assert "ptpsec.receipt.seconds" not in request
    flight = instant(answer, "receipt") - instant(request, "origin")
    assert abs(flight - CABLE) < 5 * US
    assert 0 < instant(answer, "origin") - instant(answer, "receipt") < 5000 * MS
    expected = {
        "slaves": "1", "utc_offset": "37", "priority1": "9", "clock_class": "187",
        "clock_accuracy": "0x31", "clock_variance": "4321", "priority2": "77",
        "grandmaster": identity(master), "steps_removed": "0", "time_source": "0x20",
        # The slave takes its delayAsymmetry off the request.
        "receipt.correction": str(-100 * path << 16),
    }
    assert {name: answer[f"ptpsec.{name}"] for name in expected} == expected
    return answer


def test_it_decodes_a_round_on_each_transport(lab, tmp_path):
    master, slave, _ = lab.pair(paths=4)
    transports = {"eth1": "L2", "eth2": "UDPv4", "eth3": "UDPv6"}
    ports = {name: {"network_transport": kind} for name, kind in transports.items()}
    ports["eth2"] |= SIGNED
    keys = master.write("keys", KEYS)
    master.ptp4l(
        redundant=True, ports=ports, sa_file=keys, priority1=9, priority2=77,
        clockClass=187, clockAccuracy=0x31, offsetScaledLogVariance=4321,
        timeSource=0x20,
    )
    ports = {n: {**s, "delayAsymmetry": 100 * int(n[-1])} for n, s in ports.items()}
    daemon = slave.ptp4l("-s", redundant=True, ports=ports, sa_file=keys)
    daemon.wait_for("to SECURE")
    wait_locked(slave.clock, master.clock)
    captures = [slave[name].capture() for name in ("eth0", *transports)]
    for capture in captures[1:]:
        capture.wait_for("meas_fup", 6)
    frames = [f for c in captures for f in c.frames() if f.type != "other"]

    packets = dissect(write_pcap(tmp_path / "all.pcap", [f.data for f in frames]))
    assert len(packets) == len(frames)
    for frame, packet in zip(frames, packets):
        assert ("ptpsec.type" in packet) == frame.type.startswith("meas")
        assert int(packet["ptp.v2.sequenceid"]) == frame.sequence_id
        assert "ptpsec.malformed" not in packet
    for path in 1, 2, 3:
        of_path = [p for p in packets if p.get("ptpsec.path") == str(path)]
        answer = check_round(of_path, master, slave, path)
        signature = answer.get("ptpsec.auth.spp"), answer.get("ptpsec.auth.key_id")
        assert signature == (("7", "42") if path == 2 else (None, None))


def test_it_marks_damaged_messages_and_raises_no_error(tmp_path):
    whole = blank_message("meas_fup", length=116 + 8)
    whole[54:56] = 1, 1
    whole[116:120] = 0x7F, 0x00, 0, 4
    future = whole[:54] + b"\x02" + whole[55:]
    cuts = range(len(whole) + 1)
    messages = [whole[:length] for length in cuts] + [future]
    pcap = write_pcap(tmp_path / "cut.pcap", [ETHERNET + m for m in messages])
    *cut, of_future = dissect(pcap)
    marked = [length for length in cuts if "ptpsec.malformed" in cut[length]]
    assert marked == list(range(34, len(whole)))
    assert cut[-1]["ptpsec.tlv.type"] == "0x7f00"
    assert "ptpsec.other_version" in of_future and "ptpsec.round" not in of_future
