"""The chart's phrases and the rules tried on them, against the oracle's brute-force chart."""

from itertools import product

import pytest
from listed_readings import _paths, oracle_readings, typed, untyped
from oracle.graphs import canonical, copy
from oracle.models import DELETED
from oracle.reader import read
from oracle.seeds import outcomes

pytestmark = pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")


def models(sorts, structure):
    return {canonical(sorts, read(sorts, str(each)), DELETED) for each in structure}


def ours(sorts, phrase):
    return {(phrase.span, phrase.name, each) for each in models(sorts, phrase.structure)}


def theirs(sorts, phrase):
    return phrase.span, phrase.use.definition.name, canonical(sorts, phrase.value, DELETED)


def oracle_chart(case):
    found = []
    for path in _paths(case.tokens):
        _, ends, forms = zip(*path, strict=True)
        case.oracle.readings(forms, (0, *ends))
        found += (phrase for cell in case.oracle._chart.values() for phrase in cell)
    return found


def check_phrases(cases):
    for case in cases:
        sorts, expected = case.oracle.sorts, oracle_chart(case)
        # Before the whole chart, so that this span gets one of its own.
        span = expected[len(expected) // 2].span if expected else (0, 1)
        alone = [(each.id, each, each.used) for each in case.forest.phrases(span)]
        phrases = case.forest.phrases()
        assert alone == [(p.id, p, p.used) for p in phrases if p.span == span], case.context
        found = [ours(sorts, phrase) for phrase in phrases]
        assert set().union(*found) == {theirs(sorts, each) for each in expected}, case.context
        used = {theirs(sorts, each) for reading in oracle_readings(case) for each in reading}
        assert [p.used for p in phrases] == [bool(each & used) for each in found], case.context
        yield "mixed" if len({each.used for each in phrases}) > 1 else "uniform"


@pytest.mark.slow
@pytest.mark.parametrize("cases", [untyped, typed])
def test_the_phrases_are_those_that_exist(cases):
    assert outcomes(lambda rng: check_phrases(cases(rng)), 60)["mixed"] > 0.05


def check_trials(rng, cases):
    for case in cases:
        sorts, oracle, phrases = case.oracle.sorts, case.oracle, case.forest.phrases()
        known = {theirs(sorts, each): each.value for each in oracle_chart(case)}
        rules = [use for use in oracle.rules if use.wanted]
        rules += [use for use in oracle.lexical_rules if not use.definition.suffix]
        for rule in rng.sample(rules, min(3, len(rules))) if phrases else ():
            name = rule.definition.name
            given = [
                None if isinstance(wanted, str) or rng.random() < 0.2 else rng.choice(phrases)
                for wanted in rule.wanted
            ]
            values = [[known[key] for key in ours(sorts, p)] if p else [None] for p in given]
            uses = [u for u in rules if u.definition.name == name and len(u.wanted) == len(given)]
            mothers = (
                oracle._apply(use, [each and copy(each) for each in daughters])
                for use, daughters in product(uses, product(*values))
            )
            expected = {canonical(sorts, each, DELETED) for each in mothers if each}
            mother = case.forest.try_rule(name, *given)
            assert models(sorts, mother) == expected, f"{name} {given}\n{case.context}"
            assert bool(mother.why()) != bool(mother), case.context
            yield "fits" if mother else "clashes" if mother.why()[0].origins else "other"


@pytest.mark.slow
@pytest.mark.parametrize("cases", [untyped, typed])
def test_a_rule_gives_the_mothers_that_the_oracle_gives(cases):
    shares = outcomes(lambda rng: check_trials(rng, cases(rng)), 40)
    assert min(shares["fits"], shares["clashes"]) > 0.1 > shares["other"], shares
