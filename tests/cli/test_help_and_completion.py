"""The examples in each command's help run, and a shell gets the right completions."""

import re
import shlex

import click
import pytest
from click.testing import CliRunner
from command_line import run, written

from cdlogic.cli.main import cdlogic
from cdlogic.formats.grammars import SHIPPED

COMMANDS = cdlogic.list_commands(click.Context(cdlogic))
FILES = {
    "sentences.txt": "the dog barks\n",
    "suite.txt": "I saw her duck\nshe saw the dog in the park\n*the dog sleep\n",
    "grammar.fcfg": "S -> N[NUM=?n] V[NUM=?n]\nN[NUM=(sg | pl)] -> 'sheep'\nV -> 'slept'\n",
    "words.dic": "il,.PRO:3ms\nferme,fermer.V:P3s\nla,le.DET:fs\nporte,.N:fs\n",
    "text.txt": "Il ferme la porte. Il la ferme.\n",
    "dog.mrs": """[ TOP: h0 INDEX: e2 [ e SF: prop TENSE: pres ] RELS: <
        [ _the_q LBL: h3 ARG0: x4 RSTR: h5 BODY: h6 ] [ _dog_n_1 LBL: h7 ARG0: x4 ]
        [ _sleep_v_1 LBL: h1 ARG0: e2 ARG1: x4 ] > HCONS: < h0 qeq h1 h5 qeq h7 > ]""",
    "lemmas.dic": "carte,N21\n",
}


@pytest.fixture(autouse=True)
def _users_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        written(tmp_path, name, text)


@pytest.mark.parametrize("command", COMMANDS)
def test_the_examples_in_a_commands_help_run(command):
    shown = run(command, "--help").out.partition("Examples:")[2]
    examples = re.findall(rf"^ +cdlogic ({command} .*)", shown, re.MULTILINE)
    assert 2 <= len(examples) <= 3
    if command == "train":
        pytest.importorskip("scipy")
        run("ask", "en", "--suite", "suite.txt", "--treebank", "bank", "--answers", "a,a")
    for example in examples:
        result = run(*shlex.split(example))
        assert result.status == 0, (example, result.err)
        assert result.out or " -o " in example, example


@pytest.fixture
def offered(monkeypatch):
    """What bash is told at the end of a line: words, or `file` or `dir` to look for itself."""
    # Completing changes the parameters' types, and later tests run the same commands.
    for name in COMMANDS:
        for parameter in cdlogic.get_command(click.Context(cdlogic), name).params:
            monkeypatch.setattr(parameter, "type", parameter.type)

    def offered(line):
        words = {"COMP_WORDS": f"cdlogic {line}", "COMP_CWORD": str(line.count(" ") + 1)}
        result = CliRunner().invoke(cdlogic, env={"_CDLOGIC_COMPLETE": "bash_complete", **words})
        items = [each.split(",", 1) for each in result.output.splitlines() if each]
        return [value if kind == "plain" else kind for kind, value in items]

    return offered


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("ch", ["check", "chart"]),
        ("parse ", sorted([*SHIPPED, *FILES])),
        ("parse f", ["fr"]),
        ("copy ", ["en", "de", "fr"]),
        ("parse gram", ["file"]),
        ("parse fr ", []),
        ("parse fr --tre", ["--trees"]),
        ("parse fr --input ", ["file"]),
        ("test fr ", ["file"]),
        ("test fr --since ", ["dir"]),
        ("train fr ", ["dir"]),
        ("lattice --rules f", ["fr"]),
        ("inflect p", ["pl"]),
        ("unify --solver c", ["counter", "cp-sat"]),
        ("check fr --only du", ["duplicate"]),
    ],
)
def test_completions(offered, line, expected):
    assert offered(line) == expected
