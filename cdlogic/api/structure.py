"""`Structure`: a feature structure with choices, and the function that reads one."""

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

from cdlogic.analysis.residue.findings import StructureFindings
from cdlogic.api.causes import Causes
from cdlogic.api.guard import within_python_limits
from cdlogic.api.residue import Residue
from cdlogic.api.solvable import Solvable
from cdlogic.display.avm.past import Ancestor
from cdlogic.display.controls import distinct_labels, names_and_controls
from cdlogic.display.counts import counted
from cdlogic.display.matrix import matrix
from cdlogic.display.structures import one_line
from cdlogic.drawable import Drawable
from cdlogic.errors import InputError
from cdlogic.limits import Limits
from cdlogic.logic import solvers
from cdlogic.logic.elimination import total
from cdlogic.logic.network import Network
from cdlogic.logic.weights import ONE
from cdlogic.structures import computed, portable, values
from cdlogic.structures import structure as engine
from cdlogic.structures.builder import Builder
from cdlogic.structures.describe import ClashError
from cdlogic.structures.hierarchy import Hierarchy, shared_untyped
from cdlogic.structures.template import Template
from cdlogic.structures.terms import Definition
from cdlogic.structures.workspace import Workspace

if TYPE_CHECKING:
    from cdlogic.display.avm.shapes import Sheet


class Structure(Solvable, Drawable):
    """A feature structure, with or without choices. It never changes.

    It stands for `count` plain structures, one for each model, and iterates over them. `a & b`
    unifies. What does not unify is a structure too: it is false, and its count is 0.

    Structures are hashable. Plain ones are equal by value; those with choices must also be written
    alike.
    """

    def __init__(self, hierarchy: Hierarchy, unified: engine.Unified, limits: Limits) -> None:
        self._hierarchy = hierarchy
        self._unified = unified
        self._limits = limits
        self._definition: Definition | None = None  # if it was written, and not made from others
        self._operands: tuple[Structure, ...] = ()  # kept only if they do not unify
        # The structures with choices that it comes from, in which its dead alternatives stood.
        self._ancestors = [Ancestor(hierarchy, unified.template)] if unified.template.groups else []

    @property
    def _network(self) -> Network:
        return self._unified.template.network

    @cached_property
    def count(self) -> int:
        """The exact number of its models, which are the plain structures that it stands for."""
        return total(self._unified.weights, self._network.sizes, self._deadline())

    @property
    def clash(self) -> str | None:
        """Why there is no model, or None if there is one."""
        if self:
            return None
        return self._unified.clash or "no selection of alternatives unifies and meets the controls"

    def __bool__(self) -> bool:
        return bool(self._unified.weights.scale)

    def __and__(self, other: "Structure") -> "Structure":
        """Unify two structures, without multiplying their choices out.

        Args:
            other: If either is typed, both must come from one `Grammar`.

        Returns:
            Their unification, which is false if they have no model in common.

        Raises:
            InputError: If their types are not those of one grammar.
            LimitError: If the work goes past a limit.

        >>> cdlogic.structure("[CASE=(acc | dat)]") & cdlogic.structure("[CASE=dat, NUM=pl]")
        <Structure [CASE=dat, NUM=pl]>
        """
        if not isinstance(other, Structure):
            return NotImplemented
        if self._hierarchy is not other._hierarchy:
            if self._hierarchy.typed or other._hierarchy.typed:
                raise InputError("these structures do not have their types from one grammar")
            other = other._moved_to(self._hierarchy)
        with within_python_limits():
            unified = engine.unify(self._hierarchy, self._unified, other._unified, self._limits)
        result = Structure(self._hierarchy, unified, self._limits)
        result._operands = () if result else (self, other)
        shift = len(self._network.choices)
        moved = (each._replace(offset=each.offset + shift) for each in other._ancestors)
        result._ancestors = [*self._ancestors, *moved]
        return result

    def _moved_to(self, hierarchy: Hierarchy) -> "Structure":
        template = engine.translate(self._unified.template, self._hierarchy, hierarchy)
        moved = Structure(hierarchy, self._unified._replace(template=template), self._limits)
        moved._ancestors = self._ancestors
        return moved

    def __iter__(self) -> Iterator["Structure"]:
        space = Workspace(self._hierarchy)
        for model in solvers.solver("counter", self._network).models():
            space.clear()
            graph = space.freeze(self._unified.template.instantiate(space, model))
            yield plain(self._hierarchy, graph, self._limits)

    def __getitem__(self, path: str | tuple[str, ...]) -> object:
        """Read the value at a path.

        Args:
            path: Features, as in "A.B" or ("A", "B").

        Returns:
            An atom as a Python value, or else a `Structure`. In TDL an atom is a string's text, or
            the name of a type that has no features.

        Raises:
            KeyError: If no model has the path.

        >>> cdlogic.structure("[AGR=[NUM=sg, PER=3]]")["AGR.PER"]
        3
        """
        hierarchy = self._hierarchy
        parts = path if isinstance(path, tuple) else (path,)
        if not all(isinstance(part, str) for part in parts):
            hint = 'Name features, as in ["AGR.NUM"]. To get the models, iterate.'
            raise InputError(f"{path!r} is not a path", hint=hint)
        if not self:
            raise KeyError(path)
        dotted = ".".join(parts)
        names = (dotted.upper() if hierarchy.typed else dotted).split(".")
        found = engine.part(
            hierarchy, self._unified, tuple(map(hierarchy.feature, names)), self._limits
        )
        if found is None:
            raise KeyError(path)
        space = Workspace(hierarchy)
        root = space.load(found.template.graph)
        type_ = space.type_of(root)
        if not found.template.groups and not space.arcs(root):
            if hierarchy.typed:
                return hierarchy.names[type_]
            if hierarchy.is_literal(type_):
                return values.python_value(hierarchy.names[type_])
        part = Structure(hierarchy, found, self._limits)
        part._ancestors = [each._replace(path=(*each.path, *names)) for each in self._ancestors]
        return part

    @property
    def type(self) -> str | None:
        """The type that it has under every model, in a TDL grammar. Otherwise None."""
        space = Workspace(self._hierarchy)
        root = space.load(self._unified.template.graph)
        return self._hierarchy.show(space.type_of(root)) if self._hierarchy.typed else None

    def residue(self) -> Residue:
        """The choices that are still open, with the number of models behind each alternative."""
        labels = distinct_labels(self._network)
        return Residue(StructureFindings(self._unified, labels, str(self), self._limits.seconds))

    def why(self) -> Causes:
        """Why there is no model: for `a & b`, the fewest clashes that keep them from unifying.

        Returns:
            The causes, of which there are none if it has a model.

        >>> (cause,) = (cdlogic.structure("[NUM=sg]") & cdlogic.structure("[NUM=pl]")).why()
        >>> cause.path
        'NUM'
        """
        from cdlogic.analysis.why.causes import Cause, between_structures

        if self:
            return Causes()
        for operand in self._operands:
            if not operand:
                return operand.why()
        named = [(operand._unified.template, str(operand)) for operand in self._operands]
        causes = between_structures(self._hierarchy, named, self._deadline()) if named else []
        return Causes(causes or [Cause("other", self.clash or "")])

    def pretty(self) -> str:
        """Its matrix, in aligned characters.

        `STEM`, `SYNSEM`, `HEAD` and their like come first, and other features follow by name. The
        types of a list's cells are left out, and so is a tail of the type `null` or `*null*`.
        """
        from cdlogic.display.terminal.matrices import matrix_lines

        return "\n".join(matrix_lines(self._sheet())) if self else str(self)

    def latex(self) -> str:
        """Its matrix as a formula, for the packages `amsmath` and `xcolor`.

        It stands between `$` signs. TeX's special characters are escaped and letters are not, so a
        script other than Latin needs an engine and a font that have it. With pdfLaTeX, `«` and
        letters such as `ą` need the T1 font encoding.
        """
        from cdlogic.display.latex import matrix_latex

        return matrix_latex(self._sheet()) if self else r"$\bot$"

    def _sheet(self) -> "Sheet":
        from cdlogic.display.avm.layout import sheet

        with within_python_limits():
            return sheet(self._hierarchy, self._unified, self._ancestors)

    def to_nltk(self) -> Any:
        """It as an NLTK `FeatStruct`.

        It keeps its variables and shared values. A TDL type becomes the feature `*type*`, or a
        string if it has no features. If there are several models, iterate over them and convert
        each.

        Raises:
            InputError: Unless it has exactly one model, for NLTK has no choices.
        """
        from cdlogic.formats.nltk_structures import to_nltk

        if self.count != 1:
            message = f"NLTK has no form for a structure with {counted(self.count, 'model')}"
            raise InputError(message, hint="Convert each model: [m.to_nltk() for m in structure].")
        return to_nltk(self._hierarchy, next(iter(self))._unified.template.graph)

    @staticmethod
    def from_nltk(structure: Any, *, limits: Limits | None = None) -> "Structure":
        """Convert one of NLTK's feature structures.

        Plain dictionaries and lists do too. The result has no types.

        Args:
            structure: A `FeatStruct`.
            limits: The limits on later work with the result.

        Returns:
            The same structure, with its variables and shared values.

        Raises:
            InputError: If it is not a `FeatStruct`, or NLTK is not installed.
        """
        from cdlogic.formats.nltk_structures import from_nltk

        with within_python_limits():
            return described(from_nltk(structure), limits or Limits())

    def __contains__(self, path: str | tuple[str, ...]) -> bool:
        """Whether some model has this path."""
        try:
            self[path]
        except KeyError:
            return False
        return True

    def __eq__(self, other: object) -> bool:
        """Plain structures are equal by value. With choices, they must also be written alike."""
        if not isinstance(other, Structure):
            return NotImplemented
        comparable = self._hierarchy is other._hierarchy or not self._hierarchy.typed
        return comparable and (self.count, str(self)) == (other.count, str(other))

    def __hash__(self) -> int:
        return hash(str(self))

    def __copy__(self) -> "Structure":
        return self

    def __deepcopy__(self, _memo: object) -> "Structure":
        return self

    def __reduce__(self) -> tuple[object, ...]:
        template, *rest = self._unified
        ancestors = [(portable.pack(*each[:2]), *each[2:]) for each in self._ancestors]
        packed = portable.pack(self._hierarchy, template)
        return (
            _restored,
            (packed, rest, self._limits, ancestors),
            {"_operands": self._operands, "_definition": self._definition},
        )

    def __str__(self) -> str:
        return self._text

    @cached_property
    def _text(self) -> str:
        if not self:
            return f"(no model: {self.clash})"
        graph, groups, network = self._unified.template
        with within_python_limits():
            names, controls = names_and_controls(network, groups, self._unified.live)
            body = one_line(
                self._hierarchy, matrix(Workspace(self._hierarchy), graph, groups), names
            )
        return f"{body} :where {', '.join(controls)}" if controls else body

    def __repr__(self) -> str:
        return f"<Structure {self}>"


def plain(hierarchy: Hierarchy, graph: bytes, limits: Limits) -> Structure:
    """The structure of a frozen graph that has no choices."""
    return Structure(hierarchy, engine.Unified(Template(graph), ONE, []), limits)


def _restored(
    packed: portable.Portable, rest: list[Any], limits: Limits, ancestors: list[Any]
) -> Structure:
    hierarchy, template = portable.unpack(packed)
    restored = Structure(hierarchy, engine.Unified(template, *rest), limits)
    restored._ancestors = [Ancestor(*portable.unpack(each), *place) for each, *place in ancestors]
    return restored


def structure(text: str, *, limits: Limits | None = None) -> Structure:
    """Read a feature structure.

    Args:
        text: The structure in .fcfg brackets, with its own `:where` if it has controls.
        limits: The limits on reading it, and on later work with it.

    Returns:
        The structure, which is false if no selection of its alternatives is consistent.

    Raises:
        InputError: If the text has a mistake, with its line and column.
        LimitError: If the work goes past a limit.

    >>> cdlogic.structure("[CAT=$c(noun | adj), GEN=$g(masc | fem)] :where $g=fem => $c=adj").count
    3
    """
    from cdlogic.formats import fcfg

    limits = limits or Limits()
    with within_python_limits():
        return described(fcfg.loads_structure(text, limits=limits), limits)


def described(definition: Definition, limits: Limits) -> Structure:
    """The untyped structure that a parsed definition describes. A clash gives a false one."""
    hierarchy = shared_untyped()
    body = computed.with_choices_outside(definition.body)
    try:
        template = Builder(hierarchy).template([definition._replace(body=body)])
    except ClashError as error:
        return Structure(hierarchy, engine.impossible(error.message), limits)
    made = Structure(hierarchy, engine.resolve(hierarchy, template, limits), limits)
    made._definition = definition
    return made
