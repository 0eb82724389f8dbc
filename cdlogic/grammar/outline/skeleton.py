"""Applies the rules to sketches until nothing is new, which gives a context-free grammar."""

from collections import defaultdict
from collections.abc import Sequence

from cdlogic.grammar.outline.sketch import RuleSketch, Sketch, Sketcher
from cdlogic.structures.signature import TOP, Signature

# A word is two nodes: one for when it finishes a rule, and one for when more daughters follow.
# So a verb that ends a sentence only after a clitic is not taken to end one after anything else.
EARLY_WORD, FINAL_WORD, PHRASE, UNFINISHED = range(4)


def nodes_of_word(number: int) -> tuple[int, int]:
    """A word's two nodes: as a daughter that more follow, and as the one that ends a rule."""
    return 2 * number, 2 * number + 1


class Skeleton:
    """A binarized context-free grammar whose symbols, the *nodes*, are sketches and dotted rules.

    Nodes are numbered. The words come first, so their nodes are also the kinds of word. A step is
    three numbers in `steps`: an unfinished rule, its next daughter, and what they make. A rule's
    first node covers no words. `backward` holds the nodes of rules that go leftward.
    """

    def __init__(self) -> None:
        self.kinds: list[int] = []
        self.sketches: list[Sketch] = []  # empty for an unfinished rule
        self.steps: list[int] = []
        self.backward: set[int] = set()
        self.starts: list[list[int]] = []  # for each rule, a first node for each of its cases
        self.roots: list[int] = []

    def surface_steps(self) -> list[tuple[int, int, int]]:
        """Each step as (what stands first, what stands second, what they make)."""
        triples = zip(self.steps[::3], self.steps[1::3], self.steps[2::3], strict=True)
        return [(b, a, c) if a in self.backward else (a, b, c) for a, b, c in triples]


class Closure:
    """Builds a skeleton, by trying every unfinished rule on every word and phrase found so far.

    Phrases keep the first `width` types of their sketches; words keep all of theirs.
    """

    def __init__(
        self, matcher: "SketchMatcher", width: int, most_tries: int, most_steps: int
    ) -> None:
        self._matcher = matcher
        self._signature = matcher.signature
        self._width = width
        self._tries_left = most_tries
        self._most_cells = 3 * most_steps
        self._skeleton = Skeleton()
        self._numbers: dict[object, int] = {}
        self._unfinished: dict[int, tuple[_RulePlan, int, tuple[int, ...]]] = {}

    def run(
        self,
        words: Sequence[Sketch],
        rules: Sequence[tuple[list[RuleSketch], bool]],
        roots: Sequence[Sketch],
    ) -> Skeleton | None:
        """The skeleton, or None past `most_tries` pairs or `most_steps` steps.

        `rules` has the cases of each rule, and whether it goes leftward. It is None too if a
        phrase's category is a variable.
        """
        skeleton = self._skeleton
        skeleton.kinds += [EARLY_WORD, FINAL_WORD] * len(words)
        skeleton.sketches += [sketch for sketch in words for _ in range(2)]
        for rule_cases, leftward in rules:
            skeleton.starts.append(
                [self._node(_RulePlan(c, self._width, leftward), 0, [*c.types]) for c in rule_cases]
            )
        # By category, and by whether the daughter finishes the rule.
        phrases: dict[tuple[int, bool], list[int]] = defaultdict(list)
        waiting: dict[tuple[int, bool], list[int]] = defaultdict(list)
        node = 0
        while node < len(skeleton.kinds):
            kind = skeleton.kinds[node]
            if kind == UNFINISHED:
                wanted = self._wanted(node)
                waiting[wanted].append(node)
                for phrase in phrases[wanted]:
                    self._try(node, phrase)
            else:
                sketch = skeleton.sketches[node]
                if not sketch[0] and not self._signature.typed:
                    return None  # the category is a variable, so this index would miss pairs
                for final in (False, True) if kind == PHRASE else (kind == FINAL_WORD,):
                    phrases[sketch[0], final].append(node)
                    for unfinished in waiting[sketch[0], final]:
                        self._try(unfinished, node)
                if kind != EARLY_WORD and self._is_root(sketch, roots):
                    skeleton.roots.append(node)
            if self._tries_left < 0 or len(skeleton.steps) > self._most_cells:
                return None
            node += 1
        return skeleton

    def _wanted(self, unfinished: int) -> tuple[int, bool]:
        plan, found, types = self._unfinished[unfinished]
        sign = plan.daughters[found]
        category = types[sign[0][1]] if sign and sign[0][0] == 0 else 0
        return category, found + 1 == len(plan.daughters)

    def _is_root(self, sketch: Sketch, roots: Sequence[Sketch]) -> bool:
        for root in roots:
            index = 0
            while index < len(sketch) and self._signature.meet_of(sketch[index], root[index]) >= 0:
                index += 1
            if index == len(sketch):
                return True
        return False

    def _try(self, unfinished: int, phrase: int) -> None:
        self._tries_left -= 1
        plan, found, types = self._unfinished[unfinished]
        after = self._matcher.apply(plan.daughters[found], types, self._skeleton.sketches[phrase])
        if after is not None:
            self._skeleton.steps += (unfinished, phrase, self._node(plan, found + 1, after))

    def _node(self, plan: "_RulePlan", found: int, types: list[int]) -> int:
        skeleton = self._skeleton
        finished = found == len(plan.daughters)
        if finished:
            key: object = mother_of(plan.mother, types, self._width)
        else:
            # What no later sign looks at is forgotten, so that more of these are one node.
            for variable in plan.done_with[found]:
                types[variable] = 0
            needed = tuple(types)
            key = (plan, found, needed)
        node = self._numbers.setdefault(key, len(skeleton.kinds))
        if node == len(skeleton.kinds):
            skeleton.kinds.append(PHRASE if finished else UNFINISHED)
            skeleton.sketches.append(key if finished else ())  # type: ignore[arg-type]
            if not finished:
                self._unfinished[node] = (plan, found, needed)
                if plan.leftward:
                    skeleton.backward.add(node)
        return node


class _RulePlan:
    """One case of a rule, with the point at which each of its variables can be forgotten."""

    def __init__(self, rule: RuleSketch, width: int, leftward: bool) -> None:
        self.mother = [(index, variable) for index, variable in rule.mother if index < width]
        self.daughters = rule.daughters
        self.leftward = leftward
        last_use = [-1] * len(rule.types)
        for position, sign in enumerate([*rule.daughters, self.mother]):
            for _, variable in sign:
                last_use[variable] = position
        # By the number of daughters found: the variables that have just had their last use.
        self.done_with: list[list[int]] = [[] for _ in range(len(rule.daughters) + 2)]
        for variable, position in enumerate(last_use):
            self.done_with[position + 1].append(variable)


class SketchMatcher:
    """Matches sketches against the daughters of rules."""

    def __init__(self, sketcher: Sketcher, signature: Signature) -> None:
        self.signature = signature
        self._sketcher = sketcher
        self._implied: dict[tuple[int, int], list[tuple[int, int]]] = {}

    def apply(
        self, sign: list[tuple[int, int]], types: tuple[int, ...], sketch: Sketch
    ) -> list[int] | None:
        """The types of a rule's variables once a daughter has this sketch, or None if it cannot."""
        size = len(sketch)
        # Most pairs clash outright, which is found without a copy.
        for index, variable in sign:
            if index < size and self.signature.meet_of(types[variable], sketch[index]) < 0:
                return None
        after, offers = list(types), list(sketch)
        position = 0
        while position < len(sign):
            index, variable = sign[position]
            if index >= size:
                break
            before, offered = after[variable], offers[index]
            meet = self.signature.meet_of(before, offered)
            if meet < 0:
                return None
            after[variable] = meet
            position += 1
            if meet != before and meet != offered and self.signature.typed:
                lowest = self._narrow(offers, index, meet)
                if lowest < 0:
                    return None
                if lowest < index:
                    position = 0
        return after

    def _narrow(self, offers: list[int], index: int, meet: int) -> int:
        """As in unification, a type that only a meet reached brings its constraint.

        Gives the lowest index that this changes, or -1 if it clashes.
        """
        implied = self._implied.get((index, meet))
        if implied is None:
            implied = [pair for pair in self._sketcher.implied(index, meet) if pair[1] != TOP]
            self._implied[index, meet] = implied
        lowest = index
        for position, type_ in implied:
            if position < len(offers):
                narrower = self.signature.meet_of(offers[position], type_)
                if narrower < 0:
                    return -1
                if narrower != offers[position]:
                    offers[position] = narrower
                    lowest = min(lowest, position)
        return lowest


def mother_of(sign: list[tuple[int, int]], types: Sequence[int], width: int) -> Sketch:
    """The sketch of a rule's mother, `sign`, once the rule's variables have these types."""
    sketch = [0] * width
    for index, variable in sign:
        sketch[index] = types[variable]
    return tuple(sketch)
