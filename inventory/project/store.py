"""Work saved on the server, one folder for each unguessable key.

A folder holds a project file, rewritten only when the data changes, and `choices.json`, which
names that file. Replacing `choices.json` is the one step that makes a save count.
"""

import hashlib
import os
import re
import secrets
import shutil
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar, NamedTuple

from platformdirs import user_data_path
from pydantic import BaseModel, Field

from inventory.errors import InputError
from inventory.project import file
from inventory.project.archive import SUFFIX
from inventory.project.dataset import Dataset
from inventory.project.manifest import VERSION, Choices
from inventory.project.model import Project

FOLDER_VARIABLE = "REORDER_PLANNER_STORAGE"
DAYS_VARIABLE = "REORDER_PLANNER_KEEP_DAYS"
# Long enough for work that is picked up once a month, with a month missed.
KEEP_DAYS = 90

_KEY = re.compile(r"[0-9a-f]{64}")
_CHOICES = "choices.json"
_LOCKS = [threading.Lock() for _ in range(64)]


class Saved(NamedTuple):
    """What a visitor's folder held when it was last read or written."""

    data: Dataset
    data_file: str
    stamp: tuple[int, ...] | None


class Head(BaseModel):
    """`choices.json`. `own` marks the work of the planner whose computer this is."""

    data_file: str = Field(pattern=r"^[0-9a-f]+\.reorder$")
    choices: Choices
    version: int = Field(1, le=VERSION)
    own: bool = False
    title: str = ""


def read_head(folder: Path) -> Head | None:
    try:
        return Head.model_validate_json((folder / _CHOICES).read_bytes())
    except (ValueError, OSError):
        return None


def folder_name(key: str) -> str:
    # Hashed, so that a listing of the folder or of a backup gives away no key.
    return hashlib.sha256(key.encode()).hexdigest()


def new_key() -> str:
    return secrets.token_hex(32)


def is_key(text: object) -> bool:
    return isinstance(text, str) and _KEY.fullmatch(text) is not None


@dataclass(frozen=True)
class Store:
    """keep_days: None keeps a visitor's work for KEEP_DAYS, and the planner's own for good."""

    root: Path
    keep_days: int | None = None
    own: ClassVar[bool] = False

    @classmethod
    def from_environment(cls) -> "Store | None":
        """The server's store, or None if it is set to store nothing."""
        folder = os.environ.get(FOLDER_VARIABLE, "")
        days = os.environ.get(DAYS_VARIABLE)
        if folder.lower() == "off":
            return None
        if days and (not days.isdecimal() or int(days) < 1):
            raise InputError(
                f"{DAYS_VARIABLE} is '{days}', but must be a number of days, 1 or more."
            )
        default = user_data_path("reorder-planner", appauthor=False) / "saved"
        return cls(Path(folder).expanduser() if folder else default, int(days) if days else None)

    def stamp(self, key: str) -> tuple[int, ...] | None:
        """Changes with every save. None if nothing is saved."""
        try:
            status = (self._folder(key) / _CHOICES).stat()
        except (FileNotFoundError, NotADirectoryError):
            return None
        return status.st_mtime_ns, status.st_ino, status.st_size

    def save(self, key: str, project: Project, last: Saved | None = None) -> Saved:
        folder = self._folder(key)
        with self._lock(key):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            if last and last.data is project.data and (folder / last.data_file).exists():
                data_file = last.data_file
            else:
                data_file = secrets.token_hex(8) + SUFFIX
                file.save(project, folder / data_file, compress=False)
            head = Head(
                data_file=data_file,
                choices=Choices.of(project),
                version=VERSION,
                own=self.own,
                title=project.title,
            )
            with file.replacing(folder / _CHOICES) as stream:
                stream.write(head.model_dump_json().encode())
            for stale in folder.iterdir():
                if stale.name not in (data_file, _CHOICES):
                    with suppress(OSError):
                        stale.unlink()
            return Saved(project.data, data_file, self.stamp(key))

    def load(self, key: str, last: Saved | None = None) -> tuple[Project, Saved] | None:
        folder = self._folder(key)
        with self._lock(key):
            stamp = self.stamp(key)
            if stamp is None:
                return None
            try:
                head = Head.model_validate_json((folder / _CHOICES).read_bytes())
                known = last.data if last and last.data_file == head.data_file else None
                data = known or file.load(folder / head.data_file).data
                project = head.choices.applied_to(data, head.version)
            except ValueError as error:
                raise InputError("It is damaged, or was saved by a newer release.") from error
            with suppress(OSError):
                os.utime(folder)
            return project, Saved(project.data, head.data_file, stamp)

    def delete(self, key: str) -> None:
        with self._lock(key), suppress(FileNotFoundError, NotADirectoryError):
            shutil.rmtree(self._folder(key))

    def delete_expired(self) -> None:
        """Delete work that nobody has opened or changed for `keep_days`."""
        oldest = time.time() - (self.keep_days or KEEP_DAYS) * 86_400
        for folder in self._folders():
            with suppress(OSError):
                if folder.stat().st_mtime < oldest and not self._kept_for_good(folder):
                    shutil.rmtree(folder)

    def _kept_for_good(self, folder: Path) -> bool:
        head = read_head(folder)
        return self.keep_days is None and head is not None and head.own

    def _folders(self) -> list[Path]:
        try:
            return [folder for folder in self.root.iterdir() if is_key(folder.name)]
        except OSError:
            return []

    def _folder(self, key: str) -> Path:
        return self.root / folder_name(key)

    def _lock(self, key: str) -> threading.Lock:
        return _LOCKS[hash(self._folder(key).name) % len(_LOCKS)]
