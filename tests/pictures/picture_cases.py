"""One of each kind of picture, with ordinary text and with text that looks like code."""

import xml.etree.ElementTree as ET

import cdlogic
from cdlogic import Lattice, Token

DEN = "Det[CASE=$r(acc | dat), AGR=[GEN=$r(masc | ?any), NUM=$r(sg | pl)]]"
MOBILE = "[CAT=$c(noun | adj), GEN=$g(masc | fem)] :where $c=noun => $g=masc"
SHEEP = """
S -> N[NUM=?n] V[NUM=?n]
N[NUM=$n(sg | pl)] -> 'sheep'
N[NUM=sg] -> 'dog'
V[NUM=pl] -> 'sleep'
V -> 'slept'
"""
NOUNS = "N -> N N\nN[SENSE=(shore | lender)] -> 'bank'"
HOSTILE = ["<script>alert(1)</script>", "=1+1", "a_b%", '"><img/src=x/onerror=alert(1)>', "]]>&lt;"]


def texts(svg):
    """Reading it also shows that it is well-formed XML."""
    return [each.text for each in ET.fromstring(svg).iterfind(".//{*}text")]


def grammar_of(word):
    return (
        f"S -> W[F=?f] W[F=?f]\nW[F=('{word}' | b)] -> '{word}'\n"
        f"W[F='{word}!'] -> 'other'\nW[F=b] -> '{word}'"
    )


def every_kind(word):
    """Each shows the word."""
    grammar = cdlogic.loads(grammar_of(word))
    forest = grammar.parse([word, word])
    structure = cdlogic.structure(f"[A=('{word}' | b | c), B='{word}']")
    return {
        "structure": structure & cdlogic.structure("[A=(b | c)]"),
        "clash": structure & cdlogic.structure("[B=b]"),
        "tree": forest[0],
        "forest": forest,
        "residue": forest.residue(),
        "why": grammar.parse([word, "other"]).why(),
        "quasi-trees": grammar.quasi_trees([word, word]),
        "lattice": Lattice([Token(0, 1, word, lemma=f"{word}!"), Token(0, 1, "b")]),
        "survey": grammar.survey([f"{word} {word}"]),
        "dialogue": forest.ask(),
    }


def long_lattice(words):
    return Lattice(
        Token(start, start + length, f"word{start}" * length, lemma="lemma" * (start % 3))
        for start in range(words)
        for length in (1, 2, 3)
        if length == 1 or (start % 7 == length and start + length <= words)
    )
