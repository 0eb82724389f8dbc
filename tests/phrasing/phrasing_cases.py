"""What the tests of patterns share."""

from functools import cache

import cdlogic

shipped = cache(cdlogic.load)

# A language that is neither French nor English, in another format, with a rule of three daughters.
GERMAN = """
S -> NP VP
VP -> V NP | VP PP | V NP Part
NP -> Det N | NP PP | 'er'
PP -> P NP
V -> 'sieht' | 'ruft'
Part -> 'an'
Det -> 'den' | 'dem'
N[SINN=('Sitz' | 'Geldhaus'), NUM=1, BELEBT=False] -> 'Bank'
N[NUM=1, BELEBT=True] -> 'Mann'
N[NUM=1, BELEBT=False] -> 'Fernrohr'
P -> 'mit'
"""
RULES = """patterns 1.
rule "S -> NP VP": @subject @head.
rule "VP -> V NP", "PP -> P NP": @head @object.
rule "VP -> V NP Part": @head @object @particle.
rule "VP -> VP PP", "NP -> NP PP": @head @modifier.
rule "NP -> Det N": @determiner @head.
"""
FERNROHR = "er sieht den Mann mit dem Fernrohr"


def asked(dialogue):
    return dialogue.question.kind, [item.text for item in dialogue.question.items]


def after(language, sentence, *answers):
    """The kind and the items of the question that follows these answers, given by their text."""
    dialogue = shipped(language).parse(sentence).ask(details=True)
    for text in answers:
        dialogue.answer(asked(dialogue)[1].index(text) + 1)
    return asked(dialogue)


def german(folder, statements, sentence=FERNROHR):
    path = folder / "own.patterns"
    path.write_text(RULES + statements, encoding="utf-8")
    return cdlogic.loads(GERMAN).parse(sentence).ask(patterns=path)
