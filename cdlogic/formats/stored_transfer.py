"""Transfer rules as a block of the cache, which is read only when a sentence needs them."""

import json
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from cdlogic.grammar.description import TransferSettings
from cdlogic.grammar.grammar import Place
from cdlogic.grammar.transfer.rules import RuleSet, TransferRule, TransferSlot
from cdlogic.source import Source


def rules_block(
    rule_set: RuleSet, files: Mapping[Source, int], store: Callable[[bytes], list[int]]
) -> bytes:
    """The rules as JSON. `store` takes each one's graph, and says where it has put it."""
    rules = [
        [name, files[source], at, store(graph), *rest]
        for name, (source, at), graph, *rest in rule_set.rules
    ]
    return json.dumps([rules, *rule_set[1:]], separators=(",", ":")).encode()


def stored_rules(
    block: bytes, sources: Sequence[Source], fetch: Callable[[list[int]], bytes]
) -> RuleSet:
    """The rules of a `rules_block`. `fetch` gives back what `store` took."""
    rows, settings, predicates = json.loads(block)
    rules = tuple(
        TransferRule(
            name,
            Place(sources[file], at),
            fetch(graph),
            tuple(map(TransferSlot._make, _tuples(slots))),
            *_tuples(rest),
        )
        for name, file, at, graph, slots, *rest in rows
    )
    return RuleSet(rules, TransferSettings._make(_tuples(settings)), predicates)


def _tuples(data: list[Any]) -> tuple[Any, ...]:
    return tuple([_tuples(each) if isinstance(each, list) else each for each in data])
