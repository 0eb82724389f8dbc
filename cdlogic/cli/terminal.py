"""Whether results go to a person's screen, where they can be drawn."""

import os
import shutil
import sys

from cdlogic.cli.output import is_unicode_output


def drawing_columns() -> int | None:
    """The terminal's width. None for a pipe, a file, or a terminal that has no line characters."""
    if sys.stdout.isatty() and is_unicode_output() and os.environ.get("TERM") != "dumb":
        return shutil.get_terminal_size().columns
    return None
