"""A map solved tile by tile, and handed over block by block."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Executor

from numpy.typing import ArrayLike

from ..arrays import numbers
from ..defaults import MAX_ITERATIONS, TOLERANCE
from ..estimators.constrained import ConstrainedSettings
from ..estimators.spline import SplineSettings
from ..faces import data_of
from ..memory import release_memory
from ..progress import Progress, span
from ..quantities.options import Quantity
from ..space.polygons import Polygons, Shapes
from ..tasks import results
from .blocks import Writer
from .gather import TileAssembler, TiledResult
from .job import TiledJob
from .layers import Reader, array_reader
from .layout import laid_out
from .plan import TilePlan
from .region import Region
from .worker import solve


def tiled_smoothing(
    region: Region,
    totals: ArrayLike,
    write: Writer,
    *,
    covariates: Reader | None = None,
    weights: Reader | None = None,
    model: str = "auto",
    solver: str = "admm",
    quantity: str = "total",
    denominator: ArrayLike | None = None,
    maximum: float | None = None,
    total_field: int | Sequence[int] | None = None,
    tolerance: float = TOLERANCE,
    max_iterations: int = MAX_ITERATIONS,
    use_positions: bool = True,
    interval: float | None = None,
    seed: int = 0,
    targets: Shapes | None = None,
    tile_cells: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> TiledResult:
    """Constrained smoothing for a map of any size, with one model for all its tiles.

    ``write(row, column, layers)`` gets each finished block once. ``layers["values"]`` is fields x
    rows x columns, NaN outside; an ``interval`` level adds ``"lower"`` and ``"upper"``.
    ``covariates(origin, shape)`` returns q x rows x columns on a window, and ``weights`` likewise
    rows x columns. The other arguments are those of ``constrained_smoothing``.
    """
    settings = ConstrainedSettings(
        model=model,
        solver=solver,
        tolerance=tolerance,
        max_iterations=max_iterations,
        use_positions=use_positions,
    )
    polygons = None if targets is None else Polygons.of(targets)
    one_cell = (
        () if covariates is None else numbers(covariates(region.origin, (1, 1)), "covariates")
    )
    tiling = TiledJob(
        data_of(region),
        totals,
        layers=array_reader(covariates, weights),
        covariates=len(one_cell),
        quantity=Quantity(quantity, maximum, total_field),
        denominator=denominator,
        targets=polygons,
        progress=span(progress, 0, 0),
    )
    level_and_seed = None if interval is None else (interval, seed)
    return solve_in_tiles(
        tiling,
        settings,
        write,
        interval=level_and_seed,
        tile_cells=tile_cells,
        executor=executor,
        progress=span(progress, 0, 1),
    )


def solve_in_tiles(
    tiling: TiledJob,
    settings: ConstrainedSettings | SplineSettings | None,
    write: Writer,
    interval: tuple[float, int] | None,
    tile_cells: int | None,
    executor: Executor | None,
    progress: Progress,
) -> TiledResult:
    """Solve the map with any estimator; no ``settings`` means Patched Estimation.

    ``interval`` is a level and a seed.
    """
    plan = TilePlan.of(tiling, tiling.fields * (1 if interval is None else 4), tile_cells)
    layout = laid_out(plan, settings, interval, executor, progress)
    release_memory()
    assembler = TileAssembler(tiling, layout, write)
    tasks = ((tiling.task(tile), layout.shared) for tile in layout.tiles)
    answers = results(solve, tasks, len(layout.tiles), executor, span(progress, layout.done, 1))
    for tile, answer in zip(layout.tiles, answers):
        assembler.add(tile, answer)
        tiling.add_classes(answer.classes)
    return assembler.result()
