"""`cdlogic inflect`."""

import json
import os
import subprocess
import sys

import pytest
from click.testing import CliRunner
from inflection_tools import folder, parallel

from cdlogic.cli.main import cdlogic


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    folder(tmp_path / "Inflection", N1=parallel("<E>/:ms:fs", "s/:mp"))
    (tmp_path / "a.dic").write_text("ami,N1\n")


def run(*arguments, **options):
    return CliRunner().invoke(cdlogic, ["inflect", *arguments], catch_exceptions=False, **options)


def test_lines_plain_compact_and_in_json():
    result = run("Inflection", "a.dic")
    assert (result.exit_code, result.output) == (0, "ami,ami.N:ms\nami,ami.N:fs\namis,ami.N:mp\n")
    assert run("Inflection", "a.dic", "--compact").output == "ami,ami.N:ms:fs\namis,ami.N:mp\n"
    first = json.loads(run("Inflection", "a.dic", "--compact", "--json").output.splitlines()[0])
    assert list(first.values()) == ["ami", "ami", ["N"], ["ms", "fs"], ""]


def test_a_failed_entry_gives_status_1_and_the_rest():
    result = run("Inflection", "-", input="a,N2\nété,N1[:mp]\n".encode("utf-16"))
    assert (result.exit_code, result.stdout) == (1, "étés,été.N:mp\n")
    assert result.stderr.startswith("error: standard input:1:1: there is no graph named 'N2'")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("absent a.dic", "cannot read absent"),
        (". a.dic", "Did you mean Inflection?"),
        ("Inflection absent.dic", "cannot read absent.dic"),
        ("Inflection a.dic --alphabet absent.txt", "cannot read absent.txt"),
        ("Inflection a.dic -o ./a.dic", "is one of the inputs"),
        ("Inflection a.dic -o Inflection/N1.grf", "is one of the inputs"),
        ("Inflection a.dic -o Inflection", "Inflection is a folder\nGive another name"),
        ("Inflection a.dic -o b.dic --json", "cannot go with --json"),
    ],
)
def test_unusable_files_give_status_2(arguments, message):
    result = run(*arguments.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_output_to_a_file(tmp_path):
    assert run("Inflection", "a.dic", "--compact", "-o", "b.dic").output == ""
    assert (tmp_path / "b.dic").read_bytes() == b"ami,ami.N:ms:fs\namis,ami.N:mp\n"


def test_a_pipe_gets_utf_8_whatever_the_code_page():
    command = [sys.executable, "-m", "cdlogic", "inflect", "pl", "pl"]
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    lines = subprocess.check_output(command, env=environment).decode().splitlines()
    assert len(lines) == 28
    assert "prań mózgów,pranie mózgu.N:Dnp" in lines
