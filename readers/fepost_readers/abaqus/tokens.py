"""The kernels that find a deck's keywords and read its data lines."""

from collections.abc import Callable
from typing import Any

import numpy as np

from fepost.arrays import Bools, Floats, Ints
from fepost.work import kernel

_whole: Callable[[Any], int] = np.int64  # type: ignore[assignment]
"""In a kernel, `int` leaves a byte unsigned."""

_POWERS = 10.0 ** np.arange(309)
_SPACE, _NEWLINE, _COMMA, _STAR, _PLUS, _MINUS, _POINT, _ZERO = b" \n,*+-.0"


@kernel
def keyword_lines(text: Ints) -> list[tuple[int, int]]:
    """Where each keyword's star is, and how many commas and line ends precede it. The text ends with a line end."""
    found = [(0, 0)]
    marks, first = 0, True
    for at in range(len(text)):
        char = text[at]
        if char == _STAR and first and text[at + 1] != _STAR:
            found.append((at, marks))
        marks += (char == _COMMA) | (char == _NEWLINE)
        first = (char == _NEWLINE) | (first & (char <= _SPACE))
    found.append((len(text), marks))
    return found[1:]


@kernel
def read_fields(text: Ints, values: Floats, first: Ints, comma: Bools, line: int) -> int:
    """Add the fields of whole lines to a table that has `line` lines, and return how many it has then.

    A blank field is NaN, and one that is not a number is infinite. Comments and empty lines are passed over.
    """
    at, count = 0, first[line]
    while at < len(text):
        while text[at] <= _SPACE and text[at] != _NEWLINE:
            at += 1
        if text[at] == _STAR or text[at] == _NEWLINE:
            while text[at] != _NEWLINE:
                at += 1
            at += 1
            continue
        filled = count
        while True:
            while text[at] <= _SPACE and text[at] != _NEWLINE:
                at += 1
            start, negative = at, text[at] == _MINUS
            if negative or text[at] == _PLUS:
                at += 1
            mantissa = digits = exponent = 0
            while _ZERO <= text[at] <= _ZERO + 9:
                if mantissa < 10**17:
                    mantissa = mantissa * 10 + _whole(text[at]) - _ZERO
                else:
                    exponent += 1
                digits, at = digits + 1, at + 1
            if text[at] == _POINT:
                at += 1
                while _ZERO <= text[at] <= _ZERO + 9:
                    if mantissa < 10**17:
                        mantissa, exponent = mantissa * 10 + _whole(text[at]) - _ZERO, exponent - 1
                    digits, at = digits + 1, at + 1
            letter = text[at] | 32 == 100 or text[at] | 32 == 101
            if digits and (letter or text[at] == _PLUS or text[at] == _MINUS):
                at += 1 if letter else 0
                sign, power = -1 if text[at] == _MINUS else 1, 0
                at += 1 if text[at] == _PLUS or text[at] == _MINUS else 0
                digits = 0
                while _ZERO <= text[at] <= _ZERO + 9 and power < 1000:
                    power, digits, at = power * 10 + _whole(text[at]) - _ZERO, digits + 1, at + 1
                exponent += sign * power
            if digits == 0 or exponent > 290:
                value = np.nan if at == start else np.inf
            else:
                value = mantissa * _POWERS[exponent] if exponent >= 0 else mantissa / _POWERS[min(-exponent, 308)]
                value = -value if negative else value
            while text[at] != _COMMA and text[at] != _NEWLINE:
                value = np.inf if text[at] > _SPACE else value
                at += 1
            values[count] = value
            count, at = count + 1, at + 1
            if not np.isnan(value):
                filled = count
            if text[at - 1] == _NEWLINE:
                break
        if filled > first[line]:
            comma[line] = filled < count
            line += 1
            first[line] = filled
        count = filled
    return line


@kernel
def record_starts(first: Ints, comma: Bools, least: int, most: int) -> Ints:
    """The lines that open a record of `least` to `most` fields. Past `least`, a comma leads only to a short line."""
    starts = np.empty(len(comma), np.int64)
    count, have = 0, most
    for line in range(len(comma)):
        size = first[line + 1] - first[line]
        if have >= least and not (line and comma[line - 1] and have + size <= most):
            starts[count], count, have = line, count + 1, 0
        have += size
    return starts[:count]
