"""A small TDL grammar to build on, and helpers that the behaviour tests share."""

import math

import cdlogic

TYPES = """
string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
diff-list := *top* & [ LIST list, LAST list ].
cat := *top*. s := cat. n := cat. v := cat. d := cat. p := cat.
num := *top*. sg := num. pl := num.
bool := *top*. + := bool. - := bool.
sign := *top* & [ STEM list, CAT cat, NUM num, DONE bool, VAL *top*, ARGS list ].
word := sign. phrase := sign.
"""
CLAUSE = """
clause := phrase & [ CAT s, VAL #v, ARGS < [ CAT n, NUM #n, VAL #v ], [ CAT v, NUM #n ] > ].
"""
ENTRIES = """
cat_n := word & [ STEM < "cat" >, CAT n, NUM sg ].
cats_n := word & [ STEM < "cats" >, CAT n, NUM pl ].
naps_v := word & [ STEM < "naps" >, CAT v, NUM sg ].
nap_v := word & [ STEM < "nap" >, CAT v, NUM pl ].
"""
CONFIG = """
grammar-top := "top.tdl".
orth-path := STEM.
deleted-daughters := ARGS.
"""


def tdl(types="", entries="", rules=CLAUSE, lexical="", roots="root := sign & [ CAT s ]."):
    return f"""
:begin :type. {TYPES}{types}
:end :type.
:begin :instance :status lex-entry. {ENTRIES}{entries}
:end :instance.
:begin :instance :status lex-rule.
{lexical}
:end :instance.
:begin :instance :status rule. {rules}
:end :instance.
:begin :instance. {roots}
:end :instance.
"""


def typed(**parts):
    return cdlogic.loads(tdl(**parts), "tdl")


def write_grammar(folder, *, config="", files=(), root_names="root", **parts):
    """A folder with an ACE config. `files` gives further files by name."""
    texts = {
        "config.tdl": f"{CONFIG}parsing-roots := {root_names}.\n{config}\n",
        "top.tdl": tdl(**parts),
        **dict(files),
    }
    for name, text in texts.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def counts(grammar, sentences):
    return {sentence: grammar.parse(sentence).count for sentence in sentences}


def catalan(n):
    return math.comb(2 * n, n) // (n + 1)


def leaves(tree):
    return [
        word
        for child in tree.children
        for word in ([child] if isinstance(child, str) else leaves(child))
    ]
