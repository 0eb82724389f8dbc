"""Counts as text."""

from decimal import Decimal


def number(count: int) -> str:
    """With commas between the thousands, however many digits it has."""
    # Decimal has no limit on the digits it prints, as int has.
    return f"{Decimal(count):,}"


def counted(count: int, noun: str) -> str:
    """A count and a noun that agrees with it, as in `1,024 readings`."""
    return f"{number(count)} {noun}{'' if count == 1 else 's'}"


def readings_text(count: int) -> str:
    return counted(count, "reading")
