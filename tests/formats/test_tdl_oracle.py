"""PyDelphin reads plain TDL too. Both readings are reduced to what they say of each path."""

import re
from collections import defaultdict

import pytest
from delphin import tdl as pydelphin

from cdlogic.formats import tdl
from cdlogic.structures import terms

SAMPLE = r'''
sign := *top* & """doc""" [ STEM < "a\"b", ... >, ARGS < #x & sign, [ ] . #rest >, REST #rest ].
word :< sign.
word :+ [ KEY.Head #x & [ FORM ^a.*$ ], RELS <! [ ARG #x ], rel !>, NONE <! !>, ALL < ... > ].
phrase := sign & [ ARGS < >, ARGS list, DEEP < < a >, < b, c > > ].
'''


class Facts:
    def __init__(self, settings):
        self.settings = settings
        self.values = set()
        self.tags = defaultdict(set)

    def summary(self):
        return self.values, {frozenset(paths) for paths in self.tags.values()}

    def add_ours(self, term, path):
        if term.kind == terms.TAG:
            self.tags[term.text].add(path)
        elif term.kind == terms.LIST:
            for item in term.parts[:-1]:
                self.add_ours(item, (*path, "FIRST"))
                path += ("REST",)
            self.add_ours(term.parts[-1], path)
        elif term.kind in (terms.AND, terms.FEATURE):
            for part in term.parts:
                self.add_ours(part, (*path, term.text) if term.text else path)
        else:
            self.values.add((path, term.kind, term.text))

    def add_theirs(self, term, path):
        if isinstance(term, pydelphin.Conjunction):
            for part in term.terms:
                self.add_theirs(part, path)
        elif isinstance(term, pydelphin.Coreference):
            self.tags[term.identifier.lower()].add(path)
        elif isinstance(term, pydelphin.ConsList):
            self._add_list(term, path)
        elif isinstance(term, pydelphin.DiffList):
            end = self._add_items(term.values(), (*path, "LIST"))
            self.values.add((path, terms.TYPE, self.settings.diff_list_type))
            self.values.add((end, terms.TYPE, self.settings.list_type))
            self.tags[id(term)] = {end, (*path, "LAST")}
        elif isinstance(term, pydelphin.AVM):
            for feature, value in term.features():
                self.add_theirs(value, (*path, *feature.upper().split(".")))
        elif isinstance(term, pydelphin.String):
            self.values.add((path, terms.LITERAL, re.sub(r"\\(.)", r"\1", str(term))))
        elif isinstance(term, pydelphin.Regex):
            self.values.add((path, terms.PATTERN, f"^{term}$"))
        else:
            self.values.add((path, terms.TYPE, str(term).lower()))

    def _add_items(self, items, path):
        for item in items:
            self.add_theirs(item, (*path, "FIRST"))
            path += ("REST",)
        return path

    def _add_list(self, term, path):
        # PyDelphin counts a written tail among the items, and has None for the end of a list.
        length, rest = 0, term
        while term.values() and isinstance(rest, pydelphin.AVM) and "REST" in rest:
            length, rest = length + 1, rest["REST"]
        end = self._add_items(term.values()[:length], path)
        if not term.terminated:
            self.values.add((end, terms.TYPE, self.settings.list_type))
        elif rest is None or not length:
            self.values.add((end, terms.TYPE, self.settings.null_type))
        else:
            self.add_theirs(rest, end)


def compare(grammar):
    """Checks each definition that the grammar keeps against PyDelphin's, and counts them."""
    by_source = defaultdict(list)
    instances = [one.pieces for named in grammar.instances.values() for one in named.values()]
    for pieces in [*grammar.types.values(), *instances]:
        for piece in pieces:
            by_source[piece.source].append(piece)
    for source, definitions in by_source.items():
        theirs = {
            (line, read.identifier.lower()): read
            for event, read, line in pydelphin.iterparse(source.name)
            if event in ("TypeDefinition", "TypeAddendum", "LexicalRuleDefinition")
        }
        assert {name for _, name in theirs} == {definition.name for definition in definitions}
        for definition in definitions:
            found, expected = Facts(grammar.settings), Facts(grammar.settings)
            found.add_ours(definition.body, ())
            expected.add_theirs(theirs[definition.location.line, definition.name].conjunction, ())
            assert found.summary() == expected.summary(), definition.location
    return sum(map(len, by_source.values()))


@pytest.mark.filterwarnings("ignore:Subtype operator")
def test_a_sample_reads_as_in_pydelphin(tmp_path):
    (tmp_path / "sample.tdl").write_text(SAMPLE)
    assert compare(tdl.load(tmp_path / "sample.tdl")) == 4


@pytest.mark.reference
@pytest.mark.parametrize("name", ["German", "Finnish", "Cree"])
def test_matrix_grammars_read_as_in_pydelphin(unpacked, name):
    grammar = tdl.load(unpacked("matrix") / name / "ace" / "config.tdl")
    assert compare(grammar) > 1000
    assert len(grammar.settings.quick_check_paths) == 8
