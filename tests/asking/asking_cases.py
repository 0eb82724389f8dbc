"""A small grammar with each sort of ambiguity, and short ways to talk about it."""

import cdlogic

PARK = """\
S -> NP VP
VP -> V NP | VP PP
NP -> Det N | NP PP | 'I'
PP -> P NP
Det -> 'the' | 'a'
N -> 'man' | 'park' | 'telescope'
N[SENSE=(shore | lender)] -> 'bank'
V -> 'saw'
P -> 'in' | 'with'
"""
TELESCOPE = "I saw the man in the park with a telescope"
BANK = "I saw the man in the bank"


def ask(sentence, grammar=PARK):
    return cdlogic.loads(grammar).parse(sentence).ask()


def items(dialogue):
    return [(item.text, item.readings) for item in dialogue.question.items]


def choose(dialogue, *endings):
    for ending in endings:
        (number,) = (n for n, (text, _) in enumerate(items(dialogue), 1) if text.endswith(ending))
        dialogue.answer(number)
    return dialogue
