"""Small grammars that ACE 0.9.34 loads, with its counts. `¦` marks where a warning points."""

from typing import NamedTuple

TYPES = """
string := *top*.
list := *top*.
null := list.
cons := list & [ FIRST *top*, REST list ].
diff-list := *top* & [ LIST list, LAST list ].
kind := *top*.
thing := kind.
deed := kind.
whole := kind.
bare := kind.
crate := *top* & [ LID kind ].
sign := *top* & [ STEM list, KIND kind, MORE *top*, ARGS list ].
stem := sign & [ MORE bare ].
form := sign & [ KIND #k, MORE whole, ARGS < [ KIND #k ] > ].
filter := *top* & [ +INPUT list, +CONTEXT list, +OUTPUT list, +POSITION string ].
"""
PAIR = "pair := sign & [ KIND whole, ARGS < [ KIND thing ], [ KIND deed ] > ]."
_ENVIRONMENTS = {
    "types": ":type",
    "entries": ":instance :status lex-entry",
    "lexical": ":instance :status lex-rule",
    "rules": ":instance :status rule",
    "filters": ":instance :status lexical-filtering-rule",
    "roots": ":instance",
}


def noun(word, name=None, more=""):
    return f'{name or word} := stem & [ STEM < "{word}" >, KIND thing{more} ].'


def verb(word, name=None):
    return noun(word, name).replace("thing", "deed")


def files(*, config="", top="", others=(), **parts):
    """Each part has a file of its own. Entries and types come after the usual ones."""
    parts = {"rules": PAIR, "roots": "root := sign & [ KIND whole ].", **parts}
    parts["types"] = TYPES + parts.get("types", "")
    parts["entries"] = f"{noun('elk')}\n{verb('run')}\n{parts.get('entries', '')}"
    includes = (
        f':begin {begun}.\n:include "{name}".\n:end {begun.split()[0]}.\n'
        for name, begun in _ENVIRONMENTS.items()
    )
    return {
        "config.tdl": 'grammar-top := "top.tdl".\nparsing-roots := root.\northo-max-rules := 5.\n'
        f"deleted-daughters := ARGS.\n{config}",
        "top.tdl": "".join(includes) + top,
        **{f"{name}.tdl": parts.get(name, "") for name in _ENVIRONMENTS},
        **dict(others),
    }


def write(folder, texts):
    for name, text in texts.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text.replace("¦", ""), encoding="utf-8")
    return folder


class Case(NamedTuple):
    files: dict[str, str]
    counts: dict[str, int]
    """By the word that stands before `run`."""


def case(counts, **parts):
    return Case(files(**parts), {"elk": 1, **counts})


def affix(patterns, name="mark"):
    return f"{name} :=\n{patterns}\nform."


YAK, GNU = noun("yak"), noun("gnu")
BOTH, NO_YAK = {"yak": 1, "gnu": 1}, {"yak": 0, "gnu": 1}
ONE_OF_EACH = (
    'one := filter & [ +INPUT < sign >, +CONTEXT < sign >, +OUTPUT < >, +POSITION "I1@C1" ].'
)
ACUTE, GRAVE, DOT_BELOW = "\u0301", "\u0300", "\u0323"

SLIPS = {
    "a stray dot": case(BOTH, entries=f"{YAK}\n¦.\n{GNU}"),
    "a split operator": case(NO_YAK, entries=f"¦{YAK.replace(':=', ': =')}\n{GNU}"),
    "half an operator": case(NO_YAK, entries=f'¦yak = stem &\n [ STEM < "yak" > ]. ; so\n{GNU}'),
    "no name": case(NO_YAK, entries=f"¦{YAK.removeprefix('yak ')}\n{GNU}"),
    "prose": case(BOTH, entries=f'{YAK}\n¦It\'s a "note", not an entry.\n{GNU}'),
    "prose before a name": case({"yak": 2}, entries=f"{YAK}\n¦the second\n{YAK}"),
    "features after the dot": case(BOTH, entries=f"{YAK}\n  ¦& [ MORE deed ].\n{GNU}"),
    "an unknown command": case(BOTH, entries=f"{YAK}\n¦:note a := b.\n{GNU}"),
    "no last dot": case(NO_YAK, entries=f"{GNU}\n¦{YAK[:-1]}\n"),
    "no last dot in a config": case({}, config="¦parsing-roots := other\n; the end"),
    "no dot between settings": case({}, config="maxent-model := m¦\nparsing-roots := other."),
    "no dot after a begin": case(
        NO_YAK, top=f":begin :instance :status lex-entry¦\n{YAK}\n{GNU}\n:end :instance."
    ),
    "no dot between includes": case(
        {"yak": 0, "gnu": 0},
        entries=':include "a"¦\n:include "b".',
        others={"a.tdl": YAK, "b.tdl": GNU},
    ),
    "a missing include": case(BOTH, entries=f'{YAK}\n¦:include "gone".\n{GNU}'),
    "an unknown begin": case({"yak": 0}, top=f"¦:begin :entries.\n¦{YAK}\n:end :entries."),
    "a setting after the config's end": case(
        {}, config=":begin :config.\n:end :config.\n¦parsing-roots := other."
    ),
    "an open comment": case(NO_YAK, entries=f"{GNU}\n¦#| off\n{YAK}"),
    "the end of no comment": case(NO_YAK, entries=f"{GNU}\n¦|#\n{YAK}"),
    "a block mark after a semicolon": case(NO_YAK, entries=f"; ¦#|\n{YAK}\n;; |#\n{GNU}"),
    "a percent comment": case(BOTH, entries=f"{YAK}\n¦% one more\n{GNU}"),
    "patterns on an entry": case(BOTH, entries=f"{YAK}\n¦%suffix (!z s)\n{GNU}"),
    "patterns for no rule": case({"elks": 0}, lexical="¦%suffix (* s)\n"),
    "a dot after a letter set": case({}, lexical="%(letter-set (!v aeiou))¦."),
    "bad syntax in what is not used": case(
        {}, top=":begin :instance :status trigger-rule.\nt := a ¦b.\n:end :instance."
    ),
    "another type's feature": case({"yak": 1}, entries=noun("yak", more=", ¦LID deed")),
    "no type's feature": case({"yak": 1}, entries=noun("yak", more=", ¦KNID deed")),
    "a tag through a foreign feature": case(
        {"yak": 0},
        entries='yak := stem & [ STEM < "yak" >, ¦LID #k & deed, KIND #k ].',
    ),
    "a root sees a rule's foreign feature": case(
        {"elk": 0},
        rules=PAIR.replace("KIND whole", "KIND whole, ¦LID deed"),
        roots="root := sign & [ LID thing ].",
    ),
    "a feature twice": case({"yak": 1}, entries=noun("yak", more=", ; again\n ¦KIND deed")),
    "a feature twice, the wrong one first": case(
        {"yak": 0}, entries='yak := stem & [ STEM < "yak" >, KIND deed, ¦KIND thing ].'
    ),
    "a path twice in a type": case(
        {"yak": 1},
        types="odd := sign & [ MORE crate & [ LID thing ], ¦MORE.LID deed, KIND thing ].",
        entries='yak := odd & [ STEM < "yak" > ].',
    ),
    "a feature twice in a daughter": case({}, rules=PAIR.replace("deed", "deed, ¦KIND thing")),
    "a feature twice in a root": case({}, roots="root := sign & [ KIND whole, ¦KIND deed ]."),
    "the tag of a second value": case(
        {"yak": 0},
        entries='yak := sign & [ STEM < "yak" >, MORE deed, ¦MORE #k & thing, KIND #k ].',
    ),
    "a spanning-only lexical rule": case(
        {"elks": 0},
        lexical="¦" + affix("%suffix (* s)", "plural"),
        config="spanning-only-rules := plural.",
    ),
    "an irregular form with capitals": case(
        {"Elken": 0},
        lexical=affix("%suffix (* s)"),
        config="irregular-forms := i.tab.",
        others={"i.tab": "¦Elken mark elk\n"},
    ),
}

CLEAN = {
    "settings in a config block": case(
        {"yak": 1},
        config=':begin :config.\n:include "more".\n:end :config.',
        others={"more.tdl": "parsing-roots := other."},
        roots="other := sign.",
        entries=YAK,
    ),
    "types in a config": case(
        {"yak": 1},
        config=":begin :type.\nanimal := stem & [ KIND thing, ARGS < > ].\n:end :type.",
        entries='yak := animal & [ STEM < "yak" > ].',
    ),
    "marks in a name": case(BOTH, entries=f"{noun('yak', 'y&k,1')}\n{noun('gnu', '._gnu')}"),
    "a whole block comment after a semicolon": case(BOTH, entries=f"; #| so |#\n{YAK}\n{GNU}"),
    "a space in the end of a difference list": case(
        {"yak": 1}, entries='yak := sign & [ STEM < "yak" >, MORE <! deed, <! ! > ! > ].'
    ),
    "a bar in a pattern": case(
        {"elk|": 1, "el|k": 1, "elk]": 1, "|elk": 1},
        lexical="%(letter-set (!c k))\n"
        + affix("%suffix (k k]) (!c !c|) (k |k)")
        + "\n"
        + affix("%prefix (x x) (e |e)", "bar"),
    ),
    "a question mark in a pattern": case({"elk?)": 1}, lexical=affix(r"%suffix (* ?\))")),
    "a tone": case(
        {f"ma{ACUTE}": 1, f"elk{ACUTE}": 1, f"ma{GRAVE}": 0, f"ma{ACUTE}n": 0},
        entries=noun("ma"),
        lexical=affix(f"%suffix (* {ACUTE})"),
    ),
    "a tone before letters": case(
        {f"ma{ACUTE}ne{ACUTE}": 1},
        entries=noun("ma"),
        lexical=affix(f"%suffix (* {ACUTE}ne{ACUTE})"),
    ),
    "one tone for another": case(
        {f"ma{GRAVE}": 1, f"mo{GRAVE}": 0},
        entries=f"{noun(f'ma{ACUTE}')}\n{noun('mo')}",
        lexical=affix(f"%suffix ({ACUTE} {GRAVE})"),
    ),
    "a set of tones": case(
        {f"ma{GRAVE}s": 1, f"ma{ACUTE}s": 0},
        entries=noun(f"ma{GRAVE}"),
        lexical=f"%(letter-set (!t {GRAVE}{ACUTE}))\n" + affix("%suffix (!t !ts)"),
    ),
    "a tone after a letter set": case(
        {f"ma{ACUTE}": 1, f"elk{ACUTE}": 0},
        entries=noun("ma"),
        lexical="%(letter-set (!a ao))\n" + affix(f"%suffix (!a !a{ACUTE})"),
    ),
    "two marks on a letter": case(
        {f"me{ACUTE}{DOT_BELOW}": 1},
        entries=noun("me"),
        lexical=affix(f"%suffix (* {ACUTE})")
        + f"\nlow :=\n%suffix (* {DOT_BELOW})\nform & [ ARGS < [ MORE whole ] > ].",
    ),
    "a Korean final": case(
        {"\u1100\u1161\u11ab": 1}, entries=noun("\u1100\u1161"), lexical=affix("%suffix (* \u11ab)")
    ),
    "a dotted capital": case(
        {"İNEK": 1, "İnekCİ": 1, "izmir": 1, "İZMİR": 1},
        entries=f"{noun('inek')}\n{noun('İzmir', 'town')}",
        lexical=affix("%suffix (* cİ)"),
    ),
    "a capital sigma": case(
        {"ΛΑΣ": 1, "λασα": 1},
        entries=noun("ΛΑΣ", "stone"),
        lexical=affix("%suffix (* α)"),
    ),
    "an irregular stem with capitals": case(
        {"Norsemen": 1},
        entries=noun("Norseman"),
        lexical=affix("%suffix (* s)"),
        config="irregular-forms := i.tab.",
        others={"i.tab": "Norsemen mark Norseman\nnorsemen mark Norseman\n"},
    ),
    "the first by name stays": case(
        {"fly": 1},
        entries="\n".join([verb("fly", "fly_b"), noun("fly", "fly_a"), YAK]),
        filters=ONE_OF_EACH,
    ),
    "the last stays if bisection hits the first": case(
        {"fly": 0},
        entries="\n".join([verb("fly", "fly_b"), noun("fly", "fly_a")]),
        filters=ONE_OF_EACH,
    ),
    "a derived word stays before an entry": case(
        {"elks": 1},
        entries=verb("elks"),
        lexical=affix("%suffix (* s)"),
        filters=ONE_OF_EACH,
    ),
}
