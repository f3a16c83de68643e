"""Lengths of time, in seconds."""

HOUR = 3600
DAY = 86400
