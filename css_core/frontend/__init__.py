"""What a front end needs beyond the public API. It may change with any release.

Messages, errors, defaults, limits and progress load at once. The rest needs numpy, and loads on
first use. The work is done by:

- ``cells``: cells from features or on a fixed lattice, and a size that suits the zones;
- ``zones``: stations or polygons on those cells, and their catchments;
- ``means``: fields of polygons, and arrays, averaged onto them;
- ``bands``: a result as raster bands, on its cells or on other pixels;
- ``tiles``: any estimator in tiles;
- ``streams``: several streams, with their saved arrays.

The other names are the engine's plain types, checks and array arithmetic.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..defaults import DICTIONARY_SIZE as DICTIONARY_SIZE
from ..defaults import FORGETTING as FORGETTING
from ..defaults import MAX_ITERATIONS as MAX_ITERATIONS
from ..defaults import MODELS as MODELS
from ..defaults import OVERLAPS as OVERLAPS
from ..defaults import QUANTITIES as QUANTITIES
from ..defaults import SOLVERS as SOLVERS
from ..defaults import TOLERANCE as TOLERANCE
from ..errors import MissingPackageError as MissingPackageError
from ..lazy import loader
from ..limits import MAX_CELLS as MAX_CELLS
from ..limits import MAX_CLASSES as MAX_CLASSES
from ..limits import check_cells as check_cells
from ..limits import check_extent as check_extent
from ..limits import check_features as check_features
from ..limits import check_fields as check_fields
from ..limits import check_pixels as check_pixels
from ..limits import features_fit as features_fit
from ..limits import fits as fits
from ..limits import round_size as round_size
from ..memory import release_memory as release_memory
from ..messages import Items as Items
from ..messages import Message as Message
from ..messages import items as items
from ..messages import listing as listing
from ..messages import message as message
from ..progress import Progress as Progress
from ..progress import span as span

if TYPE_CHECKING:
    from ..arrays import Flags as Flags
    from ..arrays import Floats as Floats
    from ..arrays import Indices as Indices
    from ..arrays import Numbers as Numbers
    from ..arrays import blocks as blocks
    from ..arrays import ratio as ratio
    from ..arrays import spread as spread
    from ..arrays import sums as sums
    from ..compare import Comparison as Comparison
    from ..compare.scores import Score as Score
    from ..estimators.constrained import ConstrainedSettings as ConstrainedSettings
    from ..estimators.rate import RateMap as RateMap
    from ..estimators.rate import rate_map as rate_map
    from ..estimators.spline import FIT_TO as FIT_TO
    from ..estimators.spline import SplineSettings as SplineSettings
    from ..estimators.targets import TargetTotals as TargetTotals
    from ..estimators.transfer import transfer_totals as transfer_totals
    from ..example import City as City
    from ..job.checks import check_totals as check_totals
    from ..job.classes import ClassTotals as ClassTotals
    from ..kernel.state import other_zones as other_zones
    from ..limits import TILED_CELLS as TILED_CELLS
    from ..measure.ancillary import Covariates as Covariates
    from ..measure.ancillary import Weights as Weights
    from ..measure.ancillary import joined_weights as joined_weights
    from ..measure.classes import FIXED as FIXED
    from ..measure.classes import ClassLayer as ClassLayer
    from ..measure.classes import class_columns as class_columns
    from ..model.effects import Effect as Effect
    from ..patterns.bagging import Patterns as Patterns
    from ..patterns.bagging import check_series as check_series
    from ..patterns.fourier import SmoothedSeries as SmoothedSeries
    from ..progress import silent as silent
    from ..quantities.options import Quantity as Quantity
    from ..quantities.options import counts_warnings as counts_warnings
    from ..regrid.classes import distinct_codes as distinct_codes
    from ..regrid.classes import lattice_shares as lattice_shares
    from ..regrid.facets import cross as cross
    from ..regrid.overlap import Overlap as Overlap
    from ..regrid.overlap import Window as Window
    from ..regrid.overlap import overlaps as overlaps
    from ..regrid.overlap import windows as windows
    from ..space.cells import Cells as Cells
    from ..space.dividing import check_near as check_near
    from ..space.masts import read_bearings as read_bearings
    from ..space.paths import EMPTY as EMPTY
    from ..space.paths import LINES as LINES
    from ..space.paths import OTHER as OTHER
    from ..space.paths import POINTS as POINTS
    from ..space.paths import POLYGONS as POLYGONS
    from ..space.paths import Paths as Paths
    from ..space.paths import boxes_meeting as boxes_meeting
    from ..space.polygons import Polygons as Polygons
    from ..space.stations import Stations as Stations
    from ..space.tessellation import Extent as Extent
    from ..space.tessellation import frame as frame
    from ..space.tessellation import too_small as too_small
    from ..space.wkb import ParsedWkb as ParsedWkb
    from ..space.wkb import Wkb as Wkb
    from ..space.wkb import parse_wkb as parse_wkb
    from ..tables.numbers import NotNumbersError as NotNumbersError
    from ..tables.numbers import NumberColumn as NumberColumn
    from ..tables.numbers import marks_warning as marks_warning
    from ..tables.sheet import Sheet as Sheet
    from ..tables.sheet import choose_sheet as choose_sheet
    from ..tables.sheet import read_sheet as read_sheet
    from ..tables.totals import find_total_row as find_total_row
    from ..tables.values import DEGREES as DEGREES
    from ..tables.values import Row as Row
    from ..tables.values import Value as Value
    from ..tables.values import coordinate_columns as coordinate_columns
    from ..tables.values import is_blank as is_blank
    from ..tables.values import is_number as is_number
    from ..tables.values import name_key as name_key
    from ..tables.values import plain as plain
    from ..tables.values import value_at as value_at
    from ..tiles.gather import TiledResult as TiledResult
    from ..tiles.layers import WindowLayers as WindowLayers
    from ..townscape import PIXELS_IN_CELL as PIXELS_IN_CELL
    from ..townscape import Townscape as Townscape
    from ..townscape import townscape as townscape
    from .ancillary import FeatureShapes as FeatureShapes
    from .ancillary import classes_of as classes_of
    from .ancillary import sharp_size as sharp_size
    from .bands import Bands as Bands
    from .bands import PixelShares as PixelShares
    from .bands import relative_uncertainty as relative_uncertainty
    from .cells import cells_of_features as cells_of_features
    from .cells import grid_in_frame as grid_in_frame
    from .cells import is_grid as is_grid
    from .cells import suitable_size as suitable_size
    from .means import cell_means as cell_means
    from .means import field_means as field_means
    from .pixels import pixel_zones as pixel_zones
    from .streams import FieldStreams as FieldStreams
    from .streams import SavedStreams as SavedStreams
    from .tiles import MethodSettings as MethodSettings
    from .tiles import TiledRun as TiledRun
    from .zones import Catchments as Catchments
    from .zones import Sources as Sources
    from .zones import catchment_cells as catchment_cells
    from .zones import catchments as catchments
    from .zones import zone_lines as zone_lines
    from .zones import zone_polygons as zone_polygons
    from .zones import zones_on as zones_on

_HOMES = {
    "Flags": ".arrays",
    "Floats": ".arrays",
    "Indices": ".arrays",
    "Numbers": ".arrays",
    "blocks": ".arrays",
    "ratio": ".arrays",
    "spread": ".arrays",
    "sums": ".arrays",
    "Comparison": ".compare",
    "ConstrainedSettings": ".estimators.constrained",
    "FIT_TO": ".estimators.spline",
    "SplineSettings": ".estimators.spline",
    "City": ".example",
    "FIXED": ".measure.classes",
    "ClassLayer": ".measure.classes",
    "class_columns": ".measure.classes",
    "ClassTotals": ".job.classes",
    "distinct_codes": ".regrid.classes",
    "lattice_shares": ".regrid.classes",
    "windows": ".regrid.overlap",
    "PIXELS_IN_CELL": ".townscape",
    "Townscape": ".townscape",
    "townscape": ".townscape",
    "FeatureShapes": "ancillary",
    "classes_of": "ancillary",
    "sharp_size": "ancillary",
    "Covariates": ".measure.ancillary",
    "Weights": ".measure.ancillary",
    "WindowLayers": ".tiles.layers",
    "Bands": "bands",
    "PixelShares": "bands",
    "cells_of_features": "cells",
    "grid_in_frame": "cells",
    "is_grid": "cells",
    "suitable_size": "cells",
    "cell_means": "means",
    "field_means": "means",
    "FieldStreams": "streams",
    "SavedStreams": "streams",
    "MethodSettings": "tiles",
    "TiledRun": "tiles",
    "Catchments": "zones",
    "Sources": "zones",
    "catchment_cells": "zones",
    "catchments": "zones",
    "zone_polygons": "zones",
    "zones_on": "zones",
    "check_totals": ".job.checks",
    "other_zones": ".kernel.state",
    "Effect": ".model.effects",
    "Patterns": ".patterns.bagging",
    "check_series": ".patterns.bagging",
    "SmoothedSeries": ".patterns.fourier",
    "cross": ".regrid.facets",
    "Overlap": ".regrid.overlap",
    "Window": ".regrid.overlap",
    "overlaps": ".regrid.overlap",
    "Cells": ".space.cells",
    "check_near": ".space.dividing",
    "read_bearings": ".space.masts",
    "Polygons": ".space.polygons",
    "Stations": ".space.stations",
    "frame": ".space.tessellation",
    "too_small": ".space.tessellation",
    "NotNumbersError": ".tables.numbers",
    "NumberColumn": ".tables.numbers",
    "marks_warning": ".tables.numbers",
    "Sheet": ".tables.sheet",
    "choose_sheet": ".tables.sheet",
    "read_sheet": ".tables.sheet",
    "find_total_row": ".tables.totals",
    "DEGREES": ".tables.values",
    "Row": ".tables.values",
    "Value": ".tables.values",
    "coordinate_columns": ".tables.values",
    "is_blank": ".tables.values",
    "is_number": ".tables.values",
    "name_key": ".tables.values",
    "plain": ".tables.values",
    "value_at": ".tables.values",
    "TiledResult": ".tiles.gather",
    "joined_weights": ".measure.ancillary",
    "TargetTotals": ".estimators.targets",
    "Quantity": ".quantities.options",
    "counts_warnings": ".quantities.options",
    "Paths": ".space.paths",
    "boxes_meeting": ".space.paths",
    "EMPTY": ".space.paths",
    "OTHER": ".space.paths",
    "LINES": ".space.paths",
    "POLYGONS": ".space.paths",
    "Wkb": ".space.wkb",
    "ParsedWkb": ".space.wkb",
    "parse_wkb": ".space.wkb",
    "Extent": ".space.tessellation",
    "POINTS": ".space.paths",
    "transfer_totals": ".estimators.transfer",
    "rate_map": ".estimators.rate",
    "RateMap": ".estimators.rate",
    "relative_uncertainty": "bands",
    "zone_lines": "zones",
    "Score": ".compare.scores",
    "pixel_zones": "pixels",
    "TILED_CELLS": ".limits",
    "silent": ".progress",
}
__getattr__ = loader(__name__, _HOMES)
