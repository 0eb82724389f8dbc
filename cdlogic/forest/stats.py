"""What the parser did for one sentence."""

import enum
import time

import attrs


class Route(enum.StrEnum):
    """How choices go through the chart."""

    PLAIN = enum.auto()  # there are none
    SPLIT = enum.auto()  # each case of a word is an edge of its own
    DELAYED = enum.auto()  # they stay open, in the kernel: as atom sets and bundles of cases
    FORMULAS = enum.auto()  # they stay open, in Python: for those that are too large to list


@attrs.frozen(kw_only=True)
class Stats:
    """The route that a sentence took, the size of its charts, and the time of each pass.

    Edges and steps are those of all its charts together, above the level of words.
    """

    route: Route
    """The last of `plain`, `split`, `delayed` and `formulas` that some step took."""
    edges: int
    plain_steps: int
    """Steps in which neither the rule nor its daughter had a choice open."""
    delayed_steps: int
    """Steps with choices, in the kernel."""
    formula_steps: int
    """Steps with choices that are kept as formulas, which are far slower."""
    unifications: int
    """Those that were not remembered from earlier sentences, lexical ones included."""
    seconds: dict[str, float]
    """Wall time by pass, in the order in which they ran."""

    def __str__(self) -> str:
        passes = ", ".join(f"{name} {1000 * each:,.2f}" for name, each in self.seconds.items())
        return (
            f"route: {self.route}; edges: {self.edges:,}; unifications: {self.unifications:,}\n"
            f"steps: {self.plain_steps:,} plain, {self.delayed_steps:,} with choices, "
            f"{self.formula_steps:,} with formulas\n"
            f"milliseconds: {passes}"
        )


class Stopwatch:
    """Gives the time since the last lap to the pass that has just ended."""

    def __init__(self) -> None:
        self.seconds: dict[str, float] = {}
        self._last = time.perf_counter()

    def lap(self, name: str) -> None:
        before, self._last = self._last, time.perf_counter()
        self.seconds[name] = self.seconds.get(name, 0.0) + self._last - before
