"""Whether results go to a person's screen, where they can be drawn."""

import os
import shutil
import sys


def drawing_columns() -> int | None:
    """The terminal's width. None for a pipe, a file, or a terminal that has no line characters."""
    is_unicode = (sys.stdout.encoding or "").lower().startswith("utf")
    if sys.stdout.isatty() and is_unicode and os.environ.get("TERM") != "dumb":
        return shutil.get_terminal_size().columns
    return None
