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
    # Meanings: the questions of a grammar with semantics.
    "which-paraphrase": "Which of these is part of what you mean?",
    "which-meaning": "What do you mean by {words}?",
    "which-role": "How does {words} fit in?",
    "does": "the action {other} is done by {words}",
    "undergoes": "the action {other} is done to {words}",
    "receives": "the action {other} is for or towards {words}",
    "completes": "{words} answers “{word} what?”",
    "describes": "{words} says more about {other}",
    "says-how": "{words} says more about the action {other}",
    "locates": "{words} is the time or place of {other}",
    "compounds": "{words} and {other} make one term or name",
    "renames": "{words} and {other} are the same thing or person",
    "owns": "{words} says whose: it goes with {other}",
    "measures": "{words} says how much: it goes with {other}",
    "is-aside": "{words} is an aside about {other}",
    "are-joined": "{words} and {other} are listed side by side",
    "in-other-sense": "in some other sense",
    "whether-paraphrase": "Is this part of what you mean?",
    "not-so": "no",
    "is-detail": "{words} is one phrase, which adds a detail",
    "is-main": "{words} is the main thing that is said",
    "stands-alone": "{words} stands alone, as in a heading or a short reply",
    # Meanings of words.
    "means-thing": "{words} is a thing or a person",
    "means-action": "{words} is an action or a state",
    "means-activity": "{words} is the name of an activity",
    "means-quality": "{words} describes something",
    "means-relation": "{words} relates one thing to another",
    "means-which": "{words} says which or how many",
    "means-joining": "{words} links up parts of the sentence",
    "means-unnamed": "{words} stands for something that is not named",
    "means-owner": "{words} says whose",
    "means-pronoun": "{words} stands for someone or something",
    "means-name": "{words} is a name",
    "means-number": "{words} is a number",
    "means-rank": "{words} is a place in an order",
    "means-hour": "{words} is a time of day",
    "means-date": "{words} is a day, a month or a season",
    "means-year": "{words} is a year",
    "means-elided": "{words} stands for an action that is left unsaid",
    "means-comparison": "{words} compares",
    "means-denial": "{words} denies something",
    "means-nothing": "{words} has no meaning of its own here",
    "means-other": "{words} has some other meaning",
    "as-a-whole": "{words}, as one expression,",
    "with-mark": "{what}: {mark}",
    "form-of": "a form of {words}",
    "as-in": "as in {words}",
    "in-sense-of": "in the sense of {words}",
    "in-sense": "in its sense number {number}",
    "of-direction": "it gives a direction",
    "of-place": "it gives a place or a state",
    "of-time": "it gives a time",
    "of-causing": "making something happen",
    "of-helping": "it says that something can, must or will be",
    "of-degree": "it says how much",
    "of-identity": "being the same as something",
    "of-existence": "that something exists",
    "of-means": "it gives the means",
    "of-stating": "it leads to a statement",
    "of-pointing": "it points something out",
    "is-one": "{words} is just one",
    "is-several": "{words} is more than one",
    "is-past": "{words} is in the past",
    "is-present": "{words} is in the present",
    "is-future": "{words} is in the future",
    "is-statement": "{words} states something",
    "is-question": "{words} asks something",
    "is-command": "{words} tells someone what to do",
    "is-male": "{words} is male",
    "is-female": "{words} is female",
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
