"""The files that a TDL grammar needs, ACE's own included, and where their copies go."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path

from cdlogic.errors import InputError
from cdlogic.formats.tdl.affixes import LetterSets
from cdlogic.formats.tdl.config import Config, is_config
from cdlogic.formats.tdl.files import Files, beside
from cdlogic.formats.tdl.includes import CONFIG, TYPES, Walk, included_path
from cdlogic.formats.tdl.statements import Defined, Setting
from cdlogic.grammar.description import TypedDescription
from cdlogic.limits import Limits
from cdlogic.rewriting.edits import Edits
from cdlogic.source import Source

_INCLUDE = re.compile(r'^[^;\n]*?:include\s*"(.+?)"|^include:[ \t]*(\S+)', re.M | re.I)
_WORD_OR_COMMENT = re.compile(
    r';[^\n]*|\#\|.*?\|\#|(")|((?:[^\s";.]|\.(?![\s;:]|\#\||\Z))+)|(\.)', re.S
)
_MAY_INCLUDE = (".tdl", ".mtr", ".smi")
_CONFIGS = (Path("config.tdl"), Path("ace/config.tdl"))
# ACE insists on these, which a top-level file leaves to the Grammar Matrix.
_MATRIX_SEMANTICS = {
    "semantics-path": "SYNSEM LOCAL CONT",
    "lex-rels-path": "SYNSEM LOCAL CONT RELS",
    "lex-carg-path": "SYNSEM LKEYS KEYREL CARG",
    "lex-pred-path": "SYNSEM LKEYS KEYREL PRED",
    "rule-rels-path": "C-CONT RELS",
}


def words_of(setting: Setting) -> Iterator[re.Match[str]]:
    """Where each word of a setting's value stands, without its quotes."""
    text = setting.source.text
    for found in _WORD_OR_COMMENT.finditer(text, text.index(":", setting.at) + 2):
        if found[3]:
            return
        if found[2]:
            yield found


class FileLayout:
    """The `files` of a TDL grammar, with its settings and statements as they are written.

    A copy keeps their places relative to each other, and gets a config if it has none.
    """

    def __init__(self, description: TypedDescription, limits: Limits) -> None:
        self.description = description
        self.instances = sum(map(len, description.instances.values()))
        self._nesting = limits.nesting
        self._first = first = description.sources[0]
        self._has_config = is_config(first, Files(first))
        read = self._read(first, CONFIG) if self._has_config else []
        self.settings = [each for each in read if isinstance(each, Setting)]
        self.roots: Sequence[str] = description.settings.roots
        """What a config has to name, if the grammar has none."""
        self._sources = {_absolute(source.name): source for source in description.sources}
        self._folders: set[Path] = set()
        self._absolute_names: list[tuple[Source, int, str]] = []
        self.files = self._needed()

    def _read(self, top: Source, status: str) -> list[Defined | Setting]:
        files = Files(top)
        walk = Walk(files, LetterSets(files), self.description.settings, self._nesting)
        return [statement for _, statement in walk.statements(top, status)]

    def definitions_in(self, source: Source) -> list[Defined]:
        """The definitions of a file and of those that it includes, read anew."""
        return [each for each in self._read(source, TYPES) if isinstance(each, Defined)]

    @cached_property
    def statements(self) -> list[Defined]:
        """Every definition as it is written, also one that a later one replaces."""
        if not self._has_config:
            return self.definitions_in(self._first)
        config = Config(self._first, Files(self._first), self._nesting)
        labels = [Source.read(path) for path in config.paths("parse-node-labels") if _exists(path)]
        own = [each for each in self._read(self._first, CONFIG) if isinstance(each, Defined)]
        return own + [
            d for top in (config.grammar_top(), *labels) for d in self.definitions_in(top)
        ]

    def named_by(self, *names: str) -> list[Source]:
        """The files that these settings name."""
        settings = (setting for setting in self.settings if setting.name in names)
        paths = (beside(setting.source, word) for setting in settings for word in setting.words)
        return [Source.read(path) for path in paths if _exists(path)]

    def _needed(self) -> list[Path]:
        paths = list(self._sources)
        for setting in self.settings:
            for word in setting.words:
                at = setting.source.text.find(word, setting.at)
                paths += self._reached(setting.source, at, word, beside(setting.source, word))
        paths = list(dict.fromkeys(paths))
        for path in paths:  # grows on the way
            if path.suffix.lower() in _MAY_INCLUDE:
                paths += [each for each in self._included(path) if each not in paths]
        return list(dict.fromkeys(paths))

    def _included(self, path: Path) -> Iterator[Path]:
        source = self._sources.get(path) or Source.read(path)
        try:
            text = source.text
        except InputError:
            return  # a file that only ACE reads is copied whatever it holds
        for found in _INCLUDE.finditer(text) if "include" in text.lower() else ():
            name = found[1] or found[2]
            target = included_path(source, name) if found[1] else beside(source, name)
            yield from self._reached(source, found.start(found.lastindex or 0), name, target)

    def _reached(self, source: Source, at: int, name: str, target: Path) -> list[Path]:
        if not _exists(target):
            return []
        if Path(name).is_absolute():
            self._absolute_names.append((source, at, name))
        else:
            # `../here/file` works only if the copy has the folder above too.
            climb = [part for part in Path(os.path.normpath(name)).parts if part == ".."]
            self._folders.add(_absolute(Path(source.name).parent.joinpath(*climb)))
        return [_absolute(target)]

    def copies(self, edits: Edits, output: Path) -> dict[Path, bytes]:
        """The content of each file of the copy, by its path in the output folder."""
        for source, at, name in self._absolute_names:
            if at >= 0:
                relative = os.path.relpath(name, _absolute(source.name).parent)
                edits.replace(source, at, at + len(name), relative)
        top = Path(os.path.commonpath([*self._folders, *(path.parent for path in self.files)]))
        places = {path: path.relative_to(top) for path in self.files}
        first = _absolute(self._first.name)
        if any(place == _CONFIGS[0] and path != first for path, place in places.items()) or (
            not self._has_config and places[first] == _CONFIGS[0]
        ):
            places = {path: "grammar" / place for path, place in places.items()}
        copies = {place: edits.applied(path) for path, place in places.items()}
        if not self._has_config:
            copies[_CONFIGS[0]] = self._matrix_config(places).encode()
        # A config that an earlier copy left at the top would be found before the one in ace/.
        elif places[first] not in _CONFIGS or _exists(output / _CONFIGS[0]):
            copies.setdefault(_CONFIGS[0], f':include "{places[first].as_posix()}".\n'.encode())
        return copies

    def _matrix_config(self, places: Mapping[Path, Path]) -> str:
        settings = self.description.settings
        files = {
            "grammar-top": Path(self._first.name),
            "irregular-forms": beside(self._first, "irregs.tab"),
            "preprocessor": beside(self._first, "repp/vanilla.rpp"),
        }
        values = {
            **{
                name: f'"{places[_absolute(path)].as_posix()}"'
                for name, path in files.items()
                if _absolute(path) in places
            },
            "parsing-roots": " ".join(self.roots),
            "orth-path": " ".join(settings.orth_path),
            "label-path": " ".join(settings.label_path),
            "list-type": settings.list_type,
            "cons-type": settings.cons_type,
            "null-type": settings.null_type,
            "diff-list-type": settings.diff_list_type,
            "deleted-daughters": " ".join(settings.deleted_daughters),
            "parsing-packing-restrictor": " ".join(settings.packing_restrictor),
            "ortho-max-rules": str(settings.ortho_max_rules),
            **_MATRIX_SEMANTICS,
        }
        return "".join(f"{name} := {value}.\n" for name, value in values.items())


def _absolute(path: str | Path) -> Path:
    """Without following links: the copy has its files where the grammar names them."""
    return Path(os.path.normpath(Path(path).absolute()))


def _exists(path: Path) -> bool:
    return os.path.isfile(path)  # noqa: PTH113 - Path.is_file raises on an overlong name
