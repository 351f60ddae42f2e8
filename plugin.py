"""Adds the provider to QGIS, and takes it away again."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsApplication, QgsProcessingProvider
from qgis.PyQt.QtCore import QCoreApplication, QTranslator


class Plugin:
    """Works the same in the desktop and in ``qgis_process``."""

    def __init__(self) -> None:
        self._provider: QgsProcessingProvider | None = None
        self._translator = QTranslator()

    def initProcessing(self) -> None:
        """Load the user's language, and register the algorithms."""
        if self._provider is not None:
            return
        # The desktop knows the language that it shows; qgis_process has only the locale.
        language = QgsApplication.instance().translation() or QgsApplication.locale()
        if self._translator.load(f"css_{language}", str(Path(__file__).parent / "i18n")):
            QCoreApplication.installTranslator(self._translator)
        from .processing_provider.provider import Provider

        self._provider = Provider()
        QgsApplication.processingRegistry().addProvider(self._provider)

    def initGui(self) -> None:
        """The plugin has no window of its own."""
        self.initProcessing()

    def unload(self) -> None:
        """Leave nothing behind."""
        if self._provider is not None:
            QgsApplication.processingRegistry().removeProvider("css")
            self._provider = None
        QCoreApplication.removeTranslator(self._translator)
