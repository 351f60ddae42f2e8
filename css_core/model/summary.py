"""A field's model, as users see it."""

from __future__ import annotations

from dataclasses import dataclass

from ..messages import Message, message


@dataclass(frozen=True)
class Model:
    """The model of one field. docs/method.md explains each ingredient."""

    name: str
    power: float
    """The scale on which the density is smooth: 1 additive, 0.5 square root, 0 log."""
    tension: float
    """0 penalises bending, as published; 1 penalises slope, as Tobler did."""
    zone_noise: float
    """How far a whole zone may stand out from the smooth surface."""
    station_pull: float = 0.0
    """How strongly the positions of the stations attract the density."""

    def describe(self) -> Message:
        """Say what the model is."""
        scale = {0.0: message("log"), 0.25: message("fourth root"), 0.5: message("square root")}
        return message(
            "{scale} scale, tension {tension:g}, zone noise {noise:g}, station pull {pull:.2f}",
            scale=scale.get(self.power, message("additive")),
            tension=self.tension,
            noise=self.zone_noise,
            pull=self.station_pull,
        )
