"""mk/check-purity.sh, which keeps I/O and globals out of the protocol code."""

import subprocess
from pathlib import Path

import pytest

CHECK = Path(__file__).resolve().parents[2] / "mk/check-purity.sh"
HEADERS = "".join(f"#include <{name}.h>\n" for name in ("stdio", "string", "time"))


def check(tmp_path, *sources):
    objects = [tmp_path / f"{number}.o" for number in range(len(sources))]
    for source, path in zip(sources, objects):
        compiler = ["cc", "-O2", "-fPIE", "-xc", "-c", "-o", path, "-"]
        subprocess.run(compiler, input=HEADERS + source, text=True, check=True)
    return subprocess.run([CHECK, *objects], capture_output=True, text=True)


def test_computing_constants_and_calls_within_the_core_pass(tmp_path):
    result = check(
        tmp_path,
        'const char *const names[] = {"a", "b"};'
        "int size(int i) { return strlen(names[i]); }",
        "int size(int); int twice(int i) { return 2 * size(i); }",
    )
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.parametrize(
    "source, finding",
    [
        ("long f(void) { return time(0); }", "uses time"),
        ('void f(void) { puts("x"); }', "uses puts"),
        ("int log_sink(void); int f(void) { return log_sink(); }", "uses log_sink"),
        ("int counter;", "writable global counter"),
        ("int f(void) { static int n = 1; return n++; }", "writable global n"),
        ('const char *names[] = {"a"};', "writable global names"),
        ("_Thread_local int mine;", "writable global mine"),
    ],
)
def test_io_and_state_fail(tmp_path, source, finding):
    result = check(tmp_path, source)
    assert result.returncode == 1
    assert f"0.o: {finding}" in result.stderr
