"""Writes a copy of a shipped grammar that stands alone, for a user to edit."""

import re
from pathlib import Path

from cdlogic.errors import InputError
from cdlogic.formats import destination, grammars
from cdlogic.formats.shipped import shipped_path

_LEXICON = re.compile(rb'"\.\./\.\./lexicon/([^"]+?)(?:\.tdl)?"')
_NAMING_OTHERS = (".tdl", ".patterns")


def write_editable(name: str, output: Path, force: bool) -> None:
    """Its own files go at the top, those of all languages in shared/, and its words in lexicon/."""
    if name not in grammars.SHIPPED:
        hint = f"Give one of {', '.join(grammars.SHIPPED)}."
        raise InputError(f"'{name}' is not a shipped grammar", hint=hint)
    own = grammars.shipped_folder(name)
    files = {path.relative_to(own): path for path in own.rglob("*") if path.is_file()}
    contents = {place: path.read_bytes() for place, path in files.items()}
    others = {Path("shared", path.name): path for path in own.parent.iterdir() if path.is_file()}
    for place, content in contents.items():
        if place.suffix in _NAMING_OTHERS:
            for stem in _LEXICON.findall(content):
                lexicon = Path("lexicon", f"{stem.decode()}.tdl")
                others[lexicon] = shipped_path(*lexicon.parts)
            contents[place] = content.replace(b"../../", b"").replace(b"../", b"shared/")
    contents |= {place: path.read_bytes() for place, path in others.items()}
    inputs = [*files.values(), *others.values()]
    destination.check_folder(output, inputs, force)
    destination.write_folder(output, contents, inputs, check=lambda _: None)
