"""Reads what is sent to the server, and writes what comes back."""

import html
import os
import secrets
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ._options import AnyPath, Input
from .v1.files_pb2 import File


def load(file: Input) -> File:
    if isinstance(file, File):
        return file
    return File(name=os.fspath(file).encode(errors="replace").decode(), content=Path(file).read_bytes())


def save(path: AnyPath, content: bytes) -> None:
    """Leaves the old file or the new one, and never half of one."""
    path = Path(path).resolve()
    if path.exists() and not path.is_file():
        path.write_bytes(content)
        return
    draft = path.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def save_routers(path: AnyPath, files: Sequence[File]) -> None:
    """Refuses a folder with other files: a script left from another plan would put its router on wrong channels."""
    folder, names = Path(path), {file.name for file in files}
    if any(Path(name).name != name or name.startswith(".") for name in names):
        raise ValueError("the server has named a file that is not in the folder")
    present = {it.name for it in folder.iterdir() if not it.name.startswith(".")} if folder.exists() else set()
    foreign = present - names if "order.csv" in present else present
    if foreign:
        raise FileExistsError(f"{folder} holds {min(foreign)!r}, which is no part of this export; name a new folder")
    for file in files:
        folder.mkdir(parents=True, exist_ok=True)
        save(folder / file.name, file.content)


@dataclass(frozen=True)
class Report:
    """A page that needs no network. As the last value of a notebook's cell, it shows itself."""

    html: str = field(repr=False)

    def save(self, path: AnyPath) -> None:
        save(path, self.html.encode())

    def _repr_html_(self) -> str:
        # The sandbox keeps the page's scripts and styles apart from the notebook's.
        frame = 'title="Mesh plan" sandbox="allow-scripts" style="width: 100%; height: 800px; border: 0"'
        return f'<iframe {frame} srcdoc="{html.escape(self.html)}"></iframe>'
