"""What the parser did for one sentence."""

import enum
import time

import attrs


class Route(enum.StrEnum):
    """How a sentence's choices went through the chart. Each member is its name in lower case.

    Attributes:
        PLAIN: No step had a choice open.
        SPLIT: Each case of a word was an edge of its own.
        DELAYED: Choices stayed open in the compiled kernel, as atom sets and bundles of cases.
        FORMULAS: Some were too large to list, and stayed open as formulas, in Python.
    """

    PLAIN = enum.auto()
    SPLIT = enum.auto()
    DELAYED = enum.auto()
    FORMULAS = enum.auto()


@attrs.frozen(kw_only=True)
class Stats:
    """What the parser did for one sentence: its route, the size of its charts, and its time.

    Edges and steps are those of all its charts together, above the level of words. A step is one
    time that a rule took a daughter. `str` gives the lines of `cdlogic parse --stats`.

    Attributes:
        route: The last of `plain`, `split`, `delayed` and `formulas` that some step took.
        edges: The number of phrases and unfinished rules.
        plain_steps: Steps in which neither the rule nor its daughter had a choice open.
        delayed_steps: Steps with choices that the kernel carried.
        formula_steps: Steps with choices that were kept as formulas, which are far slower.
        unifications: Those that were not remembered from earlier sentences, lexical ones included.
        seconds: Wall time by pass, in the order in which the passes ran.
    """

    route: Route
    edges: int
    plain_steps: int
    delayed_steps: int
    formula_steps: int
    unifications: int
    seconds: dict[str, float]

    def __str__(self) -> str:
        passes = ", ".join(f"{name} {1000 * each:,.2f}" for name, each in self.seconds.items())
        return (
            f"route: {self.route}; edges: {self.edges:,}; unifications: {self.unifications:,}\n"
            f"steps: {self.plain_steps:,} plain, {self.delayed_steps:,} with choices, "
            f"{self.formula_steps:,} with formulas\n"
            f"milliseconds: {passes}"
        )


class Stopwatch:
    """Times the passes of a parse. `seconds` has the total of each, by name."""

    def __init__(self) -> None:
        self.seconds: dict[str, float] = {}
        self._last = time.perf_counter()

    def lap(self, name: str) -> None:
        """Give the time since the last lap to the pass that has just ended."""
        before, self._last = self._last, time.perf_counter()
        self.seconds[name] = self.seconds.get(name, 0.0) + self._last - before
