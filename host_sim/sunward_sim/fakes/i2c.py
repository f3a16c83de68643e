"""`machine.I2C` and `machine.SoftI2C`."""

from errno import ENODEV, ETIMEDOUT

from sunward_sim.fakes.chip import Halt, OnChip
from sunward_sim.fakes.pins import Pin
from sunward_sim.rig.wires import I2cWires

_ESP32_TIMEOUT = 1_000_000  # microseconds on a held bus, whatever `timeout` says
_ADDRESSES = range(0x08, 0x78)


class _Transfers(OnChip):
    def __init__(self, sda: Pin, scl: Pin, byte_micros: int) -> None:
        self._pins, self._byte_micros = (sda.id, scl.id), byte_micros

    def _wires(self) -> I2cWires:
        return self.chip.rig.wires.buses.get(self._pins) or I2cWires()

    def _reach(self, wires: I2cWires, address: int) -> None:
        """Raises OSError unless the address is acknowledged."""
        raise NotImplementedError

    def _transfer(self, address: int, data: bytes, count: int, length: int) -> bytes:
        wires = self._wires()
        self._reach(wires, address)
        began = self.chip.timeline.now
        try:
            self.chip.sleep(length * self._byte_micros)
        except Halt:  # the part keeps the bytes that had arrived after its address
            arrived = data[: max(0, (self.chip.timeline.now - began) // self._byte_micros - 1)]
            if arrived and not wires.held():
                wires.write(address, arrived)
            raise
        if wires.held():
            return bytes(count)
        if data:
            wires.write(address, data)
        return wires.read(address, count) if count else b""

    def readfrom_mem(self, address: int, register: int, count: int) -> bytes:
        return self._transfer(address, bytes((register,)), count, count + 3)

    def readfrom_mem_into(self, address: int, register: int, buffer: bytearray) -> None:
        buffer[:] = self.readfrom_mem(address, register, len(buffer))

    def writeto_mem(self, address: int, register: int, data: bytes) -> None:
        self._transfer(address, bytes((register, *data)), 0, len(data) + 3)

    def readfrom(self, address: int, count: int) -> bytes:
        return self._transfer(address, b"", count, count + 1)

    def readfrom_into(self, address: int, buffer: bytearray) -> None:
        buffer[:] = self.readfrom(address, len(buffer))

    def writeto(self, address: int, data: bytes) -> int:
        self._transfer(address, bytes(data), 0, len(data) + 1)
        return len(data)

    def scan(self) -> list[int]:
        found = []
        for address in _ADDRESSES:
            try:
                self.writeto(address, b"")
                found.append(address)
            except OSError:
                self.chip.sleep(self._byte_micros)
        return found


class I2C(_Transfers):
    def __init__(self, id: int, *, sda: Pin, scl: Pin, freq: int = 400000, timeout: int = 50000) -> None:
        if not 0 <= id < self.chip.port.i2c_buses:
            raise ValueError(f"I2C({id}) doesn't exist")
        rp2 = self.chip.port.platform == "rp2"
        if rp2:
            for name, pin, parity in (("SCL", scl, 1), ("SDA", sda, 0)):
                if pin.id & 3 != id << 1 | parity:
                    raise ValueError(f"bad {name} pin")
        super().__init__(sda, scl, 9_000_000 // freq)
        self._id, self._timeout = id, timeout if rp2 else _ESP32_TIMEOUT
        self.chip.i2c_pins[id] = self._pins

    def _wires(self) -> I2cWires:
        self._pins = self.chip.i2c_pins[self._id]  # a controller serves the pins that it was last given
        return super()._wires()

    def _reach(self, wires: I2cWires, address: int) -> None:
        if wires.held():
            self.chip.sleep(self._timeout)
            raise OSError(ETIMEDOUT)
        if not wires.answering(address):
            raise OSError(self.chip.port.no_ack_errno)


class SoftI2C(_Transfers):
    """It cannot tell a held SDA from an acknowledgement, and reads it as zeros."""

    def __init__(self, scl: Pin, sda: Pin, *, freq: int = 400000, timeout: int = 50000) -> None:
        super().__init__(sda, scl, 12_000_000 // freq)

    def _reach(self, wires: I2cWires, address: int) -> None:
        if not (wires.held() or wires.answering(address)):
            raise OSError(ENODEV)
