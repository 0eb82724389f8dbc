"""Small Unitex folders, written on the spot."""

import cdlogic

MORPHOLOGY = """French
<CATEGORIES>
Nb : <E>, s, p
Gen : m, f
<CLASSES>
noun : (Nb,<var>),(Gen,<fixed>)
adv :
"""
EQUIVALENCES = "French\ns : Nb=s\np : Nb = p\nm:Gen=m\nf:Gen=f\n"


def drawn(*boxes):
    """Each box after the first two is its content and its targets. The first has only targets."""
    first, *others = boxes
    rows = [("<E>", *first), ("",), *others]
    lines = [f'"{text}" 10 20 {" ".join(map(str, [len(to), *to]))} ' for text, *to in rows]
    return "\n".join(["#Unigraph", "SIZE 1188 840", "#", str(len(rows)), *lines, ""])


def parallel(*contents):
    return drawn(range(2, 2 + len(contents)), *((content, 1) for content in contents))


def series(*contents):
    targets = [*range(3, 2 + len(contents)), 1]
    return drawn([2], *zip(contents, targets, strict=True))


def folder(path, **graphs):
    path.mkdir(exist_ok=True)
    files = {f"{name}.grf": text for name, text in graphs.items()}
    files |= {"Morphology.txt": MORPHOLOGY, "Equivalences.txt": EQUIVALENCES}
    for name, text in files.items():
        (path / name).write_bytes(text.replace("\n", "\r\n").encode("utf-16"))
    return path


def inflected(source, lemmas, **options):
    """The lines, and the errors."""
    paradigms = source if isinstance(source, cdlogic.Paradigms) else cdlogic.Paradigms(source)
    errors = []
    return list(paradigms.lines(lemmas, on_error=errors.append, **options)), errors


def forms(source, lemmas):
    """Each line as `form:inflection`. There must be no error."""
    lines, errors = inflected(source, lemmas)
    assert not errors
    return [f"{line.partition(',')[0]}:{line.partition(':')[2]}" for line in lines]
