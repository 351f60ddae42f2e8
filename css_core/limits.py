"""How large a job may be. Memory is estimated before any of it is allocated."""

from __future__ import annotations

import ctypes
import math
import os
import sys
from pathlib import Path

from .errors import TooLargeError
from .messages import message

MAX_CELLS = 1_000_000_000
"""Rows x columns of the map's bounding box, when it is solved in tiles."""
MAX_WHOLE_CELLS = 100_000_000
"""The same when it is solved in one piece."""
TILED_CELLS = 16_000_000
"""Beyond this, tiles are faster even if the map would fit in memory."""
MAX_FIELDS = 10_000
MAX_CLASSES = 256
MAX_PIXELS = 10_000_000
"""With data, in a raster that is downscaled."""
MAX_FEATURES = 100_000_000
"""In one layer of ancillary features, or of targets."""
MAX_VERTICES = 500_000_000
"""Of the features that are held at once."""

_COMFORTABLE_CELLS = 4_000_000
_BYTES_PER_CELL = 110
_BYTES_PER_VALUE = 24
_BYTES_PER_COVARIATE = 32
_BYTES_PER_CLASS = 10
_BYTES_PER_ZONE = 30_000
_BYTES_PER_NODE = 2_500
_BYTES_PER_PIXEL = 500
_BYTES_PER_FEATURE = 120
_BYTES_PER_VERTEX = 50
_FALLBACK_MEMORY = 4 << 30


def available_memory() -> int:
    """The bytes that a job may use: ``CSS_MEMORY_MB``, or most of what the system can spare."""
    setting = os.environ.get("CSS_MEMORY_MB", "")
    if setting.isdigit():
        return int(setting) << 20
    return int(0.8 * min(_free_memory(), *_caps()))


def needed_memory(cells: float, zones: int = 0, fields: int = 1, covariates: int = 0) -> float:
    """Estimate the peak bytes of a job that is solved in one piece."""
    per_cell = _BYTES_PER_CELL + _BYTES_PER_VALUE * fields + _BYTES_PER_COVARIATE * covariates
    return cells * per_cell + min(zones * _BYTES_PER_ZONE, cells * _BYTES_PER_NODE)


def tile_memory(fields: int, covariates: int, arrays: int) -> float:
    """The bytes for each cell of a tile. Covariates that do not come as ``arrays`` take fewer."""
    return needed_memory(1, 0, fields, arrays) + _BYTES_PER_CLASS * (covariates - arrays)


def fits(cells: float, zones: int = 0, fields: int = 1, covariates: int = 0) -> bool:
    """Whether a job can be solved in one piece."""
    needed = needed_memory(cells, zones, fields, covariates)
    return cells <= MAX_WHOLE_CELLS and needed <= available_memory()


def check_cells(
    cells: float, cell_size: float, zones: int = 0, fields: int = 1, covariates: int = 0
) -> None:
    """Refuse a job that cannot be solved in one piece, and name a cell size that can."""
    if fits(cells, zones, fields, covariates):
        return
    coarser = _size_that_fits(cells, cell_size, zones=zones, fields=fields, covariates=covariates)
    if cells > MAX_WHOLE_CELLS:
        raise _past_limit(cells, cell_size, MAX_WHOLE_CELLS, coarser)
    raise TooLargeError(
        message(
            "A cell size of {size:g} gives {cells:.3g} cells, which is too many: they need about "
            "{needed:.3g} GB of memory, and {free:.3g} GB is available. A cell size of {coarser:g} "
            "would fit.",
            size=cell_size,
            cells=float(cells),
            needed=needed_memory(cells, zones, fields, covariates) / 1e9,
            free=available_memory() / 1e9,
            coarser=coarser,
        )
    )


def _size_that_fits(
    cells: float, cell_size: float, *, zones: int, fields: int, covariates: int
) -> float:
    """The first round cell size at which the job is comfortable, and fits with a fifth to spare."""
    excess = max(cells / _COMFORTABLE_CELLS, 1)
    size = round_size(cell_size * math.sqrt(excess), up=True)
    while True:
        share = (cell_size / size) ** 2
        if not cells * share > 1 or fits(1.2 * cells * share, zones, fields, covariates):
            return size
        size = round_size(size * 1.01, up=True)


def check_nodes(nodes: int, cell_size: float) -> None:
    """Refuse a mesh that a very long shore has made too large to solve."""
    needed = nodes * _BYTES_PER_NODE
    if needed > available_memory():
        raise TooLargeError(
            message(
                "At a cell size of {size:g} the shore is too long for the memory that is "
                "available. A cell size of {coarser:g} would fit.",
                size=cell_size,
                coarser=round_size(1.3 * cell_size * needed / max(available_memory(), 1), up=True),
            )
        )


def check_fields(fields: int) -> None:
    """Refuse more bands than a raster can well hold."""
    if fields > MAX_FIELDS:
        raise TooLargeError(
            message(
                "{count} fields are too many; the limit is {limit}.", count=fields, limit=MAX_FIELDS
            )
        )


def features_fit(count: int, vertices: float) -> bool:
    """Whether some features can be held at once. They may take half of the memory."""
    needed = count * _BYTES_PER_FEATURE + vertices * _BYTES_PER_VERTEX
    return vertices <= MAX_VERTICES and needed <= available_memory() / 2


def check_features(layer: str, count: int, vertices: float = 0) -> None:
    """Refuse a layer with too many features, or with more ``vertices`` than can be held."""
    if count > MAX_FEATURES:
        raise TooLargeError(
            message(
                "Layer “{layer}” has {count:,} features, and the limit is {limit:,}. Filter or "
                "clip it to the area, or run one region at a time.",
                layer=layer,
                count=count,
                limit=MAX_FEATURES,
            )
        )
    if vertices and not features_fit(count, vertices):
        raise TooLargeError(
            message(
                "Layer “{layer}” has {count:,} features with about {vertices:.2g} vertices, which "
                "are too many to hold at once in {free:.3g} GB of memory. Simplify them, use their "
                "centroids, or run one region at a time.",
                layer=layer,
                count=count,
                vertices=float(vertices),
                free=available_memory() / 1e9,
            )
        )


def check_pixels(layer: str, pixels: int, bands: int, with_data: int = 0) -> None:
    """Refuse a raster that is too large to be downscaled."""
    needed = (pixels + 3 * with_data) * bands * 8 + with_data * _BYTES_PER_PIXEL
    if with_data > MAX_PIXELS or needed > available_memory():
        raise TooLargeError(
            message(
                "Raster “{layer}” is too large: the limit is {limit:,} pixels with data, within "
                "{free:.3g} GB of memory. Clip it to the area, or take fewer bands.",
                layer=layer,
                limit=MAX_PIXELS,
                free=available_memory() / 1e9,
            )
        )


def check_extent(cells: float, cell_size: float) -> None:
    """Refuse a map that is too large even in tiles, and name a cell size that is not."""
    if cells > MAX_CELLS:
        coarser = round_size(cell_size * math.sqrt(cells / _COMFORTABLE_CELLS), up=True)
        raise _past_limit(cells, cell_size, MAX_CELLS, coarser)


def _past_limit(cells: float, cell_size: float, limit: int, coarser: float) -> TooLargeError:
    return TooLargeError(
        message(
            "A cell size of {size:g} gives {cells:.3g} cells, which is too many: the limit is "
            "{limit:.3g}. A cell size of {coarser:g} would fit.",
            size=cell_size,
            cells=float(cells),
            limit=float(limit),
            coarser=coarser,
        )
    )


def round_size(size: float, *, up: bool = False) -> float:
    """Round down, or up, to 1, 2, 2.5 or 5 times a power of ten.

    >>> round_size(235.0), round_size(235.0, up=True)
    (200.0, 250.0)
    """
    power = math.floor(math.log10(size))
    steps = [float(f"{step}e{power}") for step in (0.5, 1, 2, 2.5, 5, 10)]
    if up:
        return min(step for step in steps if step >= size * (1 - 1e-9))
    return max(step for step in steps if step <= size * (1 + 1e-9))


def _number_after(path: str, label: str = "") -> int | None:
    """The number that follows ``label`` in a file, or that opens it."""
    try:
        text = Path(path).read_text(encoding="ascii")
        if label:
            text = text.partition(label)[2]
        return int(text.split()[0])
    except (OSError, ValueError, IndexError):
        return None


def _free_memory() -> int:
    if sys.platform == "win32":
        # MEMORYSTATUSEX: its length, then total and available physical memory.
        status = (ctypes.c_uint64 * 8)(64)
        found = ctypes.windll.kernel32.GlobalMemoryStatusEx(ctypes.byref(status))
        return int(status[2]) if found else _FALLBACK_MEMORY
    kilobytes = _number_after("/proc/meminfo", "MemAvailable:")
    if kilobytes is not None:
        return kilobytes << 10
    try:
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // 2
    except (ValueError, OSError):
        return _FALLBACK_MEMORY


def _caps() -> list[int]:
    """What a container's limit and ``ulimit -v`` leave."""
    caps = [sys.maxsize]
    for cap, used in (
        (_number_after("/sys/fs/cgroup/memory.max"), "VmRSS:"),
        (_number_after("/sys/fs/cgroup/memory/memory.limit_in_bytes"), "VmRSS:"),
        (_number_after("/proc/self/limits", "Max address space"), "VmSize:"),
    ):
        if cap is not None:
            kilobytes = _number_after("/proc/self/status", used) or 0
            caps.append(max(cap - (kilobytes << 10), 0))
    return caps
