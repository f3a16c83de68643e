"""Stand-ins for the MicroPython modules that the firmware imports. They refuse what the real ones refuse."""
