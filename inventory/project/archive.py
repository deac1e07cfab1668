"""Telling a project file from a table, which needs none of what opening one imports."""

import io
from pathlib import Path
from typing import IO
from zipfile import BadZipFile, ZipFile

from inventory.readers.source import Source

SUFFIX = ".reorder"
MANIFEST = "project.json"


def is_project(file: Path | Source) -> bool:
    """Whether a file is meant as a project, by its name or by what it holds."""
    if file.name.lower().endswith(SUFFIX):
        return True
    try:
        with ZipFile(opened(file)) as archive:
            return MANIFEST in archive.namelist()
    except (BadZipFile, OSError, ValueError, NotImplementedError):
        return False


def opened(file: Path | Source) -> Path | IO[bytes]:
    return io.BytesIO(file.content) if isinstance(file, Source) else file
