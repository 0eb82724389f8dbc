"""`cdlogic factor`."""

from cdlogic.api import rewrite
from cdlogic.cli.rewriting import rewriting_command

factor = rewriting_command(
    rewrite.factor,
    "Write a copy of GRAMMAR in which entries with the same spelling are one, with choices.",
)
