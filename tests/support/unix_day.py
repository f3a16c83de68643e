"""Runs main.py under the Unix MicroPython, in virtual time, on stand-ins for a Pico and its rig.

Arguments: the Unix time at power-up, and the seconds to run for. The folder holds the firmware and the
config.json of pico-azel-stepper. Every ten minutes it prints the time, the true angles and the heap in use.
"""

import gc
import sys
import time as real_time

START, SECONDS = int(sys.argv[1]), int(sys.argv[2])
STEPS_PER_DEGREE = 200 * 16 * 50 / 360
TICKS = 1 << 30


class Time:
    us = TICKS * 1000 - 3_600_000_000  # so that both tick counts wrap
    began = report_at = us

    @staticmethod
    def sleep_us(us):
        Time.us += us
        if Time.us >= Time.report_at:
            Time.report_at += 600_000_000
            gc.collect()
            print(Time.unix(), AXES[0].angle(), AXES[1].angle(), gc.mem_alloc())
            if Time.unix() >= START + SECONDS:
                sys.exit()

    @staticmethod
    def unix():
        return START + (Time.us - Time.began) // 1_000_000

    sleep_ms = staticmethod(lambda ms: Time.sleep_us(ms * 1000))
    ticks_us = staticmethod(lambda: Time.us % TICKS)
    ticks_ms = staticmethod(lambda: Time.us // 1000 % TICKS)
    ticks_add = staticmethod(lambda ticks, delta: (ticks + delta) % TICKS)
    ticks_diff = staticmethod(lambda end, start: (end - start + TICKS // 2) % TICKS - TICKS // 2)


class Axis:
    """A PIO state machine, a driver and a worm gear in one."""

    def __init__(self, direction_pin, start):
        self.direction_pin, self.start = direction_pin, start
        self.steps = self.made = self.since = 0
        self.bursts, self.counts = [], []

    def angle(self):
        self.rx_fifo()
        return self.start + self.steps / STEPS_PER_DEGREE

    def put(self, word):
        if not self.bursts:
            self.since = Time.us
        self.bursts.append(((word & 0xFFF) + 1, (word >> 12) + 10))

    def rx_fifo(self):
        while self.bursts:
            pulses, period = self.bursts[0]
            made = min(pulses, (Time.us - self.since) // period)
            self.steps += (made - self.made) * (1 if Pin.levels[self.direction_pin] else -1)
            self.made = made
            if made < pulses:
                break
            self.counts.append(self.bursts.pop(0)[0])
            self.since, self.made = self.since + pulses * period, 0
        return len(self.counts)

    def get(self):
        return self.counts.pop(0)

    def active(self, running):
        self.rx_fifo()
        self.bursts = []

    def exec(self, push):
        self.counts.append(self.made)

    def tx_fifo(self):
        return 0

    def restart(self):
        self.made = 0


AXES = Axis(3, -170), Axis(8, 10)
SWITCHES = {10: (0, -182, -1), 11: (0, 182, 1), 12: (1, -2, -1), 13: (1, 92, 1)}  # pin: axis, angle, side


class Pin:
    IN, OUT, OPEN_DRAIN, PULL_UP, IRQ_FALLING, IRQ_RISING = 0, 1, 2, 1, 4, 8
    levels = {4: 1}  # noqa: RUF012 (SDA idles high)

    def __init__(self, number, mode=None, pull=None, value=None):
        self.number = number
        self.value(value)

    def irq(self, handler, trigger, hard):
        pass

    def value(self, level=None):
        if self.number in SWITCHES:
            axis, angle, side = SWITCHES[self.number]
            return int((AXES[axis].angle() - angle) * side >= 0)
        if level is not None:
            Pin.levels[self.number] = level
        return Pin.levels.get(self.number, 0)


class I2C:
    """With a DS3231 on it."""

    def __init__(self, bus, **wiring):
        pass

    def readfrom_mem_into(self, address, register, buffer):
        if register:
            return  # its memory keeps nothing
        year, month, day, hour, minute, second, weekday = real_time.gmtime(Time.unix())[:7]
        fields = second, minute, hour, weekday + 1, day, month, year - 2000
        buffer[:7] = bytes(value // 10 << 4 | value % 10 for value in fields)

    def writeto_mem(self, address, register, data):
        pass


class Quiet:
    """A state machine that counts nothing and never interrupts."""

    def __getattr__(self, name):
        return nothing


def nothing(argument=None, hard=False):
    return 0


class Namespace:
    def __init__(self, **members):
        for name, member in members.items():
            setattr(self, name, member)


sys.path.insert(0, "")
sys.modules["time"] = Time
sys.modules["machine"] = Namespace(
    Pin=Pin,
    I2C=I2C,
    UART=None,
    RTC=lambda: Namespace(datetime=nothing),
    WDT=lambda timeout: Namespace(feed=lambda: None),
    WDT_RESET=3,
    lightsleep=Time.sleep_ms,
    reset=lambda: sys.exit("the firmware restarted"),
    reset_cause=lambda: 1,
)
sys.modules["rp2"] = Namespace(
    asm_pio=lambda **options: lambda program: program,
    PIO=Namespace(OUT_LOW=2, SHIFT_RIGHT=1),
    StateMachine=lambda index, program, **options: AXES[index] if index < 2 else Quiet(),
)
sys.modules["sys"] = Namespace(
    platform="rp2",
    implementation=Namespace(_machine="Raspberry Pi Pico with RP2040"),
    **{name: getattr(sys, name) for name in ("modules", "stdin", "stdout", "print_exception")},
)

__import__("main")
