"""Layers that are not files: in memory, or in a database on a server."""

from __future__ import annotations

import secrets
from contextlib import suppress
from dataclasses import dataclass

from qgis.core import (
    QgsDataSourceUri,
    QgsException,
    QgsFeatureSink,
    QgsProcessingOutputLayerDefinition,
    QgsProviderConnectionException,
    QgsProviderRegistry,
    QgsVectorLayer,
    QgsVectorLayerExporter,
    QgsWkbTypes,
)

from ....css_core import InputError
from ....css_core.frontend import message
from ...lasting import on_lasting_thread, prepare_sink
from ...run import Run
from .content import VectorContent
from .destinations import Destination
from .vector_check import check_layer

_NEW_KEYS = QgsFeatureSink.SinkFlag.RegeneratePrimaryKey


def write_sink(
    run: Run,
    key: str,
    destination: str | QgsProcessingOutputLayerDefinition,
    content: VectorContent,
) -> str:
    """Write through Processing, and return the layer's id or source."""
    prepare_sink(content.crs)
    sink, name = run.algorithm.parameterAsSink(
        {key: destination}, key, run.context, content.fields, content.kind, content.crs, _NEW_KEYS
    )
    try:
        if sink is None or not _fill(sink, content):
            raise OSError(run.label(key))
    finally:
        del sink
    return str(name)


@dataclass(frozen=True)
class ServerTable:
    """A PostgreSQL table that waits beside its destination, under another name."""

    destination: Destination
    schema: str
    name: str
    columns: list[tuple[str, str]]
    """For appending: each column here, and the one that takes it."""

    @property
    def database(self) -> str:
        """The connection, which the tables of one transaction share."""
        return str(QgsDataSourceUri(self.destination.uri).connectionInfo(False))

    @property
    def statement(self) -> str:
        """The SQL that puts the table in its place."""
        table = _quoted(QgsDataSourceUri(self.destination.uri).table())
        final, waiting = f"{_quoted(self.schema)}.{table}", self._qualified
        if self.destination.remapping is None:
            return f"DROP TABLE IF EXISTS {final}; ALTER TABLE {waiting} RENAME TO {table};"
        ours, theirs = (", ".join(map(_quoted, names)) for names in zip(*self.columns))
        return f"INSERT INTO {final} ({theirs}) SELECT {ours} FROM {waiting};"  # nosec B608

    def discard(self) -> None:
        """Drop the table if it still waits."""
        with suppress(OSError):
            _execute(self.database, f"DROP TABLE IF EXISTS {self._qualified}")

    @property
    def _qualified(self) -> str:
        return f"{_quoted(self.schema)}.{_quoted(self.name)}"


def try_server(run: Run, key: str, destination: Destination) -> None:
    """Refuse a database that does not exist or answer, or in which no table can be made."""
    if QgsProviderRegistry.instance().providerMetadata(destination.provider) is None:
        raise InputError(
            message(
                "“{name}” cannot be written: QGIS knows no database of the kind “{kind}”.",
                name=run.label(key),
                kind=destination.provider,
            )
        )
    if destination.provider == "postgres":
        trial = waiting_table(destination, [])
        name = f"{_quoted(trial.schema)}.{_quoted(trial.name)}"
        try:
            _execute(trial.database, f"CREATE TABLE {name} (); DROP TABLE {name};")
        except OSError as error:
            raise InputError(
                message("{path} cannot be written: {reason}", path=run.label(key), reason=error)
            ) from error


def waiting_table(destination: Destination, fields: list[str]) -> ServerTable:
    """Choose a name for a table to wait under."""
    uri = QgsDataSourceUri(destination.uri)
    columns = [(name, name) for name in fields]
    if uri.geometryColumn():
        columns.append((uri.geometryColumn(), uri.geometryColumn()))
    return ServerTable(
        destination=destination,
        schema=uri.schema() or "public",
        name=f"css_{secrets.token_hex(6)}",
        columns=columns,
    )


def fill_table(table: ServerTable, content: VectorContent, shown: str) -> None:
    """Write and check a waiting table."""
    uri = QgsDataSourceUri(table.destination.uri)
    spatial = content.kind != QgsWkbTypes.Type.NoGeometry
    geometry = (uri.geometryColumn() or content.unused_name("geom")) if spatial else ""
    key = uri.keyColumn()
    if not key or content.fields.lookupField(key) >= 0:
        key = content.unused_name("id")
    uri.setDataSource(table.schema, table.name, geometry, "", key)

    def write() -> None:
        exporter = QgsVectorLayerExporter(
            uri.uri(False), "postgres", content.fields, content.kind, content.crs, False
        )
        try:
            if exporter.errorMessage() or not _fill(exporter, content):
                raise OSError(exporter.errorMessage())
        finally:
            del exporter
        layer = QgsVectorLayer(uri.uri(False), "", "postgres")
        try:
            check_layer(layer, content, shown)
        finally:
            del layer

    on_lasting_thread(write)


def commit_tables(tables: list[ServerTable]) -> None:
    """Put the tables of one database in place. Statements sent together are one transaction."""
    _execute(tables[0].database, " ".join(table.statement for table in tables))


def _fill(sink: QgsFeatureSink, content: VectorContent) -> bool:
    flag = QgsFeatureSink.Flag.FastInsert
    return all(sink.addFeature(own, flag) for own in content.counted()) and sink.flushBuffer()


def _execute(database: str, statement: str) -> None:
    def send() -> None:
        provider = QgsProviderRegistry.instance().providerMetadata("postgres")
        try:
            provider.createConnection(database, {}).executeSql(statement)
        except (QgsException, QgsProviderConnectionException) as error:
            raise OSError(str(error)) from error

    on_lasting_thread(send)


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
