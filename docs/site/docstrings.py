"""A Griffe extension that prepares the docstrings for the site."""

import re

import griffe

_INTERNAL_FIELD = re.compile(r"^    \w+: Internal:.*\n?(?:        .*\n?)*", re.MULTILINE)
_EXAMPLE = re.compile(r"^( *)>>> .*(?:\n.+)*", re.MULTILINE)


def _fenced(example):
    lines = [line.removeprefix(example[1]) for line in example[0].splitlines()]
    return "\n".join(["```pycon", *lines, "```"])


class ForTheSite(griffe.Extension):
    """Leaves out the fields that are marked as internal, and shows `>>>` examples as code."""

    def on_instance(self, *, obj, **_):
        if obj.docstring:
            text = _INTERNAL_FIELD.sub("", obj.docstring.value)
            obj.docstring.value = _EXAMPLE.sub(_fenced, text)
