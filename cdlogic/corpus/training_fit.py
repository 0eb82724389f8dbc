"""Fits a conditional log-linear model on packed forests, with SciPy's L-BFGS.

It minimizes the sum over the items of -log P(chosen readings | sentence), plus a Gaussian prior.
The gradient is each feature's expected count among all the readings, less that among the chosen.

A .mem file has local trees alone, and most of those are rare. So what is fitted are *parameters*
that local trees share, and a feature's weight is the sum of its `parameters_of`.
"""

import hashlib
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from cdlogic.corpus.training_examples import Example, WorkFolder
from cdlogic.errors import InputError
from cdlogic.forest.ranking.contexts import in_context
from cdlogic.forest.ranking.labels import ModelFeature
from cdlogic.forest.ranking.local import local_features
from cdlogic.forest.ranking.sums import Hypergraph
from cdlogic.forest.ranking.table import FeatureTable, packed_table
from cdlogic.formats.mem import can_hold
from cdlogic.limits import Deadline, Limits

try:
    import numpy
    from scipy.optimize import minimize
    from scipy.sparse import csr_matrix
except ImportError:
    raise InputError(
        "training needs SciPy, which is not installed",
        hint="Install the extra `train`: pip install '.[train]' in cdlogic's folder.",
    ) from None

_TOLERANCE = 1e-6  # of the loss; an iteration that gains less is the last


def chosen_features(examples: Sequence[Example], ancestors: int) -> list[ModelFeature]:
    """Those of the chosen trees, and without ancestors those of their rivals too."""
    found = {f for each in examples for f in each.features if len(f[0]) <= ancestors + 1}
    for example in examples:
        found.update(local_features(example.forests[0]))
    return sorted(filter(can_hold, found))


def parameters_of(feature: ModelFeature) -> Iterator[tuple[object, float]]:
    """What a feature's weight is the sum of, each with a factor.

    One is its own, and counts half if it has several ancestors. A phrase with no ancestors also has
    those of its mother, of each daughter, and of each daughter in its place under that mother.
    """
    line, *daughters = feature
    yield feature, 0.5 if len(line) > 2 else 1
    is_word = daughters[0].startswith('"') and not line[-1].startswith('"')
    if len(line) == 1 and not is_word:
        yield line, 1
        for place, daughter in enumerate(filter(None, daughters)):
            yield from ((daughter, 1), ((line, place, daughter), 1))


class Likelihood:
    """The loss of some examples, as a function of the weights of some features."""

    def __init__(self, features: Sequence[ModelFeature], variance: float) -> None:
        self._features = features
        self._variance = variance
        self._table = FeatureTable(packed_table(dict.fromkeys(features, 0.0)))
        self._graphs: list[tuple[Hypergraph, Hypergraph]] = []
        self._digest = hashlib.sha256(self._table.data)
        numbers: dict[object, int] = {}
        cells = [
            (factor, row, numbers.setdefault(parameter, len(numbers)))
            for feature, row in zip(features, map(self._table.find, features), strict=True)
            for parameter, factor in parameters_of(feature)
        ]
        factors, rows, columns = numpy.array(cells).reshape(-1, 3).T
        places, shape = (rows.astype(int), columns.astype(int)), (len(features), len(numbers))
        self._sharing = csr_matrix((factors, places), shape=shape)

    def add(self, example: Example, limits: Limits) -> None:
        """Count one more example. Raises `LimitError`, and leaves it out, if it is too large."""
        deadline = Deadline(limits.seconds)
        whole, gold = (in_context(each, self._table, limits, deadline) for each in example.forests)
        self._graphs.append((whole, gold))
        for forest in example.forests:
            self._digest.update(forest.arcs)

    def _loss(self, parameters: Any) -> tuple[float, Any]:
        weights, counts = self._sharing @ parameters, numpy.zeros(len(self._features))
        loss = float((parameters * parameters).sum()) / self._variance / 2
        for whole, gold in self._graphs:
            loss += whole.expect(weights, 1.0, counts) - gold.expect(weights, -1.0, counts)
        return loss, self._sharing.T @ counts + parameters / self._variance

    def fit(
        self, most: int, work: WorkFolder, after_each: Callable[[int], None]
    ) -> tuple[dict[ModelFeature, float], int]:
        """The best weights within so many iterations, and how many it took.

        It starts from the parameters that `work` has of this problem, and keeps each new set.
        """
        key = work.key(self._digest.hexdigest(), self._variance, self._sharing.shape)
        (done, is_over), blocks = work.read(key) or (
            (0, False),
            [bytes(8 * self._sharing.shape[1])],
        )
        found = numpy.frombuffer(blocks[0]).copy()

        def keep(reached: Any) -> None:
            nonlocal done
            done += 1
            work.write(key, (done, False), [reached.tobytes()])
            after_each(done)

        if done < most and not is_over:
            options = {"maxiter": most - done, "ftol": _TOLERANCE}
            found = minimize(
                self._loss, found, jac=True, method="L-BFGS-B", callback=keep, options=options
            ).x
            work.write(key, (done, done < most), [found.tobytes()])
        weights = self._sharing @ found
        return {each: float(weights[self._table.find(each)]) for each in self._features}, done

    def right(self, weights: dict[ModelFeature, float]) -> int:
        """In how many examples no reading scores higher than the best of the chosen."""
        array = FeatureTable(packed_table(weights)).weights
        return sum(whole.best(array) - gold.best(array) < 1e-9 for whole, gold in self._graphs)
