"""The choices that settle most come first, and one is folded only if it does follow."""

import pickle

import pytest
from listed_readings import takes, typed, untyped
from oracle.seeds import outcomes

import cdlogic
from cdlogic.analysis.residue import sample
from cdlogic.analysis.residue.splits import sample_of
from cdlogic.display.digest import leads
from cdlogic.display.explorer import Explorer

pytestmark = pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")

ATTACHMENTS = "NP -> NP PP | 'men'\nPP -> 'with' NP"


def columns_of(case, choices):
    return {
        choice: [tuple(takes(case, tree, a) for a in choice.alternatives) for tree in case.trees]
        for choice in choices
    }


def cells(*columns):
    return len(set(zip(*columns, strict=True)))


def check_listed(cases):
    for case in cases:
        choices = case.forest.residue().choices
        columns, found = columns_of(case, choices), leads(choices)
        for choice, rows in sample_of(choices).takers.items():
            taken = [tuple(n in row for row in rows) for n in range(len(case.trees))]
            assert taken == columns[choice], case.context
        known, seen = [[0] * len(case.trees)], []
        for lead in found:
            own = columns[lead.members[0]]
            assert cells(*known, own) > cells(*known) or lead is found[0], case.context
            known.append(own)
            for splits, given in ((lead.alone, [own]), (lead.jointly, known)):
                for split in splits:
                    assert cells(*given, columns[split.members[0]]) == cells(*given), case.context
                    seen += split.members
            seen += lead.members
        assert sorted(map(id, seen)) == sorted(map(id, choices)), case.context
        yield "folded" if any(lead.alone or lead.jointly for lead in found) else "none"


@pytest.mark.slow
@pytest.mark.parametrize("cases", [untyped, typed])
def test_each_lead_adds_something_and_settles_what_is_under_it(cases):
    assert outcomes(lambda rng: check_listed(cases(rng)), 60)["folded"] > 0


def check_sampled(cases):
    for case in cases:
        choices = case.forest.residue().choices
        columns = columns_of(case, choices)
        for lead in leads(choices):
            own = columns[lead.members[0]]
            for split in lead.alone:
                assert cells(own, columns[split.members[0]]) == cells(own), case.context
                yield "folded"
            assert not lead.jointly


@pytest.mark.slow
def test_a_poor_sample_folds_nothing_that_does_not_follow(monkeypatch):
    monkeypatch.setattr(sample, "drawn", lambda readings, _: range(0, readings, 2))
    assert outcomes(lambda rng: check_sampled(untyped(rng)), 150)["folded"] > 0


def test_an_attachment_comes_before_the_words():
    grammar = cdlogic.loads(f"{ATTACHMENTS}\nNP[N=(sg | pl)] -> 'sheep'")
    residue = grammar.parse("sheep" + " with men" * 4).residue()
    assert residue.choices[0].kind == "value"
    first = leads(residue.choices)[0].choice
    assert (first.kind, first.start, first.end) == ("attachment", 0, 9)


@pytest.mark.slow
def test_billions_of_readings_are_ranked_alike_each_time_and_in_a_copy():
    first, second = (
        cdlogic.loads(ATTACHMENTS).parse("men" + " with men" * 20).residue() for _ in range(2)
    )
    assert first.readings > 10**9
    assert leads(first.choices)[0].choice.end == 41
    assert first.pretty("choices") == second.pretty("choices")
    assert first.pretty("choices") == pickle.loads(pickle.dumps(second)).pretty("choices")


def test_equal_independent_choices_keep_their_order():
    names = [f"F{n:02}" for n in range(30)]
    residue = cdlogic.structure(f"[{', '.join(f'{name}=(a | b)' for name in names)}]").residue()
    assert [lead.choice.label for lead in leads(residue.choices)] == names


def test_what_follows_gets_a_line_or_a_count():
    text = "[A=$a(x | y), B=$b(p | q | r)] :where $a=x <=> $b=p"
    residue = cdlogic.structure(text).residue()
    lead = ["  $b  (value; 1 more follows from it)", "    1  p", "    1  q", "    1  r"]
    assert residue.pretty().split("\n") == [*lead, "      so $a (value): 1 x | 2 y"]
    assert residue.pretty(most=5).split("\n") == lead
    assert [choice.label for choice in residue] == ["$a", "$b"]


def test_a_folded_choice_can_be_clicked():
    grammar = cdlogic.loads("N[A=$a(x | y), B=$b(p | q | r)] -> 'w' :where $a=x <=> $b=p")
    explorer = Explorer(grammar.parse("w"))
    assert "choose 1 1" in explorer.html().partition("what follows from these choices")[2]
    explorer.act("choose 1 1")
    assert [tree.structure["A"] for tree in explorer.forest] == ["y", "y"]
