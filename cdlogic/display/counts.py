"""Counts as text."""

from decimal import Decimal


def number(count: int) -> str:
    # Decimal has no limit on the digits it prints, as int has.
    return f"{Decimal(count):,}"


def readings_text(count: int) -> str:
    return f"{number(count)} reading{'' if count == 1 else 's'}"
