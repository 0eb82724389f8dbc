"""`cdlogic show`."""

import attrs
import click

from cdlogic import Limits, Shown
from cdlogic.cli import options
from cdlogic.cli.output import is_unicode_output, say, say_json

_KEYS = ("name", "kind", "file", "line", "supertypes", "subtypes", "written")
_PLAIN = str.maketrans("⎡⎢⎣⎤⎥⎦⎧⎪⎨⎩⎫⎬⎭╱╲│├└─…∨∧−⇒⇔¬", "[[[]]]{|{{}}}/\\||`-~|&->=!")


@click.command()
@click.argument("grammar")
@click.argument("name")
@click.option("--path", metavar="PATH", help="Show the value at PATH, and who wrote it.")
@click.option("--meet", metavar="TYPE", help="Show the type in which NAME and TYPE meet.")
@click.option("--word", is_flag=True, help="Take NAME for a word, and show its entries.")
@click.option("--unfold", is_flag=True, help="Fold and cut nothing, however long it gets.")
@options.as_json
@options.no_cache
@options.strict
@options.with_limits
def show(
    grammar: str,
    name: str,
    path: str | None,
    meet: str | None,
    word: bool,
    unfold: bool,
    as_json: bool,
    no_cache: bool,
    limits: Limits,
) -> None:
    """Show a type, entry, rule or root as written and expanded, or a category's productions.

    A name that is both a type and an instance shows both, the type first. One that is neither is
    taken for a word. An unknown name gets the nearest known ones, and a missing path gets the place
    where it stops and the features there; the exit status is then 2.

    A matrix leaves out a feature whose value is only what every value of that feature is. A large
    one is folded, with dots for what a longer --path would open, and long lists of types and
    entries are cut.

    With --path, a word shows the value in each entry before any rule, and a category the
    productions whose mother has a value there.
    """
    loaded = options.load_grammar(grammar, limits, no_cache)
    shown = loaded.show(name, path, meet=meet, word=word, unfold=unfold)
    if as_json:
        say_json(_record(shown))
    else:
        say(str(shown) if is_unicode_output() else str(shown).translate(_PLAIN))


def _record(shown: Shown) -> dict[str, object]:
    record = {key: getattr(shown, key) for key in _KEYS}
    if shown.path is not None:
        stated = list(map(attrs.asdict, shown.stated))
        record |= {"path": shown.path, "value": shown.value, "from": stated}
    if shown.affixes:
        record["affixes"] = shown.affixes
    for key in ("definitions", "namesakes"):
        if others := getattr(shown, key):
            record[key] = list(map(_record, others))
    return record
