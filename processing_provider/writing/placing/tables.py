"""Put tables into a file whose other tables must stay.

A GeoPackage or SpatiaLite file is changed where it is, in one transaction. That is safe while it is
loaded, whatever its journal, and costs nothing for the tables that stay. Any other file is changed
as a copy, which then replaces it.
"""

from __future__ import annotations

import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from osgeo import ogr

from .content import VectorContent
from .datasets import done, execute, made, opened
from .destinations import Destination, side_files
from .vector_check import check_growth, check_table, column_sums

_SQLITE = ("GPKG", "SQLite", "SpatiaLite")


@dataclass(frozen=True)
class StagedTable:
    """A table that waits in a GeoPackage of its own."""

    destination: Destination
    file: Path
    content: VectorContent


def changes_in_place(path: Path, driver: str) -> bool:
    """Whether a file takes tables by a transaction."""
    return driver in _SQLITE and path.is_file() and path.stat().st_size > 0


def first_table(path: Path) -> str:
    """The table that QGIS opens if a source names none."""
    with opened(path) as dataset:
        return str(dataset.GetLayer(0).GetName()) if dataset.GetLayerCount() else ""


@contextmanager
def transaction(path: Path, tables: list[StagedTable]) -> Iterator[Callable[[], None]]:
    """Write the tables, and give the function that makes them last. Without it nothing changes."""
    with opened(path, update=True) as dataset:
        is_open = True

        def commit() -> None:
            nonlocal is_open
            try:
                done(dataset.CommitTransaction())
            except RuntimeError as error:
                raise OSError(f"{path.name}: {error}") from error
            is_open = False

        done(dataset.StartTransaction())
        try:
            # OGR's own transaction takes its lock only as it ends, when a reader could refuse it.
            execute(dataset, "END TRANSACTION")
            execute(dataset, "BEGIN EXCLUSIVE")
            for table in tables:
                check = _put(dataset, table)
                check(dataset)
            yield commit
        finally:
            if is_open:
                with suppress(RuntimeError):
                    dataset.RollbackTransaction()


def change_copy(path: Path, copy: Path, tables: list[StagedTable]) -> None:
    """Make at ``copy`` what ``path`` is to become."""
    driver = tables[0].destination.driver
    if path.is_dir() and any(path.iterdir()):
        shutil.copytree(path, copy)
    elif path.is_file() and path.stat().st_size:
        for own in (path, *side_files(path)):
            shutil.copy(own, copy.with_name(own.name))
    create_as = "" if copy.exists() else driver
    with opened(copy, update=True, create_as=create_as) as dataset:
        batched = dataset.TestCapability(ogr.ODsCTransactions)
        if batched:
            done(dataset.StartTransaction())
        checks = [_put(dataset, table) for table in tables]
        if batched:
            done(dataset.CommitTransaction())
    # The last rows are written as the file closes, where a failure is not reported.
    with opened(copy) as dataset:
        for check in checks:
            check(dataset)


def _put(dataset: ogr.DataSource, table: StagedTable) -> Callable[[ogr.DataSource], None]:
    """Write a table, and return its check, which takes the dataset as it is then."""
    put = _replace if table.destination.remapping is None else _append
    with opened(table.file) as staged:
        return put(dataset, staged.GetLayer(0), table)


def _replace(
    dataset: ogr.DataSource, source: ogr.Layer, table: StagedTable
) -> Callable[[ogr.DataSource], None]:
    layer = _new_table(dataset, table.destination.table, source)
    _copy_features(source, layer, by_name=False)
    name = layer.GetName()

    def check(written: ogr.DataSource) -> None:
        found = made(written.GetLayerByName(name))
        check_table(written, found, table.content, table.destination.label)

    return check


def _append(
    dataset: ogr.DataSource, source: ogr.Layer, table: StagedTable
) -> Callable[[ogr.DataSource], None]:
    name, content = table.destination.table, table.content
    layer = made(dataset.GetLayerByName(name) if name else dataset.GetLayer(0))
    name, count = layer.GetName(), layer.GetFeatureCount() + content.tally.count
    before = column_sums(dataset, layer, content)
    _copy_features(source, layer, by_name=True)

    def check(written: ogr.DataSource) -> None:
        found = made(written.GetLayerByName(name))
        if found.GetFeatureCount() != count:
            raise OSError(table.destination.label)
        check_growth(before, column_sums(written, found, content), content, table.destination.label)

    return check


def _new_table(dataset: ogr.DataSource, name: str, source: ogr.Layer) -> ogr.Layer:
    for index in reversed(range(dataset.GetLayerCount())):
        if dataset.GetLayer(index).GetName().lower() == name.lower():
            done(dataset.DeleteLayer(index))
    driver, options = dataset.GetDriver().GetDescription(), []
    if driver in _SQLITE:
        options = [f"FID={source.GetFIDColumn()}", "LAUNDER=NO"]
        options.append(f"GEOMETRY_NAME={source.GetGeometryColumn() or 'geom'}")
    layer = made(dataset.CreateLayer(name, source.GetSpatialRef(), source.GetGeomType(), options))
    definition = source.GetLayerDefn()
    for index in range(definition.GetFieldCount()):
        done(layer.CreateField(definition.GetFieldDefn(index)))
    return layer


def _copy_features(source: ogr.Layer, layer: ogr.Layer, *, by_name: bool) -> None:
    ours, theirs = source.GetLayerDefn(), layer.GetLayerDefn()
    places = list(range(ours.GetFieldCount()))
    if by_name:
        places = [theirs.GetFieldIndex(ours.GetFieldDefn(k).GetName()) for k in places]
    keeps_ids = not by_name and layer.GetFIDColumn() == source.GetFIDColumn()
    for given in source:
        feature = ogr.Feature(theirs)
        done(feature.SetFromWithMap(given, True, places))
        if keeps_ids:
            feature.SetFID(given.GetFID())
        done(layer.CreateFeature(feature))
    done(layer.SyncToDisk())
