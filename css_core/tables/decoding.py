"""The text of a file, whatever it was saved in."""

from __future__ import annotations

import codecs
import locale
import re
from collections.abc import Sequence

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = (
    *(f"cp{number}" for number in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 874)),
    *("cp932", "gb18030", "cp949", "cp950", "euc_jp", "koi8_r", "cp850", "cp866", "mac_roman"),
)
_SAMPLE = 4096
_UNDECODED = re.compile("[\udc80-\udcff]")


def decode(data: bytes, encoding: str | None, names: Sequence[str]) -> tuple[str, str | None]:
    """The text, and its code page if that had to be guessed.

    Unicode is known by sight. Other text is in ``encoding``, or else in a code page in which
    it holds some of ``names``, or else in that of this Windows, or of western Europe.

    >>> decode("x,звонки".encode("cp1251"), None, ["звонки"])
    ('x,звонки', 'cp1251')
    """
    wide = _wide_encoding(data)
    if wide is not None:
        return data.decode(wide, "replace"), None
    data = data.removeprefix(codecs.BOM_UTF8)
    text = data.decode("utf-8", "surrogateescape")
    stray = len(_UNDECODED.findall(text))
    if not stray:
        return text, None
    if encoding is not None and codecs.lookup(encoding).name != "utf-8":
        return data.decode(encoding, "replace"), None
    page = _page_with(data, names)
    outside_ascii = len(text) - len(text.encode("ascii", "ignore"))
    if page is None and 2 * stray <= outside_ascii:
        return _UNDECODED.sub(_western_letter, text), "cp1252"
    page = page or _usual_page()
    return data.decode(page, "replace"), page


def _wide_encoding(data: bytes) -> str | None:
    """With no mark, UTF-16 shows by the zero half of its digits, separators and line ends."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    sample = data[:_SAMPLE]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if abs(even - odd) <= len(sample) / 8:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _page_with(data: bytes, names: Sequence[str]) -> str | None:
    telling = [name for name in names if not name.isascii() and "\ufffd" not in name]
    for page in (_usual_page(), *_CODE_PAGES) if telling else ():
        head = data[: 16 * _SAMPLE].decode(page, "replace").casefold()
        if all(name.casefold() in head for name in telling):
            return page
    return None


def _usual_page() -> str:
    own = codecs.lookup(locale.getpreferredencoding(False)).name
    return own if own in (*_CODE_PAGES, "gbk") else "cp1252"


def _western_letter(stray: re.Match[str]) -> str:
    return stray[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace")
