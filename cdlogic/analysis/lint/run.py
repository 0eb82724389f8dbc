"""Runs every check on one grammar."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from cdlogic.analysis.lint.applicability import Applicability
from cdlogic.analysis.lint.captures import captured_names
from cdlogic.analysis.lint.features import typed_features, untyped_features
from cdlogic.analysis.lint.finding import Finding, FindingKind
from cdlogic.analysis.lint.loops import Loops
from cdlogic.analysis.lint.models import ModelCheck
from cdlogic.analysis.lint.overlaps import OverlapCheck
from cdlogic.analysis.lint.repeats import repeated_alternatives, repeats, rival_groups
from cdlogic.analysis.lint.settled import Settler
from cdlogic.analysis.lint.subjects import Subject, typed_subjects, untyped_subjects
from cdlogic.analysis.lint.supply import Supply
from cdlogic.analysis.lint.tags import typed_tags, untyped_tags
from cdlogic.errors import LimitError, Location
from cdlogic.grammar.description import Description, TypedDescription
from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.limits import Limits


def lint(
    description: Description, grammar: CompiledGrammar, limits: Limits, strict: bool = False
) -> tuple[Finding, ...]:
    """The findings by file and line. `grammar` was compiled from this very description."""
    if isinstance(description, TypedDescription):
        subjects = list(typed_subjects(description, grammar))
        slips = [*typed_features(description, grammar.hierarchy), *typed_tags(description)]
        slips += captured_names(description)
    else:
        subjects = list(untyped_subjects(description, grammar))
        slips = [*untyped_features(description), *untyped_tags(description)]
    run = _LintRun(grammar, subjects, limits)
    run.check_models()
    run.check_repeats()
    run.check_overlaps()
    run.check_rules()
    findings = dict.fromkeys([*run.findings, *slips, *_load_warnings(grammar, strict)])
    return tuple(sorted(findings, key=lambda finding: finding.location))


def _load_warnings(grammar: CompiledGrammar, strict: bool) -> Iterator[Finding]:
    for warning in grammar.warnings:
        location = warning.location or grammar.sources[0].locate(0)
        if " has no model, " not in warning.message:  # found again, with its cause
            is_twice = " is introduced by both " in warning.message
            kind: FindingKind = "feature-introduced-twice" if is_twice else "load-warning"
            yield Finding(kind, location, warning.message, warning.hint, strict)


class _LintRun:
    """The checks that need unification, and the `findings` that they have made so far.

    `check_models` comes first, since the others leave out the definitions that have no model.
    """

    def __init__(self, grammar: CompiledGrammar, subjects: list[Subject], limits: Limits) -> None:
        self._grammar = grammar
        self._subjects = subjects
        self._settler = Settler(grammar.hierarchy, limits)
        self._impossible: set[Subject] = set()
        self.findings: list[Finding] = []

    @contextmanager
    def _within_limits(self, location: Location | Subject, job: str) -> Iterator[None]:
        """One hard definition must not cost the findings about all the others."""
        try:
            yield
        except LimitError as error:
            where = location.location if isinstance(location, Subject) else location
            message = f"the check for {job} was not finished: {error.message}"
            self.findings.append(Finding("unchecked", where, message, error.hint))

    def _usable(self) -> list[Subject]:
        return [subject for subject in self._subjects if subject not in self._impossible]

    def check_models(self) -> None:
        # The productions of one line share text, which is at fault only if it is so in them all.
        unblamed: Counter[int] = Counter()
        blamed: dict[int, Finding] = {}
        for subject in self._subjects:
            if not (subject.dropped or subject.writes_choices):
                continue
            with self._within_limits(subject, "models"):
                check = ModelCheck(subject, self._settler)
                found = list(check.findings())
                if subject.production:
                    unblamed.update({term.at for term in check.examined})
                for term, finding in found:
                    if term is None:
                        self._impossible.add(subject)
                        self.findings.append(finding)
                    elif subject.production:
                        unblamed[term.at] -= 1
                        blamed.setdefault(term.at, finding)
                    else:
                        self.findings.append(finding)
        self.findings += [finding for at, finding in blamed.items() if unblamed[at] <= 0]

    def check_repeats(self) -> None:
        found: dict[Subject, Finding] = {}
        for rivals in rival_groups(self._usable()):
            with self._within_limits(rivals[0], "duplicates"):
                for subject, finding in repeats(rivals, self._settler):
                    found.setdefault(subject, finding)
        self.findings += found.values()
        for subject in self._usable():
            self.findings += repeated_alternatives(subject)

    def check_overlaps(self) -> None:
        for subject in self._usable():
            if subject.role != "root" and any(subject.choices()):  # a root multiplies nothing
                with self._within_limits(subject, "overlapping alternatives"):
                    self.findings += OverlapCheck(subject, self._settler).findings()

    def check_rules(self) -> None:
        grammar, usable = self._grammar, self._usable()
        by_place = {
            (each.pieces[0].source, each.pieces[0].at, each.name): each
            for each in usable
            if each.role in ("rule", "lexical rule")
        }
        compiled = [*grammar.rules, *(grammar.lexicon.rules if grammar.lexicon else ())]
        places = {rule: (*rule.place, rule.name) for rule in compiled}
        rules = {rule: by_place[key] for rule, key in places.items() if key in by_place}
        entries = [each for each in usable if each.role == "entry" and not each.dropped]
        with self._within_limits(grammar.sources[0].locate(0), "idle and looping rules"):
            supply = Supply(entries, self._settler)
            applicability = Applicability(grammar, rules, supply, self._settler)
            self.findings += applicability.findings(self._subjects)
            self.findings += Loops(rules, applicability.mothers, supply, self._settler).findings()
