"""Opens the text files that users bring, whichever program saved them."""

import codecs
import logging
import re
from pathlib import Path

from infraccs.errors import InputError

log = logging.getLogger(__name__)

MAX_FILE_MB = 500

# UTF-32 comes first, as its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_BINARY_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b", b"PAR1", b"SQLite format", b"%PDF")
_UTF8_LETTER = re.compile(rb"[\xc3-\xc5][\x80-\xbf]")
# What other alphabets look like in Windows-1252: a gap, a sign within a word, or a word of accented letters alone.
_NOT_WESTERN = re.compile(r"\ufffd|[£¥³¹¼¾¯][a-zà-ÿ]|[a-z][¿ª][a-z]|[À-ÿ]{4}")


def read_text(path: Path) -> str:
    """The file's text, without a byte-order mark and with plain line feeds."""
    text = _decode(read_bytes(path), path).lstrip("\ufeff").removesuffix("\x1a")
    text = re.sub(r"\r+\n|\r", "\n", text)
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"{path}, line {line}: holds a NUL character. Remove it, or save the file again as UTF-8.")
    return text


def read_bytes(path: Path, count: int = -1) -> bytes:
    """The file, or its first `count` bytes. Either way, a file above the limit is refused."""
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file in it.")
    try:
        if (size_mb := path.stat().st_size / 1e6) > MAX_FILE_MB:
            raise InputError(
                f"{path} is {size_mb:,.0f} MB, and the limit is {MAX_FILE_MB} MB. "
                "Keep only the rows and columns that you need."
            )
        with path.open("rb") as file:
            return file.read(count)
    except FileNotFoundError:
        raise InputError(f"{path} does not exist. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the name and its permissions.") from None


def _decode(data: bytes, path: Path) -> str:
    if data.startswith(_BINARY_STARTS):
        raise InputError(f"{path} is not a text file. Save it as text in UTF-8 (a table as CSV).")
    encoding = _evident_encoding(data)
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding or _UTF8_LETTER.search(data):
            raise _undecodable(path, data, error) from None
    page = _code_page(data)
    try:
        text = data.decode(page)
    except UnicodeDecodeError as error:
        raise _undecodable(path, data, error) from None
    log.warning("%s is not UTF-8, so it was read as Windows-%s. If names look wrong, save it as UTF-8.", path, page[2:])
    return text


def _code_page(data: bytes) -> str:
    """Western, unless that reading is implausible: detection alone is unreliable on a few names."""
    sample = b" ".join(word for word in re.split(rb'[\s,;"]+', data[:5_000_000]) if not word.isascii())
    if not _NOT_WESTERN.search(western := sample.decode("cp1252", "replace")):
        return "cp1252"
    odd_words = sum(bool(_NOT_WESTERN.search(word)) for word in western.split())
    if odd_words < len(western.split()) / 20 and "\ufffd" not in western:
        return "cp1252"
    if not re.search("[À-ÿ]{4}", western):
        return "cp1250"
    from charset_normalizer import from_bytes

    match = from_bytes(sample, cp_isolation=["cp1251", "cp1253"], threshold=1).best()
    return match.encoding if match else "cp1252"


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Unmarked UTF-16 shows as a zero beside each Latin letter.
    even = data[0:40:2]
    odd = data[1:40:2]
    if odd.count(0) > len(odd) / 2 and 0 not in even:
        return "utf-16-le"
    if even.count(0) > len(even) / 2 and 0 not in odd:
        return "utf-16-be"
    return None


def _undecodable(path: Path, data: bytes, error: UnicodeDecodeError) -> InputError:
    line = data.count(b"\n", 0, error.start) + 1
    return InputError(f"{path}, line {line}: the text is in a mixed or unknown encoding. Save the file as UTF-8.")
