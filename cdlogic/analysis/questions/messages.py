"""The texts of generic questions, by name. A file of patterns may give each in its own language."""

import re
from collections.abc import Callable, Mapping

ENGLISH = {
    "prompt": "Which do you mean?",
    "otherwise": "none of these",
    "variant": "variant",
    # Words and their places.
    "quoted": "“{words}”",
    "word": "word {number}",
    "words": "words {first}-{last}",
    "after-word": "after word {number}",
    "at-start": "at the start",
    "gap": "the gap {place}",
    "both": "{first} and {second}",
    "either": "{first} or {second}",
    # Categories.
    "which-word": "What starts at word {number}?",
    "is-word": "{words} is the word",
    "is-compound": "{words} is one word or set expression",
    "which-category": "What is {words} here?",
    "is": "{words} is {what}",
    "label": "of the kind {label}",
    "label-like": "of the kind {label}, like {examples}",
    "noun": "a noun",
    "name": "a name",
    "pronoun": "a pronoun",
    "noun-phrase": "a noun phrase",
    "verb": "a verb",
    "auxiliary": "a helping verb",
    "verb-phrase": "a verb phrase",
    "clause": "a clause",
    "adjective": "an adjective",
    "adjective-phrase": "an adjective phrase",
    "adverb": "an adverb",
    "preposition": "a preposition",
    "prepositional-phrase": "a prepositional phrase",
    "determiner": "an article or the like",
    "conjunction": "a conjunction",
    "number": "a number",
    # Brackets.
    "which-company": "What does {words} go with?",
    "goes-with": "{words} goes with {others}",
    # Entries and features.
    "which-entry": "Which {words} do you mean?",
    "with-features": "{words} with {features}",
    "as-entry": "{words} as {name}",
    "meaning": 'the meaning "{name}"',
    "any-value": "any {path}",
    "in-part": "{feature} in part {number}",
    # Rules.
    "rule": "the rule {name}",
    "rule-of-line": "the rule {name} of line {number}",
    "which-rule": "How is {words} put together?",
    "joins": "{first} joins {second} by {rule}",
    "which-use": "How is {words} used?",
    "applies": "{rule} applies to {words}",
    "does-not-apply": "{rule} does not apply to {words}",
    # Stacked rules and empty phrases.
    "which-node": "What is {words}?",
    "layer": "layer {number} of {words}",
    "part": "part {number} of {words}",
    "is-token": "{words} is the token {token}",
    "is-divided": "{words} is divided {place}",
    "has": "{words} has {what}",
    "is-made-by": "{words} is made by {rule}",
}

_SLOT = re.compile(r"\{([^{}]*)\}")


def slots_of(text: str) -> list[str]:
    """The names that stand in braces in a text."""
    return _SLOT.findall(text)


class Messages:
    """The texts of questions in one language. Call it with a text's name and its slots.

    What `own` lacks is said in English. Its texts may have only the slots of the English. `spaced`
    gives tokens that are joined by spaces as the language writes them.
    """

    def __init__(self, own: Mapping[str, str], spaced: Callable[[str], str] = str) -> None:
        self.spaced = spaced
        self._texts = {**ENGLISH, **own}

    def __call__(self, message: str, /, **slots: object) -> str:
        return _SLOT.sub(lambda slot: str(slots.get(slot[1], slot[0])), self._texts[message])


IN_ENGLISH = Messages({})
