"""Unpacking zip files that other people made."""

from pathlib import Path, PurePosixPath

from .errors import InputError


def is_clutter(name: str) -> bool:
    """Whether a file or folder was added by a system or a tool, and not by a person."""
    return name.startswith((".", "cmake-build-")) or name in ("__MACOSX", "CMakeFiles", "Thumbs.db", "desktop.ini")


def unpack(archive: Path, folder: Path, most_bytes: int, most_members: int) -> None:
    """Nothing is written unless the whole listing is acceptable. No member yields more bytes than it declares."""
    import shutil
    import zipfile
    import zlib

    try:
        with zipfile.ZipFile(archive) as opened:
            members = {member: PurePosixPath(member.filename.replace("\\", "/")) for member in opened.infolist()}
            if len(members) > most_members:
                raise InputError(f"{archive} has {len(members):,} members; cfc unpacks at most {most_members:,}")
            if (size := sum(member.file_size for member in members)) > most_bytes:
                raise InputError(f"{archive} would unpack to {size:,} bytes; cfc unpacks at most {most_bytes:,}")
            for member, path in members.items():
                if path.is_absolute() or ".." in path.parts:
                    raise InputError(f"{archive} has a member outside its folder: {member.filename}")
            folder.mkdir(parents=True, exist_ok=True)
            for member, path in members.items():
                if member.filename.endswith(("/", "\\")):
                    (folder / path).mkdir(parents=True, exist_ok=True)
                    continue
                (folder / path).parent.mkdir(parents=True, exist_ok=True)
                with opened.open(member) as packed, (folder / path).open("xb") as file:
                    shutil.copyfileobj(packed, file)
    except FileExistsError as error:
        raise InputError(f"{archive} has two members called {Path(error.filename).name}") from None
    except (OSError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
        raise InputError(f"cannot unpack {archive}: {getattr(error, 'strerror', None) or error}") from None
