"""The folder in which a sweep keeps its finished points.

`sweep.json` has the format and the fingerprints of what is swept. Each point is a pickle of its
result and its warnings, named by the fingerprint of its parameters.
"""

import json
import os
import pickle
import uuid
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeAlias

import cloudpickle

from ._arguments import Source
from ._errors import InputError
from ._fingerprint import fingerprint

FORMAT = 1

# A result, and the texts of its warnings.
Outcome: TypeAlias = tuple[Any, list[str]]


class Store:
    def __init__(self, folder: Source, swept: Mapping[str, object]) -> None:
        """Open the folder, which must be new or belong to the same things `swept`."""
        self._folder = Path(folder)
        self._folder.mkdir(parents=True, exist_ok=True)
        manifest = self._folder / "sweep.json"
        fingerprints = {name: fingerprint(value) for name, value in swept.items()}
        if manifest.exists():
            self._compare(manifest, fingerprints)
        elif any(self._folder.glob("*.point")):
            raise self._refusal("it has points, but no sweep.json to say what they are")
        else:
            _write(manifest, json.dumps({"format": FORMAT, "fingerprints": fingerprints}).encode())

    def load(self, point: Mapping[str, object]) -> Outcome | None:
        """None if the point is missing or damaged, so that it is solved again."""
        path = self._path(point)
        content = path.read_bytes() if path.exists() else b""
        if len(content) <= 4 or content[:4] != _checksum(content[4:]):
            return None
        outcome: Outcome = pickle.loads(content[4:])
        return outcome

    def save(self, point: Mapping[str, object], outcome: Outcome) -> None:
        content = cloudpickle.dumps(outcome, protocol=5)
        _write(self._path(point), _checksum(content) + content)

    def _path(self, point: Mapping[str, object]) -> Path:
        return self._folder / f"{fingerprint(point)[:32]}.point"

    def _compare(self, manifest: Path, fingerprints: dict[str, str]) -> None:
        try:
            stored = json.loads(manifest.read_bytes())
            version = stored["format"]
            found = dict(stored["fingerprints"]) if version == FORMAT else {}
        except (ValueError, LookupError, TypeError):
            raise self._refusal("its sweep.json is damaged") from None
        if version != FORMAT:
            raise self._refusal(
                f"it has format {version!r}, and this version reads format {FORMAT}"
            )
        for name, value in fingerprints.items():
            if found.get(name) != value:
                raise self._refusal(f"it was made with a different {name}")

    def _refusal(self, cause: str) -> InputError:
        return InputError(
            f"cannot resume the sweep in {self._folder}: {cause}; choose another folder, or delete it"
        )


def _checksum(content: bytes) -> bytes:
    return zlib.crc32(content).to_bytes(4, "little")


def _write(path: Path, content: bytes) -> None:
    """An interruption leaves the whole file or none."""
    draft = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        draft.write_bytes(content)
        os.replace(draft, path)
    finally:
        draft.unlink(missing_ok=True)
