"""English sentences with one planted error of agreement, case or verb form. Model-labelled.

Each has the keys of the reference's why.jsonl: `path` is a pattern for the feature at fault.
"""

import random
from collections.abc import Iterator

_NOUNS = [
    "cat",
    "engineer",
    "customer",
    "teacher",
    "student",
    "doctor",
    "team",
    "group",
    "guard",
    "cook",
    "judge",
    "friend",
]
_TRANSITIVE = [
    "chase",
    "admire",
    "visit",
    "call",
    "help",
    "follow",
    "trust",
    "watch",
    "answer",
    "support",
    "question",
    "like",
]
_INTRANSITIVE = [
    "bark",
    "work",
    "walk",
    "wait",
    "smile",
    "laugh",
    "dance",
    "talk",
    "return",
    "complain",
]
_ADJECTIVES = ["busy", "angry", "ready", "old", "competent", "late"]
_FRAMES = [
    *("{}", "{}", "Abrams says that {}", "They hope that {}", "It is clear that {}"),
    *("Browne knows that the teacher said that {}", "If it rains, {}", "Today {}"),
]
_TAILS = ["", "", "", " in the garden", " yesterday", " with a friend"]
_PRONOUNS = [("he", "him"), ("she", "her"), ("we", "us"), ("they", "them"), ("I", "me")]
_AGREEMENT = r"\b(PN|PNG|AGR|PERNUM|DIV|IND)\b"
_PATHS = {"case": r"\bCASE\b", "form": r"\b(VFORM|TAM|PRF|PERF|PROGR|TENSE|PRD)\b"}


def _inflected(stem: str, suffix: str) -> str:
    if suffix == "s":
        return stem + ("es" if stem.endswith(("ch", "s")) else "s")
    return stem.removesuffix("e") + suffix


def _clause(rng: random.Random) -> tuple[str, str, str, str]:
    """A clause with a hole, the wrong and the right word for that, and the kind of the error."""

    def noun_phrase() -> str:
        noun, other, verb = *rng.sample(_NOUNS, 2), _inflected(rng.choice(_TRANSITIVE), "ed")
        after = ["", "", f" who {verb} the {other}", f" that the {other} {verb}", " from Paris"]
        return f"the {rng.choice(['', '', 'new ', 'old '])}{noun}{rng.choice(after)}"

    verb, alone, noun = rng.choice(_TRANSITIVE), rng.choice(_INTRANSITIVE), rng.choice(_NOUNS)
    past, third, (subject, object_) = (
        _inflected(verb, "ed"),
        _inflected(verb, "s"),
        rng.choice(_PRONOUNS),
    )
    modal, plural = rng.choice(["should", "must", "will", "can", "did"]), _inflected(noun, "s")
    return rng.choice(
        [
            (f"{noun_phrase()} _ {rng.choice(_ADJECTIVES)}", "are", "is", "subject"),
            (f"the {plural} _ {rng.choice(_ADJECTIVES)}", "was", "were", "subject"),
            (f"{rng.choice(['he', 'she'])} _ {noun_phrase()}", verb, third, "subject"),
            (f"{rng.choice(['we', 'they'])} _ {noun_phrase()}", third, verb, "subject"),
            (f"they _ {past} {noun_phrase()}", "has", "have", "subject"),
            (f"{subject} {past} _ {plural}", rng.choice(["a", "every"]), "some", "determiner"),
            (f"{subject} {past} _ {noun}", "these", "this", "determiner"),
            (f"_ {past} {noun_phrase()}", object_, subject, "case"),
            (f"{noun_phrase()} has {past} _", subject, object_, "case"),
            (f"{noun_phrase()} {modal} _", _inflected(alone, "s"), alone, "form"),
            (f"she has _ {noun_phrase()}", third, past, "form"),
        ]
    )


def sentences(seed: int) -> Iterator[dict[str, str]]:
    """Without end. Some have a reading after all, and the caller leaves those out."""
    rng = random.Random(seed)
    while True:
        clause, wrong, right, kind = _clause(rng)
        text = rng.choice(_FRAMES).format(clause) + rng.choice(_TAILS) + "."
        faulty, corrected = (text.replace("_", word) for word in (wrong, right))
        yield {
            "input": faulty[0].upper() + faulty[1:],
            "corrected": corrected[0].upper() + corrected[1:],
            "kind": kind,
            "word": wrong,
            "path": _PATHS.get(kind, _AGREEMENT),
        }
