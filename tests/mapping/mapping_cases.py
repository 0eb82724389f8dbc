"""A small grammar with tokens, and cases whose counts are ACE's. Any words make one sentence."""

from typing import NamedTuple

CONFIG = """
grammar-top := "top.tdl".
preprocessor := "split.rpp".
parsing-roots := root.
orth-path := STEM.
semantics-path := CONT.
lex-rels-path := CONT RELS.
lex-carg-path := CARG.
lex-pred-path := CARG.
rule-rels-path := CONT RELS.
deleted-daughters := ARGS.
quickcheck-code := "paths.txt".
token-mapping := enabled.
lexicon-tokens-path := TOKENS +LIST.
lexicon-last-token-path := TOKENS +LAST.
token-form-path := +FORM.
token-id-path := +ID.
token-from-path := +FROM.
token-to-path := +TO.
token-postags-path := +POS +TAGS.
token-posprobs-path := +POS +PRBS.
"""
TYPES = """
string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
diff-list := *top* & [ LIST list, LAST list ].
semarg := *top* & [ INSTLOC string ]. h := semarg. predsort := *top*.
hook := *top* & [ LTOP h, INDEX semarg ].
mrs := *top* & [ HOOK hook, RELS diff-list, HCONS diff-list ].
class := *top*. plain := class. name := class. number := class.
kind := *top*. native := kind. generic := kind.
pos := *top* & [ +TAGS list, +PRBS list ].
token := *top* &
  [ +FORM string, +ID diff-list, +FROM string, +TO string, +POS pos, +CLASS class, +CARG string ].
tokens := *top* & [ +LIST list, +LAST token ].
sign := *top* & [ STEM list, ARGS list, CONT mrs & [ RELS <! !>, HCONS <! !> ] ].
lexical := sign & [ KIND kind, CARG string, NEEDS *top*, FROM string, TO string ].
stem := lexical & [ TOKENS [ +LIST.FIRST.+FROM #from, +LAST.+TO #to ], FROM #from, TO #to ].
word := stem & [ KIND native ].
unknown := stem & [ KIND generic, STEM < "_generic_" > ].
inflected := lexical & [ KIND #kind, ARGS < stem & [ KIND #kind ] > ].
phrase := sign.
rewrite := *top* & [ +INPUT list, +CONTEXT list, +OUTPUT list, +POSITION string, +JUMP string ].
replace := rewrite & [ +CONTEXT < >, +POSITION "O1@I1" ].
add := rewrite & [ +INPUT < > ].
drop := rewrite & [ +OUTPUT < > ].
"""
RULES = """
:begin :instance :status rule.
one := phrase & [ ARGS < lexical > ].
more := phrase & [ ARGS < phrase, lexical > ].
:end :instance.
:begin :instance :status lex-rule.
plural :=
%suffix (* s) (y ies)
inflected.
past :=
%suffix (k ked)
inflected.
:end :instance.
:begin :instance.
root := phrase.
:end :instance.
"""
# The number of entries for each word is a prime, so a count tells which words were found.
ENTRIES = "\n".join(
    f'{form}_{number} := word & [ STEM < "{form}" > ].'
    for form, count in {"x": 1, "a": 2, "b": 3, "c": 5, "ab": 7}.items()
    for number in range(count)
)


class Case(NamedTuple):
    counts: dict | None = None
    tokens: str = ""
    entries: str = ""
    generics: str = ""
    filters: str = ""
    types: str = ""
    config: str = ""

    def write(self, folder):
        sections = {
            "token-mapping-rule": self.tokens,
            "lex-entry": f"{ENTRIES}\n{self.entries}",
            "generic-lex-entry": self.generics,
            "lexical-filtering-rule": self.filters,
        }
        top = f":begin :type.\n{TYPES}{self.types}\n:end :type.\n{RULES}" + "".join(
            f":begin :instance :status {status}.\n{text}\n:end :instance.\n"
            for status, text in sections.items()
        )
        # ACE wants each definition to start a line.
        (folder / "top.tdl").write_text(top.replace(". ", ".\n"), encoding="utf-8")
        (folder / "paths.txt").write_text("QC_SIZE(1)\nREC(0)\n")
        (folder / "split.rpp").write_text(":[ \\t]+\n")
        lines = {line.split()[0]: line for line in (CONFIG + self.config).splitlines() if line}
        (folder / "config.tdl").write_text("\n".join(lines.values()) + "\n")
        return folder / "config.tdl"


def replacing(name, old, new):
    return f'{name} := replace & [ +INPUT < [ +FORM {old} ] >, +OUTPUT < [ +FORM "{new}" ] > ].\n'


def dropping(position):
    return (
        'r := drop & [ +INPUT < [ +FORM "b" ] >, +CONTEXT < [ +FORM "c" ] >,\n'
        f'+POSITION "{position}" ].'
    )


JOIN = """join := rewrite & [ +INPUT < [ +FORM ^(a)$ ], [ +FORM ^(b)$ ] >, +CONTEXT < >,
  +OUTPUT < [ +FORM "${I1:+FORM:1}${I2:+FORM:1}" ] >, +POSITION "I1<I2, O1@I1, O1@I2" ].\n"""
SPLIT = """split := rewrite & [ +INPUT < [ +FORM ^([^-]+)-(.+)$ ] >, +CONTEXT < >,
  +OUTPUT < [ +FORM "${I1:+FORM:1}" ], [ +FORM "${I1:+FORM:2}" ] >,
  +POSITION "O1<O2, I1@O1, I1@O2" ].\n"""
B_FOR_A = """other := add & [ +CONTEXT < [ +FORM "a" ] >, +OUTPUT < [ +FORM "b" ] >,
  +POSITION "O1@C1" ].\n"""
NATIVE_WINS = """native_wins := drop & [ +INPUT < [ KIND generic ] >, +CONTEXT < [ KIND native ] >,
  +POSITION "I1@C1" ]."""
TAGGED = """noun := unknown & [ TOKENS.+LIST < [ +POS.+TAGS < "NN", ... > ] > ].
sure := unknown & [ TOKENS.+LIST < [ +POS.+PRBS < "1.000000" > ] > ].
seventh := unknown & [ TOKENS.+LIST < [ +ID.LIST.FIRST "7" ] > ]."""

CASES = {
    "replace": Case({"q": 2, "q b q": 12, "qq": 0}, replacing("r", '"q"', "a")),
    "in order, once through": Case(
        {"p": 2, "q": 3, "r": 2},
        replacing("r1", '"r"', "p") + replacing("r2", '"p"', "a") + replacing("r3", '"q"', "b"),
    ),
    "no going back": Case({"q": 2}, replacing("r1", '"a"', "b") + replacing("r2", '"q"', "a")),
    "to a fixpoint": Case({"a!!!": 2}, replacing("r", "^(.+)!$", "${I1:+FORM:1}")),
    "a pattern takes the whole string": Case(
        {"p": 3, "pq": 0, "q": 3}, replacing("r", "^p|q$", "b")
    ),
    "classes": Case({"É1": 5, "é1": 0, "E": 0}, replacing("r", "^[[:upper:]][[:digit:]]+$", "c")),
    "a group that takes no part": Case(
        {"a.": 2, "ab.": 7}, replacing("r", r"^(a)(b)?\.$", "${I1:+FORM:1}${I1:+FORM:2}")
    ),
    "case": Case(
        {"Q!": 2, "q?": 3, "q!": 2},
        replacing("lower", "^(.)!$", "${lc(I1:+FORM:1)}")
        + replacing("upper", r"^(.)\?$", "${uc(I1:+FORM:1)}")
        + replacing("small", '"q"', "a")
        + replacing("large", '"Q"', "b"),
    ),
    "a string is no pattern": Case({"q": 0, "^q$": 2}, replacing("r", '"^q$"', "a")),
    "a pattern from a type": Case(
        {"12": 5},
        'r := digits & [ +OUTPUT < [ +FORM "c" ] > ].',
        types="digits := replace & [ +INPUT < [ +FORM ^[0-9]+$ ] > ].",
    ),
    "join": Case({"a b": 7, "b a": 6, "a b c a b": 245}, JOIN),
    "split": Case({"a-b": 6, "c a-b-c x": 150}, SPLIT),
    "split, then join": Case({"c-a b-c": 175}, SPLIT + JOIN),
    "add, but not twice": Case({"a": 5, "a c a": 125}, B_FOR_A),
    "an output that equals its input": Case(
        {"a": 2}, "r := replace & [ +INPUT < #same >, +OUTPUT < #same > ]."
    ),
    "a deleted token leaves a gap": Case(
        {"a b a": 0, "b": 0, "a": 2}, 'r := drop & [ +INPUT < [ +FORM "b" ] >, +CONTEXT < > ].'
    ),
    "just before": Case({"a c": 10, "a x c": 25, "c a": 25}, B_FOR_A + dropping("I1<C1")),
    "somewhere before": Case({"a c": 10, "a x c": 10, "c a": 25}, B_FOR_A + dropping("I1<<C1")),
    "just after": Case({"c a": 10, "c x a": 25, "a c": 25}, B_FOR_A + dropping("I1>C1")),
    "somewhere after": Case({"c x a": 10, "a c": 25}, B_FOR_A + dropping("I1>>C1")),
    "first": Case({"a c": 10, "x a c": 25}, B_FOR_A + dropping("^<I1")),
    "last, in a chain": Case({"c a": 10, "c a x": 25}, B_FOR_A + dropping("C1<I1<$")),
    "shared values": Case(
        {"a a": 5, "a b": 6},
        """r := rewrite & [ +INPUT < [ +FORM #form & ^a|b$ ], [ +FORM #form ] >, +CONTEXT < >,
           +OUTPUT < [ +FORM "c" ] >, +POSITION "I1<I2, O1@I1, O1@I2" ].""",
    ),
    "jump": Case(
        {"q": 2, "a": 3},
        'r := replace & [ +INPUT < [ +FORM "q" ] >, +OUTPUT < [ +FORM "a" ] >, +JUMP "end" ].\n'
        + replacing("skipped", '"a"', "b")
        + replacing("end", '"z"', "x"),
    ),
    "an entry constrains its tokens": Case(
        {"p q": 1, "P q": 0, "p Q": 0, "r": 1, "R": 0, "x r": 0},
        entries="""
        two := word & [ STEM < "p", "q" >, TOKENS [ +LIST.FIRST.+FORM "p", +LAST.+FORM "q" ] ].
        first := word & [ STEM < "r" >, FROM "0", TOKENS.+LIST < [ +FORM "r" ] > ].""",
    ),
    "generics": Case(
        {"12": 1, "q": 0, "12 a": 2},
        """digits := replace & [ +INPUT < [ +FORM #form & ^[0-9]+$, +CLASS plain, +TO #to ] >,
             +OUTPUT < [ +FORM #form, +CLASS number, +CARG #form, +TO #to ] > ].
           rest := replace & [ +INPUT < [ +FORM #form, +CLASS name ] >,
             +OUTPUT < [ +FORM #form, +CLASS plain ] > ].""",
        generics="card := unknown & [ CARG #c, TOKENS.+LIST < [ +CLASS number, +CARG #c ] > ].",
    ),
    # "flies" is itself, "flie" + s, or "fly" + ies. No pattern of past fits "_generic_".
    "generics inflect": Case(
        {"q": 1, "qs": 2, "flies": 3, "a": 3, "talked": 1}, generics="any := unknown."
    ),
    "generics take the stem": Case(
        {"flies": 3, "talked": 2},
        generics="any := unknown.",
        config="generics-overwrite-orth := true.",
    ),
    "generics without tokens": Case(
        {"q": 1, "a": 2},
        generics="any := unknown.",
        filters=NATIVE_WINS,
        config="token-mapping := no.",
    ),
    "filter": Case(
        {"q": 1, "a q b": 6, "as": 2, "p q": 2},
        entries='two := word & [ STEM < "p", "q" > ].',
        generics="any := unknown.",
        filters=NATIVE_WINS,
    ),
    "filter by a pattern": Case(
        {"a": 2, "as": 0, "bs": 3},
        filters="r := drop & [ +INPUT < [ STEM < ^a.$ > ] >, +CONTEXT < > ].",
    ),
    "dependencies come before filters": Case(
        {"p": 1},
        entries='needy := word & [ STEM < "p" >, NEEDS [ +CLASS name ] ].',
        generics="any := unknown.",
        filters=NATIVE_WINS,
        config='chart-dependencies := "NEEDS +CLASS" "KIND".',
    ),
}

YY_CASES = {
    "tags": Case(
        {
            '(1, 0, 1, <0:1>, 1, "q", 0, "null", "NN" 0.6 "VB" 0.4)': 1,
            '(1, 0, 1, <0:1>, 1, "q", 0, "null", "VB" 0.6 "NN" 0.4)': 0,
            '(7, 0, 1, 1, "q", 0, "null", "NN" 1)': 3,
            '(1, 0, 1, 1, "a", 0, "null") (2, 1, 2, 1, "bs", 0, "null") '
            '(3, 0, 2, 1, "c", 0, "null")': 11,
        },
        generics=TAGGED,
    ),
    "rules": Case(
        {
            '(1, 0, 1, 1, "a" "whatever", 0, "plural")': 2,
            '(1, 0, 1, 1, "b", 0, "$past")': 3,
            '(1, 0, 1, 1, "as", 0, "plural")': 0,
            '(1, 0, 1, 1, "b", 0, "past" "again")': 3,
            '(1, 0, 1, 1, "b", 0, "again" "past")': 0,
        },
        entries=""":end :instance.
:begin :instance :status lex-rule.
again :=
%suffix (* z)
lexical & [ ARGS < inflected > ].""",
    ),
}
