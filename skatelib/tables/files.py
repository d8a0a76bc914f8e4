"""Users' files as bytes and as text, in the encodings that their programs save."""

import io
import zipfile
import zlib
from pathlib import Path

from skatelib.errors import InputError

MAX_BYTES = 200_000_000
# What spreadsheets save. A table has too few letters to tell more code pages apart.
_ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")


def read_text(path: Path) -> str:
    """A text file in any of the encodings that Windows programs save."""
    return decode(path, read_bytes(path))


def read_bytes(path: Path) -> bytes:
    """A file's content, or an InputError that says why it cannot be had."""
    try:
        check_size(path, path.stat().st_size)
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"{path}: no such file. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror}). Give a file, not a folder, "
            "and close it if another program holds it."
        ) from None


def unzipped(path: Path, content: bytes) -> dict[Path, bytes] | None:
    """The tables in an archive, without the notes on them; None if it is a workbook."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        if {"[Content_Types].xml", "content.xml"} & set(archive.namelist()):
            return None
        check_size(path, sum(member.file_size for member in archive.infolist()))
        return {
            path / name.lstrip("/"): archive.read(name)
            for name in archive.namelist()
            if Path(name).suffix.lower() in (".csv", ".tsv", ".txt", ".xlsx")
            and not Path(name).name.lower().startswith((".", "disclaimer", "readme"))
        }
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        raise InputError(
            f"{path}: the archive is damaged or has a password. Download it again, or unzip it."
        ) from None


def read_unzipped(path: Path) -> tuple[Path, bytes]:
    """A file's name and content, or those of the one table in a .zip."""
    content = read_bytes(path)
    tables = unzipped(path, content) if path.suffix.lower() == ".zip" else None
    if tables is None:
        return path, content
    if len(tables) != 1:
        raise InputError(f"{path}: holds {len(tables)} tables. Unzip it and give the one to read.")
    return tables.popitem()


def check_size(path: Path, size: int) -> None:
    """Refuse a file far larger than any assessment needs."""
    if size > MAX_BYTES:
        raise InputError(
            f"{path}: holds {size / 1e6:,.0f} MB; the limit is {MAX_BYTES / 1e6:,.0f} MB. "
            "Keep only the rows and columns that the chapter needs."
        )


def decode(path: Path, content: bytes) -> str:
    """The text in a file's bytes."""
    import chardet

    found = chardet.detect(content, max_bytes=MAX_BYTES, include_encodings=_ENCODINGS)
    text = content.decode(found["encoding"] or "ascii", errors="replace")
    if found["encoding"] is None or "\0" in text:
        raise InputError(f"{path}: is not plain text. Save it as 'CSV UTF-8' or as .xlsx.")
    return text
