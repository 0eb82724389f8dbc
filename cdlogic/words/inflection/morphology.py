"""A language's inflectional categories, and the letters that its dictionaries write for them."""

from collections.abc import Sequence

from cdlogic.errors import InputError, Location, did_you_mean

ABSENT = "<E>"
"""The value of a category that a form does not have."""

FeatureValues = frozenset[tuple[str, str]]
"""Categories, each with its value. None is ABSENT."""


class Morphology:
    """A language's categories with their values, such as Nb: s, p, and each value's letter."""

    def __init__(self) -> None:
        self.categories: dict[str, tuple[str, ...]] = {}
        self.meanings: dict[str, tuple[str, str]] = {}
        """From a letter to its category and value."""
        self.letters: dict[tuple[str, str], str] = {}
        """The way back, to the first letter that has the meaning."""

    def add_category(self, name: str, values: Sequence[str], location: Location) -> None:
        """Declares a category. Declaring it again with other values is an error."""
        known = self.categories.setdefault(name, tuple(dict.fromkeys(values)))
        if set(known) != set(values):
            raise InputError(
                f"the category {name} already has the values {', '.join(known)}",
                location,
                "Declare it once, or with the same values.",
            )

    def add_letter(self, letter: str, category: str, value: str, location: Location) -> None:
        """Declares a letter for a value. A letter has one meaning."""
        self.check(category, value, location)
        known = self.meanings.setdefault(letter, (category, value))
        if known != (category, value):
            raise InputError(
                f"the letter {letter} already stands for {'='.join(known)}",
                location,
                "Give each value a letter of its own.",
            )
        self.letters.setdefault(known, letter)

    def check(self, category: str, value: str | None, location: Location) -> None:
        """Raises unless the category exists, and has the value if one is given."""
        if category not in self.categories:
            otherwise = "Declare it in Morphology.txt, or on a `category` line."
            hint = did_you_mean(category, self.categories, otherwise)
            raise InputError(f"unknown category '{category}'", location, hint)
        values = self.categories[category]
        if value is not None and value not in values:
            hint = f"Its values are {', '.join(values)}."
            raise InputError(f"the category {category} has no value '{value}'", location, hint)

    def features(self, code: str) -> FeatureValues | None:
        """What the letters of an inflection code mean, or None if one is unknown.

        Of two letters for one category, the first counts.
        """
        if not all(letter in self.meanings for letter in code):
            return None
        values = dict(self.meanings[letter] for letter in reversed(code))
        return frozenset(pair for pair in values.items() if pair[1] != ABSENT)
