"""Replacements for the parts of rp2040py that differ from a real RP2040."""

from collections.abc import Callable
from typing import Any

from rp2040py.peripherals.i2c import R_TX_EMPTY
from rp2040py.peripherals.uart import UARTIMSC, UARTTXINTR
from rp2040py.usb.cdc import USBCDC

from sunward_sim.rig.wires import I2cWires

CYCLE_NS = 8  # 125 MHz


class UsbHost:
    """The PC's end of the USB serial port.

    rp2040py's own host answers every read with an empty packet 10 us later, so the processor never
    sleeps. A real host sends nothing until it has data, and neither does this one.
    """

    def __init__(self, mcu: Any, on_data: Callable[[bytes], None]) -> None:
        self.connected = False
        self._usb = mcu.usb_ctrl
        self._cdc = USBCDC(self._usb)
        self._cdc.on_serial_data = on_data
        self._cdc.on_device_connected = self._connect
        self._unsent = bytearray()
        self._armed: tuple[int, int] | None = None  # the endpoint that can take a packet, and its size
        self._control_read = self._usb.on_endpoint_read
        self._usb.on_endpoint_read = self._read

    def _connect(self) -> None:
        self.connected = True

    def drop(self) -> None:
        self.connected, self._armed = False, None
        self._unsent.clear()

    def write(self, data: bytes) -> None:
        self._unsent += data
        self._send()

    def _read(self, endpoint: int, size: int) -> None:
        if endpoint == 0:
            self._control_read(endpoint, size)
        else:
            self._armed = endpoint, size
            self._send()

    def _send(self) -> None:
        if self._armed and self._unsent:
            (endpoint, size), self._armed = self._armed, None
            packet = self._unsent[:size]
            del self._unsent[:size]
            self._usb.endpoint_read_done(endpoint, packet, 10 + len(packet) * 2 // 3)  # us at 12 Mbit/s


class PacedPio:
    """Runs a PIO block from the clock, so that it keeps its pace while the processor sleeps.

    rp2040py gives a state machine one instruction for each of the processor's, and one for a whole sleep.
    The instructions are still rp2040py's; only a `jmp y--` to itself is counted down in one go.
    """

    _UNITS_PER_NS = 256 // CYCLE_NS  # PIO time is in 1/256 of a cycle, as its divider is
    _JMP_Y_DEC = 0x0080

    def __init__(self, mcu: Any, block: Any) -> None:
        self._clock, self._block = mcu.clock, block
        self._alarm = mcu.clock.create_alarm(self.catch_up)

    def read_uint32(self, offset: int) -> int:
        self.catch_up()
        value: int = self._block.read_uint32(offset)
        self.catch_up()
        return value

    def write_uint32_atomic(self, offset: int, value: int, kind: int) -> None:
        self.catch_up()
        self._block.write_uint32_atomic(offset, value, kind)
        self.catch_up()

    def catch_up(self) -> None:
        block = self._block
        now = block.cycle_fp = round(self._clock.nanos * self._UNITS_PER_NS)
        wake = None
        for machine in block.machines:
            if machine.enabled and machine.waiting:
                machine.check_wait()
            while machine.enabled and not machine.waiting:
                due = machine.next_due_fp
                if machine.y and self._in_delay_loop(machine):
                    turns = min(machine.y, max(0, (now - due) // machine.div_fp + 1))
                    machine.y -= turns
                    machine.next_due_fp = due = due + turns * machine.div_fp
                    due += machine.y * machine.div_fp
                if due > now:
                    wake = due if wake is None else min(wake, due)
                    break
                machine.step()
        block.check_changed_pins()
        self._alarm.cancel()
        if wake is not None:
            self._alarm.schedule((wake - now) / self._UNITS_PER_NS)

    def _in_delay_loop(self, machine: Any) -> bool:
        """On a jump to itself with no delay, whose side-set pins are low and stay so."""
        pc = machine.pc
        if self._block.instructions[pc] != self._JMP_Y_DEC | pc:
            return False
        return not self._block.pin_values >> machine.sideset_base & (1 << machine.sideset_count) - 1


class _ByIndexOnly(dict[int, Any]):
    """The PIO blocks, hidden from rp2040py's run loop, which iterates, but not from its pins."""

    def __init__(self, blocks: list[Any]) -> None:
        self._blocks = blocks

    def __missing__(self, index: int) -> Any:
        return self._blocks[index]


def pace_pio(mcu: Any) -> None:
    for address, block in zip((0x50200, 0x50300), mcu.pio, strict=True):
        mcu.peripherals[address] = PacedPio(mcu, block)
    mcu.pio = _ByIndexOnly(mcu.pio)


def set_input(mcu: Any, pin: int, level: bool) -> None:
    """Drive a pin from outside, so that a state machine that waits for it goes on from that instant."""
    blocks = mcu.peripherals[0x50200], mcu.peripherals[0x50300]
    for block in blocks:
        block.catch_up()
    mcu.gpio[pin].set_input_value(level)
    for block in blocks:
        block.catch_up()


class TimedFlash:
    """Stands in for the boot ROM's erase and program routines, which rp2040py runs in no flash time at all.

    The processor is held for the typical times of the Pico's W25Q16JV.
    """

    ERASE_NS = 45_000_000  # a sector of 4096 bytes
    PROGRAM_NS = 400_000  # a page of 256
    _ERASE, _PROGRAM = 0xE0, 0xE1  # breakpoint numbers

    def __init__(self, mcu: Any) -> None:
        self._mcu = mcu
        self.operations: list[tuple[float, float]] = []  # (start, end) in seconds
        rom = mcu.bootrom.cast("B").cast("H")
        entry = rom[0x14 // 2] // 2  # the ROM's table of (two letters, address)
        while rom[entry]:
            number = {b"RE": self._ERASE, b"RP": self._PROGRAM}.get(rom[entry].to_bytes(2, "little"))
            if number:
                start = rom[entry + 1] // 2
                rom[start], rom[start + 1] = 0xBE00 | number, 0x4770  # bkpt; bx lr
            entry += 2

    def serve(self, number: int) -> bool:
        """Carry out the routine behind a breakpoint. False if the breakpoint is not one of these."""
        mcu = self._mcu
        address, second, third = (mcu.core.registers[index] for index in range(3))
        if number == self._ERASE:
            mcu.flash[address : address + second] = b"\xff" * second
            took = second // 4096 * self.ERASE_NS
        elif number == self._PROGRAM:
            for offset in range(third):
                mcu.flash[address + offset] &= mcu.read_uint8(second + offset)
            took = third // 256 * self.PROGRAM_NS
        else:
            return False
        start = mcu.clock.nanos
        self.operations.append((start / 1e9, (start + took) / 1e9))
        mcu.clock.tick(took)
        return True


def quieten_uarts(mcu: Any) -> None:
    """Mask the transmit interrupt: rp2040py never lets it clear, which hangs MicroPython in its handler."""
    for uart in mcu.uart:

        def write(offset: int, value: int, as_built: Any = uart.write_uint32) -> None:
            as_built(offset, value & ~UARTTXINTR if offset == UARTIMSC else value)

        uart.write_uint32 = write


class SteadyPwm:
    """Gives a PWM channel's duty in place of its edges, of which a motor's has 40,000 a second."""

    _FUNCTION = 4

    def __init__(self, mcu: Any, pin: int, on_duty: Callable[[float], None]) -> None:
        self._gpio, self._shift, self._on_duty = mcu.gpio[pin], 16 * (pin & 1), on_duty
        channel = self._channel = mcu.pwm.channels[pin >> 1 & 7]
        self._write_as_built = channel.write_register
        channel.write_register, channel.update_enable = self._write, lambda: None

    @property
    def has_the_pin(self) -> bool:
        return bool(self._gpio.function_select == self._FUNCTION)

    def _write(self, offset: int, value: int) -> None:
        channel = self._channel
        self._write_as_built(offset, value)
        if self.has_the_pin and channel.csr & 1:
            self._on_duty(min(1.0, (channel.cc >> self._shift & 0xFFFF) / (channel.top + 1)))


class I2cBus:
    """The parts on a hardware I2C bus. Each byte takes its nine clocks; in rp2040py it takes none."""

    def __init__(self, mcu: Any, bus: int, wires: I2cWires, sync: Callable[[], None]) -> None:
        self._sync = sync  # brings the parts up to the chip's time
        self._clock, self._i2c = mcu.clock, mcu.i2c[bus]
        self._address, self._wires = 0, wires
        self._written = bytearray()
        self.busy_ns = 0  # the processor has waited this long for the bus
        self._i2c.on_connect = self._connect
        self._i2c.on_write_byte = self._write
        self._i2c.on_read_byte = self._read
        self._i2c.on_stop = self._stop

    def _wait_a_byte(self) -> None:
        took = 9 * (self._i2c.scl_low_period + self._i2c.scl_high_period) * CYCLE_NS
        self.busy_ns += took
        self._clock.tick(took)

    def _deliver(self) -> None:
        if self._written:
            self._wires.write(self._address, bytes(self._written))
            self._written.clear()

    def _connect(self, address: int, mode: int) -> None:
        self._sync()
        self._deliver()
        self._wait_a_byte()
        self._address, answered = address, bool(self._wires.answering(address))
        self._i2c.complete_connect(answered)
        if not answered:
            self._i2c.int_raw |= R_TX_EMPTY  # an abort empties the FIFO, and rp2040py does not say so

    def _write(self, value: int) -> None:
        self._wait_a_byte()
        self._written.append(value)
        self._i2c.complete_write(True)

    def _read(self, ack: bool) -> None:
        self._wait_a_byte()
        self._i2c.complete_read(self._wires.read(self._address, 1)[0])

    def _stop(self) -> None:
        self._deliver()
        self._i2c.complete_stop()
