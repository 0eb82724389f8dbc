"""Small clean grammars to put one mistake in. A `@` marks where it should be reported."""

from cdlogic import check

TYPES = """
string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
diff-list := *top* & [ LIST list, LAST list ].
cat := *top*. s := cat. n := cat. v := cat. d := cat. p := cat.
num := *top*. sg := num. pl := num.
case := *top*. nom := case. acc := case. dat := case.
sign := *top* & [ STEM list, CAT cat, NUM num, CASE case, VAL *top*, ARGS list ].
word := sign. phrase := sign.
"""
FCFG = """% start S
S -> N[NUM=?n, CASE=nom] V[NUM=?n]
N[NUM=sg, CASE=nom] -> 'cat'
V[NUM=sg] -> 'naps'
"""


def tdl(types="", entries="", rules="", lexical=""):
    text = f""":begin :type. {TYPES}{types}
:end :type.
:begin :instance :status lex-entry.
cat_n := word & [ STEM < "cat" >, CAT n, NUM sg, CASE nom, VAL < > ].
naps_v := word & [ STEM < "naps" >, CAT v, NUM sg, VAL < n, n > ].
{entries}
:end :instance.
:begin :instance :status lex-rule.
{lexical}
:end :instance.
:begin :instance :status rule.
clause := phrase & [ CAT s, ARGS < [ CAT n, NUM #n ], [ CAT v, NUM #n ] > ].
{rules}
:end :instance.
:begin :instance. root := sign & [ CAT s ]. :end :instance.
"""
    return "grammar.tdl", text


def fcfg(*lines):
    return "grammar.fcfg", FCFG + "\n".join(lines) + "\n"


def noun(body, controls="", name="ox", parent="word"):
    where = f" :where {controls}" if controls else ""
    return f'{name} := {parent} & [ STEM < "ox" >, CAT n, {body} ]{where}.\n'


def saved(folder, grammar):
    name, text = grammar
    (folder / name).write_text(text.replace("@", ""), encoding="utf-8")
    return folder / name


def marks(grammar):
    return [
        (number, len("".join(pieces[:count])) + 1)
        for number, line in enumerate(grammar[1].splitlines(), 1)
        for pieces in [line.split("@")]
        for count in range(1, len(pieces))
    ]


def findings(folder, grammar):
    return check(saved(folder, grammar))
