"""A language's paradigms: a folder of .grf and .paradigms files, or one text in the notation."""

import os
from collections.abc import Iterable
from pathlib import Path

from cdlogic.errors import InputError, Location, Warn, did_you_mean
from cdlogic.formats import unread
from cdlogic.formats.inflection import grf
from cdlogic.formats.shipped import shipped_path
from cdlogic.source import Source, normalize
from cdlogic.words.inflection.graph import Graph
from cdlogic.words.inflection.morphology import Morphology

SHIPPED = ("en", "fr", "pl")
SUFFIX = ".paradigms"
_WHAT_IS_NEEDED = f"Give a folder of .grf graphs, a {SUFFIX} file, or one of {', '.join(SHIPPED)}."


def shipped(name: str | Path, suffix: str) -> Path:
    """The shipped file of a language, or else the path itself. `./fr` is never a language."""
    if not isinstance(name, str) or name not in SHIPPED:
        return Path(name)
    return shipped_path("lexicon", "inflection", f"{name}{suffix}")


def _listing(folder: Path) -> dict[str, str]:
    """By exact name, so that case matters on every file system."""
    try:
        start = str(folder / "_")[:-1]  # a Path for each of a thousand graphs would be slow
        names = os.listdir(folder)  # noqa: PTH208
        return dict(sorted((normalize(name), start + name) for name in names))
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"cannot read {folder}: {reason}", hint=_WHAT_IS_NEEDED) from None


class GraphLibrary:
    """A language's paradigms by name, with its morphology.

    A .grf file is read when it is first named, so a broken one harms only its own entries.
    """

    def __init__(self, texts: Iterable[Source], warn: Warn, folder: Path | None = None) -> None:
        self._warn = warn
        self.folder = folder
        self._files = _listing(folder) if folder else {}
        self._morphology = Morphology()
        self._has_read_morphology = False
        self._graphs: dict[str, Graph] = {}
        self._faults: dict[str, InputError] = {}
        for source in texts:
            from cdlogic.formats.inflection import notation

            for graph in notation.read(source, self._morphology):
                self._add(graph)

    @classmethod
    def load(cls, name: str | Path, warn: Warn) -> "GraphLibrary":
        """The library of a folder, a .paradigms file or a shipped language."""
        path = shipped(name, SUFFIX)
        if path.suffix == SUFFIX and not path.is_dir():
            return cls([Source.read(path)], warn)
        unread.refuse_path(path)
        files = _listing(path)
        texts = [each for name, each in files.items() if name.endswith(SUFFIX) and name[0] != "."]
        if not texts and not any(name.endswith(".grf") for name in files):
            inner = f"Did you mean {files['Inflection']}?" if "Inflection" in files else ""
            for compiled in (file for name, file in files.items() if name.endswith(".fst2")):
                unread.refuse_path(compiled)
            raise InputError(f"the folder {path} holds no paradigm", hint=inner or _WHAT_IS_NEEDED)
        return cls(map(Source.read, texts), warn, path)

    def _add(self, graph: Graph) -> None:
        twin = self._graphs.get(graph.name)
        other = twin.boxes[0].location if twin else self._files.get(f"{graph.name}.grf")
        if other:
            message = f"{graph.name} is also defined in {other}"
            raise InputError(message, graph.boxes[0].location, "Rename or remove one of them.")
        self._graphs[graph.name] = graph

    def graph(self, name: str, named_at: Location | None) -> Graph:
        """The graph of a name. An error without a place of its own is located at `named_at`."""
        if name not in self._graphs and name not in self._faults:
            try:
                self._graphs[name] = grf.read(Source.read(self._file(name)), name, self._warn)
            except InputError as error:
                self._faults[name] = error
        if fault := self._faults.get(name):
            raise InputError(fault.message, fault.location or named_at, fault.hint)
        return self._graphs[name]

    def _file(self, name: str) -> str | Path:
        if f"{name}.grf" in self._files:
            return self._files[f"{name}.grf"]
        if self.folder and "/" in name:
            return self.folder / f"{name}.grf"
        if f"{name}.fst2" in self._files:
            hint = f"Only the compiled {name}.fst2 is there, and cdlogic reads the .grf."
        else:
            known = [*self._graphs, *(each[:-4] for each in self._files if each.endswith(".grf"))]
            close = [each for each in known if each.casefold() == name.casefold()]
            otherwise = f"Add {name}.grf to {self.folder}." if self.folder else "Define it."
            hint = f"Did you mean '{close[0]}'?" if close else did_you_mean(name, known, otherwise)
        raise InputError(f"there is no graph named '{name}'", hint=hint)

    def morphology(self) -> Morphology:
        """The categories and their letters. Their files are read on first use."""
        if not self._has_read_morphology:
            from cdlogic.formats.inflection import morphology

            for name, read in (
                ("Morphology.txt", morphology.read_categories),
                ("Equivalences.txt", morphology.read_letters),
            ):
                if name in self._files:
                    read(Source.read(self._files[name]), self._morphology)
            self._has_read_morphology = True
        return self._morphology

    def alphabet_file(self) -> Path | None:
        """The Alphabet.txt in the folder or, where Unitex keeps it, in the one above."""
        places = (self.folder, self.folder / "..") if self.folder else ()
        return next((path for each in places if (path := each / "Alphabet.txt").is_file()), None)
