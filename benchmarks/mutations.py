"""Plants one fault in a real grammar, and sees whether `test --since` and `why` name it.

A mutation gives an entry the type of another, adds a constraint to a type, or swaps a type's tags:
one for another, or two with each other. It is drawn from the definitions that the suite's readings
use, and kept if the grammar still loads and some item has fewer readings.
"""

import os
import random
import shutil
import time
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import cdlogic
from cdlogic.analysis.why.stored_words import NamedUses
from cdlogic.corpus import SuiteRun, read_suite, run_suite
from cdlogic.formats import digests, udf
from cdlogic.structures import terms
from cdlogic.structures.catalogue import TYPE
from cdlogic.structures.terms import Definition
from cdlogic.structures.workspace import Workspace
from cdlogic.suites.usage import UseFinder
from reference import matrix_grammars, scratch, unpacked

SEED = int(os.environ.get("CDLOGIC_SEED", "1"))
KINDS = ("entry's type", "constraint", "tag")
MEASURES = (
    "`test`, our profile",
    "ours, among 10 edits",
    "no digests",
    "no digests, file times",
    "`why`, first cause",
    "`why`, any cause",
)
_LIMITS = cdlogic.Limits(seconds=10, edges=200_000)
_MOST_TRIES = 25
_OTHER_EDITS = 9
_DEEPEST = 8


class Mutation(NamedTuple):
    """The text that takes the place of a stretch of one definition."""

    definition: Definition
    start: int
    end: int
    text: str


class Mutator:
    """Draws mutations of the definitions that some derivations use."""

    def __init__(self, grammar: cdlogic.Grammar, derivations: Sequence[str], seed: str) -> None:
        self._random = random.Random(seed)
        compiled = grammar._compiled
        self._hierarchy = hierarchy = compiled.hierarchy
        self._space = Workspace(hierarchy)
        known = compiled.cached(NamedUses)
        used = sorted({name for text in derivations for name, _ in udf.loads(text)})
        self._entries = [
            known.entries[name][0].pieces()[0] for name in used if name in known.entries
        ]
        in_use = set(used)
        usage = UseFinder(compiled, set(hierarchy.catalogue.names(TYPE)))
        in_use.update(*(usage.of([text]) for text in derivations))
        pieces = (hierarchy.catalogue.pieces(TYPE, name) for name in sorted(in_use))
        self._types = [each[0] for each in pieces if each]
        self._subtypes = defaultdict(list)
        for type_ in range(hierarchy.declared_count):
            for parent in hierarchy.parents[type_]:
                self._subtypes[parent].append(type_)

    def draw(self, kind: str) -> Mutation | None:
        draw = dict(zip(KINDS, (self._entry_type, self._constraint, self._tag), strict=True))[kind]
        return next(filter(None, (draw() for _ in range(100))), None)

    def harmless(self, but: str) -> list[Mutation]:
        """Edits of other definitions in use, which change their text and not their meaning."""
        others = {each.name: each for each in self._types + self._entries if each.name != but}
        chosen = self._random.sample(list(others.values()), min(_OTHER_EDITS, len(others)))
        return [Mutation(each, each.end - 1, each.end - 1, " & [ ]") for each in chosen]

    def _entry_type(self) -> Mutation | None:
        entry, other = (self._random.choice(self._entries) for _ in range(2))
        old, new = (next(terms.conjuncts([each], terms.TYPE))[1] for each in (entry, other))
        if old.text == new.text:
            return None
        return Mutation(entry, old.at, old.at + len(old.text), new.text)

    def _constraint(self) -> Mutation | None:
        """An atomic value of the type, made more specific."""
        hierarchy, space = self._hierarchy, self._space
        definition = self._random.choice(self._types)
        space.clear()
        paths: dict[int, tuple[str, ...]] = {space.instance(hierarchy.types[definition.name]): ()}
        pending = list(paths)
        for node in pending:
            for feature, value in space.arcs(node) if len(paths[node]) < _DEEPEST else ():
                if value not in paths:
                    paths[value] = (*paths[node], hierarchy.feature_names[feature])
                    pending.append(value)
        atoms = [n for n in pending[1:] if not space.arcs(n) and space.type_of(n) > 0]
        atoms = [node for node in atoms if self._subtypes[space.type_of(node)]]
        if not atoms:
            return None
        node = self._random.choice(atoms)
        value = hierarchy.names[self._random.choice(self._subtypes[space.type_of(node)])]
        end = definition.end - 1
        return Mutation(definition, end, end, f" & [ {'.'.join(paths[node])} {value} ]")

    def _tag(self) -> Mutation | None:
        definition = self._random.choice(self._types)
        text = definition.source.text
        tags = [t for t in definition.body.walk() if t.kind == terms.TAG and text[t.at] == "#"]
        if len({tag.text for tag in tags}) < 2:
            return None
        old = self._random.choice(tags)
        new = self._random.choice([tag for tag in tags if tag.text != old.text])
        if self._random.random() < 0.5:
            return Mutation(definition, old.at + 1, old.at + 1 + len(old.text), new.text)
        one, other = sorted((old, new), key=lambda tag: tag.at)
        between = text[one.at + 1 + len(one.text) : other.at + 1]
        end = other.at + 1 + len(other.text)
        return Mutation(definition, one.at + 1, end, other.text + between + one.text)


def apply(mutations: Sequence[Mutation]) -> None:
    texts: dict[str, str] = {}
    for definition, start, end, new in sorted(mutations, key=lambda each: -each.start):
        text = texts.get(definition.source.name, definition.source.text)
        texts[definition.source.name] = text[:start] + new + text[end:]
    for name, text in texts.items():
        Path(name).write_text(text, encoding="utf-8")


def restore(mutations: Sequence[Mutation], stamp: float) -> None:
    for source in {each.definition.source for each in mutations}:
        Path(source.name).write_bytes(source.data)
        os.utime(source.name, (stamp, stamp))


class Subject:
    """A copy of a grammar, with the profile of a run on it before any mutation."""

    def __init__(self, original: Path, sentences: Sequence[str]) -> None:
        self._home = home = scratch("mutated")
        shutil.rmtree(home, ignore_errors=True)
        self._folder = shutil.copytree(original, home / "grammar")
        self._suite = list(dict.fromkeys(sentences))
        grammar = cdlogic.load(self._folder, cache=False, limits=_LIMITS)
        before = list(run_suite(grammar, self._suite, output=home / "ours"))
        derivations = [result.derivation for each in before for result in each.results]
        self._counts = {each.input: each.readings or 0 for each in before}
        self.mutator = Mutator(grammar, derivations, f"{SEED} {original.name}")
        self.has_readings = bool(derivations)
        stripped = shutil.ignore_patterns(digests.FILE_NAME)
        shutil.copytree(home / "ours", home / "dated", ignore=stripped)
        shutil.copytree(home / "dated", home / "bare")
        os.utime(home / "bare" / "parse", (0, 0))  # so that every file seems to have been edited

    def trial(self, kind: str) -> dict[str, bool] | None:
        """For the first mutation that is kept, which measures name it. None if none is kept."""
        for _ in range(_MOST_TRIES):
            if (mutation := self.mutator.draw(kind)) is None:
                return None
            edits = [mutation, *self.mutator.harmless(mutation.definition.name)]
            try:
                apply(edits[:1])
                if found := self._measured(edits):
                    return found
            finally:
                restore(edits, time.time() - 86400)
        return None

    def _measured(self, edits: Sequence[Mutation]) -> dict[str, bool] | None:
        name = edits[0].definition.name
        try:
            grammar = cdlogic.load(self._folder, cache=False, limits=_LIMITS)
            lost = [
                s for s, count in self._counts.items() if count and grammar.parse(s).count < count
            ]
        except cdlogic.CdlogicError:
            return None
        if not lost:
            return None
        named = [self._first_suspect(grammar, profile) for profile in ("ours", "bare", "dated")]
        apply(edits)
        named.insert(
            1, self._first_suspect(cdlogic.load(self._folder, cache=False, limits=_LIMITS), "ours")
        )
        found = {measure: each == name for measure, each in zip(MEASURES, named, strict=False)}
        return found | _why(grammar, lost, name)

    def _first_suspect(self, grammar: cdlogic.Grammar, profile: str) -> str | None:
        run = SuiteRun(self._suite, since=self._home / profile, mrs=False)
        list(run.outcomes(grammar, notes=False))
        return next((each.name for found in run.regressions() for each in found.suspects), None)


def _why(grammar: cdlogic.Grammar, lost: Sequence[str], name: str) -> dict[str, bool]:
    """On the first sentence that has no reading left. If there is none, `why` says nothing."""
    forest = next((each for each in map(grammar.parse, lost) if not each), None)
    try:
        named = [name in _names_in(cause) for cause in forest.why()] if forest is not None else []
    except cdlogic.LimitError:
        named = []
    return dict(zip(MEASURES[-2:], (any(named[:1]), any(named)), strict=True))


def _names_in(cause: cdlogic.Cause) -> Iterator[str]:
    """The definitions that a clash prints: its words or rules, who wrote its values, and tags."""
    for origin in cause.origins:
        yield origin.name
        for statement in filter(None, (origin.stated, *origin.also)):
            yield statement.name
            yield from (hop.name for hop in statement.chain if hop.how in ("shared", "daughter"))


def subjects(every: int) -> Iterator[tuple[str, Subject, int]]:
    """Each grammar, with how many mutations of each kind to look for."""
    for path in matrix_grammars()[SEED % 8 :: 8 * every]:
        yield "Matrix", Subject(path, [item.input for item in read_suite(path)]), 1
    for family, name, suite, rounds in (
        ("PorGram", "porgram", "matrix.txt", 8),
        ("ERG 2007", "erg-2007", "mrs.txt", 5),
    ):
        items = read_suite(unpacked(name) / "suites" / suite)
        yield family, Subject(unpacked(name), [each.input for each in items]), -(-rounds // every)


def run(every: int = 1) -> Iterator[str]:
    tallies: dict[str, Counter[str]] = defaultdict(Counter)
    for family, subject, rounds in subjects(every):
        for kind in KINDS * rounds if subject.has_readings else ():
            if found := subject.trial(kind):
                for group in (family, kind, "all"):
                    tallies[group].update(["kept", *(each for each in found if found[each])])
    yield f"\n| Mutations, seed {SEED} | Kept | {' | '.join(MEASURES)} |\n|{'---|' * 8}"
    for group in ("Matrix", "PorGram", "ERG 2007", *KINDS, "all"):
        if kept := tallies[group]["kept"]:
            shares = (f"{tallies[group][measure] / kept:.0%}" for measure in MEASURES)
            yield f"| {group} | {kept} | {' | '.join(shares)} |"
