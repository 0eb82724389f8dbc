"""The .bin of a dictionary that Unitex has compiled: an acyclic automaton of its forms.

After the header, which `layouts.py` describes, come the states. A state has its number of
transitions and, if it is final, a line of the .inf. Then each transition has a UTF-16 unit and the
offset of its target.
"""

from collections.abc import Iterator
from typing import NamedTuple

from cdlogic.formats.dela.layouts import (
    OLD,
    THREE_BYTES,
    TWO_BYTES,
    VARIABLE,
    WITH_CODES,
    has_header,
    needs_inf,
)
from cdlogic.words.codes import LONGEST_LINE

MOST_FORMS = 20_000_000
"""They take about 5 GB to list. A few kilobytes can stand for more than any machine holds."""
_NOT_FINAL = 0x8000


class DamageError(ValueError):
    """A .bin or an .inf is not sound. The text says what is wrong, as a clause."""


class TooManyFormsError(ValueError):
    """A .bin has over `MOST_FORMS`. It may be sound, as a dictionary of all the numerals is."""


class _BinState(NamedTuple):
    """A state of the automaton, decoded."""

    line: int | None
    """None unless it is final."""
    transitions: list[tuple[str, int, str]]
    """Each a character, a target and an output."""


class FormAutomaton:
    """The automaton in the bytes of a .bin.

    Every state is read and checked at once, so a `DamageError` comes before any form.
    """

    def __init__(self, data: bytes) -> None:
        if not has_header(data):
            if len(data) > 3 and data[0] == OLD:
                said = int.from_bytes(data[:4])
                raise DamageError(f"it has {len(data):,} bytes, but its header says {said:,}")
            raise DamageError("it does not start as one does")
        self._data = data
        if data[0] == OLD:
            self._encodings = bytes([OLD, THREE_BYTES, TWO_BYTES, THREE_BYTES])
            self._initial = self._first = 4
        else:
            self._encodings = data[1:5]
            self._initial, self._first = int.from_bytes(data[5:9]), 9
        self._at = 0
        self._states: dict[int, _BinState] = {}
        self._explore()

    def forms(self) -> Iterator[tuple[str, int | str]]:
        """Each form with the number of its line in the .inf, from 0, or else with that line."""
        states, has_inf = self._states, needs_inf(self._data)
        pending = [("", self._initial, "")]
        while pending:
            form, offset, output = pending.pop()
            line, transitions = states[offset]
            if line is not None:
                yield form, line if has_inf else output
                output = ""
            for character, target, more in transitions:
                pending.append((form + character, target, output + more))

    def _explore(self) -> None:
        states = self._states
        below: dict[int, tuple[int, int]] = {}  # how many forms end there, and the longest
        pending = [self._initial]
        while pending:
            offset = pending[-1]
            if offset not in states:
                states[offset] = self._state(offset)
                for _, target, _ in states[offset].transitions:
                    if target not in states:
                        pending.append(target)
                    elif target not in below:
                        raise DamageError(f"the state at byte {target:,} leads back to itself")
            elif pending.pop() not in below:
                line, transitions = states[offset]
                total, longest = int(line is not None or not transitions), 0
                for _, target, _ in transitions:
                    total, longest = total + below[target][0], max(longest, below[target][1] + 1)
                if total > MOST_FORMS:
                    raise TooManyFormsError
                if longest > LONGEST_LINE:
                    raise DamageError(f"a form would have over {LONGEST_LINE:,} characters")
                below[offset] = total, longest

    def _state(self, offset: int) -> _BinState:
        if offset < self._first:
            raise DamageError(f"byte {offset} of its header is taken for a state")
        self._at = offset
        of_states, of_lines, _, of_offsets = self._encodings
        if of_states == OLD:
            head = self._number(TWO_BYTES)
            size, is_final = head & ~_NOT_FINAL, not head & _NOT_FINAL
        else:
            size, odd = divmod(self._number(VARIABLE), 2)
            is_final = bool(odd)
        line = None if not is_final else 0 if of_states == WITH_CODES else self._number(of_lines)
        transitions = []
        for _ in range(size):
            character, target, output = self._character(), self._number(of_offsets), ""
            if self._data[0] == WITH_CODES:
                target, has_output = divmod(target, 2)
                output = "".join(iter(self._character, "\0")) if has_output else ""
            transitions.append((character, target, output))
        return _BinState(line, transitions[::-1])

    def _character(self) -> str:
        at, code = self._at, self._number(self._encodings[2])
        if code > 0xFFFF:
            raise DamageError(f"there is no character at byte {at:,}")
        return chr(code)

    def _number(self, encoding: int) -> int:
        """A variable one is a byte below 128, or has its size in the top 3 bits, low bits first."""
        data, at = self._data, self._at
        if at < len(data):
            if encoding != VARIABLE:
                self._at += encoding + 2
                value = int.from_bytes(data[at : self._at])
            elif (value := data[at]) < 0x80:
                self._at += 1
            else:
                self._at += (value >> 5) - 2
                value = value & 0x1F | int.from_bytes(data[at + 1 : self._at], "little") << 5
            if self._at <= len(data):
                return value
        raise DamageError(f"it goes on at byte {at:,}, past its end")
