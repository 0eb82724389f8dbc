"""The syntax trees that generators build, and their text in .fcfg and in TDL."""

from dataclasses import dataclass

CATEGORY, SLASH = "*type*", "*slash*"


@dataclass
class Atom:
    """An atom of .fcfg, or a string of TDL."""

    text: str


@dataclass
class Type:
    text: str


@dataclass
class Tag:
    """In .fcfg a number is a re-entrance mark, and any other name is a variable."""

    name: str


@dataclass
class Features:
    pairs: list


@dataclass
class Both:
    parts: list


@dataclass(eq=False)
class Choice:
    name: str | None
    parts: list


@dataclass
class Items:
    """A list. Without a tail it is closed."""

    parts: list
    tail: object = None


@dataclass
class Difference:
    parts: list


@dataclass(eq=False)
class Definition:
    """A control is ("rank", name, n), ("is", name, text), ("!", f), or (operator, f, g)."""

    name: str
    body: object
    controls: tuple = ()
    daughters: tuple = ()  # of a production; a plain str is a word
    suffix: str = ""

    def choices(self):
        """In the order in which they are written."""
        terms = (inner for term in (self.body, *self.daughters) for inner in walk(term))
        return [term for term in terms if isinstance(term, Choice)]

    def first_occurrence(self, name):
        return next((choice for choice in self.choices() if choice.name == name), None)


def walk(term):
    yield term
    if isinstance(term, Features):
        parts = [value for _, value in term.pairs]
    else:
        parts = [*getattr(term, "parts", ()), getattr(term, "tail", None)]
    for part in filter(None, parts):
        yield from walk(part)


def at(path, value):
    for feature in reversed(path.split(".")):
        value = Features([(feature, value)])
    return value


_TIGHTNESS = {"<=>": 0, "=>": 1, "|": 2, "&": 3, "!": 4}


def _formula(formula, outer=-1):
    """Parentheses only where precedence needs them, so that precedence is tested too."""
    match formula:
        case ("rank", name, rank):
            return f"${name}[{rank}]"
        case ("is", name, text):
            return f"${name}={text}"
        case ("!", part):
            return "!" + _formula(part, _TIGHTNESS["&"])
    own = _TIGHTNESS[formula[0]]
    text = f" {formula[0]} ".join(_formula(part, own) for part in formula[1:])
    return text if own > outer else f"({text})"


def _where(definition):
    controls = ", ".join(map(_formula, definition.controls))
    return f" :where {controls}" if controls else ""


def _disjunction(choice, write):
    return (f"${choice.name}" if choice.name else "") + f"({' | '.join(map(write, choice.parts))})"


def fcfg(term):
    match term:
        case str():
            return f"'{term}'"
        case Atom(text):
            return text
        case Tag(name):
            return f"->({name})" if name.isdigit() else f"?{name}"
        case Both([Tag(name), value]):
            return f"({name}){fcfg(value)}"
        case Choice():
            return _disjunction(term, fcfg)
    special = {name: fcfg(value) for name, value in term.pairs if name in (CATEGORY, SLASH)}
    pairs = [(name, fcfg(value)) for name, value in term.pairs if name not in special]
    inside = ", ".join(name + ("" if text[:2] == "->" else "=") + text for name, text in pairs)
    slash = f"/{special[SLASH]}" if SLASH in special else ""
    return f"{special.get(CATEGORY, '')}[{inside}]{slash}"


def fcfg_structure(definition):
    return fcfg(definition.body) + _where(definition)


def fcfg_production(definition):
    symbols = [fcfg(definition.body), "->", *map(fcfg, definition.daughters)]
    return " ".join(symbols) + _where(definition)


def tdl(term):
    match term:
        case Atom(text):
            return f'"{text}"'
        case Type(text):
            return text
        case Tag(name):
            return f"#{name}"
        case Both(parts):
            return " & ".join(map(tdl, parts))
        case Choice():
            return _disjunction(term, tdl)
        case Difference(parts):
            return f"<! {', '.join(map(tdl, parts))} !>"
        case Items(parts, tail):
            end = ", ..." if tail == Type("list") else f" . {tdl(tail)}" if tail else ""
            return f"< {', '.join(map(tdl, parts))}{end} >"
    return f"[ {', '.join(f'{name} {tdl(value)}' for name, value in term.pairs)} ]"


def tdl_definition(definition):
    affix = f"%suffix (* {definition.suffix}) " if definition.suffix else ""
    return f"{definition.name} := {affix}{tdl(definition.body)}{_where(definition)}."


def tdl_section(status, definitions):
    opening = f":begin :instance :status {status}." if status else ":begin :instance."
    return "\n".join([opening, *map(tdl_definition, definitions), ":end :instance.\n"])
