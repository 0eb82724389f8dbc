"""Small grammars on disk, and their copies."""

import cdlogic
from cdlogic import expand, factor

TYPES = """
list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
diff-list := *top* & [ LIST list, LAST list ]. string := *top*.
case := *top*. nom := case. acc := case. dat := case.
num := *top*. sg := num. pl := num.
head := *top*. verbal := head. nominal := head & [ CASE case ].
sign := *top* & [ STEM list, ARGS list, HEAD head, NUM num, A *top*, B *top* ].
word := sign. noun := word. verb := word. phrase := sign.
"""
CONFIG = """grammar-top := "top.tdl".
parsing-roots := root. orth-path := STEM. deleted-daughters := ARGS.
"""
UNARY = "up := phrase & [ HEAD #h, NUM #n, ARGS < word & [ HEAD #h, NUM #n ] > ].\n"


def tdl_grammar(folder, lexicon, types="", rules=UNARY, lexical_rules="", config="", **others):
    """`others` are more files, with `_` for the dot in their names."""
    files = {
        "config.tdl": CONFIG + config,
        "top.tdl": (
            ':begin :type. :include "types". :end :type.\n'
            ':begin :instance :status lex-entry. :include "lexicon". :end :instance.\n'
            ':begin :instance :status rule. :include "rules". :end :instance.\n'
            ':begin :instance :status lex-rule. :include "lrules". :end :instance.\n'
            ':begin :instance. :include "roots". :end :instance.\n'
        ),
        "types.tdl": TYPES + types,
        "lexicon.tdl": lexicon,
        "rules.tdl": rules,
        "lrules.tdl": lexical_rules,
        "roots.tdl": "root := phrase.\n",
        **{name.replace("_", "."): text for name, text in others.items()},
    }
    for name, text in files.items():
        written(folder / "in" / name, text)
    return folder / "in"


def written(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return path


def read(path):
    return path.read_text(encoding="utf-8")


def flat(path):
    return " ".join(read(path).split())


def files_of(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def counts(grammar, sentences):
    loaded = cdlogic.load(grammar, cache=False)
    return [loaded.parse(sentence).count for sentence in sentences]


def factored(grammar):
    return factor(grammar, grammar.with_stem("factored")).output


def expanded(grammar):
    return expand(grammar, grammar.with_stem("expanded")).output


def nltk_counts(path, sentences):
    from nltk.grammar import FeatureGrammar
    from nltk.parse import FeatureChartParser

    parser = FeatureChartParser(FeatureGrammar.fromstring(read(path)))
    return [len(list(parser.parse(sentence.split()))) for sentence in sentences]
