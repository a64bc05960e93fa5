"""Everything that belongs to the Pico and to MicroPython: pins, buses, clock, watchdog and USB."""

import binascii
import gc
import select
import sys
import time

import machine
import micropython
from machine import I2C, Pin

from dewscale_fw.board import parts, pins
from dewscale_fw.hints import Any, Callable

_WATCHDOG_MS = 8000
_PROMPT_LIMIT_MS = 600_000
_TACH_TIMEOUT_US = 30_000  # the slowest fan that can be timed makes 500 rpm

_prompt_timer = machine.Timer(-1)


def _has_radio() -> bool:
    try:
        Pin(pins.ON_RADIO[pins.LED])
    except ValueError:
        return False
    return True


def _output(number: int, level: int) -> Pin:
    pin = pins.ON_RADIO[number] if number in pins.ON_RADIO and _has_radio() else number
    return Pin(pin, Pin.OUT, value=level)


def _modulated(pin: Pin, hz: int) -> "Callable[[float], None]":
    pwm = machine.PWM(pin)
    pwm.duty_u16(0)
    pwm.freq(hz)
    return lambda share: pwm.duty_u16(int(share * 65535))


def make_safe() -> None:
    """Switch every output off. Unless a `Board` then takes over, restart in ten minutes.

    An idle chamber drifts to saturation, so a board that is left at the prompt must find its way back.
    """
    for number in pins.OUTPUTS:
        if number not in pins.ON_RADIO or not _has_radio():  # boot.py is no place to start a radio
            Pin(number, Pin.OUT, value=0)
    micropython.kbd_intr(3)
    _prompt_timer.init(mode=machine.Timer.ONE_SHOT, period=_PROMPT_LIMIT_MS, callback=lambda _: restart())


def show_alarm() -> None:
    for number in (pins.ALARM, pins.LED):
        _output(number, 1)


def restart() -> None:
    machine.reset()


def power_was_cut() -> bool:
    """False after a watchdog reset and after `restart`, which the chip does not tell apart."""
    return machine.reset_cause() == machine.PWRON_RESET


class Bus:
    """An I2C bus that can be freed when a chip holds its data line."""

    def __init__(self, number: int) -> None:
        self._number = number
        self.recover()

    def recover(self) -> bool:
        """Clock out a half-sent byte, send a STOP and restart the controller. True if the bus is free."""
        sda, scl = (Pin(number, Pin.OPEN_DRAIN, Pin.PULL_UP, value=1) for number in pins.BUSES[self._number])
        for _ in range(9):
            if sda.value():
                break
            self._set(scl, 0, 1)
        self._set(sda, 0, 1)
        free = bool(sda.value() and scl.value())
        # The stubs lack the timeout, which is in microseconds.
        self.i2c: I2C = I2C(self._number, sda=sda, scl=scl, freq=pins.BUS_HZ, timeout=10_000)  # type: ignore[call-overload]
        return free

    def answers(self, address: int) -> bool:
        try:
            self.i2c.writeto(address, b"\0")  # to none of the chips is this byte a command
        except OSError:
            return False
        return True

    @staticmethod
    def _set(pin: Pin, *levels: int) -> None:
        for level in levels:
            pin.value(level)
            time.sleep_us(5)


class Board:
    """Making one arms the watchdog, which nothing can stop."""

    def __init__(self) -> None:
        _prompt_timer.deinit()
        micropython.kbd_intr(-1)  # byte 3 is data: nothing that arrives by USB may end the program
        self.feed_watchdog = machine.WDT(timeout=_WATCHDOG_MS).feed
        self.enable, self.alarm, self.led = (_output(n, 0).value for n in (pins.ENABLE, pins.ALARM, pins.LED))
        self._outputs: dict[str, Callable[[Any], object]] = {}
        self._inputs: dict[str, Pin] = {}
        _output(pins.LOW_RIPPLE, 1)
        self.buses = [Bus(number) for number in range(len(pins.BUSES))]
        self.serial_number = binascii.hexlify(machine.unique_id()).decode()
        self._input = select.poll()
        self._input.register(sys.stdin, select.POLLIN)
        self._output = select.poll()
        self._output.register(sys.stdout, select.POLLOUT)
        self._mark = time.ticks_ms()

    def fit(self, fitted: list[parts.Part]) -> None:
        """Take up the pins of these parts, and switch off those of any other."""
        before, self._outputs = self._outputs, {}
        for part in fitted:
            for name, number in part.inputs.items():
                self._inputs[name] = Pin(number, Pin.IN, Pin.PULL_UP)
            for name, number in part.outputs.items():
                if name in before:
                    self._outputs[name] = before.pop(name)
                elif name in parts.DUTIES:
                    self._outputs[name] = _modulated(_output(number, 0), part.pwm_hz)
                elif number not in (pins.ENABLE, pins.ALARM, pins.LED):
                    self._outputs[name] = _output(number, 0).value
        for put in before.values():
            put(0)

    def drive(self, outputs: object) -> None:
        """Set each fitted output, but for the three with methods of their own, from its namesake."""
        for name, put in self._outputs.items():
            put(getattr(outputs, "pressed" if name == "valve" else name))

    def is_low(self, name: str) -> bool:
        return not self._inputs[name].value()

    def stopwatch_ms(self) -> int:
        """The time since the mark. No other module sees a tick, so none has to care that ticks wrap."""
        return time.ticks_diff(time.ticks_ms(), self._mark)

    def move_mark(self, by_ms: int) -> None:
        self._mark = time.ticks_add(self._mark, by_ms)

    def wait(self, ms: int, for_input: bool) -> None:
        if for_input:
            self._input.poll(ms)
        else:
            time.sleep_ms(ms)

    def rpm(self, name: str) -> int:
        tach = self._inputs[name]
        machine.time_pulse_us(tach, 1, _TACH_TIMEOUT_US)  # may be part of a pulse; it ends on an edge
        low_us = machine.time_pulse_us(tach, 0, _TACH_TIMEOUT_US)
        return 15_000_000 // low_us if low_us > 0 else 0

    def read_byte(self) -> int | None:
        return sys.stdin.buffer.read(1)[0] if self._input.poll(0) else None

    def write(self, data: bytes) -> int | None:
        """Bytes accepted, or None if there is no room. A sleeping host can make this take a second."""
        return (sys.stdout.buffer.write(data) or 0) if self._output.poll(0) else None

    def free_bytes(self) -> int:
        gc.collect()
        return gc.mem_free()
