"""How far to trust each kind of term, given what it gains in likelihood."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from ...arrays import Floats

_LEAST_TRUST = 0.05
"""Trust within this of 0 or 1 is rounded there, which spares useless covariates any effect."""


@dataclass(frozen=True)
class TrendEvidence:
    """What the totals say, as gains in log likelihood; -inf where there is nothing to test."""

    classes: float
    """Of the classes, over no trend."""
    layers: float
    """Of all the terms, over the classes alone."""
    sharp: float
    """Of the layers as they are, over the layers blurred."""
    landmarks: float
    """No gain, but the share of the trend that rests on a few scattered points."""
    zones: int
    """The number of totals that the gains rest on."""


@dataclass(frozen=True)
class TrustOdds:
    """The constants that turn evidence into trust, as log odds. ``benchmarks.held_out`` tests
    them on places that did not set them.
    """

    classes: float = -2.0
    """That classes matter at all, before the totals are seen."""
    layers: float = -5.0
    """That layers say more than how busy a zone is."""
    sharp: float = 4.0
    """That such layers hold cell by cell, and not just when blurred."""
    landmarks: float = -16.0
    """Added to that for a trend that plainly rests on a few scattered points."""
    plainly: float = 0.35
    """The ``TrendEvidence.landmarks`` at which it does. Below that, the odds go with the square."""
    temper: float = 0.5
    """Zone boundaries follow the land, which flatters sharp layers, so that evidence is cut…"""
    flattery: float = 0.15
    """…but a gain beyond this much for each zone is more than flattery…"""
    beyond: float = 2.0
    """…and adds this many times itself."""
    reserve: float = 0.4
    """The trust that is withheld from scattered points. It fades with their gain for each zone."""

    def trust_in_layers(self, evidence: TrendEvidence) -> float:
        """From 0 to 1: that the layers say more than how busy a zone is."""
        return _trust(evidence.layers + self.layers)

    def chances(self, evidence: TrendEvidence) -> Floats:
        """The trust in the trend of all terms, in that of the classes alone, and in none."""
        classes = _trust(evidence.classes + self.classes)
        scattered = min(evidence.landmarks / self.plainly, 1.0) ** 2
        beyond = max(evidence.sharp - self.flattery * evidence.zones, 0.0)
        gain = self.temper * evidence.sharp + self.beyond * beyond
        sharp = gain + self.sharp + self.landmarks * scattered
        withheld = self.reserve * scattered * np.exp(-max(evidence.sharp, 0.0) / evidence.zones)
        layers = self.trust_in_layers(evidence) * _trust(sharp) * (1 - withheld)
        return np.array([layers, (1 - layers) * classes, (1 - layers) * (1 - classes)])


ODDS = TrustOdds()


def _trust(log_odds: float) -> float:
    return float(np.clip((expit(log_odds) - _LEAST_TRUST) / (1 - 2 * _LEAST_TRUST), 0, 1))
