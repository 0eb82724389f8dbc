"""Fits a conditional log-linear model on packed forests, with SciPy's L-BFGS.

It minimizes the sum over the items of -log P(chosen readings | sentence), plus a Gaussian prior.
The gradient is each feature's expected count among all the readings, less that among the chosen.

A .mem file has local trees alone, and most of those are rare. So what is fitted are *parameters*
that local trees share, and a feature's weight is the sum of its `parameters_of`.
"""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from cdlogic.corpus.training_examples import Example, WorkFolder
from cdlogic.errors import InputError
from cdlogic.forest.ranking.contexts import in_context
from cdlogic.forest.ranking.labels import ModelFeature
from cdlogic.forest.ranking.likely import likely_features
from cdlogic.forest.ranking.local import LocalTrees, local_features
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
# By the number of ancestors. A smaller factor regularizes a parameter more.
_OWN_FACTORS, _DAUGHTER_FACTORS, _WORD_FACTOR = (1, 1, 0.5, 0.5), (1, 0.5, 0.3), 0.5


def chosen_features(examples: Iterable[Example], ancestors: int) -> set[ModelFeature]:
    """Those of the chosen trees, and without ancestors those of their rivals too."""
    found: set[ModelFeature] = set()
    for example in examples:
        found.update(each for each in example.features if len(each[0]) <= ancestors + 1)
        found.update(local_features(example.forests[0]))
    return found


def parameters_of(feature: ModelFeature) -> Iterator[tuple[object, float]]:
    """What a feature's weight is the sum of, each with a factor.

    One is its own. A word shares one with the same word of any type in that context, and one with
    that word under the outermost ancestor. A phrase shares one for each daughter in its place;
    without ancestors also those of its mother alone, and of each daughter alone.
    """
    line, *daughters = feature
    ancestors = len(line) - 1
    yield feature, _OWN_FACTORS[ancestors]
    if daughters[0].startswith('"') and not line[-1].startswith('"'):
        if ancestors:
            yield (line[:-1], daughters[0]), _WORD_FACTOR
        if ancestors > 1:
            yield (line[0], ancestors, daughters[0]), _WORD_FACTOR
        return
    if not ancestors:
        yield from ((each, 1) for each in (line, *filter(None, daughters)))
    if ancestors < len(_DAUGHTER_FACTORS) and (daughters[1] or not ancestors):
        for place, daughter in enumerate(filter(None, daughters)):
            yield (line, place, daughter), _DAUGHTER_FACTORS[ancestors]


class Likelihood:
    """The loss of some examples, as a function of the weights of some features."""

    def __init__(self, features: Iterable[ModelFeature], variance: float) -> None:
        self._features = features = sorted(filter(can_hold, features))
        self._variance = variance
        self._table = FeatureTable(packed_table(dict.fromkeys(features, 0.0)))
        self._graphs: list[tuple[Hypergraph, Hypergraph]] = []
        self._trees: list[LocalTrees] = []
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
        self._trees.append(example.forests[0])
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

    def rivals(
        self, weights: dict[ModelFeature, float], ancestors: int
    ) -> Iterator[set[ModelFeature]]:
        """For each example, the features that its readings are likely to have by these weights."""
        array = FeatureTable(packed_table(weights)).weights
        for trees, (whole, _) in zip(self._trees, self._graphs, strict=True):
            yield likely_features(trees, whole, array, ancestors)

    def right(self, weights: dict[ModelFeature, float]) -> int:
        """In how many examples no reading scores higher than the best of the chosen."""
        array = FeatureTable(packed_table(weights)).weights
        return sum(whole.best(array) - gold.best(array) < 1e-9 for whole, gold in self._graphs)
