"""Bytes from and to the disk, with the operating system's complaints put into plain words."""

import gzip
import io
import os
import secrets
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from solver.io import limits
from solver.model.errors import InputError


def read_file(path: str | Path) -> bytes:
    """The content of a file that is within the size limit."""
    try:
        if Path(path).is_dir():
            raise InputError(f"{path}: is a folder; a file is needed here")
        with Path(path).open("rb") as file:
            data = file.read(limits.MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file; check the path") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}); check the path") from None
    check_size(data, str(path))
    return data


def unzipped(data: bytes, path: str | Path) -> bytes:
    """The content of a file that may be gzipped."""
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        content = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limits.MAX_FILE_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError(f"{path}: is a damaged gzip file; fetch it again") from None
    check_size(content, str(path))
    return content


def check_size(data: bytes, source: str) -> None:
    if len(data) > limits.MAX_FILE_BYTES:
        raise InputError(
            f"{source}: is larger than {limits.MAX_FILE_BYTES / limits.MEGABYTE:g} MB; "
            "keep to one service day, or to a part of the network"
        )


def write_file(path: str | Path, text: str | bytes) -> None:
    """Write UTF-8 or bytes so that the file is either whole or as it was before."""
    data = text if isinstance(text, bytes) else text.encode("utf-8", "backslashreplace")
    with _writing(path):
        if _is_device(Path(path)):
            Path(path).write_bytes(data)
            return
        target = Path(os.path.realpath(path))
        with _draft_beside(target) as draft:
            draft.write_bytes(data)
            draft.replace(target)


def check_writable(path: str | Path) -> None:
    """Raise now what `write_file` would raise later, and leave nothing behind."""
    with _writing(path):
        if not _is_device(Path(path)):
            with _draft_beside(Path(os.path.realpath(path))) as draft:
                draft.touch()


@contextmanager
def _writing(path: str | Path) -> Iterator[None]:
    try:
        if Path(path).is_dir() or str(path).endswith(("/", os.sep)):
            raise InputError(f"{path}: is a folder; add a file name")
        if not Path(path).parent.is_dir():
            raise InputError(f"{path}: there is no folder {Path(path).parent}; create it first")
        if Path(path).exists() and not os.access(path, os.W_OK):
            raise InputError(f"{path}: is read-only; choose another file")
        yield
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror}); choose another place"
        ) from None


@contextmanager
def _draft_beside(target: Path) -> Iterator[Path]:
    draft = target.with_name(f".turnback-{secrets.token_hex(4)}.tmp")
    try:
        yield draft
    finally:
        with suppress(OSError):
            draft.unlink()


def _is_device(path: Path) -> bool:
    # A pipe or the null device is written to; replacing it would destroy it.
    return path.exists() and not path.is_file()
