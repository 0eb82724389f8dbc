"""Runs `cdlogic`: inside this process where that shows enough, since it is much quicker."""

import json
import subprocess
import sys
from typing import NamedTuple

from click.testing import CliRunner

from cdlogic.cli.main import cdlogic

COMMAND = [sys.executable, "-m", "cdlogic"]
# It only keeps a broken test from hanging.
PATIENCE = 60
COMPOUNDS = "N -> N N | 'ox' | 'bête'\n"


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def records(self):
        return [json.loads(line) for line in self.out.splitlines()]

    def column(self, key):
        return [record[key] for record in self.records]


def run(*arguments, stdin=b""):
    """An exception that would be a traceback for a user is raised here."""
    result = CliRunner().invoke(cdlogic, list(map(str, arguments)), stdin, catch_exceptions=False)
    errors = [line for line in result.stderr.splitlines(True) if not line.startswith("notice:")]
    return Run(result.exit_code, result.stdout, "".join(errors))


def start(*arguments, **options):
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    return subprocess.Popen([*COMMAND, *map(str, arguments)], **pipes | options)


def written(folder, name, text):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name
