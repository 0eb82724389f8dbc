"""Grammars as their readers deliver them, before anything is unified."""

from typing import NamedTuple

import attrs

from cdlogic.errors import CdlogicWarning, Location
from cdlogic.grammar.skipped import Skipped
from cdlogic.source import Source
from cdlogic.structures.catalogue import TYPE, Catalogue, Readers
from cdlogic.structures.terms import CHOICE, Definition, Term
from cdlogic.words.spelling import Affix, IrregularForm
from cdlogic.words.tokenizer import ReppFiles

NamedPath = tuple[str, ...]
TagTest = tuple[str, bool, tuple[str, ...]]
"""A path in a tag, whether the test is negated, and the values of which it must have one.

After a path that ends in `~`, the one value is a regular expression.
"""


class Production(NamedTuple):
    """One right-hand side of a .cfg or .fcfg line, with its left-hand side.

    A terminal daughter is a LITERAL whose text is the bare word. `name` is the production as
    written, on one line.
    """

    name: str
    mother: Term
    daughters: tuple[Term, ...]
    controls: tuple[Term, ...]
    at: int
    end: int
    probability: float | None = None  # in a .pcfg

    def has(self, kind: int) -> bool:
        """Whether a term of this kind occurs anywhere in its mother or daughters."""
        symbols = (self.mother, *self.daughters)
        return any(term.kind == kind for symbol in symbols for term in symbol.walk())

    @property
    def is_plain(self) -> bool:
        """Whether it has no choice."""
        return "|" not in self.name or not self.has(CHOICE)


@attrs.frozen
class PhraseStructureDescription:
    """A .cfg or .fcfg grammar as it was read, with any repeated productions still in it."""

    source: Source
    start: Term
    productions: list[Production]
    warnings: list[CdlogicWarning]
    heads: tuple[tuple[str, str], ...] = ()
    """A category, and the phrase that it is declared to project."""


def declared_heads(text: str) -> list[tuple[str, str]]:
    """The (head, phrase) pairs of a declaration such as `VP: V TV`. Empty if it is malformed."""
    phrase, _, heads = text.partition(":")
    return [(head, phrase.strip()) for head in heads.split()] if len(phrase.split()) == 1 else []


@attrs.frozen(kw_only=True)
class Settings:
    """What ACE's config.tdl says about parsing. The defaults are the Grammar Matrix's."""

    top_type: str = "*top*"
    list_type: str = "list"
    cons_type: str = "cons"
    null_type: str = "null"
    diff_list_type: str = "diff-list"
    orth_path: NamedPath = ("STEM",)
    lex_rels_path: NamedPath = ("SYNSEM", "LOCAL", "CONT", "RELS")
    label_path: NamedPath = ("LABEL-NAME",)
    recursive_label_path_in_sign: NamedPath = ("SYNSEM", "NONLOC", "SLASH", "LIST", "FIRST")
    recursive_label_path_in_label: NamedPath = ("SYNSEM", "LOCAL")
    roots: tuple[str, ...] = ("root",)
    deleted_daughters: tuple[str, ...] = ("ARGS", "HEAD-DTR", "NON-HEAD-DTR", "DTR")
    packing_restrictor: tuple[str, ...] = ("STEM", "RELS", "HCONS", "RNAME")
    spanning_only_rules: tuple[str, ...] = ()
    chart_dependencies: tuple[tuple[NamedPath, NamedPath], ...] = ()
    heads: tuple[tuple[str, str], ...] = ()
    """A category or a label, and the phrase that it is declared to project."""
    head_daughters: tuple[tuple[str, int], ...] = ()
    """A rule, and the number of the daughter that is declared to be its head, from 1."""
    ortho_max_rules: int = 20
    quick_check_paths: tuple[NamedPath, ...] = ()
    token_mapping: bool = False
    token_type: str = "token"
    token_form_path: NamedPath = ()
    token_id_path: NamedPath = ()
    token_from_path: NamedPath = ()
    token_to_path: NamedPath = ()
    token_tags_path: NamedPath = ()
    token_probabilities_path: NamedPath = ()
    tokens_path: NamedPath = ()
    last_token_path: NamedPath = ()
    mapping_input_path: NamedPath = ("+INPUT",)
    mapping_context_path: NamedPath = ("+CONTEXT",)
    mapping_output_path: NamedPath = ("+OUTPUT",)
    mapping_position_path: NamedPath = ("+POSITION",)
    generics_overwrite_orth: bool = False
    non_idiom_root: str = ""
    outline_paths: tuple[NamedPath, ...] = ()
    outline_word_paths: tuple[NamedPath, ...] = ()
    tag_entries: tuple[tuple[tuple[TagTest, ...], str], ...] = ()
    tag_values: tuple[tuple[tuple[TagTest, ...], NamedPath, str], ...] = ()
    tag_lemma_path: NamedPath = ()
    tag_category_paths: tuple[NamedPath, ...] = ()
    tag_lemmas: tuple[tuple[str, str], ...] = ()
    tag_entry_places: tuple[tuple[str, int], ...] = attrs.field(default=(), eq=False)
    """For each of `tag_entries`, the name of its file and the offset of its type there."""
    tag_value_places: tuple[tuple[str, int], ...] = attrs.field(default=(), eq=False)
    model_place: tuple[str, str, int] | None = attrs.field(default=None, eq=False)
    """The path of its `maxent-model`, and the name of the file and the offset that give it."""
    generation_includes: tuple[tuple[str, str, str, int], ...] = attrs.field(default=(), eq=False)
    """For each file of rules that only generation reads: their status, its path, and the name of
    the file and the offset that include it."""
    probabilities: tuple[tuple[str, float], ...] = ()
    """In a .pcfg, each production's name and probability."""


class TransferSettings(NamedTuple):
    """How transfer rules see an MRS. `path` leads to it in a sign, and the others start there."""

    path: NamedPath
    hook: NamedPath
    rels: NamedPath
    hcons: NamedPath
    variable_type: str
    handle_sort: str
    skolem_feature: str
    deleted_roles: tuple[str, ...]
    invents_top: bool
    top_relation: str
    bridges_qeqs: bool
    """Whether one variable of a rule may match both ends of a qeq."""
    sorts: tuple[tuple[str, str, str], ...]
    """The VPM's rules for the types of variables: a type, an operator and a sort."""


@attrs.define
class Instance:
    """An entry, a rule, a root or a label: its definition, then its addenda."""

    pieces: list[Definition]
    affix: Affix | None = None


@attrs.frozen(kw_only=True)
class TypedDescription:
    """A TDL grammar as it was read. Types and instances are in lower case, features in upper."""

    settings: Settings
    set_at: dict[str, Location]
    """Where the config gives each field of `settings` that it gives."""
    types: dict[str, list[Definition]]
    """Each type's definition, then its addenda."""
    instances: dict[str, dict[str, Instance]]
    """By status (`lex-entry`, `lex-rule`, `rule`, `instance`, `label`...), then by name."""
    irregular_forms: list[IrregularForm]
    tokenizer: ReppFiles | None
    sources: list[Source]
    """Every file that was read; the first is the one that was asked for."""
    entry_files: list[Source]
    """Those that hold nothing but lexical entries, each defined in one piece, in their order."""
    absent: list[str]
    """The files that would have been read, had they existed."""
    warnings: list[CdlogicWarning]
    skipped: list[Skipped] = attrs.Factory(list)
    tagger: bytes | None = None
    """The model of a `Tagger`, if the config turns the tagger on."""
    transfer: TransferSettings | None = None
    """It is given if readings are to be checked for idioms."""
    predicates: dict[str, tuple[str, ...]] | None = None
    """Each predicate of the SEM-I with its parents, if there is one and transfer rules need it."""

    def catalogue(self) -> Catalogue:
        """Its types and instances, which shows them as they are once compiling has mended them."""

        def listing() -> Readers:
            readers = {TYPE: {name: pieces.copy for name, pieces in self.types.items()}}
            for status, named in self.instances.items():
                readers.setdefault(status, {n: each.pieces.copy for n, each in named.items()})
            return readers

        return Catalogue(self.settings.cons_type, listing)


Description = TypedDescription | PhraseStructureDescription
