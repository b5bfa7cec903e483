"""The demo's plot, drawn by gnuplot."""

import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from lab.units import US
from lab.waiting import LabError


class Sample(NamedTuple):
    seconds: float
    debian_error: int
    our_error: int


SCRIPT = """
set terminal svg size 900,560 font "sans,13" background "white"
set multiplot layout 2,1 title "{title}"
set lmargin 10
set grid linecolor "#cccccc"
set xrange [0:{duration}]
set ylabel "true error (µs)"
set object rectangle from {start}, graph 0 to {end}, graph 1 behind \
    fillcolor "#fdeee4" fillstyle solid noborder
set label 1 "attack" at ({start} + {end}) / 2, graph 0.92 center
set key bottom right
plot $samples using 1:2 with lines linewidth 2 linecolor "#d55e00" \
        title "Debian's ptp4l", \
    $samples using 1:3 with lines linewidth 2 linecolor "#0072b2" title "PTPsec"
unset label 1
set xlabel "time (s)"
set yrange [*<-1:1<*]
plot $samples using 1:3 with lines linewidth 2 linecolor "#0072b2" \
    title "PTPsec, magnified"
unset multiplot
"""


def write_plot(
    path: Path, title: str, samples: Sequence[Sample], start: float, end: float
) -> None:
    """`start` and `end` are those of the attack."""
    rows = "".join(f"{at} {debian / US} {ours / US}\n" for at, debian, ours in samples)
    duration = samples[-1].seconds
    script = SCRIPT.format(title=title, duration=duration, start=start, end=end)
    text = f"set encoding utf8\n$samples << END\n{rows}END\n{script}"
    try:
        svg = subprocess.check_output(["gnuplot"], input=text.encode())
    except (OSError, subprocess.CalledProcessError) as error:
        raise LabError(f"cannot plot: {error}; `make deps` installs gnuplot") from None
    path.write_bytes(svg)
