"""Frees the code that only booting needs, this module included. On a board, code lives on the heap."""

import sys

_MODULES = "assemble config config_checks schema schema_network unload"
_PIO_ASSEMBLER = "PIOASMEmit PIOASMError _pio_funcs asm_pio asm_pio_encode"

# Each line is a module, and what in it has run for the last time.
_FUNCTIONS = """
app _build
axis Axis.__init__
calibration Calibration.__init__ Calibration._command
clocks.i2c_rtc I2cRtc.__init__
commands Commands.__init__ Interpreter.__init__
controller Tracker.__init__ Tracker.count_boot
drives.base steps_per_degree
drives.step_dir Drive.__init__ steps_per_degree
eventlog EventLog.__init__
idle Idle.__init__
inputs Inputs.__init__ Inputs.switch Switch.__init__
links.console Console.__init__
ports.rp2 Pulser.__init__ _bursts reset_cause uart
pulses EdgeCounter.__init__
saved Saved.__init__ Saved.restore _fingerprint
timekeeper Timekeeper.__init__
wind Anemometer.__init__
"""


def boot_code() -> None:
    loaded = sys.modules
    for line in _FUNCTIONS.strip().split("\n"):
        names = line.split()
        module = loaded.get("sunward." + names.pop(0))
        for name in names if module else ():
            owner, _, member = name.rpartition(".")
            # Not delattr: MicroPython keeps a deleted method in its class's table.
            setattr(getattr(module, owner) if owner else module, member, None)
    # MicroPython's own boot script holds on to this module. Whoever imports it next gets a whole one.
    rp2 = loaded.pop("rp2", None)
    for name in _PIO_ASSEMBLER.split() if rp2 else ():
        setattr(rp2, name, None)
    for name in _MODULES.split():
        if loaded.pop("sunward." + name, None):
            delattr(loaded["sunward"], name)
