"""A loaded grammar as plain data, for a worker that shares neither our memory nor our files."""

import contextlib
import json
from typing import NamedTuple

from cdlogic.api.grammar import Grammar
from cdlogic.api.models import GrammarModel
from cdlogic.collector import collector_paused
from cdlogic.errors import InputError
from cdlogic.formats import compiled
from cdlogic.formats.mrs.semantics import Semantics
from cdlogic.formats.tdl.semantics import SemanticSettings
from cdlogic.limits import Limits
from cdlogic.source import Source
from cdlogic.structures.signature import CONSTRAINED
from cdlogic.version import VERSION


class Parcel(NamedTuple):
    """A grammar that can be pickled: what its cache holds, its files, VPM, model and limits."""

    version: str
    contents: str
    block: bytes
    sources: list[tuple[str, bytes]]
    semantics: SemanticSettings | None
    limits: Limits
    identity: bytes
    model: bytes | InputError | bool


def pack(grammar: Grammar) -> Parcel:
    """The grammar as a parcel, with all its type constraints expanded."""
    engine = grammar._compiled
    hierarchy = engine.hierarchy
    # A grammar from the cache has unpacked only the constraints that it has needed so far.
    for type_ in range(hierarchy.declared_count):
        if hierarchy.flags_of_type(type_) & CONSTRAINED:
            hierarchy.constraint(type_)
    semantics = None
    with contextlib.suppress(InputError):  # a missing VPM matters only to a task that needs it
        semantics = engine.cached(Semantics).settings
    with grammar._lock, collector_paused():
        index, block = compiled.dumps(engine)
        model = engine.cached(GrammarModel).portable()
    sources = [(source.name, source.data) for source in engine.sources]
    return Parcel(
        VERSION,
        json.dumps(index),
        block,
        sources,
        semantics,
        grammar.limits,
        hierarchy.identity,
        model,
    )


def unpack(parcel: Parcel) -> Grammar:
    """The grammar of a parcel. One from another version of cdlogic is an `InputError`."""
    if parcel.version != VERSION:
        raise InputError(
            f"a worker has cdlogic {VERSION}, but this run has {parcel.version}",
            hint="Install the same version on every machine.",
        )
    sources = [Source(name, data) for name, data in parcel.sources]
    engine = compiled.loads(json.loads(parcel.contents), memoryview(parcel.block), sources)
    engine.hierarchy.identity = parcel.identity
    engine.cached(GrammarModel).wanted = parcel.model
    if parcel.semantics:
        engine.cached(Semantics).settings = parcel.semantics
    return Grammar(engine, parcel.limits)
