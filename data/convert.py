#!/usr/bin/python3
"""Writes the LIBSVM files of this folder from the copies inside scikit-learn (Debian: python3-sklearn)."""

from pathlib import Path

from sklearn import datasets


def spell(number: float) -> str:
    """Returns the shortest text that reads back as exactly this number."""
    return repr(float(number)).removesuffix(".0")


def write(name: str, features, labels) -> None:
    with open(Path(__file__).with_name(name), "w", encoding="ascii", newline="\n") as out:
        for row, label in zip(features, labels):
            print(spell(label), *(f"{j}:{spell(value)}" for j, value in enumerate(row, 1) if value), file=out)


write("breast-cancer.svm", *datasets.load_breast_cancer(return_X_y=True))
write("digits.svm", *datasets.load_digits(return_X_y=True))
write("diabetes.svm", *datasets.load_diabetes(return_X_y=True, scaled=False))
