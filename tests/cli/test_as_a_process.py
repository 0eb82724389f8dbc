"""What only a real process shows: pipes, signals, terminals and encodings."""

import contextlib
import json
import os
import signal
import subprocess
from decimal import Decimal
from pathlib import Path

import pytest
from command_line import COMPOUNDS, PATIENCE, start, written

import cdlogic
from cdlogic.structures import ints

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and terminals")


@pytest.fixture
def grammar(tmp_path):
    return written(tmp_path, "g.cfg", COMPOUNDS)


def finish(process, data=None):
    try:
        out, err = process.communicate(data, timeout=PATIENCE)
    finally:
        process.kill()
    assert b"Traceback" not in (err or b"")
    assert b"Exception ignored" not in (err or b"")
    return process.returncode, out, err


def test_the_version_says_which_kernel_runs():
    kernel = (
        "plain Python kernel, not compiled" if ints.__file__.endswith(".py") else "compiled kernel"
    )
    status, out, _ = finish(start("--version"))
    assert (status, out.decode().strip()) == (0, f"cdlogic {cdlogic.__version__} ({kernel})")


@pytest.mark.slow
@pytest.mark.parametrize("as_json", [False, True])
def test_a_count_of_thousands_of_digits_is_printed_whole(tmp_path, as_json):
    features = ", ".join(f"F{n}=(0|1|2|3|4|5|6|7|8|9)" for n in range(100))
    grammar = written(tmp_path, "g.fcfg", f"S -> S W | W\nW[{features}] -> 'x'")
    status, out, _ = finish(start("parse", grammar, "x " * 45, *["--json"] * as_json))
    assert status == 0
    if as_json:
        assert json.loads(out, parse_int=Decimal)["readings"] == Decimal("1e4500")
    else:
        assert b"  1" + b",000" * 1500 + b" readings" in out


def test_each_answer_comes_before_the_next_line_is_needed(grammar):
    process = start("parse", grammar, "--json")
    for sentence, readings in [(b"ox\n", 1), (b"ox ox ox\n", 2)]:
        process.stdin.write(sentence)
        process.stdin.flush()
        assert json.loads(process.stdout.readline())["readings"] == readings
    assert finish(process)[0] == 0


@posix
def test_a_reader_that_goes_away_ends_the_run_quietly(grammar):
    process = start("parse", grammar)
    process.stdout.close()
    _, _, err = finish(process, b"ox\n" * 100)
    assert b"error" not in err.lower()


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_is_an_error(grammar):
    with Path("/dev/full").open("wb") as full:
        status, _, err = finish(start("parse", grammar, "ox", stdout=full))
    assert status == 2
    assert b"error: " in err


@posix
@pytest.mark.parametrize(("descriptor", "status"), [(0, 2), (1, 0), (2, 0)])
def test_a_closed_standard_stream(grammar, descriptor, status):
    process = start("parse", grammar, "--json", preexec_fn=lambda: os.close(descriptor))
    got, out, _ = finish(process, b"cow\n")
    assert got == status
    assert b"warning" not in out


def test_a_terminal_that_shows_only_ascii(grammar):
    env = os.environ | {"PYTHONIOENCODING": "ascii"}
    _, out, _ = finish(start("parse", grammar, "--json", env=env), "bête".encode())
    assert json.loads(out.decode("ascii"))["input"] == "bête"
    assert b"1 reading" in finish(start("parse", grammar, env=env), "bête".encode())[1]


@posix
def test_ctrl_c_stops_the_kernel(grammar):
    # The second line would take hours, and the answer to the first shows that it has begun.
    limits = ["--max-words", 10**5, "--max-edges", 10**9, "--max-seconds", 10**5]
    process = start("parse", grammar, "ox", "ox " * 20_000, "--json", *limits)
    assert json.loads(process.stdout.readline())["readings"] == 1
    with contextlib.suppress(subprocess.TimeoutExpired):
        process.wait(0.5)
    process.send_signal(signal.SIGINT)
    status, out, err = finish(process)
    assert (status, out) == (130, b"")
    assert err.endswith(b"error: interrupted\n")


def slow_run(grammar, stderr):
    """Long because its input is slow to come, however fast the machine is."""
    process = start("parse", grammar, "--json", stderr=stderr, env=os.environ | {"TERM": "xterm"})
    process.stdin.write(b"ox\n")
    process.stdin.flush()
    first = process.stdout.readline()
    with contextlib.suppress(subprocess.TimeoutExpired):
        process.wait(1.2)
    _, out, err = finish(process, b"ox ox\nox ox ox\n")
    assert [json.loads(line)["readings"] for line in (first + out).splitlines()] == [1, 1, 2]
    return err


@pytest.mark.slow
@posix
def test_a_long_run_shows_a_bar_on_a_terminal(grammar):
    screen, terminal = os.openpty()
    slow_run(grammar, terminal)
    os.close(terminal)
    shown = b""
    with contextlib.suppress(OSError):  # how Linux says that the terminal has closed
        while chunk := os.read(screen, 4096):
            shown += chunk
    os.close(screen)
    assert b"3/?" in shown


@pytest.mark.slow
def test_a_long_run_shows_no_bar_in_a_pipe(grammar):
    assert b"/?" not in slow_run(grammar, subprocess.PIPE)
