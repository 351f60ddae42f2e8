"""Constrained Spatial Smoothing, a QGIS Processing plugin."""


def classFactory(iface: object) -> object:
    """QGIS's entry point."""
    from .plugin import Plugin

    return Plugin()
