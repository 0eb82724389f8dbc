"""A MkDocs hook that writes the two references, and lists their pages under commands.md and api.md.

A command's page is its help. The API's pages are the docstrings of the names that
tests/surface/main.txt lists, which are the public ones.
"""

import inspect
import json
import pydoc
import re
from collections import defaultdict
from pathlib import Path

import click
from mkdocs.structure.files import File

from cdlogic.cli.main import cdlogic

SURFACE = Path(__file__).parents[2] / "tests" / "surface" / "main.txt"
# The pages of `cdlogic` itself. A name that is in none of them goes to the last.
TOPICS = {
    "Grammars": "load loads Grammar copy check Finding factor expand Rewrite Shown Statement Hop",
    "Forests and trees": "Forest Tree Phrase Level ForestModel Realizations Stats Route",
    "Structures": "structure Structure",
    "Residues": "Residue OpenChoice Alternative Conflict Identical Survey Culprit Unused",
    "Causes and the chart": "Causes Cause Origin Brackets ChartPhrases ChartPhrase Fragment",
    "Test results": "Outcome SuiteItem Change Overlap Result Loss RoundTrip",
    "Dialogues": "Dialogue Question Answer Decision Stale Widget",
    "Lattices and dictionaries": "Lattice Token Dictionary DelaEntry Tag TagTable Paradigms",
    "Local grammars": "LocalGrammar Filtering Removal Match",
    "Quasi-trees": "QuasiTrees QuasiTree Projection Link Area",
    "Limits and errors": "Limits CdlogicError InputError LimitError LoopError CdlogicWarning",
}


def _markdown(help_text):
    r"""Help as Markdown. A paragraph that starts with `\b`, which click does not wrap, is code."""
    paragraphs = []
    for paragraph in inspect.cleandoc(help_text or "").split("\n\n"):
        if paragraph.startswith("\b"):
            paragraphs.append(f"```sh\n{inspect.cleandoc(paragraph[1:])}\n```")
        elif re.fullmatch(r"[\w ]+:", paragraph):
            paragraphs.append(f"## {paragraph[:-1]}")
        else:
            paragraphs.append(
                re.sub(r"(`[^`]*`)|(?<![\w-])--?[a-z][\w-]*|[*<\[\\]", _kept, paragraph)
            )
    return "\n\n".join(paragraphs)


def _kept(found):
    """Code as it is, an option as code, and a sign that Markdown would obey as plain text."""
    return found[1] or (f"`{found[0]}`" if len(found[0]) > 1 else f"&#{ord(found[0])};")


def _command_page(context):
    command = context.command
    options = [each for each in command.params if isinstance(each, click.Option)]
    records = filter(None, (each.get_help_record(context) for each in options))
    rows = "".join(f"| `{names}` | {_markdown(text)} |\n" for names, text in records)
    usage = " ".join([context.command_path, *command.collect_usage_pieces(context)])
    return (
        f"# {context.command_path}\n\n```text\n{usage}\n```\n\n"
        f"{_markdown(command.help)}\n\n## Options\n\n| Option | Effect |\n|---|---|\n{rows}\n"
        f"{_markdown(command.epilog)}\n"
    )


def _command_pages():
    group = click.Context(cdlogic, info_name="cdlogic")
    for name in cdlogic.list_commands(group):
        context = click.Context(cdlogic.get_command(group, name), group, name)
        yield name, f"commands/{name}.md", _command_page(context)


def _public_names():
    """By module, its public names, each with its public members. `__init__` is the constructor."""
    modules = defaultdict(dict)
    for line in SURFACE.read_text(encoding="utf-8").splitlines():
        if line.startswith("cdlogic."):
            owner, _, name = line.partition("(")[0].rpartition(".")
            module, _, owner_name = owner.rpartition(".")
            if owner_name[0].isupper():
                modules[module][owner_name].append(name)
            else:
                modules[owner][name] = ["__init__"] * ("(" in line and name[0].isupper())
    return modules


def _is_shown(path, name):
    """An operator with no docstring is described by its class, and so is the constructor."""
    if not name.startswith("__"):
        return True
    return name != "__init__" and bool(pydoc.locate(f"{path}.{name}").__doc__)


def _directive(path, members, **options):
    options["members"] = [name for name in members if _is_shown(path, name)]
    options["merge_init_into_class"] = "__init__" in members
    return f"::: {path}\n    options: {json.dumps(options)}\n\n"


def _api_pages():
    modules = _public_names()
    own = modules.pop("cdlogic")
    topics = {title: names.split() for title, names in TOPICS.items()}
    placed = {name for names in topics.values() for name in names}
    next(reversed(topics.values())).extend(name for name in own if name not in placed)
    for title, names in topics.items():
        body = "".join(_directive(f"cdlogic.{name}", own[name]) for name in names)
        yield title, f"api/{title.lower().replace(' ', '-')}.md", f"# {title}\n\n{body}"
    for module, names in modules.items():
        body = "".join(_directive(f"{module}.{name}", members) for name, members in names.items())
        yield module, f"api/{module}.md", _directive(module, [], heading_level=1) + body


PAGES = {"commands.md": list(_command_pages()), "api.md": list(_api_pages())}


def _extend(entries):
    """Put the pages that are written here into the navigation, after the page that opens them."""
    for entry in list(entries):
        target = entry if isinstance(entry, str) else next(iter(entry.values()))
        if isinstance(target, list):
            _extend(target)
        else:
            entries += [{title: path} for title, path, _ in PAGES.get(target, ())]


def on_config(config):
    _extend(config.nav)


def on_files(files, config):
    for pages in PAGES.values():
        for _, path, content in pages:
            files.append(File.generated(config, path, content=content))
    return files


def on_page_markdown(markdown, page, **_):
    links = [f"[{title}]({path})" for title, path, _ in PAGES.get(page.file.src_uri, ())]
    return markdown.replace("\n\n", f"\n\n{' · '.join(links)}\n\n", 1) if links else markdown
