"""The paper's hierarchies declared by hand, and short views of quasi-trees."""

from collections import Counter

import cdlogic

SOLVERS = ["counter", "cp-sat", "python-constraint"]
WORDS = {
    "Marie": ["PropN"],
    "la": ["Det"],
    "une": ["Det"],
    "belle": ["A", "N"],
    "mobile": ["A", "N"],
    "ferme": ["A", "N", "V"],
    "possède": ["V"],
}


def declared(sentence=""):
    trees = cdlogic.QuasiTrees()
    trees.hierarchy("Det", "NP", "NP")
    trees.hierarchy("PropN", "NP", ["VP", "S"])
    trees.hierarchy("A", "AP", "NP")
    trees.hierarchy("N", "NP", ["NP", "VP", "S"])
    trees.hierarchy("V", "VP", "S")
    for form in sentence.split():
        trees.add_word(form, WORDS[form])
    return trees


def with_selection(sentence):
    trees = declared(sentence)
    trees.selection("Det", ["A", "N"])
    trees.selection("A", "N")
    trees.selection("N", "A")
    return trees


def alive(trees):
    return ["|".join(sorted(str(each.lexical) for each in word.alive)) for word in trees.words]


def levels(word):
    return {e.lexical: (set(e.phrasal), set(e.propositional)) for e in word.alternatives}


def reasons(word):
    return {each.lexical: each.reason for each in word.alternatives if not each.alive}


def pairs_after(trees, index):
    def lexical(word, alternative):
        return trees.words[word].alternatives[alternative].lexical

    links = [link for link in trees.links if link.left[0] == index]
    return sorted(f"{lexical(*link.left)}+{lexical(*link.right)}" for link in links)


def models(trees, solver):
    return Counter(frozenset(model.items()) for model in trees.models(solver))
