"""The folder in which a sweep keeps its finished points.

`sweep.json` has the format, the fingerprints of what is swept and, in all but the oldest stores,
its dependencies. Each point is a pickle of its result and its warnings, named by the fingerprint of
its parameters.
"""

import json
import os
import pickle
import uuid
import zlib
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeAlias

import cloudpickle

from ._arguments import Source
from ._dependencies import dependencies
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
        found = {name: dependencies(value) for name, value in swept.items()}
        record: dict[str, Any] = {
            "format": FORMAT,
            "fingerprints": fingerprints,
            "reads": {name: own.reads for name, own in found.items()},
            "libraries": {k: v for own in found.values() for k, v in own.libraries.items()},
            "unrecorded": [],
        }
        self._unknown = [text for own in found.values() for text in own.unknown]
        self._has_loaded = False
        if manifest.exists():
            self._compare(manifest, record)
        elif any(self._folder.glob("*.point")):
            raise self._refusal("it has points, but no sweep.json to say what they are")
        else:
            _write(manifest, json.dumps(record).encode())

    def name(self, point: Mapping[str, object]) -> str:
        """What the point with these parameters is kept under."""
        own = dependencies(point)
        self._unknown += own.unknown
        more = own.reads | own.libraries
        return fingerprint((point, more) if more else point)[:32] + ".point"

    def doubts(self) -> list[str]:
        """A warning, if any point that was loaded could be the result of other code."""
        if not (self._has_loaded and self._unknown):
            return []
        doubt = (
            f"the sweep in {self._folder} is resumed, but cannot tell whether its points came from "
            f"the same code and data, which depend on {'; '.join(dict.fromkeys(self._unknown))}. "
            "If that has changed, choose another folder, or delete it"
        )
        return [doubt]

    def load(self, name: str) -> Outcome | None:
        """None if the point is missing or damaged, so that it is solved again."""
        path = self._folder / name
        content = path.read_bytes() if path.exists() else b""
        if len(content) <= 4 or content[:4] != _checksum(content[4:]):
            return None
        outcome: Outcome = pickle.loads(content[4:])
        self._has_loaded = True
        return outcome

    def save(self, name: str, outcome: Outcome) -> None:
        content = cloudpickle.dumps(outcome, protocol=5)
        _write(self._folder / name, _checksum(content) + content)

    def _compare(self, manifest: Path, record: dict[str, Any]) -> None:
        try:
            stored = json.loads(manifest.read_bytes())
            version = stored["format"]
            found = dict(stored["fingerprints"]) if version == FORMAT else {}
            reads = {name: dict(own) for name, own in stored.get("reads", {}).items()}
            libraries = dict(stored.get("libraries", record["libraries"]))
            unrecorded = list(stored.get("unrecorded", []))
        except (ValueError, LookupError, TypeError, AttributeError):
            raise self._refusal("its sweep.json is damaged") from None
        if version != FORMAT:
            raise self._refusal(
                f"it has format {version!r}, and this version reads format {FORMAT}"
            )
        for name, value in record["fingerprints"].items():
            if found.get(name) != value:
                raise self._refusal(f"it was made with a different {name}")
            now = record["reads"][name]
            if changed := now.items() ^ reads.get(name, now).items():
                cause = f"it was made with a different {name}: `{min(changed)[0]}` has changed"
                raise self._refusal(cause)
        if "reads" not in stored:
            # Later changes can be caught, but earlier ones cannot be ruled out.
            unrecorded = [label for own in record["reads"].values() for label in own]
            with suppress(OSError):
                _write(manifest, json.dumps(record | {"unrecorded": unrecorded}).encode())
        self._unknown += [f"`{label}`, which was not recorded" for label in unrecorded]
        self._unknown += [
            f"the installed package `{name}`, which is not as it was"
            for name, digest in record["libraries"].items()
            if libraries.get(name, digest) != digest
        ]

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
