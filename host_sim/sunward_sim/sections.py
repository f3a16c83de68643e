"""The config's sections for the axes, in order. Quick commands import this, so it imports nothing."""

SECTIONS = ("primary", "secondary")
