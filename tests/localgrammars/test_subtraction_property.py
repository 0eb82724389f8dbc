"""Random rules on random lattices, against a backtracking matcher on every listed path."""

import random
from collections import Counter

import pytest

from cdlogic import Lattice, LocalGrammar, Token
from cdlogic.words.codes import TagTable

LETTERS = {"m": "gender", "f": "gender", "s": "number", "p": "number"}
TABLE = TagTable({letter: {feature: letter} for letter, feature in LETTERS.items()})
INFLECTIONS = ["ms", "fs", "mp", "fp", "s", "m"]


def random_lattice(rng):
    last = rng.randint(1, 5)
    spans = [(v, v + 1) for v in range(last) for _ in range(rng.randint(1, 2))]
    spans += [(v, rng.randint(v + 2, last)) for v in range(last - 1) if rng.random() < 0.3]
    tokens = []
    for number, (start, end) in enumerate(spans):
        token = Token(start, end, rng.choice("xy"), (start, end), id=number)
        if rng.random() < 0.9:
            tag = TABLE.tag([rng.choice("NAV")], rng.sample(INFLECTIONS, rng.randint(0, 3)))
            token = token._replace(lemma=rng.choice("kl"), tag=tag)
        tokens.append(token)
    return Lattice(tokens)


def models(token):
    """Each is the token's identity and its features."""
    for inflection in (token.tag and token.tag.inflections) or [""]:
        features = {"form": token.form} | {LETTERS[letter]: letter for letter in inflection}
        if token.tag:
            features |= {"pos": token.tag.codes[0], "lemma": token.lemma}
        yield (token.id, inflection, token.characters), features


def listed(lattice):
    paths = {0: [[]]}
    for token in lattice.tokens:
        longer = [[*path, model] for path in paths.get(token.start, []) for model in models(token)]
        paths.setdefault(token.end, []).extend(longer)
    return paths[lattice.last]


def names(path):
    return tuple(name for name, _ in path)


def random_class(rng, depth=2):
    """The text of a word without variables, and its test."""
    roll = rng.random()
    if depth and roll < 0.3:
        (one, first), (other, second) = random_class(rng, depth - 1), random_class(rng, depth - 1)
        return rng.choice(
            [
                (f"(!{one})", lambda word: not first(word)),
                (f"({one} & {other})", lambda word: first(word) and second(word)),
                (f"({one} | {other})", lambda word: first(word) or second(word)),
            ]
        )
    pos, letter = rng.choice("NAV"), rng.choice("mfsp")
    feature = LETTERS[letter]
    return rng.choice(
        [
            ("<>", lambda word: True),
            ("<?>", lambda word: "pos" not in word),
            ('"X"', lambda word: word["form"] == "x"),
            ("<lemma=/k+/>", lambda word: word.get("lemma") == "k"),
            (f"<{pos}>", lambda word: word.get("pos") == pos),
            (f"<{pos}|N>", lambda word: word.get("pos") in (pos, "N")),
            (f"<{feature}=*>", lambda word: feature in word),
            (f"<{feature}!={letter}>", lambda word: word.get(feature, letter) != letter),
            (f"<!{feature}={letter}>", lambda word: word.get(feature) != letter),
            (
                f"<{pos} {feature}={letter}>",
                lambda word: (word.get("pos"), word.get(feature)) == (pos, letter),
            ),
        ]
    )


def random_word(rng, bound):
    """A matcher takes a path and a set of (index, bindings), and gives the set after it."""
    text, test = random_class(rng)
    feature = rng.choice([None, None, None, "gender", "gender", "number", "lemma"])
    agrees = feature not in bound or rng.random() < 0.5
    if feature:
        bound.add(feature)
        text = f"({text} & <{feature}{'=' if agrees else '!='}?{feature}>)"

    def match(path, states):
        after = set()
        for index, bindings in states:
            if index < len(path) and test(word := path[index][1]):
                mine, theirs = word.get(feature), dict(bindings).get(feature)
                differ = bool(mine and theirs and mine != theirs)
                if agrees != differ:
                    new = {(feature, mine)} if agrees and mine else set()
                    after.add((index + 1, bindings | new))
        return after

    return text, match


def random_part(rng, bound, depth):
    roll = rng.random()
    if roll < 0.05:
        return "^", lambda path, states: {state for state in states if state[0] == 0}
    if roll < 0.1:
        return "$", lambda path, states: {state for state in states if state[0] == len(path)}
    if not depth or roll < 0.55:
        return random_word(rng, bound)
    one, first = random_part(rng, bound, depth - 1)
    if roll < 0.8:
        other, second = random_part(rng, bound, depth - 1)
        if roll < 0.67:
            return f"({one} {other})", lambda path, states: second(path, first(path, states))
        return f"({one} | {other})", lambda path, states: first(path, states) | second(path, states)
    sign, least, most = rng.choice(
        [("?", 0, 1), ("*", 0, 9), ("+", 1, 9), ("{2}", 2, 2), ("{1,2}", 1, 2), ("{2,}", 2, 9)]
    )

    def repeat(path, states):
        found = set()
        for count in range(most + 1):
            found |= states if count >= least else set()
            states = first(path, states)
        return found

    return f"({one}{sign})", repeat


def random_pattern(rng):
    """Its text, and what gives the stretches of a path that it matches."""
    bound = set()
    parts = [random_part(rng, bound, 2) for _ in range(rng.randint(0, 1))]
    parts.append(random_word(rng, bound))
    parts += [random_part(rng, bound, 2) for _ in range(rng.randint(1 - len(parts) // 2, 2))]

    def stretches(path):
        for start in range(len(path)):
            states = {(start, frozenset())}
            for _, match in parts:
                states = match(path, states)
            yield from ((start, end) for end, _ in states)

    return " ".join(text for text, _ in parts), stretches


def check(rng, seen):
    rules = {f"r{number}": random_pattern(rng) for number in range(rng.randint(1, 3))}
    text = "\n".join(f"forbid {name}: {pattern};" for name, (pattern, _) in rules.items())
    grammar = LocalGrammar.loads(text)
    pattern, sought = random_pattern(rng)
    for _ in range(3):
        lattice = random_lattice(rng)
        paths = listed(lattice)
        if len(paths) > 200:
            continue
        broken = [
            {(name, *span) for name, (_, stretches) in rules.items() for span in stretches(path)}
            for path in paths
        ]
        allowed = [path for path, matches in zip(paths, broken, strict=True) if not matches]
        result = grammar.filter(lattice)
        assert result.blocked == (not allowed), text
        assert Counter(map(names, listed(result.lattice))) == Counter(map(names, allowed or paths))
        if result.blocked:
            assert set() < set(result.obstacle.rules) <= {m[0] for each in broken for m in each}
        else:
            check_removals(result, paths, broken, allowed)
            check_merged(result.lattice)

        before, after = (
            {(path[i][0][2][0], path[j - 1][0][2][1]) for path in some for i, j in sought(path)}
            for some in (paths, allowed or paths)
        )
        found = [(match.characters, match.kept) for match in grammar.find(pattern, lattice)]
        assert found == [(span, span in after) for span in sorted(before)], pattern

        seen["blocked"] += result.blocked
        seen["split"] += result.lattice.last > lattice.last
        seen["narrowed"] += any(each.word not in lattice.tokens for each in result.removed)
        seen["match lost"] += before != after


def check_removals(result, paths, broken, allowed):
    stays = {name for path in allowed for name in names(path)}
    gone = {name for path in paths for name in names(path)} - stays
    blamed = [(name, each.rules) for each in result.removed for name, _ in models(each.word)]
    assert sorted(name for name, _ in blamed) == sorted(gone)
    for name, rules in blamed:
        covering = [
            (rule, set(names(path[start:end])) - {name} <= stays)
            for path, matches in zip(paths, broken, strict=True)
            for rule, start, end in matches
            if name in names(path[start:end])
        ]
        direct = {rule for rule, others_stay in covering if others_stay}
        assert rules
        if covering:
            assert set(rules) == (direct or {rule for rule, _ in covering})


def check_merged(lattice):
    """No two vertices have the same ways out."""
    futures = [
        frozenset((token.id, token.end, token.tag) for token in lattice.starting_at(vertex))
        for vertex in range(lattice.last + 1)
    ]
    assert len(set(futures)) == len(futures)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_subtraction_and_search_agree_with_listed_paths(seed):
    rng, seen = random.Random(seed), Counter()
    for _ in range(150):
        check(rng, seen)
    assert all(seen[outcome] >= 5 for outcome in ("blocked", "split", "narrowed", "match lost"))


def test_the_same_rules_are_named_when_sets_of_positions_run_out(monkeypatch):
    monkeypatch.setattr("cdlogic.words.local.items._MOST_SETS", 4)
    rng, seen = random.Random(3), Counter()
    for _ in range(60):
        check(rng, seen)
    assert seen["narrowed"]
