"""A phrase as the idiom check sees it: its structure, and the few items that still matter.

When a relation or a handle constraint can be reached only through the features that packing
ignores, it is taken out of its list and a blank is left in its place. It is then dropped, or kept
aside for as long as an idiom rule might use it. Trees that differ in nothing else share a summary,
and if runs of blanks are folded, so do those that differ in how many items they have.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from cdlogic.grammar.transfer.matching import Hook, MrsItem
from cdlogic.limits import Deadline
from cdlogic.parsing.idioms.prospects import Prospects, Sighting, SlotSorts
from cdlogic.structures import patches
from cdlogic.structures.signature import DELETED, OPAQUE, SEALED, TOP
from cdlogic.structures.template import MOTHER, aside_feature, daughter_feature
from cdlogic.structures.workspace import MISSING

_IDIOMATIC = re.compile(r'[-_]i(_rel"?)?\Z')
_UNFINISHED = _UNACCOUNTED = -1
_TAKEN = MOTHER  # the feature that tells our blanks from those of other lists


class _Aside(NamedTuple):
    """What is known of an item that is kept aside, besides the values of its roles."""

    slots: int
    """Those that it may fill, or _UNFINISHED while the rest of the tree may still change it."""
    is_constraint: bool
    is_qeq: bool = False
    idiom: str = ""
    """Its predicate, if that is idiomatic."""


class Summary(NamedTuple):
    """A phrase, or a rule that `needs` more daughters.

    The root of `graph` has the mother and those daughters, and the nth of `asides` under
    `aside_feature(n)`. `taken` is the number of blanks and folds in its lists, and `wildcards`
    that of the finished items with an open predicate. One that `fails` has an idiomatic predicate
    that no rule can remove.
    """

    graph: bytes
    needs: int = 0
    asides: tuple[_Aside, ...] = ()
    taken: int = 0
    fails: bool = False
    wildcards: int = 0


_Held = tuple[_Aside, int]  # with its node


class Summarizer:
    """Makes the summaries of one sentence's phrases, on the assumption of its `prospects`.

    `seen` gathers the kinds of item and `most_wildcards` is the most in one tree, by which to test
    that assumption afterwards. `refused` has the idiomatic predicates that were left over. A result
    of None means that a rule or a root looks at an item that was taken, or moves it: the phrases
    below must then keep theirs. `concerned` has the slots that the finished items of the last step
    might fill, whatever the prospects, or -1 if one of them is idiomatic or was kept aside.
    """

    def __init__(
        self, sorts: SlotSorts, prospects: Prospects, folds: bool, deadline: Deadline
    ) -> None:
        self.seen: set[Sighting] = set()
        self.most_wildcards = 0
        self.refused: set[str] = set()
        self.concerned = 0
        self._wildcards = 0  # in the tree at hand
        self._matcher = matcher = sorts.matcher
        self._sorts = sorts
        self._prospects = prospects
        self._folds = folds
        self._deadline = deadline
        self._space = matcher.space
        self._hierarchy = hierarchy = matcher.hierarchy
        self._settings = settings = matcher.settings
        self._first, self._rest, self._pred = map(hierarchy.feature, ("FIRST", "REST", "PRED"))
        self._lists = [self._path(*settings.rels), self._path(*settings.hcons)]

    def _path(self, *names: str) -> tuple[int, ...]:
        return tuple(map(self._hierarchy.feature, (*self._settings.path, *names)))

    def is_indifferent(self, concerned: int) -> bool:
        """Whether a step with these slots `concerned` goes just as if no rule could apply."""
        prospects = self._prospects
        return concerned >= 0 and not concerned & prospects.slots and not prospects.keeps_qeqs

    def of_word(self, sign: int) -> Summary:
        """The summary of a word that is loaded in the matcher's workspace."""
        return Summary(self._frozen([(MOTHER, sign)], [], 0))

    def of_rule(self, root: int, arity: int) -> Summary:
        """The summary of a rule's template that is loaded there, before any daughter."""
        space = self._space
        mother = space.without(space.arc(root, MOTHER), MISSING, DELETED)
        daughters = [arc for arc in space.arcs(root) if arc[0] > MOTHER]
        return Summary(self._frozen([(MOTHER, mother), *daughters], [], 0), arity)

    def step(self, rule: Summary, phrase: Summary, takes: bool) -> Summary | None:
        """The rule with the phrase as its next daughter. A mother loses items if it `takes`."""
        space, self.concerned = self._space, 0
        space.clear()
        root, daughter = space.load(rule.graph), space.load(phrase.graph)
        feature = daughter_feature(rule.needs)
        if not space.unify(space.arc(root, feature), space.arc(daughter, MOTHER)):
            return None
        held = self._held(rule, root) + self._held(phrase, daughter)
        taken, fails = rule.taken + phrase.taken, rule.fails or phrase.fails
        self._wildcards = rule.wildcards + phrase.wildcards
        if rule.needs > 1:
            arcs = [arc for arc in space.arcs(root) if MOTHER <= arc[0] < feature]
            graph = self._frozen(arcs, held, 0)
            asides = tuple([aside for aside, _ in held])
            return Summary(graph, rule.needs - 1, asides, taken, fails, self._wildcards)
        mother = space.arc(root, MOTHER)
        listed, blanks = self._listed(mother)
        if blanks != taken:
            return None
        if takes:
            held += self._take(mother, listed)
            taken = self._listed(mother)[1]
        if held:
            held, fails = self._reduced(held, mother, fails)
        graph = self._frozen([(MOTHER, mother)], held, DELETED)
        asides = tuple([aside for aside, _ in held])
        return Summary(graph, 0, asides, taken, fails, self._wildcards)

    def passes(self, phrase: Summary, non_idiom_root: bytes) -> bool | None:
        """Whether the readings whose whole tree has this summary pass the check."""
        space = self._space
        space.clear()
        root = space.load(phrase.graph)
        sign, mark = space.arc(root, MOTHER), space.checkpoint()
        if space.unify(sign, space.load(non_idiom_root)):
            return True
        space.undo(mark)
        listed, blanks = self._listed(sign)
        if blanks != phrase.taken or space.peeked:
            return None
        hook, top_constraint = self._hook(sign)
        held = [*self._held(phrase, root), *listed.values(), *top_constraint]
        self._wildcards = phrase.wildcards
        finished = [self._finished(*each) for each in held]
        self.most_wildcards = max(self.most_wildcards, self._wildcards)
        return not phrase.fails and self._is_rewritten(finished, hook)

    def _frozen(self, arcs: list[tuple[int, int]], held: list[_Held], drop: int) -> bytes:
        arcs += [(aside_feature(n), node) for n, (_, node) in enumerate(held)]
        return self._space.freeze(self._space.build(TOP, arcs), drop, True)

    def _held(self, summary: Summary, root: int) -> list[_Held]:
        arc = self._space.arc
        return [(aside, arc(root, aside_feature(n))) for n, aside in enumerate(summary.asides)]

    def _listed(self, sign: int) -> tuple[dict[int, _Held], int]:
        """The items still in a sign's lists, by cell, and the number of blanks and folds there.

        That is _UNACCOUNTED if one of them occurs twice, or a blank comes from another list.
        """
        space, first, rest = self._space, self._first, self._rest
        listed, blanks = {}, []
        for is_constraint, path in enumerate(self._lists):
            cell = space.follow(sign, path)
            while True:
                if (node := space.arc(cell, first)) == MISSING:
                    if cell == MISSING or space.type_of(cell) != OPAQUE:
                        break
                    blanks.append(cell)
                elif space.arc(node, _TAKEN) != MISSING:
                    blanks.append(node)
                elif space.type_of(node) == OPAQUE:
                    return {}, _UNACCOUNTED
                else:
                    listed[cell] = _Aside(_UNFINISHED, bool(is_constraint)), node
                cell = space.arc(cell, rest)
        return listed, len(blanks) if len(blanks) == len(set(blanks)) else _UNACCOUNTED

    def _take(self, mother: int, listed: dict[int, _Held]) -> list[_Held]:
        """Blanks the hidden items of all the mother's lists, and gives those of its semantics."""
        space, first = self._space, self._first
        hidden = patches.hidden_cells(space, mother, [], first)
        patches.blank_items(space, hidden, first)
        taken = []
        for cell, held in listed.items():
            if space.type_of(blank := space.arc(cell, first)) == OPAQUE:
                space.replace(blank, space.build(OPAQUE, [(_TAKEN, -1 - TOP)]))
                taken.append(held)
        if self._folds:
            patches.fold_runs(space, hidden, first)
        return taken

    def _reduced(self, held: list[_Held], mother: int, fails: bool) -> tuple[list[_Held], bool]:
        """The items that must stay aside, and whether the phrase fails."""
        space, prospects = self._space, self._prospects
        nodes = [node for _, node in held]
        nodes += [space.arc(node, self._pred) for node in nodes]
        shown = space.reached(nodes, [mother], DELETED)
        waiting, finished = [], []
        for aside, node in held:
            if aside.slots == _UNFINISHED and self._may_change(node, shown):
                waiting.append((aside, node))
                continue
            aside, item = self._finished(aside, node)
            if item.slots or (item.is_qeq and prospects.keeps_qeqs):
                finished.append((aside, item))
            else:
                fails |= self._is_left(aside)
        if finished and not fails:
            shown = set(space.reachable([mother], DELETED))
            shown.update(space.reachable([node for _, node in waiting]))
            usable = prospects.usable([item for _, item in finished], shown)
            kept: dict[int, tuple[_Aside, MrsItem]] = {}
            for (aside, _), narrowed in zip(finished, usable, strict=True):
                if narrowed:
                    kept[len(kept)] = aside, narrowed
                else:
                    fails |= self._is_left(aside)
            for group in prospects.closed([item for _, item in kept.values()], shown):
                fails |= not self._is_rewritten([kept.pop(at) for at in group], {})
            for aside, item in () if fails else kept.values():
                node = space.build(TOP, list(item.roles.items()))
                waiting.append((aside._replace(slots=item.slots), node))
        return sorted(waiting, key=lambda each: each[0]), fails

    def _may_change(self, node: int, shown: set[int]) -> bool:
        """Whether a phrase above can still give an item another predicate, or more roles."""
        predicate = self._space.arc(node, self._pred)
        return node in shown or (
            predicate in shown
            and not self._hierarchy.flags_of_type(self._space.type_of(predicate)) & SEALED
        )

    def _finished(self, aside: _Aside, node: int) -> tuple[_Aside, MrsItem]:
        """An item whose kind is final, with only the roles that may decide a match."""
        matcher = self._matcher
        if aside.slots != _UNFINISHED:
            self.concerned = -1
            return aside, MrsItem(aside.slots, dict(self._space.arcs(node)), aside.is_qeq)
        kind, (slots, roles, is_qeq) = matcher.read(node, aside.is_constraint)
        if slots := slots and self._sorts.narrowed(slots, roles):
            is_wildcard = not kind.is_constraint and self._sorts.is_wildcard(kind.type)
            variables = tuple([role for role in roles if matcher.is_variable(roles[role])])
            self.seen.add(Sighting(slots, variables, is_wildcard))
            self._wildcards += is_wildcard
        item = MrsItem(slots & self._prospects.slots, roles, is_qeq)
        if item.slots and not is_qeq:
            deciding = matcher.deciding_roles(item)
            item = item._replace(roles={r: value for r, value in roles.items() if r in deciding})
        name = "" if kind.is_constraint else matcher.name_of(kind.type)
        idiom = name if _IDIOMATIC.search(name) else ""
        self.concerned |= -1 if idiom else slots
        return _Aside(item.slots, kind.is_constraint, is_qeq, idiom), item

    def _is_left(self, aside: _Aside) -> bool:
        """Notes that no rule removes an item, and says whether that makes a reading fail."""
        if aside.idiom:
            self.refused.add(aside.idiom)
        return bool(aside.idiom)

    def _is_rewritten(self, group: Sequence[tuple[_Aside, MrsItem]], hook: Hook) -> bool:
        """Whether the rules can take every idiomatic predicate out of these items."""
        idiomatic = {at for at, (aside, _) in enumerate(group) if aside.idiom}
        if not idiomatic:
            return True
        items = [item for _, item in group]
        left_over: set[int] = set()
        for left in self._matcher.results(self._prospects.rules, items, hook, self._deadline):
            if idiomatic.isdisjoint(left):
                return True
            left_over |= idiomatic & left
        self.refused.update(group[at][0].idiom for at in left_over)
        return False

    def _hook(self, sign: int) -> tuple[Hook, list[_Held]]:
        """The hook of a reading's MRS and, if its top is invented, the constraint on that."""
        space, settings, hierarchy = self._space, self._settings, self._hierarchy
        hook = {n: space.follow(sign, self._path(*settings.hook, n)) for n in ("LTOP", "INDEX")}
        label = hook["LTOP"]
        if not settings.invents_top:
            return hook, []
        hook["LTOP"] = space.instance(self._matcher.sorts.type_of(settings.handle_sort) or TOP)
        if label == MISSING or settings.top_relation not in hierarchy.types:
            return hook, []
        ends = [(hierarchy.feature("HARG"), hook["LTOP"]), (hierarchy.feature("LARG"), label)]
        node = space.build(hierarchy.types[settings.top_relation], ends)
        return hook, [(_Aside(_UNFINISHED, True), node)]
