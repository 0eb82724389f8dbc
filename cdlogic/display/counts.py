"""Counts as text."""

from decimal import Decimal


def number(count: int) -> str:
    # Decimal has no limit on the digits it prints, as int has.
    return f"{Decimal(count):,}"


def counted(count: int, noun: str) -> str:
    return f"{number(count)} {noun}{'' if count == 1 else 's'}"


def readings_text(count: int) -> str:
    return counted(count, "reading")
