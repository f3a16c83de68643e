"""The wires between the board's pins and everything else."""

from collections.abc import Callable
from functools import reduce
from operator import and_

LOGIC_VOLTS = 3.3
_ONE_LOOK = 1  # microseconds


class I2cDevice:
    """A part on an I2C bus. A register is read by a `write` of its number, and then a `read`."""

    address = 0
    silent = False  # it does not acknowledge
    clocks_to_free = 0  # it was cut off in mid-byte, and holds SDA low for this many clocks

    def read(self, count: int) -> bytes:
        raise NotImplementedError

    def write(self, data: bytes) -> None:
        raise NotImplementedError


class I2cWires:
    """One SDA and one SCL. Parts that share an address all answer, and a 0 from any of them wins."""

    def __init__(self) -> None:
        self.devices: list[I2cDevice] = []

    def held(self) -> bool:
        for device in self.devices:  # noqa: SIM110 (a year asks millions of times)
            if device.clocks_to_free:
                return True
        return False

    def clock(self, level: int | None) -> None:
        for device in self.devices:
            if device.clocks_to_free and not level:
                device.clocks_to_free -= 1

    def answering(self, address: int) -> list[I2cDevice]:
        return [device for device in self.devices if device.address == address and not device.silent]

    def write(self, address: int, data: bytes) -> None:
        for device in self.devices:
            if device.address == address and not device.silent:
                device.write(data)

    def read(self, address: int, count: int) -> bytes:
        answers = [device.read(count) for device in self.answering(address)]
        if len(answers) == 1:
            return answers[0]
        return bytes(reduce(and_, (answer[place] for answer in answers), 0xFF) for place in range(count))


class Wires:
    def __init__(self) -> None:
        self.sinks: dict[int, Callable[[int | None], None]] = {}  # given a level, or None when it floats
        self.duties: dict[int, Callable[[float | None], None]] = {}  # given the share of the time spent high
        self.sources: dict[int, Callable[[], int]] = {}  # 0 is a contact closed to ground
        self.voltages: dict[int, Callable[[], float]] = {}
        self.buses: dict[tuple[int, int], I2cWires] = {}  # by (sda, scl)
        self.forced: dict[int, int] = {}
        self.on_edge: Callable[[int, int], None] = lambda pin, level: None  # for pulse sensors
        self.on_stir: Callable[[], None] = lambda: None
        self.stirred = 0  # an input has changed, and takes this many microseconds to notice

    def attach(self, sda: int, scl: int, device: I2cDevice) -> None:
        self.buses.setdefault((sda, scl), I2cWires()).devices.append(device)

    def drive(self, pin: int, duty: float | None) -> None:
        """The board holds a pin high for this share of the time, or with None lets it float."""
        if pin in self.duties:
            self.duties[pin](duty)
        if pin in self.sinks:
            self.sinks[pin](None if duty is None else int(duty > 0.5))

    def stir(self, micros: int = _ONE_LOOK) -> None:
        self.stirred = max(self.stirred, micros)
        self.on_stir()

    def edge(self, pin: int, level: int) -> None:
        if pin not in self.forced:
            self.on_edge(pin, level)

    def force(self, pin: int, level: int | None) -> None:
        """Hold an input at 1 (a cut wire) or 0 (a short to ground). None mends it."""
        if level is None:
            self.forced.pop(pin, None)
        else:
            self.forced[pin] = level
        self.stir()
