import itertools
import json
import multiprocessing
import os
import signal
import subprocess
import sys

import psutil
import pytest
from cli.command_line import COMPOUNDS, PATIENCE, run, start, written
from delphin import itsdb
from semantics.semantic_toy import write_toy

import cdlogic
from cdlogic.corpus import hold_interrupts, ordered, parse_all, processes, run_each, run_suite

forks = pytest.mark.skipif(processes.START_METHOD != "fork", reason="needs fork and signals")
CATALAN = [1, 1, 2, 5, 14, 42, 132]
# `cdlogic` in which the sentence `stall` never ends, and says so when it begins.
STALLING = """
import sys, threading, cdlogic
from cdlogic.cli.main import main
parse = cdlogic.Grammar.parse
def stalling(grammar, text, **options):
    if text == "stall":
        print("stalled", file=sys.stderr, flush=True)
        threading.Event().wait()
    return parse(grammar, text, **options)
cdlogic.Grammar.parse = stalling
main()
"""


@pytest.fixture
def oxen():
    yield cdlogic.loads(COMPOUNDS, limits=cdlogic.Limits(words=7))
    assert not multiprocessing.active_children()


@pytest.fixture
def grammar(tmp_path):
    return written(tmp_path, "g.cfg", COMPOUNDS)


def test_results_keep_their_order_and_limits_stop_nothing(oxen):
    sentences = ["ox " * (1 + number % 8) for number in range(600)]
    given, values = zip(*parse_all(oxen, sentences, jobs=3), strict=True)
    assert list(given) == sentences
    kinds = [value if isinstance(value, int) else type(value) for value in values]
    assert kinds == [*CATALAN, cdlogic.LimitError] * 75


def test_an_endless_input_is_read_only_so_far_ahead(oxen):
    numbers = itertools.count()
    results = parse_all(oxen, ("ox" for _ in numbers), jobs=2)
    assert list(itertools.islice(results, 1000)) == [("ox", 1)] * 1000
    results.close()
    assert next(numbers) <= 1000 + 2 * ordered.LOOK_AHEAD


@forks
def test_an_item_that_kills_its_worker_is_the_only_one_lost(oxen):
    def count_or_die(forest):
        if forest.input == "bête":
            os.kill(os.getpid(), signal.SIGKILL)
        return forest.count

    sentences = (["ox"] * 99 + ["bête"]) * 3 + ["bête", "ox"]
    values = [value for _, value in parse_all(oxen, sentences, count_or_die, jobs=2)]
    assert [value == 1 for value in values] == [sentence == "ox" for sentence in sentences]
    assert values[99].message == "its worker died (signal 9)"


@forks
@pytest.mark.parametrize(
    ("keep", "error"), [(lambda _: 1 / 0, ZeroDivisionError), (lambda _: lambda: 0, TypeError)]
)
def test_a_mistake_in_the_callers_function_is_raised(oxen, keep, error):
    with pytest.raises(error):
        list(parse_all(oxen, ["ox"], keep, jobs=2))


@forks
def test_an_interrupt_gives_what_finished_behind_a_slow_item(oxen):
    def task(_grammar, text):
        if text == "last":
            os.kill(os.getppid(), signal.SIGINT)
        if text != "quick":
            signal.pause()
        return text

    finished = []
    inputs = ["slow", "quick", "quick", "last"]
    with hold_interrupts(), pytest.raises(KeyboardInterrupt):
        finished += run_each(oxen, task, inputs, jobs=2)
    assert finished == [("quick", "quick")] * 2


def test_without_fork_the_grammar_is_sent(tmp_path, monkeypatch):
    monkeypatch.setattr(processes, "START_METHOD", "spawn")
    expected = cdlogic.load(write_toy(tmp_path)).parse("sheep ran")[0].mrs
    from_cache = cdlogic.load(tmp_path)
    suite = written(tmp_path, "s.txt", "sheep ran\n")
    (outcome,) = run_suite(from_cache, suite, output=tmp_path / "out", jobs=2)
    assert outcome.results[0].mrs.split()[:5] == ["[", "TOP:", "h0", "INDEX:", expected.index]


@pytest.mark.parametrize("options", [(), ("--json",), ("--udf", "--trees", 2)])
def test_two_jobs_print_what_one_does(grammar, options):
    asked = ("parse", grammar, "--max-words", 4, *options)
    text = b"ox ox ox\ncow\n\nox ox ox ox ox\nox\n" * 5
    alone = run(*asked, stdin=text)
    assert alone.status == 1
    assert run(*asked, "--jobs", 2, stdin=text) == alone


@forks
def test_each_answer_comes_before_the_next_line_and_workers_die_with_the_run(grammar):
    with start("parse", grammar, "--json", "--jobs", 2) as process:
        for words, count in (3, 2), (4, 5):
            process.stdin.write(b"ox " * words + b"\n")
            process.stdin.flush()
            assert json.loads(process.stdout.readline())["readings"] == count
        assert psutil.Process(process.pid).children()
        process.kill()
        # The workers hold these pipes too, so they end only when all are gone.
        assert process.communicate(timeout=PATIENCE)[0] == b""


@forks
@pytest.mark.parametrize(("jobs", "stop"), [(1, "SIGINT"), (2, "SIGINT"), (2, "SIGTERM")])
def test_an_interrupted_run_leaves_a_profile_and_no_worker(grammar, tmp_path, jobs, stop):
    suite = written(tmp_path, "s.txt", "ox\nox ox\nstall\n")
    arguments = ["test", grammar, suite, "--json", "--output", tmp_path / "out", "--jobs", jobs]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "start_new_session": True}
    with subprocess.Popen([sys.executable, "-c", STALLING, *map(str, arguments)], **pipes) as child:
        assert [json.loads(child.stdout.readline())["id"] for _ in range(2)] == ["1", "2"]
        assert b"stalled\n" in child.stderr
        os.killpg(child.pid, signal.Signals[stop])
        _, err = child.communicate(timeout=PATIENCE)
    assert (child.returncode, err) == (130, b"error: interrupted\n")
    profile = itsdb.TestSuite(tmp_path / "out")
    assert [row["i-id"] for row in profile["parse"]] == [1, 2]
    assert (len(profile["result"]), profile["run"][0]["status"]) == (2, "interrupted")


def test_unusable_options(grammar):
    for options in ("--jobs", 0), ("--jobs", 2, "--scheduler", "x"), ("--scheduler", "no-such://"):
        assert run("parse", grammar, "ox", *options)[:2] == (2, "")


def test_a_plain_parse_imports_none_of_this(grammar):
    command = [sys.executable, "-X", "importtime", "-m", "cdlogic", "parse", grammar, "ox"]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "cdlogic.parsing.chart.chart" in imports
    runs = "multiprocessing", "corpus.workers", "corpus.interrupts", "cdlogic.suites"
    for name in *runs, "delphin", "semantics", "listing", "api.tree":
        assert name not in imports
