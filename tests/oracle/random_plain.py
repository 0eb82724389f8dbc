"""Random .fcfg grammars in NLTK's own notation, rich in productions that are nearly the same."""

import re

WORDS = ("u", "v", "w")
_VALUES = ["a", "a", "b", "?x", "?x", "?x", "?y", "?y"]


def _value(rng, depth=1):
    if depth and rng.random() < 0.2:
        pairs = (f"{name}={_value(rng, depth - 1)}" for name in rng.sample("FG", rng.randint(0, 2)))
        return f"[{', '.join(pairs)}]"
    return rng.choice(_VALUES)


def _category(rng, name, counts, extras=(), slashes=0.0):
    pairs = [f"{feature}={_value(rng)}" for feature in rng.sample("FG", rng.choice(counts))]
    if rng.random() < 0.2:
        pairs.append(rng.choice(["+P", "+P", "-P", "P=?p", "P=?p"]))
    slash = rng.choice(["/A", "/?g", "/?g", "/A[F=?x]", "/B"]) if rng.random() < slashes else ""
    return f"{name}[{', '.join([*pairs, *extras])}]{slash}"


def _collection(rng, brackets):
    items = rng.sample("abc", rng.randint(0, 2))
    return brackets[0] + (", ".join(items) or "/" * (brackets == "{}")) + brackets[1]


def skeletons(rng):
    """Mothers and daughters such that nothing derives itself over one span."""
    yield "S", ["A"]
    yield "A", ["A", "A"]
    yield "E", []
    options = ["S A A", "S A B", "S A A B", "S A E", "A B", "A E B", "A A B", "B A u", "B A E A"]
    for mother, *daughters in map(str.split, rng.choices(options, k=rng.randint(1, 3))):
        yield mother, daughters


def phrase_rule(rng, mother, daughters, brackets="", slashes=0.0):
    """With `brackets`, T is the concatenation or the union of the daughters' values."""
    parts, symbols = [], []
    for index, name in enumerate(daughters):
        extras = []
        if brackets and name not in WORDS:
            tested = rng.random() < 0.15
            extras = [f"T={_collection(rng, brackets)}" if tested else f"T=?t{index}"]
            parts += [] if tested else [f"?t{index}"]
        is_word = name in WORDS
        symbols.append(f"'{name}'" if is_word else _category(rng, name, [0, 1, 1], extras, slashes))
    extras = []
    if brackets:
        joined = brackets[0] + " + ".join(parts) + brackets[1]
        extras = [f"T={joined if parts[1:] else parts[0] if parts else _collection(rng, brackets)}"]
    return " ".join([_category(rng, mother, [0, 1, 1, 2], extras, slashes), "->", *symbols])


def twin(rng, production):
    """The production with one variable filled in or renamed, or with a value made a variable."""
    old = rng.choice(re.findall(r"(?<==)(?:\?[xy]|[ab])", production) or ["?x"])
    new = rng.choice(["a", "a", "b", "?x", "?y", "?z", "[F=a]"])
    return production.replace(f"={old}", f"={new}", rng.choice([-1, -1, -1, 1]))


def with_twins(rng, productions):
    twins = [twin(rng, each) for each in rng.choices(productions, k=rng.randint(1, 4))]
    return rng.sample(productions + twins, len(productions + twins))


def grammar(rng):
    brackets, slashes = rng.choice(["", "", "()", "{}"]), rng.choice([0, 0, 0.25])
    productions = [phrase_rule(rng, *each, brackets, slashes) for each in skeletons(rng)]
    for word in [*WORDS, *rng.choices(WORDS, k=2)]:
        extras = [f"T={_collection(rng, brackets)}"] if brackets else []
        productions.append(f"{_category(rng, rng.choice('AAAB'), [1, 2], extras)} -> '{word}'")
    start = rng.choice(["S", "S", "S", "S[F=a]", "S[F=?x, G=?x]"])
    return "\n".join([f"% start {start}", *with_twins(rng, productions)])


def entries_with_choices(rng):
    """Entries, and the same multiplied out with a feature that keeps each model apart."""
    entries, multiplied = [], []
    for index, word in enumerate([*WORDS, rng.choice(WORDS)]):
        first, second = ([_value(rng) for _ in range(2)] for _ in "FG")
        form = f"{rng.choice('AAAB')}[F={{}}, G={{}}, N=n{index}{{}}] -> '{word}'"
        name = rng.choice(["", "$r", "$r"])
        pairs = zip(first, second, strict=True) if name else [(f, second[0]) for f in first]
        other = f"$r({' | '.join(second)})" if name else second[0]
        entries.append(form.format(f"{name}({' | '.join(first)})", other, ""))
        multiplied += [form.format(*pair, f"m{rank}") for rank, pair in enumerate(pairs)]
    return entries, multiplied
