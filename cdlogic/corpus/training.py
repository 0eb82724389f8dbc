"""Trains a ranking model on treebanks. See docs/ranking.md."""

import math
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from itertools import chain
from pathlib import Path

import attrs

from cdlogic.analysis.items import SuiteItem
from cdlogic.api.grammar import Grammar
from cdlogic.corpus.interrupts import interruptible
from cdlogic.corpus.ordered import run_each
from cdlogic.corpus.training_examples import Annotated, Example, WorkFolder, example_of
from cdlogic.errors import InputError, LimitError
from cdlogic.forest.ranking.labels import MOST_ANCESTORS, ModelFeature
from cdlogic.formats import mem, saving, suite, udf

_File = str | os.PathLike[str]
_Progress = Callable[[str, int, int], None]
_DRAFT_STEPS = 20  # of the optimizer, for the model that finds the likely rivals


@attrs.frozen
class Training:
    """What `train` did.

    Attributes:
        items: How many items the model was fitted on.
        right: In how many of those a chosen tree now ranks first, if only in a tie.
        skipped: The other items that have a chosen tree, each with the reason.
        features: How many features the model has.
        iterations: How many the optimizer took, with those before it was resumed.
    """

    items: int
    right: int
    skipped: tuple[tuple[SuiteItem, str], ...]
    features: int
    iterations: int


def train(
    grammar: Grammar,
    treebanks: _File | Iterable[_File],
    output: _File,
    *,
    variance: float = 0.5,
    ancestors: int = 3,
    iterations: int = 200,
    work: _File | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: _Progress | None = None,
) -> Training:
    """Fit a log-linear model to the chosen trees of some treebanks, and write it as a .mem file.

    If it is stopped, the same call goes on from where it was.

    Args:
        grammar: It parses each item, within its limits.
        treebanks: The folders of [incr tsdb()] profiles that have preferred trees.
        output: The file to write.
        variance: That of the Gaussian prior on each parameter. A smaller one regularizes more.
        ancestors: How many a feature may have, from 0 to 3.
        iterations: How many the optimizer may take.
        work: A folder in which the parsed items stay for later trainings. By default it is
            `output` with `.work` added, and is removed at the end.
        jobs: How many processes parse.
        scheduler: In place of `jobs`, the address of a Dask scheduler.
        progress: Called with a stage (`parsing`, `features`, `drafting` or `fitting`), how much
            of that is done, and its total.

    Returns:
        Its figures, and the items that were skipped.

    Raises:
        InputError: If SciPy is missing, an argument or a file cannot be used, or no item can.
    """
    from cdlogic.corpus.training_fit import Likelihood, chosen_features

    for name, given, is_fine, hint in (
        ("variance", variance, 0 < variance < math.inf, "Give a finite number above 0."),
        ("ancestors", ancestors, ancestors in range(MOST_ANCESTORS + 1), "Give 0, 1, 2 or 3."),
        ("iterations", iterations, iterations >= 1, "Give at least 1."),
    ):
        if not is_fine:
            raise InputError(f"{name} cannot be {given}", hint=hint)
    target, tell = saving.check_place(output), progress or (lambda *_: None)
    items = _annotated([treebanks] if isinstance(treebanks, str | os.PathLike) else treebanks)
    folder = WorkFolder(Path(f"{target}.work" if work is None else work), grammar)
    examples = _examples(grammar, [each for _, each in items], folder, jobs, scheduler, tell)
    faults = {item: each.fault for item, each in examples.items() if each.fault}

    def likelihood_of(features: set[ModelFeature]) -> Likelihood:
        likelihood = Likelihood(features, variance)
        for done, (_, annotated) in enumerate(items, 1):
            if annotated not in faults:
                try:
                    likelihood.add(examples[annotated], grammar.limits)
                except LimitError as error:
                    faults[annotated] = error.message
            tell("features", done, len(items))
        if len(faults) == len(examples):
            if work is None:
                folder.remove()
            message = f"no item can be trained on; of the first, {faults[items[0][1]]}"
            raise InputError(message, hint="Check the grammar against the treebank with `test`.")
        return likelihood

    def rivals_of(draft: Likelihood) -> Iterator[ModelFeature]:
        weights, _ = draft.fit(_DRAFT_STEPS, folder, lambda n: tell("drafting", n, _DRAFT_STEPS))
        return chain.from_iterable(draft.rivals(weights, ancestors))

    with interruptible():
        features = chosen_features(
            (each for each in examples.values() if not each.fault), ancestors
        )
        if ancestors:
            features.update(rivals_of(likelihood_of(features)))
        likelihood = likelihood_of(features)
        weights, taken = likelihood.fit(
            iterations, folder, lambda n: tell("fitting", n, iterations)
        )
        right = likelihood.right(weights)
    skipped = [(item, faults[annotated]) for item, annotated in items if annotated in faults]
    kept = {feature: weight for feature, weight in weights.items() if round(weight, 6)}
    saving.save(output, mem.dumps(kept).encode())
    if work is None:
        folder.remove()
    return Training(len(items) - len(skipped), right, tuple(skipped), len(kept), taken)


def _annotated(treebanks: Iterable[_File]) -> list[tuple[SuiteItem, Annotated]]:
    found: list[tuple[SuiteItem, Annotated]] = []
    for treebank in treebanks:
        before = len(found)
        for item in suite.load(suite.profile_folder(Path(treebank))):
            texts = [each.derivation for each in (item.record.chosen if item.record else ())]
            if trees := [list(udf.loads(text)) for text in texts if text]:
                distinct = [tree for n, tree in enumerate(trees) if tree not in trees[:n]]
                nodes = tuple(tuple((c.name, tuple(c.daughters)) for c in t) for t in distinct)
                found.append((item, (item.input, nodes)))
        if len(found) == before:
            hint = (
                "Give a profile whose table `preference` names results that have derivations. "
                f"To make one: cdlogic ask GRAMMAR --suite {treebank} --treebank NEW"
            )
            raise InputError(f"{treebank} has no chosen tree", hint=hint)
    if not found:
        raise InputError("there is no treebank to train on", hint="Give a profile's folder.")
    return found


def _examples(
    grammar: Grammar,
    items: list[Annotated],
    folder: WorkFolder,
    jobs: int,
    scheduler: str | None,
    tell: _Progress,
) -> dict[Annotated, Example]:
    """Each item as the folder has it, or else parsed now and kept there."""
    distinct = list(dict.fromkeys(items))
    with interruptible():
        examples = {item: kept for item in distinct if (kept := folder.example(item)) is not None}
    waiting = [item for item in distinct if item not in examples]
    tell("parsing", len(examples), len(distinct))
    if waiting:
        with closing(run_each(grammar, example_of, waiting, jobs=jobs, scheduler=scheduler)) as run:
            for item, example in run:
                if isinstance(example, Example):
                    folder.keep_example(item, example)
                    examples[item] = example
                else:  # such as a worker's death, which may not happen again
                    examples[item] = Example(fault=example.message)
                tell("parsing", len(examples), len(distinct))
    return examples
