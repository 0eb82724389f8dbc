"""What the test runner needs of the public `Grammar`, `Forest` and `Tree`, which stand above it.

It works through them because they take the grammar's lock, and turn Python's limits into ours.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from cdlogic.errors import CdlogicError

if TYPE_CHECKING:
    from delphin.derivation import Derivation
    from delphin.mrs import MRS

    from cdlogic.analysis.narrowed import NarrowedForest
    from cdlogic.analysis.why.causes import Cause
    from cdlogic.forest.ranking.ranking import Ranking
    from cdlogic.grammar.grammar import CompiledGrammar
    from cdlogic.limits import Limits
    from cdlogic.words.lattice import Lattice

_Result = TypeVar("_Result")


class TestedTree(Protocol):
    """A reading, as a profile records it."""

    @property
    def mrs(self) -> MRS: ...

    @property
    def derivation(self) -> Derivation: ...

    @property
    def score(self) -> float | None: ...


class TestedForest(Protocol):
    """An item's readings. `_narrowing` is the forest behind the handle, and `_of` wraps another."""

    @property
    def count(self) -> int: ...

    @property
    def notes(self) -> tuple[str, ...]: ...

    @property
    def _narrowing(self) -> NarrowedForest: ...

    @property
    def _ranking(self) -> Ranking | None: ...

    def ranked(self) -> Iterator[TestedTree]: ...

    def _of(self, narrowing: NarrowedForest) -> TestedForest: ...

    def __getitem__(self, index: int, /) -> TestedTree: ...


class TestedRealizations(Protocol):
    """What one MRS generates."""

    def _sentences(self, within: str | None) -> Iterator[str]: ...

    def why(self) -> Iterable[Cause]: ...


class TestedGrammar(Protocol):
    """The grammar under test."""

    limits: Limits
    _compiled: CompiledGrammar

    @property
    def ranks(self) -> bool: ...

    def parse(self, sentence: str, *, propagate: bool = True) -> TestedForest: ...

    def tokenize(self, text: str) -> Lattice: ...

    def generate(self, mrs: MRS) -> TestedRealizations: ...


def result_or_error(task: Callable[..., _Result], *arguments: Any) -> _Result | CdlogicError:
    """What a task returns, or the error that fails its one input and lets a run go on."""
    try:
        return task(*arguments)
    except CdlogicError as error:
        return error.with_traceback(None)  # which would keep the chart alive
