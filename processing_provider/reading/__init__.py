"""From QGIS layers to arrays: values, geometry, CRS and cells."""
