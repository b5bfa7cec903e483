"""Running make and other programs from a test."""

import os
import subprocess

from lab import ROOT

# Those of a `make test` above us would point at its job server.
MAKE_VARIABLES = "MAKEFLAGS", "MFLAGS", "MAKELEVEL"


def run(*argv, status=0):
    """All that the program printed."""
    env = {k: v for k, v in os.environ.items() if k not in MAKE_VARIABLES}
    done = subprocess.run(
        argv, env=env, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    )
    assert done.returncode == status, done.stdout
    return done.stdout


def make(*arguments, status=0):
    return run("make", "-s", "-C", ROOT, *arguments, status=status)


def unit_setting(text, name):
    """The words of all of a unit's lines that set it."""
    lines = (line for line in text.splitlines() if line.startswith(f"{name}="))
    return [word for line in lines for word in line.partition("=")[2].split()]
