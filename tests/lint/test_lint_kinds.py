"""Each kind of finding, and the near miss that must stay quiet, in both notations."""

import pytest
from lint_cases import fcfg, findings, marks, noun, tdl

CHOICES = "NUM $n( sg | pl ), CASE $c( nom | acc )"
OX = "N[NUM=$n(sg | pl), CASE=$c(nom | acc)] -> 'ox'"
TIED = f"tied := word & [ {CHOICES} ] :where $n=sg => $c=nom"
SHORTENING = "phrase & [ CAT v, VAL #rest, ARGS < [ CAT v, VAL < n . #rest > ] > ]."
FOUND, QUIET = {}, {}


def found(kind, name, grammar, *words):
    FOUND[f"{kind}: {name}, {grammar[0]}"] = (kind, grammar, words)


def quiet(name, grammar):
    QUIET[f"{name}, {grammar[0]}"] = grammar


CONFLICT = "$n=sg, $n=sg | $n=pl, $n=sg => $c=acc, !$c=acc"
for grammar in (tdl(entries="@" + noun(CHOICES, CONFLICT)), fcfg(f"@{OX} :where {CONFLICT}")):
    found("no-model", "controls", grammar, "`$n=sg`, `$n=sg => $c=acc` and `!$c=acc` conflict")
found(
    "no-model", "clash", tdl(entries="@" + noun("NUM ( nom | acc )")), "alternatives do not unify"
)
found(
    "no-model",
    "clash",
    fcfg("@N[NUM=?x, NUM=sg, CASE=?x, CASE=(nom | acc)] -> 'ox'"),
    "alternatives do not unify",
)
found(
    "no-model",
    "inherited control",
    tdl(f"{TIED}.", "@" + noun("NUM sg, CASE acc", parent="tied")),
    "`$n=sg => $c=nom` (from tied)",
)
found(
    "no-model",
    "rule",
    tdl(rules="@r := phrase & [ CAT $c( s | p ), ARGS < word > ] :where $c=s & $c=p."),
    "the rule r",
)
quiet("controls that leave models", tdl(entries=noun(CHOICES, "$n=sg <=> $c=acc")))
quiet("controls that leave models", fcfg(f"{OX} :where $n=sg <=> $c=acc"))

for grammar in (
    tdl(entries=noun("CASE ( nom | acc | @nom )")),
    fcfg("N[CASE=(nom | acc | @nom)] -> 'ox' | 'elk'"),
):
    found("duplicate", "an alternative", grammar, "`nom` repeats alternative 1")
quiet("a name ties equal alternatives", fcfg("N[CASE=$r(nom | nom), NUM=$r(sg | pl)] -> 'ox'"))

DEADLY = "$n=pl => $c=nom, $n=pl => $c=acc"
for grammar in (
    tdl(entries=noun(CHOICES.replace("pl", "@pl"), DEADLY)),
    fcfg(f"{OX.replace('pl', '@pl')} :where {DEADLY}"),
):
    found("dead-alternative", "controls", grammar, "`pl` for $n", "`$n=pl => $c=acc`")
found(
    "dead-alternative",
    "the occurrence that clashes",
    tdl(entries=noun("NUM $r( sg | pl ), CASE $r( nom | @sg )")),
    "`sg` for $r",
    "do not unify",
)
found(
    "dead-alternative",
    "only the outermost",
    tdl(entries=noun("CASE ( nom | @sg & ( nom | acc ) )")),
    "for CASE",
)
found(
    "dead-alternative",
    "once, at the type",
    tdl("t := word & [ CASE ( nom | @sg ) ].", noun("NUM sg", parent="t")),
    "the type t",
)
quiet("an entry narrows its type", tdl(f"{TIED}.", noun("NUM sg", parent="tied")))
quiet(
    "alive in one production of a line",
    fcfg(
        "N[CASE=$c(nom | acc)] -> 'ox' | V[NUM=$d(sg | pl)] :where $d=pl => $c=nom, $d=sg => $c=nom"
    ),
)

TWICE = "$n=sg => $c=nom, @$c=acc => $n=pl"
for grammar in (tdl(entries=noun(CHOICES, TWICE)), fcfg(f"{OX} | 'yak' :where {TWICE}")):
    found("redundant-control", "one of two", grammar, "follows from `$n=sg => $c=nom`")
found(
    "redundant-control",
    "once, at the type",
    tdl(
        f"{TIED}, @!($n=sg & $c=acc). sub := tied.",
        noun("NUM sg", parent="sub") + noun("NUM pl", name="oxen", parent="tied"),
    ),
    "`!($n=sg & $c=acc)`",
)
found(
    "redundant-control",
    "repeats its type's",
    tdl(f"{TIED}.", noun("VAL < >", "@$c=acc => $n=pl", parent="tied")),
    "(from tied)",
)
found("redundant-control", "always true", fcfg(f"{OX} :where @$n=sg | $n[2]"), "all that unifies")

found(
    "duplicate",
    "tags and order apart",
    tdl(entries=noun("CASE #a, VAL #a") + noun("VAL #b, CASE #b & case", name="@yak")),
    "same as the entry ox",
)
found(
    "duplicate",
    "choices written otherwise",
    tdl(
        entries=noun(CHOICES, "$n=sg => $c=nom")
        + noun("CASE $k( acc | nom ), NUM $m( pl | sg )", "$k=acc => $m=pl", name="@yak")
    ),
)
found(
    "duplicate",
    "rules",
    tdl(rules="@again := phrase & [ ARGS < [ NUM #m, CAT n ], [ NUM #m, CAT v ] >, CAT s ]."),
    "same as the rule clause",
)
found(
    "duplicate",
    "to the letter",
    fcfg("@V[NUM=sg] -> 'naps'"),
    "`V[NUM=sg] -> 'naps'` repeats line 4",
)
found("duplicate", "variables apart", fcfg("@S -> N[CASE=nom, NUM=?m] V[NUM=?m]"), "(line 2)")
quiet("another word", fcfg("V[NUM=sg] -> 'sleeps'"))
quiet("other controls", fcfg(f"{OX} :where $n=sg => $c=nom", f"{OX} :where $n=sg => $c=acc"))
quiet("other semantics", fcfg("V[SEM=<f(?x)>] -> 'x' N[NUM=?x]", "V[SEM=<g(?x)>] -> 'x' N[NUM=?x]"))
PLURAL = "word & [ NUM pl, ARGS < [ CAT n ] > ]."
quiet("other affixes", tdl(lexical=f"a := %suffix (* s) {PLURAL}\nb := %suffix (* en) {PLURAL}"))
found(
    "duplicate",
    "the same affix",
    tdl(lexical=f"a := %suffix (* s) {PLURAL}\n@b := %suffix (* s) {PLURAL}"),
)

found("subsumed", "by a type", tdl(entries=noun("NUM sg", name="@one") + noun("NUM num")), "ox")
found("subsumed", "by a choice", fcfg(OX, "@N[NUM=pl, CASE=acc] -> 'ox'"), "(line 5)")
found("subsumed", "by more models", fcfg(OX, f"@{OX} :where $n=sg => $c=nom"))
found("subsumed", "a rule", fcfg("@S -> N[NUM=sg, CASE=nom] V[NUM=sg]"), "(line 2)")
found(
    "subsumed",
    "a rule",
    tdl(rules="@one := phrase & [ CAT s, ARGS < [ CAT n, NUM sg ], [ CAT v, NUM sg ] > ]."),
)
quiet(
    "a model that a control removes",
    fcfg(f"{OX} :where $n=pl => $c=nom", "N[NUM=pl, CASE=acc] -> 'ox'"),
)
quiet("overlap", tdl(entries=noun("NUM sg", name="one") + noun("CASE nom")))

found("never-applies", "no such value", fcfg("S -> V @N[CASE=dat]"), "daughter 2")
found("never-applies", "no such category", fcfg("Noun -> 'x'", "S -> @Nuon"), "makes a Nuon")
found("never-applies", "only itself", fcfg("P -> @P V"))
found("never-applies", "passed up", fcfg("P[CASE=?c] -> N[CASE=?c]", "S -> V @P[CASE=dat]"))
found(
    "never-applies", "agreement", fcfg("D[NUM=pl] -> 'two'", "S -> D[NUM=?n] @V[NUM=?n]"), "agree"
)
found("never-applies", "no such word", tdl(rules="@r := phrase & [ CAT s, ARGS < [ CAT d ] > ]."))
found(
    "never-applies",
    "a phrase feeds no lexical rule",
    tdl(lexical="@r := word & [ CAT p, ARGS < [ CAT s ] > ]."),
    "the lexical rule r",
)
found(
    "never-applies",
    "a control removes the filler",
    fcfg(f"{OX} :where $n=pl <=> $c=nom", "S -> V @N[NUM=pl, CASE=acc]"),
)
quiet("filled by an alternative", fcfg(OX, "S -> V N[NUM=pl, CASE=acc]"))
quiet("filled by an empty rule", fcfg("P ->", "S -> P V 'x'"))
quiet(
    "filled through a lexical rule",
    tdl(
        lexical="l := word & [ CAT d, ARGS < [ CAT n ] > ].",
        rules="r := phrase & [ CAT s, ARGS < [ CAT d ] > ].",
    ),
)

found("loop", "itself", fcfg("@V[NUM=?n] -> V[NUM=?n]"))
found("loop", "growing", fcfg("@V[NUM=[NUM=?n]] -> V[NUM=?n]"))
found("loop", "a cycle", fcfg("@P -> V", "Q -> P", "V -> Q"), "`Q -> P` (line 6)", "`V -> Q`")
found("loop", "one model", fcfg("@V[NUM=$r(pl | sg)] -> V[NUM=$r(sg | sg)]"))
found("loop", "two models in turn", fcfg("@V[NUM=$r(pl | sg)] -> V[NUM=$r(sg | pl)]"))
found("loop", "itself", tdl(lexical="@r := word & [ CAT n, ARGS < [ CAT n ] > ]."))
found(
    "loop",
    "a cycle",
    tdl(
        rules="@a := phrase & [ CAT p, ARGS < [ CAT v ] > ].\n"
        "b := phrase & [ CAT v, ARGS < [ CAT p ] > ]."
    ),
    "through the rule b",
)
found(
    "loop",
    "appending to a difference list",
    tdl(
        entries=noun("VAL diff-list"),
        lexical="@r := word & [ CAT n, VAL [ LIST #all, LAST #end ],"
        " ARGS < [ CAT n, VAL [ LIST #all, LAST < p . #end > ] ] > ].",
    ),
)
quiet("a list gets shorter", tdl(rules=f"optional := {SHORTENING}"))
quiet("a list gets shorter", fcfg("V[NUM=[NUM=[NUM=sg]]] -> 'x'", "V[NUM=?n] -> V[NUM=[NUM=?n]]"))
quiet("an affix", tdl(lexical="r := %prefix (* re) word & [ CAT v, ARGS < [ CAT v ] > ]."))
quiet("a cycle that a value stops", fcfg("P -> V[NUM=sg]", "V[NUM=pl] -> P"))
quiet("twice and no more", fcfg("N[NUM=?c, CASE=dat] -> N[NUM=sg, CASE=?c]", "N[CASE=sg] -> 'x'"))

found(
    "feature-introduced-twice",
    "by two types",
    tdl("a := *top* & [ TONE num ].\nb := *top* & [ @TONE num ]."),
    "both a and b",
)
found("feature-introduced-twice", "in one structure", fcfg("V[NUM=pl, @NUM=pl] -> 'nap'"))
quiet("narrowed by a subtype", tdl("a := *top* & [ TONE num ].\nb := a & [ TONE sg ]."))
quiet("a shared value constrained", fcfg("S -> V[NUM=?n, NUM=sg] N[NUM=?n]"))

found("feature-used-once", "a slip", tdl("a := word & [ @CAES nom ]."), "CAES", "'CASE'")
found("feature-used-once", "a slip", fcfg("V[@NMU=pl] -> 'nap' | 'doze'"), "NMU", "'NUM'")
quiet("declared for later", tdl("a := word & [ TONE num, ARG1 num, ARG2 num ]."))
quiet("used twice", fcfg("V[TONE=high] -> 'nap'", "V[TONE=low] -> 'doze'"))

found("set-for-choice", "beside an atom", fcfg("N[CASE=@{nom, acc}] -> 'ox'"), "`(nom | acc)`")
quiet("sets throughout", fcfg("N[TAGS={a, b}] -> 'ox'", "N[TAGS={a}] -> 'yak'"))

found("load-warning", "an empty word", fcfg("V -> @''"), "not an empty rule")
found("load-warning", "no spelling", tdl(entries="@mute := word & [ CAT n ]."), "no spelling")


@pytest.mark.parametrize("name", FOUND)
def test_it_is_found_where_it_is_written(tmp_path, name):
    kind, grammar, words = FOUND[name]
    reported = findings(tmp_path, grammar)
    assert [(each.kind, (each.line, each.column)) for each in reported] == [
        (kind, mark) for mark in marks(grammar)
    ]
    assert not [word for word in words if word not in f"{reported[0].message} {reported[0].hint}"]


@pytest.mark.parametrize("name", QUIET)
def test_a_near_miss_is_quiet(tmp_path, name):
    assert findings(tmp_path, QUIET[name]) == ()


def test_rules_without_daughters_are_still_compared(tmp_path):
    reported = findings(tmp_path, tdl(rules="a := phrase.\nb := phrase."))
    assert [each.message for each in reported if each.kind == "duplicate"] == [
        "the rule b is the same as the rule a (line 21)"
    ]


@pytest.mark.slow
def test_two_hundred_choices_are_not_multiplied_out(tmp_path):
    def entry(order, more=""):
        body = ", ".join(f"F{i}=$v{i}(a | b)" for i in order)
        chain = ", ".join(f"$v{i}=a => $v{i + 1}=a" for i in range(199))
        return f"N[{body}] -> 'ox' :where {chain}{more}"

    grammar = fcfg(entry(range(200)), entry(reversed(range(200)), ", $v3=a => $v5=a"))
    duplicate, redundant = findings(tmp_path, grammar)
    assert (duplicate.kind, duplicate.line) == ("duplicate", 6)
    assert redundant.message.endswith("follows from `$v3=a => $v4=a` and `$v4=a => $v5=a`")


def test_a_long_conflict_leaves_out_the_controls_that_are_beside_it(tmp_path):
    body = ", ".join(f"NUM{i}=$v{i}(a | b)" for i in range(31))
    chain = ", ".join(f"$v{i}=a => $v{i + 1}=a, $v{i}=a | $v{i}=b" for i in range(30))
    reported = findings(tmp_path, fcfg(f"N[{body}] -> 'ox' :where {chain}, $v0=a, $v30=b"))
    [message] = [each.message for each in reported if each.kind == "no-model"]
    assert message.endswith("`$v11=a => $v12=a` and 20 more conflict")
