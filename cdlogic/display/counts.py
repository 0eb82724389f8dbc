"""Counts as text."""

from decimal import Decimal


def number(count: int) -> str:
    """With commas between the thousands, however many digits it has."""
    # Decimal has no limit on the digits it prints, as int has.
    return f"{Decimal(count):,}"


def counted(count: int, noun: str) -> str:
    """A count and a noun that agrees with it, as in `1,024 readings`."""
    return f"{number(count)} {noun}{'' if count == 1 else 's'}"


def percent(probability: float) -> str:
    """In whole percent. What is nearly sure, or nearly out, is not rounded to 100 or to 0."""
    if 0 < probability < 0.005:
        return "<1%"
    return ">99%" if 0.995 <= probability < 1 - 1e-12 else f"{probability:.0%}"


def with_chance(text: str, probability: float | None) -> str:
    """A count's text, and after it the probability if there is one."""
    return text if probability is None else f"{text} ({percent(probability)})"


def readings_text(count: int) -> str:
    return counted(count, "reading")
