"""The summary of a suite's outcomes."""

from collections.abc import Sequence

from cdlogic.analysis.items import Outcome


def shares(outcomes: Sequence[Outcome]) -> list[tuple[str, int, int]]:
    """Each measure that applies to some item: its name, how many meet it, and of how many."""
    ranked = [each for each in outcomes if each.top is not None]
    with_ties = ranked if any(each.tied for each in ranked) else []
    trips = [each.round_trip for each in outcomes if each.round_trip]
    cut_short = trips if not all(each.complete for each in trips) else []
    measures = {
        "coverage": [bool(each.readings) for each in outcomes if each.well_formed],
        "overgeneration": [bool(each.readings) for each in outcomes if each.well_formed is False],
        "trees found": [each.found for each in outcomes if each.found is not None],
        "exact match": [bool(each.top) for each in ranked],
        "exact match if ties lose": [bool(each.top) and not each.tied for each in with_ties],
        "exact match if ties win": [each.top or each.tied for each in with_ties],
        "MRS as in the gold": [each.mrs.is_whole for each in outcomes if each.mrs],
        "come back": [bool(each.returned) for each in trips],
        "generate a starred sentence": [bool(each.starred) for each in trips],
        "generated only in part": [not each.complete for each in cut_short],
    }
    return [(name, sum(met), len(met)) for name, met in measures.items() if met]


def round_trip_lines(outcome: Outcome) -> list[str]:
    """The sentences that show what is wrong with an item's generation."""
    trip = outcome.round_trip
    if trip is None:
        return []
    starred = [f"starred: {each}" for each in trip.starred]
    return starred + [f"nearest: {each}" for each in trip.nearest]


def share_text(part: int, whole: int) -> str:
    return f"{part} of {whole} ({part / whole:.1%})"


def summary_lines(outcomes: Sequence[Outcome]) -> list[str]:
    """A line for each share, and one for how many items passed and failed."""
    passed = sum(each.ok for each in outcomes)
    return [
        *(f"{name}: {share_text(part, of)}" for name, part, of in shares(outcomes)),
        f"{passed} passed, {len(outcomes) - passed} failed",
    ]
