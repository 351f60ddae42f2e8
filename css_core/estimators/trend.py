"""The trend that covariates give, for the estimators that use it as weights."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..fem.samples import MeshSamples
from ..job.prepared import PreparedJob
from ..messages import Message
from ..model.blurs import CovariateStack
from ..model.choice import ModelChoice, choose
from ..model.effects import Effect
from ..progress import Progress, span
from .estimates import effects_of, no_effect_warnings


@dataclass(frozen=True)
class CovariateTrend:
    """How the covariates scale the mass of the pieces, field by field."""

    job: PreparedJob
    chosen: ModelChoice
    stack: CovariateStack | None
    """From ``ModelChoice.stack``."""
    effects: list[list[Effect]]
    warnings: list[Message]

    @classmethod
    def of(
        cls, job: PreparedJob, progress: Progress, chosen: ModelChoice | None = None
    ) -> CovariateTrend:
        """Learn the trend from the job's totals, unless it was ``chosen`` for a whole map."""
        stack: CovariateStack | None
        if chosen is None:
            samples = MeshSamples(job.partition, job.mass, progress=span(progress, 0, 0.25))
            chosen, (stack,) = choose("multiplicative", [(job, samples)], span(progress, 0.25, 1))
        else:
            stack = chosen.stack(job, progress)
        return cls(
            job=job,
            chosen=chosen,
            stack=stack,
            effects=effects_of(chosen, job.columns),
            warnings=no_effect_warnings(chosen),
        )

    def mass(self, field: int) -> Floats:
        """Each piece's mass, times one field's additive trend and the factor of its forms."""
        job, model = self.job, self.chosen.models[field]
        mass = job.mass if model.additive is None else job.mass * model.additive.weights(job)
        of_forms = self.chosen.trend(self.stack, model)
        return mass if of_forms is None else mass * np.exp(job.partition.on_pieces(of_forms))
