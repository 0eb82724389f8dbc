"""What the structures of a file may point at: elements with ids, and declarations of types."""

from collections.abc import Iterator

from cdlogic.errors import did_you_mean
from cdlogic.formats.xml.document import Document
from cdlogic.formats.xml.elements import Element


class Library:
    def __init__(self, document: Document) -> None:
        self.document = document
        self.by_id: dict[str, Element] = {}
        self.types: dict[str, Element] = {}
        self._repeated: dict[str, Element] = {}
        for element in document.root.walk():
            if (name := element.id) and self.by_id.setdefault(name, element) is not element:
                self._repeated.setdefault(name, element)
            if element.name == "fsDecl":
                # Manuals declare a type once in outline and once in full.
                type_ = element.get("type") or ""
                if type_ not in self.types or not self.types[type_].children:
                    self.types[type_] = element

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
