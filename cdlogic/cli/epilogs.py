"""The end of each command's help: the keys of its JSON, and examples that run as tests."""

JSON_KEYS = {
    "parse": """Each sentence has `input` and `readings`, the exact count. Past a limit that is
null, and `error` says which. The options add `trees` (bracketed strings), `mrs` (SimpleMRS), `udf`
and `stats` (the fields of cdlogic.Stats). A model adds the `scores` and `probabilities` of the
readings that are printed. If there are any, `unknown` has each unknown word's `form` and its
`position` from 1, and `notes` has the warnings about the sentence.

With --fragments, `fragments` has each one's `start`, `end`, `words` and `tree`, and its `mrs` and
`udf` if those are asked for. If the search passes a limit it is null, and there is an `error`.""",
    "unify": """`readings`, `satisfiable`, `forced`, and `structure` or else `clash` and `causes`.
--models adds `models`. Past a limit there are only `readings`, which is null, and `error`.""",
    "test": """Each item has `input`, `readings`, `expected` (null if the suite gives no count),
`ok`, `id` (its line, or its i-id), `well_formed` (the suite's judgement, or null) and, past a
limit, `error`.

In a treebank, `found` says whether the preferred tree is among the readings. With a model, `top`
says whether it comes first, and `tied` whether it shares the best score with another derivation.

If MRSs were compared, `mrs` has how many are only in this run (`test`), `shared`, or only in the
`gold`, and `mrs_differences` has a line for each of the first three that differ. With --since, a
`change` has its `kind` (new, readings or mrs), the earlier `readings`, and `mrs` as above.

`lost` has an object for each set of stored readings that are lost for the same causes: the
`suspects` (each `name`, `file`, `line`, `edited`), the `causes` as why gives them, and the
`derivations`. From the first loss on, lines come when the run ends, since all of it decides the
suspects.

With --generate, `round_trip` has `returned` (null if the item had not come back when the search
stopped), `starred`, `nearest`, `meanings`, `sentences` and `complete`, as in cdlogic.RoundTrip.""",
    "uqt": """`input`, `words`, `links` and `areas`, as in cdlogic.QuasiTrees. A word has `form`,
`start`, `end` and `alternatives`. Each of those has `name`, `lexical`, the lists `phrasal` and
`propositional`, `alive`, and a `reason` that is null while it is alive. Past a limit, `words` is
null and `error` says which.""",
    "residue": """`input`, `readings`, `choices`, `forced`, `groups`, `conflicts` and `identical`,
as in cdlogic.Residue. A choice has `label`, `kind`, `start`, `end` and `alternatives`, each with
`label`, `readings` and, with a model, `probability`. `groups` and `conflicts` are null if they take
over 5 seconds, or with --details over the time limit.""",
    "why": """`input`, `readings`, `causes`, the assumed `tree`, and `rivals`, each with its own
`causes` and `tree`. A cause has `kind`, `message`, `path`, `within` and `origins`, as in
cdlogic.Cause. An origin has `value`, `kind`, `name`, `words`, `file`, `line` and `selection`; its
`stated` is the writer of the value, as show gives one, and `also` has the others of a meet.""",
    "check": """Each finding has `kind`, `severity`, `file`, `line`, `column`, `message` and
`hint`.""",
    "lattice": """There is an object for each line of input, blank ones too, or with --split for
each sentence. It has `text`, `paths` and `analyses`. An analysis is `[start, end, form, lemma,
codes, inflection]`, with a row for each inflection, and three nulls for a word without an entry.
Offsets count the code points of `text`, which is the line as it was typed; with --from, those that
the file does not give are null. With --split, `offset` is where the sentence starts in its file or
argument, a line end counting as one character.

--rules adds `paths_before`; `removed`, the words with just the inflections that went, each with its
`rules`; `blocked`; and `obstacle`, the word at which the last path stops, with its `rules`. If the
rules pass a limit, `paths` is null, the analyses are unfiltered, and there is an `error`.

--find adds the counts `matches_before` and `matches_after` filtering, and `matches`, each with
`start`, `end`, `text`, `kept` and the `words` of one way to match. A word has `start` and `end`
(character offsets), `form`, `lemma`, `codes` and `inflections`.""",
    "inflect": "Each entry has `form`, `lemma`, `codes`, `inflections` and `comment`.",
    "ask": """`input`, the `readings` left, the next `question` or null, `reading` in brackets if
one is left, `ending`, `decisions` and `stale`. A question has `kind`, `prompt` and `items`. An item
has `text`, `readings`, with a model its `probability`, and with --tree its own `question`. --open
adds the list `open`.

With --treebank, each visit to an item has `id`, `input`, the `readings` left, the best `reading`,
and `verdict`: accepted, rejected, passed or null. The item where the run stops has its `question`,
and one past a limit has an `error`. Standard input is not read.""",
    "show": """`name` (in lower case in TDL), `kind`, `file`, `line`, `supertypes`, `subtypes` and
`written`, as in cdlogic.Shown. A word or a category has `definitions` with these same keys, and an
entry among them has `affixes`. Any others of the same name are in `namesakes`.

--path adds `path`, `value`, and its writers in `from`. A writer has `name`, `file`, `line`, `kind`,
`value`, `path`, `alternative` and `chain`, as in cdlogic.Statement. A step of the chain has `how`,
`name`, `file`, `line`, `to` and `message`, as in cdlogic.Hop.""",
    "chart": """`input`, `readings`, and all the `phrases`: each `id`, `start`, `end`, `name`,
`label`, `used`, `daughters` and `tree`. --phrase gives those keys of one phrase, and its
`structure`. --try gives `fits`, `structure` or null, and `causes` as why gives them.""",
    "train": """`items`, `right`, `features` and `iterations`, as in cdlogic.corpus.Training, and
`skipped`: each other item's `id`, `input` and `error`.""",
    "generate": """Each MRS has `input`, the exact number of `realizations`, and the distinct
`sentences`; `more` is true if --sentences left some out. A model adds `scores` and `probabilities`,
one for each sentence. The options add `trees`, `udf` and `mrs`. --residue adds `choices`: each
`label`, `kind` and `alternatives`, each `label` and `realizations`. With no sentence there are
`causes`, as why gives them. After an error `realizations` is null, and `error` has the message.""",
}

EXAMPLES = {
    "parse": (
        'fr "le pilote ferme la porte" --trees 2',
        'en "the dog barks" --mrs',
        "en --input sentences.txt --json",
    ),
    "unify": (
        "'[CASE=$r(acc | dat), NUM=$r(sg | pl)]' '[NUM=pl]'",
        "'[A=$a(x | y), B=$b(x | y)] :where $a=x => $b=y' --models 3",
    ),
    "test": (
        "de",
        "en suite.txt --output monday",
        "en suite.txt --since monday --html report.html",
    ),
    "uqt": (
        'fr "Marie possède une belle ferme"',
        'fr "Marie possède une belle ferme" --require ferme=NP --parsed',
    ),
    "residue": ('en "I saw her duck"', "en --suite suite.txt --csv choices.csv"),
    "why": ('en "the dog sleep"', "en --want 'she saw [[the dog in] the park]'"),
    "check": ("grammar.fcfg", "grammar.fcfg --strict --ignore subsumed"),
    "copy": ("en -o my-en", "de -o my-de"),
    "factor": ("grammar.fcfg -o compact.fcfg", "de -o compact-de"),
    "expand": ("grammar.fcfg -o plain.fcfg", "de -o plain-de"),
    "lattice": (
        '--dictionary words.dic "il ferme la porte"',
        '--dictionary words.dic --rules fr --maf "il ferme la porte"',
        "--dictionary words.dic --input text.txt --split --find '<DET> <N>'",
    ),
    "inflect": ("pl pl", "fr lemmas.dic --compact -o forms.dic"),
    "ask": (
        'fr "le pilote ferme la porte"',
        'en "I saw her duck" --answers 1 --decisions answers.json',
        "en --suite suite.txt --treebank bank",
    ),
    "show": ("en subject-head", "de den --path CASE", "fr porte --word"),
    "chart": (
        'en "the dog sleep"',
        'en "the dog sleep" --try subject-head --daughter 0-2.1 --daughter 2-3.1',
    ),
    "train": ("en bank -o en.mem", "en bank -o en.mem --ancestors 1 --work parsed"),
    "generate": ("en --input dog.mrs", "en --input dog.mrs --residue --trees 1"),
}


def epilog(name: str, start: str | None) -> str:
    """What follows the options in the help of the command `name`, after its own `start`."""
    keys = ["JSON keys:", JSON_KEYS[name]] if name in JSON_KEYS else []
    examples = "".join(f"\n  cdlogic {name} {arguments}" for arguments in EXAMPLES.get(name, ()))
    # click does not wrap a paragraph that starts with \b.
    return "\n\n".join(filter(None, [start, *keys, "Examples:", f"\b{examples}"]))
