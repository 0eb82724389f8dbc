"""What `print` shows of a class whose room cannot reach `display`. `Drawable` comes here."""

from cdlogic.words.lattice import Lattice


def text(thing: object) -> str:
    if not isinstance(thing, Lattice):
        return repr(thing)
    from cdlogic.display.analyses import lattice_lines
    from cdlogic.display.text import visible

    is_looked_up = any(token.lemma or token.tag for token in thing.tokens)
    return "\n".join(map(visible, lattice_lines(thing, is_looked_up)))
