"""A map solved tile by tile, and handed over block by block."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Executor

from numpy.typing import ArrayLike

from ..arrays import Indices, numbers, positive
from ..defaults import MAX_ITERATIONS, TOLERANCE
from ..estimators.constrained import ConstrainedSettings
from ..estimators.spline import SplineSettings
from ..faces import data_of
from ..limits import available_memory, check_cells, needed_memory
from ..progress import Progress, span
from ..quantities.options import Quantity
from ..space.dividing import no_overlap
from ..space.polygons import Polygons, Shapes
from ..tasks import results
from ..threads import cores
from .blocks import BLOCK, Writer
from .gather import TileAssembler, TiledResult
from .job import TiledJob
from .layers import Reader, array_reader
from .region import Region
from .sampling import shared_settings
from .split import Tile, split
from .worker import solve

_TILE_CELLS = 2_000_000
_TILE_ZONES = 2_500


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
    windows = tiling.frame.windows(span(progress, 0, 0.03))
    layers = tiling.fields * (1 if interval is None else 4)
    tiles = _tiles_that_fit(tiling, windows, layers, tile_cells)
    choosing = span(progress, 0.03, 0.08)
    shared, effects = shared_settings(tiling, settings, windows, interval, choosing)
    assembler = TileAssembler(tiling, tiles, write)
    tasks = ((tiling.task(tile), shared) for tile in tiles)
    answers = results(solve, tasks, len(tiles), executor, span(progress, 0.08, 1))
    for tile, answer in zip(tiles, answers):
        assembler.add(tile, answer)
        tiling.add_classes(answer.classes)
    return assembler.result(shared, effects)


def _tiles_that_fit(
    tiling: TiledJob, windows: Indices, layers: int, tile_cells: int | None
) -> list[Tile]:
    """Split the map, and refuse it if even its tiles would not fit in memory."""
    covariates = tiling.covariates
    # Several tiles are under way at once, and a halo can double a tile.
    room = available_memory() / (3 * (cores() + 1) * needed_memory(1, 0, layers, covariates))
    most_cells = positive(tile_cells or min(_TILE_CELLS, room), "tile_cells")
    tiles = split(windows, tiling.pool, most_cells, _TILE_ZONES)
    if not tiles:
        raise no_overlap()
    under_way = max(tile.cells for tile in tiles) * min(cores(), len(tiles))
    # Two rows of unfinished blocks wait too, at a third of a tile's bytes for each value.
    rows, columns = tiling.frame.shape
    waiting = min(2 * BLOCK, rows) * columns / 3
    check_cells(under_way + waiting, tiling.frame.cell_size, 0, layers, covariates)
    return tiles
