"""What the structures of a file may point at: elements with ids, and declarations of types."""

import warnings
from collections.abc import Iterator

from cdlogic.errors import InputError, did_you_mean
from cdlogic.formats.tei.atoms import ATOMIC, read_atoms
from cdlogic.formats.xml.document import Document
from cdlogic.formats.xml.elements import Element

_ABOVE_THE_TEXT = ("teiCorpus", "TEI", "teiHeader", "encodingDesc", "fsdDecl", "fLib", "fvLib")


class TeiLibrary:
    """An index of a document's elements by id, and of its declarations by type.

    With `repeats_choose`, the `f`s of one name in an `fs` are alternatives, and do not unify.
    """

    def __init__(self, document: Document, repeats_choose: bool = False) -> None:
        self.document = document
        self.repeats_choose = repeats_choose
        self._included: list[str] = []
        self._left_out: set[str] = set()
        self.by_id: dict[str, Element] = {}
        self.types: dict[str, Element] = {}
        self._repeated: dict[str, Element] = {}
        for element in document.root.walk():
            if (name := element.id) and self.by_id.setdefault(name, element) is not element:
                self._repeated.setdefault(name, element)
            if element is document.root or element.name in _ABOVE_THE_TEXT:
                self._included += filter(
                    None, (each.get("href") for each in element.named("include"))
                )
            if element.name == "fsDecl":
                # Manuals declare a type once in outline and once in full.
                type_ = element.get("type") or ""
                if type_ not in self.types or not self.types[type_].children:
                    self.types[type_] = element

    def leaves_out(self, pointer: str, at: Element) -> bool:
        """Whether a pointer's target can only be in an included file. If so, it warns once."""
        file, _, name = pointer.rpartition("#")
        files = [each for each in self._included if file in ("", each)]
        if not files or pointer in self.by_id or name in self.by_id:
            return False
        if pointer not in self._left_out:
            self._left_out.add(pointer)
            message = (
                f"{pointer} is not in this file, and the included {' or '.join(files[:3])} "
                "is not loaded, so what it points at is left out"
            )
            hint = "To have it, merge the files first, as `xmllint --xinclude` does."
            warnings.warn(self.document.warning(at, message, hint), stacklevel=1)
        return True

    def target(self, pointer: str, at: Element) -> Element:
        """The element that `#id` or a bare `id` stands for."""
        document = self.document
        file, _, name = pointer.rpartition("#")
        if pointer in self.by_id:
            file, name = "", pointer
        if file:
            hint = "No other file is ever loaded. Copy the library into this one."
            raise document.error(at, f"{pointer} points into another file", hint)
        if name not in self.by_id:
            hint = did_you_mean(name, self.by_id, "Add it to a library in this file.")
            raise document.error(at, f"nothing in this file has the id '{name}'", hint)
        if name in self._repeated:
            line = document.source.locate(self.by_id[name].at).line
            message = f"the id '{name}' is already used on line {line}"
            raise document.error(self._repeated[name], message, "Give each element its own id.")
        return self.by_id[name]

    def declarations(self, type_: str | None) -> Iterator[Element]:
        """The `fsDecl` of a type, then those of its base types."""
        names = [type_ or ""]
        for name in names:
            if declaration := self.types.get(name):
                yield declaration
                bases = (declaration.get("baseTypes") or "").split()
                names += [base for base in dict.fromkeys(bases) if base not in names]

    def declared(self, type_: str | None, feature: str, part: str) -> Element | None:
        """The `vRange` or the `vDefault` of a feature."""
        for declaration in self.declarations(type_):
            for each in declaration.named("fDecl"):
                if each.get("name") == feature and each.named(part):
                    return each.named(part)[0]
        return None

    def default(self, type_: str | None, feature: str, at: Element) -> Element:
        """The value that `<default/>` stands for. It is an error unless one is plainly declared."""
        default = self.declared(type_, feature, "vDefault")
        if default is None or len(default.children) != 1 or default.children[0].name == "if":
            reason = "depends on a condition" if default else "is not declared in this file"
            message = f"the default value of '{feature}' {reason}"
            raise self.document.error(at, message, "Write the value itself.")
        return default.children[0]

    def range_of(self, type_: str | None, feature: str) -> list[str] | None:
        """The values that a feature is declared to have, if they are atoms that can be listed."""
        declared = self.declared(type_, feature, "vRange")
        atoms = []
        for element in declared.walk() if declared else ():
            if element is declared or element.name == "vAlt":
                continue
            is_any_string = element.name == "string" and not element.text
            is_interval = element.get("max") and element.get("trunc") != "true"
            if element.name not in ATOMIC or is_any_string or is_interval:
                return None
            try:
                atoms += read_atoms(self.document, element)
            except InputError:
                return None
        return list(dict.fromkeys(atoms)) or None
