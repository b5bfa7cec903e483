"""Hosts, cables, delay boxes and emulated cards for PTP. See docs/lab.md."""

from lab.box import DelayBox
from lab.capture import Capture
from lab.frames import Frame
from lab.hardware import Card, Clock, Model
from lab.host import Host
from lab.interface import Interface
from lab.measure import median_error, sample_errors, wait_locked
from lab.network import Lab, Link
from lab.process import Process
from lab.programs import BUILD, DEBIAN, FAST, OURS, ROOT, Suite
from lab.units import MS, SECOND, US
from lab.waiting import LabError, wait_until

__all__ = [
    "BUILD", "DEBIAN", "FAST", "MS", "OURS", "ROOT", "SECOND", "US",
    "Capture", "Card", "Clock", "DelayBox", "Frame", "Host", "Interface", "Lab",
    "LabError", "Link", "Model", "Process", "Suite",
    "median_error", "sample_errors", "wait_locked", "wait_until",
]
