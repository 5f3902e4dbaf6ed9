"""The visible sheets of a workbook. Its content tells its format, since exports often have the wrong suffix."""

import io
import zipfile
from os import PathLike

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.sheets.decoding import MAX_FILE_BYTES
from fdafsp_cli.formats.sheets.grid import Sheet
from fdafsp_cli.formats.sheets.ods import ods_sheets

_ZIP = b"PK\x03\x04"
_XLS = (b"\xd0\xcf\x11\xe0", b"\t\0\x04\0", b"\t\x02", b"\t\x04", b"\t\x08")  # a compound file, or bare records


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, *_XLS))


def read_workbook(content: bytes, path: str | PathLike[str]) -> list[Sheet]:
    try:
        return _sheets(content)
    except InputError as error:
        raise InputError(str(error), path) from None
    except Exception as error:  # a damaged file raises all sorts of errors
        raise InputError(
            f"cannot read this as a workbook ({error}); save it as .xlsx without a password, or as .csv", path
        ) from None


def _sheets(content: bytes) -> list[Sheet]:
    """Each format's library is imported only for its files."""
    if content.startswith(_XLS):
        from fdafsp_cli.formats.sheets.xls import xls_sheets

        return xls_sheets(content)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_FILE_BYTES:
            raise ValueError(f"unpacked, it is larger than the limit of {MAX_FILE_BYTES >> 20:,} MB")
        if "content.xml" in archive.namelist():
            return ods_sheets(archive)
        from fdafsp_cli.formats.sheets.xlsx import xlsx_sheets

        return xlsx_sheets(archive)
