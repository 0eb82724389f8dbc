"""One small grammar for each thing that TDL can say. Every count is the one that ACE gives."""

from toy_grammars import CLAUSE

CASES = {}


def case(name, expected, **parts):
    CASES[name] = (parts, expected)


def noun(form, more=""):
    return f'{form}_n := word & [ STEM < "{form}" >, CAT n{more and ", "}{more} ].\n'


def verb(form, more=""):
    return f'{form}_v := word & [ STEM < "{form}" >, CAT v{more and ", "}{more} ].\n'


INFLECTING = """
inflecting := sign & [ CAT #c, DONE +, ARGS < word & [ CAT #c, DONE - ] > ].
"""
INFLECTED_CLAUSE = """
clause := phrase & [ CAT s, ARGS < [ CAT n, NUM #n ], [ CAT v, NUM #n, DONE + ] > ].
"""
SHARING_CLAUSE = """
clause := phrase & [ CAT s, ARGS < [ CAT n, VAL #v ], [ CAT v, VAL #v ] > ].
"""
PLURAL = "plural := %suffix (* s) (!cy !cies) inflecting & [ CAT n, NUM pl ]."
CONSONANTS = "%(letter-set (!c bdfglmnprstz))\n"
STEM = "NUM sg, DONE -"

case("agreement", {"cat naps": 1, "cats nap": 1, "cats naps": 0, "naps cat": 0, "CAT Naps": 1})
case(
    "includes are relative to their file",
    {"owl naps": 1, "elk naps": 1},
    entries=':include "words/birds".',
    files={"words/birds.tdl": noun("owl") + ':include "deer".', "words/deer.tdl": noun("elk")},
)
case(
    "an addendum to a type",
    {"rice naps": 1, "rice nap": 0},
    types="mass := word & [ CAT n ]. mass :+ [ NUM sg ].",
    entries='rice := mass & [ STEM < "rice" > ].',
)
case(
    "comments and docstrings",
    {"owl naps": 1, "elk naps": 0},
    types='bird := word & """ It flies; [ or not. """ [ CAT n ].',
    entries=f'owl := bird & [ STEM < "owl" > ]. ; a bird\n#|\n{noun("elk")}|#\n',
)
case(
    "suffixes and letter sets",
    {"dogs nap": 1, "dogs naps": 0, "ponies nap": 1, "pony naps": 1, "toys nap": 1, "toies nap": 0},
    types=INFLECTING,
    entries=noun("dog", STEM) + noun("pony", STEM) + noun("toy", STEM),
    lexical=CONSONANTS + PLURAL,
)
case(
    "a letter set is one letter throughout a pair",
    {"cat stopped": 1, "cat stopted": 0},
    types=INFLECTING,
    entries=verb("stop", "DONE -"),
    rules=INFLECTED_CLAUSE,
    lexical=CONSONANTS + "past := %suffix (!c !c!ced) inflecting & [ CAT v ].",
)
case(
    "a prefix over a suffix",
    {"cat relocked": 1, "cat locked": 1, "cat relock": 0, "cat lock": 0},
    types=INFLECTING,
    entries=verb("lock", "DONE -"),
    rules=INFLECTED_CLAUSE,
    lexical="past := %suffix (* ed) inflecting & [ CAT v ].\n"
    "again := %prefix (* re) sign & [ CAT v, DONE +, ARGS < inflecting & [ CAT v ] > ].",
)
case(
    "two rules with one spelling",
    {"cat locked": 2, "cats locked": 1},
    types=INFLECTING,
    entries=verb("lock", "DONE -"),
    rules=INFLECTED_CLAUSE,
    lexical="past := %suffix (* ed) inflecting & [ CAT v ].\n"
    "perfect := %suffix (* ed) inflecting & [ CAT v, NUM sg ].",
)
case(
    "a lexical rule with no spelling",
    {"cat lock": 1, "cats lock": 0},
    types=INFLECTING,
    entries=verb("lock", "DONE -"),
    rules=INFLECTED_CLAUSE,
    lexical="bare := inflecting & [ CAT v, NUM sg ].",
)
case(
    "irregular forms",
    {"geese nap": 1, "geese naps": 0, "goose naps": 1},
    types=INFLECTING,
    entries=noun("goose", STEM),
    lexical=CONSONANTS + PLURAL,
    config="irregular-forms := ./irregs.tab.",
    files={"irregs.tab": '"\ngeese plural goose\n"\n'},
)
case(
    "multi-word entries inflect at their end",
    {"sea lion naps": 1, "sea lions nap": 1, "seas lion nap": 0, "lion naps": 0, "sea naps": 0},
    types=INFLECTING,
    entries=f'sea_lion := word & [ STEM < "sea", "lion" >, CAT n, {STEM} ].',
    lexical=CONSONANTS + PLURAL,
)
case(
    "a tokenizer",
    {"cat naps.": 1, "kitty naps!": 1, "cat,naps": 1, "cat naps?": 0},
    config='preprocessor := "words.rpp".',
    files={"words.rpp": ":[ \\t,]+\n![.!]\t\t \n!kitty\t\tcat\n"},
)
case(
    "a tree that two roots accept counts once",
    {"cat naps": 1, "cats nap": 1},
    roots="root := sign & [ CAT s ]. other := phrase.",
    root_names="root other",
)
case(
    "only the listed roots accept",
    {"cat naps": 0, "cat cat": 1},
    rules=CLAUSE + "pair := phrase & [ CAT p, ARGS < [ CAT n ], [ CAT n ] > ].",
    roots="root := sign & [ CAT s ]. fragment := sign & [ CAT p ].",
    root_names="fragment",
)
case("a bare entry is no reading", {"cat": 0, "cat naps": 1}, roots="root := sign.")

JOIN = CLAUSE + "join := phrase & [ CAT s, ARGS < [ CAT s ], [ CAT s ] > ]."
case("a rule that may nest", {"cat naps cat naps": 1, "cat naps " * 3: 2}, rules=JOIN)
case(
    "a spanning-only rule",
    {"cat naps cat naps": 1, "cat naps " * 3: 0},
    rules=JOIN,
    config="spanning-only-rules := join.",
)
case(
    "chart dependencies",
    {"cat gives": 0, "up gives": 1, "off gives": 0, "cat naps": 1},
    types="key := *top*. up-key := key. off-key := key."
    "needing := *top* & [ NEEDS key ]. offering := *top* & [ OFFERS key ].",
    entries=verb("gives", "VAL.NEEDS up-key")
    + noun("up", "VAL.OFFERS up-key")
    + noun("off", "VAL.OFFERS off-key"),
    config='chart-dependencies := "VAL NEEDS" "VAL OFFERS".',
)
case(
    "three daughters",
    {"cat and cat nap": 1, "cat and cat naps": 0, "cat and cats and cat nap": 2, "cat and nap": 0},
    entries='and := word & [ STEM < "and" >, CAT p ].',
    rules=CLAUSE + "both := phrase & [ CAT n, NUM pl, ARGS < [ CAT n ], [ CAT p ], [ CAT n ] > ].",
)
case(
    "difference lists",
    {"one two naps": 1, "two one naps": 0, "one naps": 0, "one two two naps": 0},
    entries=noun("one", "VAL <! sg !>") + noun("two", "VAL <! pl !>"),
    rules=CLAUSE
    + """pair := phrase & [ CAT n, VAL [ LIST #a, LAST #c ],
      ARGS < [ CAT n, VAL [ LIST #a, LAST #b ] ], [ CAT n, VAL [ LIST #b, LAST #c ] ] > ].""",
    roots="root := sign & [ CAT s, VAL [ LIST < sg, pl >, LAST null ] ].",
)
case(
    "append lists",
    {"one two naps": 1, "two one naps": 0, "one none two naps": 2, "one two two naps": 0},
    types="""
    copied := list & [ COPY list, END list ].
    copied-null := copied & null & [ COPY #end, END #end ].
    copied-cons := copied & cons &
      [ FIRST #x, REST copied & [ COPY #rest, END #end ], COPY < #x . #rest >, END #end ].
    """,
    entries=noun("one", "VAL < sg >") + noun("two", "VAL < pl >") + noun("none", "VAL < >"),
    rules=CLAUSE
    + """pair := phrase & [ CAT n, VAL #all,
      ARGS < [ CAT n, VAL copied & [ COPY #all, END #b ] ], [ CAT n, VAL #b ] > ].""",
    roots="root := sign & [ CAT s, VAL < sg, pl > ].",
)
case(
    "a meet brings its constraint",
    {"one hums": 1, "two hums": 0},
    types="box := *top* & [ IN num ]. left := box. right := box. both := left & right & [ IN sg ].",
    entries=noun("one", "VAL left")
    + noun("two", "VAL left & [ IN pl ]")
    + verb("hums", "VAL right"),
    rules=SHARING_CLAUSE,
)
case(
    "types with several common subtypes",
    {"one hums": 1, "one sings": 0},
    types="left := *top*. right := *top*. far := right. x := left & right. y := left & right.",
    entries=noun("one", "VAL left") + verb("hums", "VAL right") + verb("sings", "VAL far"),
    rules=SHARING_CLAUSE,
)
case(
    "a feature implies its type",
    {"one hums": 1, "one sings": 0},
    types="box := *top* & [ IN num ]. bag := *top*.",
    entries=noun("one", "VAL.IN sg") + verb("hums", "VAL box") + verb("sings", "VAL bag"),
    rules=SHARING_CLAUSE,
)
case(
    "a cyclic result fails",
    {"one hums": 0, "one sings": 1},
    types="two := *top* & [ L *top*, R *top* ]. box := *top* & [ IN *top* ].",
    entries=noun("one", "VAL [ L #x, R #x ]")
    + verb("hums", "VAL [ L #y, R.IN #y ]")
    + verb("sings", "VAL [ L.IN #y, R.IN #y ]"),
    rules=SHARING_CLAUSE.replace("CAT s,", "CAT s, VAL #v,"),
)
case(
    "a restricted feature can still fail",
    {"one hums": 1, "two hums": 0, "any hums": 1, "any sings": 2},
    entries=noun("one", "VAL sg")
    + noun("two", "VAL pl")
    + noun("any", "VAL sg")
    + 'any_2 := word & [ STEM < "any" >, CAT n, VAL pl ].'
    + verb("hums", "VAL sg")
    + verb("sings"),
    rules=SHARING_CLAUSE,
    config="parsing-packing-restrictor := VAL.",
)
case(
    "a restricted feature can fail at the root",
    {"one naps": 1, "two naps": 0},
    entries=noun("one", "VAL sg") + noun("two", "VAL pl"),
    roots="root := sign & [ CAT s, VAL sg ].",
    config="parsing-packing-restrictor := VAL.",
)
case(
    "strings keep their case",
    {"one hums": 1, "two hums": 0},
    entries=noun("one", 'VAL "a"') + noun("two", 'VAL "A"') + verb("hums", 'VAL "a"'),
    rules=SHARING_CLAUSE,
)
