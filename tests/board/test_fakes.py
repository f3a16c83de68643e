"""The same probe runs on the simulator's fake RP2040 and on the emulated one, and must print the same."""

import pytest

from sunward_sim.world import World
from tests.support.emulator import Pico, firmware_files
from tests.support.images import each_image, release
from tests.support.wired import wire
from tests.support.worlds import MORNING, configured

PREAMBLE = """
import machine, os, select, sys, time
from machine import ADC, I2C, PWM, RTC, UART, WDT, Pin, Timer
from sunward.ports.rp2 import Pulser, i2c, reset_cause, uart

def show(probe):
    try:
        print(repr(probe()))
    except Exception as error:
        print(*(("OSError", error.args[0]) if isinstance(error, OSError) else (type(error).__name__,)))

def registers(first, count, address=0x68):
    data = bytearray(count)
    i2c(4, 5).readfrom_mem_into(address, first, data)
    return list(data)

def write(name, mode, data):
    with open(name, mode) as file:
        return file.write(data)

def ready(stream, flag):
    poll = select.poll()
    poll.register(stream, flag)
    return [event[1] for event in poll.ipoll(0)]

def after(ms, call):
    time.sleep_ms(ms)
    return call()

pulser = Pulser(0, 2)
"""

PROBES = [
    "sys.platform, reset_cause(), machine.PWRON_RESET, machine.WDT_RESET, len(machine.unique_id())",
    "Pin.IN, Pin.OUT, Pin.OPEN_DRAIN, Pin.PULL_UP, Pin.PULL_DOWN, Pin.IRQ_RISING, Pin.IRQ_FALLING",
    "Pin(30)",
    "Pin('LED', Pin.OUT).value(1)",
    "Pin(20, Pin.IN, Pin.PULL_UP).value(), Pin(21, Pin.IN, Pin.PULL_DOWN).value()",
    "[Pin(pin, Pin.IN, Pin.PULL_UP).value() for pin in (10, 11, 15)]",
    "PWM(Pin(16), freq=5, duty_u16=0)",
    "PWM(Pin(16), freq=50, duty_u16=0).duty_ns(21000000)",
    "PWM(Pin(16), freq=50, duty_u16=0).duty_ns(1500000.0)",
    "I2C(2, sda=Pin(4), scl=Pin(5))",
    "I2C(1, sda=Pin(4), scl=Pin(5))",
    "I2C(0, sda=Pin(5), scl=Pin(4))",
    "registers(0, 1, 0x57)",
    "registers(1, 6), registers(15, 1)",
    "i2c(4, 5).writeto_mem(0x68, 0, bytes((0x10, 0x59, 0x23, 4, 0x31, 0x12, 0x99))), registers(0, 7)",
    "i2c(4, 5).writeto(0x68, bytes((7, 1, 2))), i2c(4, 5).writeto(0x68, b'\\7'), i2c(4, 5).readfrom(0x68, 2)",
    "ADC(Pin(22))",
    "hasattr(ADC, 'read_uv')",
    "Timer(0)",
    "UART(1, 9600, rx=Pin(1), tx=Pin(0))",
    "[(port.any(), port.read(0), port.read(4)) for port in (uart(17, 16, 9600), uart(21, 20, 9600))]",
    "RTC().datetime()[:6], time.gmtime(0), time.time() // 60",
    "RTC().datetime((2031, 5, 17, 5, 12, 30, 0, 0)), RTC().datetime()[:6]",
    "time.ticks_add(0, -1), time.ticks_diff(5, 2**30 - 5), time.ticks_diff(2**29, 0)",
    "time.ticks_add(0, 2**29)",
    "time.ticks_add(0, -(2**29))",
    "time.sleep_ms(1.5)",
    "time.sleep_ms(-1)",
    "open('absent', 'rb')",
    "os.remove('absent')",
    "os.rename('absent', 'other')",
    "write('a', 'wb', b'12'), write('a', 'ab', b'345'), write('b', 'wb', b'6'), os.stat('a')[6]",
    "os.rename('a', 'b'), open('b', 'rb').read(), 'a' in os.listdir()",
    "[(file.seek(-2, 2), file.read()) for file in [open('b', 'rb')]]",
    "ready(sys.stdin, select.POLLIN), ready(sys.stdout, select.POLLOUT)",
    "Pin(6, Pin.OUT).value(0), Pin(3, Pin.OUT).value(1), pulser.finished(), pulser.abort()",
    "pulser.send(5, 2000), pulser.send(3, 10000), [after(ms, pulser.finished) for ms in (5, 10, 10, 20, 1)]",
    "[pulser.send(4, 10000) for _ in range(3)], after(55, pulser.abort), after(100, pulser.finished)",
    "pulser.send(4096, 20), after(100, pulser.finished)",
    "WDT(timeout=8389)",
    "WDT(timeout=8388).feed()",
]
ONLY_IN_1_24 = ["time.gmtime(2**31)"]  # the fakes keep the older release's limit


def on_fakes(config, script):
    with World(config, MORNING) as world:
        world.board.run_script(script)
        return world.console.read().decode().splitlines(), world.rig.axes[0].angle


@each_image
def test_the_fakes_do_what_the_chip_does(image):
    config = configured()
    probes = PROBES + (ONLY_IN_1_24 if release(image).startswith("v1.24") else [])
    script = PREAMBLE + "".join(f"show(lambda: ({probe}))\n" for probe in probes)
    pico = Pico(image, firmware_files())
    bench = wire(pico, config, MORNING)

    printed = pico.exec(script, timeout=2).splitlines()
    faked, angle = on_fakes(config, script)

    assert dict(zip(probes, faked, strict=True)) == dict(zip(probes, printed, strict=True))
    assert angle == pytest.approx(bench.rig.axes[0].angle)
    assert len(bench.pulses(2)) == 5 + 3 + 6 + 4096
