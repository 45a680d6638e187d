"""Reading users' text files, and writing so that nothing is ever left half-written."""

import codecs
import gzip
import io
import os
import shutil
import uuid
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import platformdirs

from diyabc import limits
from diyabc.errors import UserError
from diyabc.storage.followed_folder import FollowedFolder
from diyabc.storage.links import real_path, require_no_escape

GZIP = b"\x1f\x8b"
_DAMAGED = (EOFError, zlib.error, gzip.BadGzipFile)
# UTF-32 comes first, since its little-endian mark starts like UTF-16's.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def first_bytes(path: Path, count: int) -> bytes:
    """Return the start of a file's content, unpacked if it is gzipped.

    What cannot be read gives fewer bytes or none; reading it whole says why.
    """
    start = b""
    with suppress(OSError, *_DAMAGED):
        if path.is_file():
            with path.open("rb") as file:
                source = gzip.GzipFile(fileobj=file) if file.peek(2).startswith(GZIP) else file
                while len(start) < count and (more := source.read1(count - len(start))):
                    start += more
    return start


def unpacked_size(path: Path) -> int:
    """Return the size of a file's content, counting a gzipped one only to past `TEXT_BYTES`.

    What cannot be read gives a smaller size or 0; reading it whole says why.
    """
    size = 0
    with suppress(OSError, *_DAMAGED):
        if path.is_file():
            with path.open("rb") as file:
                if not file.peek(2).startswith(GZIP):
                    return path.stat().st_size
                # The size in gzip's trailer is only that of the last member.
                source = gzip.GzipFile(fileobj=file)
                while size <= limits.TEXT_BYTES and (more := source.read(1 << 22)):
                    size += len(more)
    return size


def read_bytes(path: Path) -> bytes:
    """Read a whole file of a bounded size, unpacked if it is gzipped."""
    try:
        with path.open("rb") as file:
            limits.require_at_most(
                os.fstat(file.fileno()).st_size, limits.TEXT_BYTES, "bytes", path
            )
            raw = file.read() if path.is_file() else file.read(limits.TEXT_BYTES // 10)
    except FileNotFoundError:
        raise UserError("there is no such file. Check its name and folder.", path) from None
    except IsADirectoryError:
        raise UserError("this is a folder, and a file is needed.", path) from None
    except OSError as error:
        raise UserError(f"the file cannot be read ({error.strerror}).", path) from None
    return _unpacked(path, raw) if raw.startswith(GZIP) else raw


def _unpacked(path: Path, raw: bytes) -> bytes:
    content = io.BytesIO()
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(raw)) as file:
            while content.write(file.read(1 << 22)):
                if content.tell() > limits.TEXT_BYTES:
                    most = f"{limits.TEXT_BYTES:,} bytes, the most that is supported"
                    raise UserError(f"unpacked, the file has over {most}.", path)
    except _DAMAGED:
        raise UserError("the compressed file is damaged or cut short.", path) from None
    return content.getvalue()


def read_text(path: Path) -> str:
    """Read a text file, plain or gzipped, in any usual encoding, with LF for every line end."""
    text, _ = _decode(read_bytes(path))
    if "\0" in text:
        raise UserError("this is not a text file. Save it as plain text.", path)
    # Windows editors of old end a file with Ctrl-Z.
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.replace("\xa0", " ").rstrip("\x1a")


def is_encoding_guessed(path: Path) -> bool:
    """Say whether a file is text in a legacy code page, which nothing in it names."""
    if b"\0" in first_bytes(path, 2000):
        return False
    try:
        return path.is_file() and _decode(read_bytes(path))[1]
    except UserError:  # too large to read whole
        return False


def _decode(raw: bytes) -> tuple[str, bool]:
    """Return the text, and whether its encoding had to be guessed."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if raw.startswith(mark):
            return raw.decode(encoding, errors="replace"), False
    for zeros, encoding in ((raw[1:200:2], "utf-16-le"), (raw[0:200:2], "utf-16-be")):
        if zeros.count(0) > 0.9 * len(zeros):
            return raw.decode(encoding, errors="replace"), False
    try:
        return raw.decode("utf-8-sig"), False
    except UnicodeDecodeError:
        # Only names can hold such bytes, so a wrong code page changes no number. They are too few
        # to tell code pages apart, and a data file and its map must be decoded alike.
        return raw.decode("cp1252", errors="replace"), True


def _temporary_beside(path: Path) -> Path:
    return path.with_name(f".{path.name}.{uuid.uuid4().hex[:8]}.tmp")


def _sync(path: Path) -> None:
    with path.open("r+b") as file:
        os.fsync(file.fileno())


@contextmanager
def atomic_file(path: Path, durable: bool = True) -> Iterator[Path]:
    """Yield a temporary name; once it is written, sync it and rename it to `path`."""
    temporary = _temporary_beside(path)
    try:
        yield temporary
        if durable:
            _sync(temporary)
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    """Replace a file's content, keeping its permissions and any link that leads to it.

    A link out of a project is refused. Other hard links to the file keep the old content.
    """
    require_no_escape(path)
    path = real_path(path)
    with atomic_file(path) as temporary:
        temporary.write_text(text, encoding="utf-8")
        if path.exists():
            shutil.copymode(path, temporary)


def require_target(path: Path, suffix: str) -> None:
    """Refuse a path that an export should not be written to.

    An export may replace an earlier one, but no file of another kind.
    """
    require_no_escape(path)
    if path.is_dir() or not path.parent.is_dir():
        raise UserError("this cannot be written. Name a file in a folder that exists.", path)
    if path.exists() and not path.is_file():
        raise UserError("this is a pipe or a device, not a file. Choose another name.", path)
    if path.is_symlink() and (target := real_path(path)).suffix.lower() != suffix:
        raise UserError(f"this is a link to {target}, which is no {suffix} file. Remove it.", path)
    if path.exists() and path.suffix.lower() != suffix:
        raise UserError(f"this file would be lost. Choose a name that ends in {suffix}.", path)


def state_folder() -> Path:
    """Return the folder of the user's own settings, which lies apart from any project."""
    named = os.environ.get("DIYABC_STATE_DIR")
    folder = Path(named or platformdirs.user_state_dir("diyabc-tui"))
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def require_free_folder(path: Path) -> None:
    """Refuse a path that holds anything already."""
    require_no_escape(path)
    if path.exists() and (not path.is_dir() or any(path.iterdir())):
        raise UserError("this already exists and is not an empty folder. Choose another.", path)


@contextmanager
def new_folder(path: Path) -> Iterator[Path]:
    """Yield a temporary folder whose content appears at `path` only if all goes well."""
    require_free_folder(path)
    target = real_path(path)
    # An empty folder that exists is filled, not replaced: a shell may be standing in it.
    exists = target.exists()
    temporary = _temporary_beside(target / "new" if exists else target)
    try:
        temporary.mkdir(parents=True)
    except OSError as error:
        raise UserError(f"the folder cannot be made ({error.strerror}).", path) from None
    followed = FollowedFolder(temporary)
    try:
        with followed.held():  # so that it is cleared away even if a folder above is renamed
            yield temporary
            # The files that mark a result or a project as being there come last.
            for file in sorted(temporary.iterdir(), key=lambda f: f.suffix in (".json", ".toml")):
                if file.is_file():
                    _sync(file)
                if exists:
                    file.rename(target / file.name)
            if not exists:
                temporary.rename(target)
    finally:
        shutil.rmtree(followed.path.with_name(temporary.name), ignore_errors=True)


def require_format(found: object, known: int, path: Path) -> None:
    """Refuse a stored file whose format version this program does not know."""
    if isinstance(found, int) and found > known:
        raise UserError(
            f"this file has format {found}, from a newer diyabc-tui; this one reads up to "
            f"format {known}. Upgrade to open it.",
            path,
        )
    if found not in range(1, known + 1) or isinstance(found, bool):
        raise UserError(f"the format version is missing or wrong; it should be {known}.", path)
