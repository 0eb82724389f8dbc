"""Threads that share a grammar get what one thread gets."""

import gc
import random
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property

import pytest
from cli.command_line import COMPOUNDS, PATIENCE
from corpus.test_parallel_runs import forks
from semantics.semantic_toy import write_toy

import cdlogic
from cdlogic.collector import collector_paused
from cdlogic.corpus import parse_all
from cdlogic.formats.shipped import shipped_path
from cdlogic.formats.suite import load as load_suite
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.turns import takes_turns

THREADS = 6
AGREEMENT = """
S -> NP[NUM=?n] V[NUM=?n]
NP[NUM=?n] -> N[NUM=?n] | NP NP[NUM=?n]
N[NUM=$n(sg | pl), SENSE=(a | b)] -> 'sheep' | 'fish'
V[NUM=pl] -> 'swim' | 'fish'
V[NUM=sg] -> 'swims'
"""


@pytest.fixture(autouse=True)
def _hasty_switching():
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(interval)


def in_threads(function, items):
    with ThreadPoolExecutor(THREADS) as pool:
        return list(pool.map(function, items, timeout=5 * PATIENCE))


def narrowed(forest):
    return [forest.require(each.alternatives[0]).count for each in forest.residue()]


def answered(forest):
    dialogue = forest.ask()
    while dialogue.question:
        dialogue.answer(1)
    return [each.text for each in dialogue.decisions]


QUESTIONS = [
    lambda forest: (forest.count, forest.notes),
    lambda forest: [(str(tree), tree.label, str(tree.structure)) for tree in forest[:2]],
    lambda forest: [tree.pretty() for tree in forest.sample(seed=0)],
    lambda forest: (repr(forest.residue()), forest.residue().conflicts),
    lambda forest: str(forest.why()),
    lambda forest: repr(forest.quasi_trees()),
    lambda forest: forest.svg(),
    narrowed,
    answered,
]


def sentences_of(name):
    if name == "agreement":
        return [f"{'sheep ' * n}fish {verb}" for n in range(4) for verb in ("swim", "swims", "")]
    return [item.input for item in load_suite(shipped_path("grammar", name, "suite.txt"))][:12]


def fresh(name):
    return cdlogic.loads(AGREEMENT) if name == "agreement" else cdlogic.load(name)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["fr", "de", "agreement"])
@pytest.mark.parametrize("shares_forests", [False, True])
def test_all_that_a_forest_tells(name, shares_forests):
    alone, shared = fresh(name), fresh(name)
    sentences = sentences_of(name)
    forests = {each: shared.parse(each) for each in sentences if shares_forests}
    tasks = [(sentence, question) for sentence in sentences for question in QUESTIONS]
    random.Random(0).shuffle(tasks)

    def ask(task):
        sentence, question = task
        return question(forests[sentence] if shares_forests else shared.parse(sentence))

    assert in_threads(ask, tasks) == [question(alone.parse(each)) for each, question in tasks]


@pytest.mark.slow
def test_all_that_a_grammar_tells():
    def ask(grammar, sentence):
        return (
            grammar.tokenize(sentence).tokens,
            repr(grammar.quasi_trees(sentence)),
            grammar.survey([sentence]).rows(),
            [outcome.readings for outcome in grammar.test([sentence])],
            str(grammar.entry("mobile") & grammar.entry("mobile")),
        )

    alone, shared, sentences = fresh("fr"), fresh("fr"), sentences_of("fr")
    assert in_threads(lambda each: ask(shared, each), sentences) == [
        ask(alone, each) for each in sentences
    ]


def test_semantics(tmp_path):
    def ask(grammar, sentence):
        forest = grammar.parse(sentence)
        return [(tree.mrs, str(tree.derivation)) for tree in [*forest, forest.best({"clause": 1})]]

    alone, shared = cdlogic.load(write_toy(tmp_path)), cdlogic.load(tmp_path)
    sentences = ["Kim Lee ran", "sheep slept", "sheep ran"] * 10
    assert in_threads(lambda each: ask(shared, each), sentences) == [
        ask(alone, each) for each in sentences
    ]


def test_a_name_gets_one_number():
    hierarchy = Hierarchy.untyped()

    def numbers(_):
        atoms = [hierarchy.literal(f"a{n}") for n in range(2000)]
        sets = [hierarchy.atom_set(atoms[n : n + 2]) for n in range(0, 2000, 2)]
        return atoms, sets, [hierarchy.feature(f"F{n}") for n in range(2000)]

    first, *others = in_threads(numbers, range(THREADS))
    assert others == [first] * len(others)
    assert [hierarchy.names[atom] for atom in first[0]] == [f"a{n}" for n in range(2000)]
    assert hierarchy.feature_names == [f"F{n}" for n in range(2000)]


def test_structures_that_belong_to_no_grammar():
    def unified(n):
        one, other = f"[T{n}=(t{n} | u{n}), A=b]", f"[T{n}=u{n}]"
        return (cdlogic.structure(one) & cdlogic.structure(other))[f"T{n}"]

    assert in_threads(unified, range(300)) == [f"u{n}" for n in range(300)]


def test_a_busy_grammar_holds_up_no_other_and_no_count():
    busy, other = cdlogic.loads(COMPOUNDS), cdlogic.loads(COMPOUNDS)
    forest = busy.parse("ox ox ox")
    with ThreadPoolExecutor(1) as pool, busy._lock:
        counts = pool.submit(lambda: (other.parse("ox").count, forest.count))
        assert counts.result(PATIENCE) == (1, 2)


def test_words_may_come_from_a_thread_that_uses_the_grammar():
    grammar = cdlogic.loads(COMPOUNDS)

    def words():
        yield from in_threads(lambda word: grammar.parse(word).input, ["ox"] * 3)

    assert grammar.parse(words()).count == 2
    assert grammar.survey(words()).failures == []


@forks
def test_jobs_start_while_other_threads_parse():
    grammar, sentences = fresh("fr"), sentences_of("fr")
    expected = list(parse_all(fresh("fr"), sentences))

    def counts(jobs):
        return list(parse_all(grammar, sentences, jobs=jobs))

    assert in_threads(counts, [1, 1, 2, 1, 1]) == [expected] * 5


def test_the_collector_is_left_on():
    def pause(_):
        for _ in range(5000):
            with collector_paused():
                pass

    in_threads(pause, range(THREADS))
    assert gc.isenabled()


def test_each_kind_of_member_takes_its_turn():
    @takes_turns(but=("free",))
    class Shared:
        _lock = threading.Lock()

        def method(self):
            return self._lock.locked()

        free, plain, kept = method, property(method), cached_property(method)

    shared = Shared()
    assert (shared.method(), shared.plain, shared.kept, shared.free()) == (True, True, True, False)
