"""`cdlogic expand`."""

from cdlogic.api import rewrite
from cdlogic.cli.rewriting import rewriting_command

expand = rewriting_command(
    rewrite.expand,
    "Write a plain copy of GRAMMAR, with one definition for each way to settle the choices.",
)
