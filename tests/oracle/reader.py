"""Reads back the text of a resolved cdlogic structure, to compare it with the oracle's graph."""

import re

from oracle.graphs import Node
from oracle.syntax import CATEGORY, SLASH

_FCFG = re.compile(r"->\(\d+\)|\(\d+\)|\??\w+|\S")
_TDL = re.compile(r'"[^"]*"|[^\s,\[\]&]+|\S')


class _Reader:
    def __init__(self, sorts, text):
        self.sorts, self.tags = sorts, {}
        self.tokens = ["", *reversed((_TDL if sorts.typed else _FCFG).findall(text))]

    def take(self, token):
        return self.tokens[-1] == token and self.tokens.pop()

    def features(self, node, value):
        while not self.take("]"):
            feature = self.tokens.pop()
            self.take("=")
            node.arcs[feature] = value()
            self.take(",")

    def tdl(self):
        node = Node(self.sorts.top)
        while True:
            token = self.tokens.pop()
            if token[0] == "#":
                node = self.tags.setdefault(token, node)
            elif token == "[":
                self.features(node, self.tdl)
            else:
                sort = token[1:-1] if token[0] == '"' else self.sorts.sorts[token]
                node.sort = self.sorts.meet(node.sort, sort)
            if not self.take("&"):
                return node

    def fcfg(self, nonterminal=False):
        token, node = self.tokens.pop(), Node("[]")
        if token[:2] == "->":
            return self.tags[token[2:]]
        if token[0] == "?":
            return self.tags.setdefault(token, Node("?"))
        if token[0] == "(":
            self.tags[token] = node
            token, nonterminal = self.tokens.pop(), True
        if token != "[":
            if not nonterminal and self.tokens[-1] not in ("[", "/"):
                return Node(token)
            node.arcs[CATEGORY] = Node(token)
        if token == "[" or self.take("["):
            self.features(node, self.fcfg)
        if self.take("/"):
            node.sort, node.arcs[SLASH] = "[]/", self.fcfg(nonterminal=True)
        return node


def read(sorts, text):
    reader = _Reader(sorts, text)
    node = reader.tdl() if sorts.typed else reader.fcfg(nonterminal=True)
    assert reader.tokens == [""], f"not a resolved structure: {text}"
    return node
