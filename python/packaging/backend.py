"""maturin's build, with the `satchel` command added to the wheel.

maturin packs a module or a program but not both, and a script that starts Python would take longer
than most queries do.
"""

import base64
import hashlib
import json
import subprocess
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import maturin  # type: ignore[import-untyped]
from maturin import (
    build_editable,
    build_sdist,
    get_requires_for_build_editable,
    get_requires_for_build_sdist,
    get_requires_for_build_wheel,
    prepare_metadata_for_build_wheel,
)

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_editable",
    "get_requires_for_build_sdist",
    "get_requires_for_build_wheel",
    "prepare_metadata_for_build_wheel",
]


def build_wheel(
    wheel_directory: str,
    config_settings: Mapping[str, Any] | None = None,
    metadata_directory: str | None = None,
) -> str:
    name: str = maturin.build_wheel(wheel_directory, config_settings, metadata_directory)
    add_command(Path(wheel_directory, name), built_command().read_bytes())
    return name


def built_command() -> Path:
    build = ["cargo", "build", "--locked", "--release", "--workspace", "--bin", "satchel"]
    output = subprocess.check_output([*build, "--message-format=json-render-diagnostics"])
    messages = [json.loads(line) for line in output.splitlines()]
    return Path(next(each["executable"] for each in messages if each.get("executable")))


def add_command(wheel: Path, program: bytes) -> None:
    with zipfile.ZipFile(wheel) as archive:
        files = [(entry, archive.read(entry)) for entry in archive.infolist()]
    record, listing = next(pair for pair in files if pair[0].filename.endswith("-info/RECORD"))
    path = record.filename.replace(".dist-info/RECORD", ".data/scripts/satchel")
    command = zipfile.ZipInfo(path, record.date_time)
    command.external_attr = 0o100755 << 16
    digest = base64.urlsafe_b64encode(hashlib.sha256(program).digest()).rstrip(b"=").decode()
    line = f"{path},sha256={digest},{len(program)}\n".encode()
    others = [pair for pair in files if pair[0] is not record]
    with zipfile.ZipFile(wheel, "w") as archive:
        for entry, content in [(command, program), *others, (record, line + listing)]:
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
