"""Offsets and delays are in nanoseconds. Only waiting times are in seconds."""

US = 1_000
MS = 1_000_000
SECOND = 1_000_000_000
