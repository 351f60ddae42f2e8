"""What a raster's own file calls its classes."""

from __future__ import annotations

from pathlib import Path

from osgeo import gdal, ogr

_VALUE_COLUMNS = ("value", "code", "gridcode")
_NAME_WORDS = ("name", "label", "class", "desc", "cover")
_COLOUR_COLUMNS = ("rgb", "color", "colour")


def stored_names(band: gdal.Band, path: str) -> dict[float, str]:
    """From the band's attribute table, from one in a file beside it, or from its categories."""
    categories = band.GetCategoryNames() or []
    return (
        _in_attribute_table(band.GetDefaultRAT())
        or _in_side_file(Path(f"{path}.vat.dbf"))
        or {float(value): name for value, name in enumerate(categories) if name}
    )


def _in_attribute_table(table: gdal.RasterAttributeTable | None) -> dict[float, str]:
    if table is None:
        return {}
    columns = range(table.GetColumnCount())
    titles = [table.GetNameOfCol(column).lower() for column in columns]
    usages = [table.GetUsageOfCol(column) for column in columns]
    texts = [column for column in columns if table.GetTypeOfCol(column) == gdal.GFT_String]
    named = [column for column in texts if usages[column] == gdal.GFU_Name]
    name = _name_column(named or texts, titles)
    if name is None:
        return {}
    valued = [
        own for own in columns if usages[own] == gdal.GFU_MinMax or titles[own] in _VALUE_COLUMNS
    ]
    return {
        float(table.GetValueAsDouble(row, valued[0]) if valued else row): text
        for row in range(table.GetRowCount())
        if (text := table.GetValueAsString(row, name))
    }


def _in_side_file(path: Path) -> dict[float, str]:
    """ArcGIS keeps the table in a dBase file, which GDAL reads by itself only from 3.11 on."""
    try:
        file = ogr.Open(str(path)) if path.is_file() else None
    except (RuntimeError, OSError):
        return {}
    if file is None:
        return {}
    fields = file.GetLayer().schema
    titles = [field.GetName().lower() for field in fields]
    texts = [rank for rank, field in enumerate(fields) if field.GetType() == ogr.OFTString]
    name = _name_column(texts, titles)
    if name is None or "value" not in titles:
        return {}
    value = titles.index("value")
    return {row.GetFieldAsDouble(value): row.GetFieldAsString(name) for row in file.GetLayer()}


def _name_column(texts: list[int], titles: list[str]) -> int | None:
    """The column of text that sounds most like a name."""
    texts = [column for column in texts if titles[column] not in _COLOUR_COLUMNS]
    likely = (column for word in _NAME_WORDS for column in texts if word in titles[column])
    return next(likely, next(iter(texts), None))
