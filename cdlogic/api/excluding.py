"""A structure in which some open values must not become certain atoms."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, NoReturn

from cdlogic.api.structure import Structure
from cdlogic.errors import InputError
from cdlogic.formats.tei.building import excluded, undecided
from cdlogic.formats.tei.describing import Exclusion
from cdlogic.structures.hierarchy import shared_untyped

if TYPE_CHECKING:
    from cdlogic.display.avm.shapes import Sheet


class Excluding(Structure):
    """A structure with negated values, as TEI's `vNot` gives them: `[CASE=?x] with CASE != gen`.

    The unifier knows no negation, so the exclusions are applied after each unification.

    Attributes:
        exclusions: The paths whose value is still open, each with the atoms that it must not be.
    """

    def __init__(self, plain: Structure, exclusions: tuple[Exclusion, ...]) -> None:
        super().__init__(plain._hierarchy, plain._unified, plain._limits)
        self._plain = plain
        self.exclusions = exclusions

    def __and__(self, other: Structure) -> Structure:
        if not isinstance(other, Structure):
            return NotImplemented
        if isinstance(other, Excluding):
            return excluding(self._plain & other._plain, self.exclusions + other.exclusions)
        return excluding(self._plain & other, self.exclusions)

    def __rand__(self, other: Structure) -> Structure:
        if not isinstance(other, Structure):
            return NotImplemented
        return excluding(other & self._plain, self.exclusions)

    def __iter__(self) -> Iterator[Structure]:
        return (excluding(model, self.exclusions) for model in self._plain)

    def __getitem__(self, path: str | tuple[str, ...]) -> object:
        value = self._plain[path]
        steps = tuple((path if isinstance(path, str) else ".".join(path)).split("."))
        if not isinstance(value, Structure):
            return value
        below = [each for each in self.exclusions if each.path[: len(steps)] == steps]
        return excluding(value, [each._replace(path=each.path[len(steps) :]) for each in below])

    def _sheet(self) -> "Sheet":
        sheet = self._plain._sheet()
        return sheet._replace(controls=[*sheet.controls, *self._shown()])

    def to_nltk(self) -> NoReturn:
        """Raises `InputError`, since NLTK has no negation."""
        message = f"NLTK has no form for the negation {self._shown()[0]}"
        raise InputError(message, hint="Unify the structure with one that gives the value.")

    def __reduce__(self) -> tuple[object, ...]:
        return Excluding, (self._plain, self.exclusions)

    def __str__(self) -> str:
        return f"{self._plain} with {', '.join(self._shown())}"

    def _shown(self) -> list[str]:
        return [
            f"{'.'.join(path) or 'it'} != {atom}"
            for path, atoms, _ in self.exclusions
            for atom in atoms
        ]


def excluding(structure: Structure, exclusions: Iterable[Exclusion]) -> Structure:
    """The structure less what is excluded. It keeps the exclusions that are not settled yet."""
    atoms: dict[tuple[str, ...], set[str]] = {}
    for exclusion in exclusions:
        atoms.setdefault(exclusion.path, set()).update(exclusion.atoms)
    if not structure or not atoms:
        return structure
    if structure._hierarchy is not shared_untyped():
        structure = structure._moved_to(shared_untyped())
    merged = [Exclusion(path, tuple(sorted(atoms[path]))) for path in sorted(atoms)]
    limits = structure._limits
    unified = excluded(structure._unified, merged, limits)
    plain = Structure(structure._hierarchy, unified, limits)
    plain._ancestors = structure._ancestors
    left = tuple(each for each in merged if undecided(unified, each, limits))
    return Excluding(plain, left) if left else plain
