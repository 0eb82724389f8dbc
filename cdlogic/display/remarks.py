"""What a drawn tree must say, beyond its shape and labels, to differ from the other readings."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from cdlogic.analysis.residue.choices import OpenChoice, condition_of
from cdlogic.analysis.residue.splits import OpenChoices
from cdlogic.display.digest import splits
from cdlogic.display.residue import alternative_labels
from cdlogic.forest.facts import Fact
from cdlogic.forest.reading import ReadingNode


class Remarks:
    """The open choices that no shape and no label shows, by the node that makes them."""

    def __init__(self, choices: OpenChoices) -> None:
        self._open: dict[tuple[int, int, str], list[tuple[Fact, str]]] = defaultdict(list)
        for choice, members in splits(choices):
            if not any(map(_shows, members)):
                for fact, label in _facts(choice):
                    self._open[fact.start, fact.end, fact.name].append((fact, label))

    def _at(self, node: ReadingNode) -> list[tuple[Fact, str]]:
        return self._open.get((node.start, node.end, node.use.name), [])

    def has_rivals(self, node: ReadingNode) -> bool:
        """Whether another rule or entry may stand in its place."""
        return any(fact.kind != "value" for fact, _ in self._at(node))

    def selections(self, node: ReadingNode) -> Iterator[tuple[str, str]]:
        """The open disjunctions at a node, each as its label and that of its selection."""
        for fact, label in self._at(node):
            if fact.kind == "value" and node.model[fact.detail[0]] == fact.detail[1]:
                yield node.use.template.network.choices[fact.detail[0]].label, label


def _facts(choice: OpenChoice) -> Iterator[tuple[Fact, str]]:
    labels = alternative_labels(choice)
    repeats = Counter(labels.values())
    for alternative, label in labels.items():
        if (condition := condition_of(alternative)) and not condition.lacking:
            fact = condition.having
            is_twin = repeats[label] > 1 and fact.kind == "value"
            yield fact, f"{label}[{fact.detail[1] + 1}]" if is_twin else label


def _shows(choice: OpenChoice) -> bool:
    if choice.kind == "attachment":
        return len({fact.detail for fact, _ in _facts(choice)}) == len(choice.alternatives)
    return choice.kind == "category"
