"""Write small workbooks cell by cell. A value is text, a number, a date or None."""

import datetime
import struct
from html import escape
from zipfile import ZipFile

_OFFICE = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_OFFICE}/spreadsheetml/2006/main"'
_LINKS = f"{_OFFICE}/officeDocument/2006/relationships"
_ODF = "urn:oasis:names:tc:opendocument:xmlns"
_ODS = "application/vnd.oasis.opendocument.spreadsheet"


def write_workbook(path, **sheets):
    {".xlsx": _xlsx, ".ods": _ods, ".xls": _xls}[path.suffix](path, sheets)
    return str(path)


def _xlsx(path, sheets):
    def cell(place, value):
        if isinstance(value, str):
            return f'<c r="{place}" t="inlineStr"><is><t>{escape(value)}</t></is></c>'
        if isinstance(value, datetime.date):
            return f'<c r="{place}" s="1"><v>{(value - datetime.date(1899, 12, 30)).days}</v></c>'
        return "" if value is None else f'<c r="{place}"><v>{value}</v></c>'

    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
    tabs = links = kinds = ""
    with ZipFile(path, "w") as archive:
        for rank, (name, rows) in enumerate(sheets.items(), 1):
            part = f"worksheets/sheet{rank}.xml"
            tabs += f'<sheet name="{name}" sheetId="{rank}" r:id="r{rank}"/>'
            links += f'<Relationship Id="r{rank}" Type="{_LINKS}/worksheet" Target="{part}"/>'
            kinds += f'<Override PartName="/xl/{part}" ContentType="{kind}"/>'
            data = "".join(
                f'<row r="{n}">{"".join(cell(f"{c}{n}", v) for c, v in zip("ABCDEFGH", row))}</row>'
                for n, row in enumerate(rows, 1)
                if row
            )
            archive.writestr(
                f"xl/{part}", f"<worksheet {_MAIN}><sheetData>{data}</sheetData></worksheet>"
            )
        archive.writestr("[Content_Types].xml", f"<Types>{kinds}</Types>")
        archive.writestr("xl/_rels/workbook.xml.rels", f"<Relationships>{links}</Relationships>")
        archive.writestr(
            "xl/workbook.xml",
            f'<workbook {_MAIN} xmlns:r="{_LINKS}"><sheets>{tabs}</sheets></workbook>',
        )
        styles = '<cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs>'
        archive.writestr("xl/styles.xml", f"<styleSheet {_MAIN}>{styles}</styleSheet>")


def _ods(path, sheets):
    def cell(value):
        start = "<table:table-cell office:value-type="
        if isinstance(value, str):
            return f'{start}"string"><text:p>{escape(value)}</text:p></table:table-cell>'
        if isinstance(value, datetime.date):
            return f'{start}"date" office:date-value="{value}"/>'
        return (
            "<table:table-cell/>" if value is None else f'{start}"float" office:value="{value}"/>'
        )

    def line(row):
        rest = '<table:table-cell table:number-columns-repeated="1000"/>'
        return f"<table:table-row>{''.join(map(cell, row))}{rest}</table:table-row>"

    tables = "".join(
        f'<table:table table:name="{name}">{"".join(map(line, rows))}</table:table>'
        for name, rows in sheets.items()
    )
    spaces = " ".join(f'xmlns:{own}="{_ODF}:{own}:1.0"' for own in ("office", "table", "text"))
    with ZipFile(path, "w") as archive:
        archive.writestr("mimetype", _ODS)
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>{tables}"
            "</office:spreadsheet></office:body></office:document-content>",
        )


def _xls(path, sheets):
    """One sheet, in the format of Excel 4."""

    def record(kind, data):
        return struct.pack("<HH", kind, len(data)) + data

    (rows,) = sheets.values()
    data = record(0x409, struct.pack("<HHH", 0, 0x10, 0)) + record(0x42, struct.pack("<H", 1252))
    data += record(0x200, struct.pack("<5H", 0, len(rows), 0, max(map(len, rows)), 0))
    for n, row in enumerate(rows):
        for column, value in enumerate(row):
            place = struct.pack("<HHH", n, column, 0)
            if isinstance(value, str):
                data += record(
                    0x204, place + struct.pack("<H", len(value)) + value.encode("cp1252")
                )
            elif value is not None:
                data += record(0x203, place + struct.pack("<d", value))
    path.write_bytes(data + record(0x0A, b""))
