import io
import re
import zipfile

import openpyxl
import pytest

from mdtsp import InputError
from mdtsp.formats import read_bytes


def reading(content, **options):
    return read_bytes(content.encode() if isinstance(content, str) else content, "f", **options)


def points(content, **options):
    """The first vehicle's depot, then the targets: the file's order, where it names no depot."""
    instance = reading(content, **options).instance
    positions = [instance.vehicles[0].depot, *(target.position for target in instance.targets)]
    return [position.to_dict() for position in positions]


def on_globe(*pairs):
    return [pytest.approx({"lat": lat, "lon": lon}) for lat, lon in pairs]


def on_plane(*pairs):
    return [{"x": x, "y": y} for x, y in pairs]


def names(content, **options):
    return [target.id for target in reading(content, **options).instance.targets]


def warnings(content, **options):
    return " ".join(reading(content, **options).warnings)


def assert_refused(content, *phrases, **options):
    with pytest.raises(InputError, match=".*".join(map(re.escape, phrases))):
        reading(content, **options)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(book)


def saved(book):
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def zipped(members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}
