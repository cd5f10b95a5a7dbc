"""The generated problems that the benchmarks share."""

import json
import os
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.special import logsumexp
from sklearn.datasets import dump_svmlight_file

SURESTEP = os.environ.get("SURESTEP", "bin/surestep")
Features = np.ndarray | sparse.csr_matrix


def sensors(random: np.random.Generator, rows: int, width: int, raw: bool = False) -> np.ndarray:
    """Each column follows its neighbour. Raw ones have their own units and offsets."""
    values = random.normal(size=(rows, width))
    for column in range(1, width):
        values[:, column] = 0.8 * values[:, column - 1] + 0.6 * values[:, column]
    return ((values + 5) * random.choice([0.1, 1, 30], width) if raw else values).round(3)


def counts(random: np.random.Generator, rows: int, width: int, draws: np.ndarray) -> sparse.csr_matrix:
    """Each row draws columns by a power law, whose order depends a little on the row's group."""
    owners = np.repeat(np.arange(rows), draws)
    ranks = (width ** random.random(len(owners))).astype(int) - 1
    columns = np.where(random.random(len(owners)) < 0.25, (ranks + owners % 20 * (width // 20)) % width, ranks)
    return sparse.csr_matrix((np.ones(len(owners)), (owners, columns)))


def words(random: np.random.Generator, rows: int, width: int) -> sparse.csr_matrix:
    """Roots of word counts, in rows of length 1."""
    values = counts(random, rows, width, 5 + random.geometric(1 / 70, rows)).sqrt()
    values = sparse.csr_matrix(values.multiply(1 / sparse.linalg.norm(values, axis=1)[:, None]))
    values.data = values.data.round(4)
    return values


def fields(random: np.random.Generator, rows: int, levels: list[int]) -> sparse.csr_matrix:
    return sparse.hstack([counts(random, rows, count + 1, np.ones(rows, int)) for count in levels], format="csr")


@dataclass
class Shape:
    make: Callable[[np.random.Generator], Features]
    classes: int = 2  # 0 for least squares
    l1: float = 0  # as a share of the strength that leaves no weight


SHAPES = {
    "tall": Shape(lambda random: sensors(random, 100_000, 40, raw=True)),
    "square": Shape(lambda random: sensors(random, 900, 600, raw=True)),
    "wide": Shape(lambda random: sensors(random, 250, 5000)),
    "questionnaire": Shape(lambda random: fields(random, 20_000, [5] * 25)),
    "long-tail": Shape(lambda random: fields(random, 60_000, [4, 10, 30, 100, 1000, 20_000] * 2)),
    "text": Shape(lambda random: words(random, 20_000, 40_000)),
    "classes": Shape(lambda random: sensors(random, 8000, 40), classes=12),
    "text-classes": Shape(lambda random: words(random, 3000, 15_000), classes=15),
    "ridge-tall": Shape(lambda random: sensors(random, 100_000, 50, raw=True), classes=0),
    "ridge-wide": Shape(lambda random: sensors(random, 300, 5000), classes=0),
    "lasso-tall": Shape(lambda random: sensors(random, 40_000, 100), classes=0, l1=0.01),
    "lasso-wide": Shape(lambda random: sensors(random, 250, 5000), classes=0, l1=0.02),
    "l1-text": Shape(lambda random: words(random, 10_000, 30_000), l1=0.02),
}


class Draw:
    """One draw of a shape. With L1 and classes there is no intercept, since LIBLINEAR would penalise it."""

    def __init__(self, name: str, seed: str) -> None:
        shape, random = SHAPES[name], np.random.default_rng([int(seed), list(SHAPES).index(name)])
        self.shape, self.features = shape, shape.make(random)
        rows, width = self.features.shape
        rule = random.normal(size=(width, max(2, shape.classes))) * (random.random((width, 1)) < (0.1 if shape.l1 else 1))
        scores = self.features @ (rule if sparse.issparse(self.features) else rule / self.features.std(0)[:, None])
        scores = 2.5 * (scores - scores.mean(0)) / scores.std(0) + random.logistic(size=scores.shape)
        self.labels = scores.argmax(1) if shape.classes else scores[:, 0].round(3)
        self.intercept = not (shape.l1 and shape.classes)
        self.l1 = shape.l1 * float(abs(self.features.T @ (self.labels - self.labels.mean())).max()) / rows
        self.l2 = 0 if shape.l1 else 1 / rows

    def objective(self, fit: object) -> float:
        weights = np.atleast_2d(fit.coef_)
        scores = self.features @ weights.T + fit.intercept_
        if self.shape.classes == 0:
            losses = (scores[:, 0] - self.labels) ** 2 / 2
        else:
            scores = np.hstack([0 * scores, scores]) if self.shape.classes == 2 else scores
            losses = logsumexp(scores, axis=1) - scores[np.arange(len(scores)), self.labels]
        return losses.mean() + self.l2 / 2 * (weights**2).sum() + self.l1 * abs(weights).sum()

    def surestep(self, command: str, *flags: object, runs: int = 1) -> list[dict]:
        """Runs a command on these rows, each time in a new JVM, and returns its JSON."""
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder) / "rows.svm"
            dump_svmlight_file(self.features, self.labels, str(file), zero_based=False)
            words = [SURESTEP, command, file, "--loss", "logistic" if self.shape.classes else "squared", *flags, "--json"]
            return [json.loads(subprocess.run(list(map(str, words)), check=True, capture_output=True).stdout) for _ in range(runs)]
