"""The QGIS side: layers in, arrays through ``css_core``, layers out."""
