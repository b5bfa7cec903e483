import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def check(tmp_path):
    """Runs `ptp4l --check` on a file, or on text or bytes saved as site.cfg."""

    def run(config, *flags):
        if not isinstance(config, Path):
            data = config.encode() if isinstance(config, str) else config
            (tmp_path / "site.cfg").write_bytes(data)
            config = "site.cfg"
        return subprocess.run(
            [ROOT / "build/ptp4l", "--check", "-f", config, *flags],
            cwd=tmp_path, capture_output=True, encoding="utf-8", timeout=30,
        )

    return run


@pytest.fixture
def settings(check):
    """What a check that passes in silence prints, as {section: {name: value}}."""

    def run(config, *flags):
        result = check(config, *flags)
        assert (result.returncode, result.stderr) == (0, "")
        sections = {}
        for line in result.stdout.splitlines():
            if line.startswith("["):
                section = sections.setdefault(line.strip("[]"), {})
            elif line and not line.startswith("#"):
                name, value = line.split(" ", 1)
                section[name] = value
        return sections

    return run
