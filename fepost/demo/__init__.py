"""A small solved example. example_models/bracket.py builds it."""

from importlib import resources
from pathlib import Path

from fepost.errors import InputError
from fepost.report.files import writing

FILES = ("job.toml", "bracket.bdf", "bracket.op2")


def unpack(folder: Path) -> Path:
    """Copy the example into a folder, and return its job. A file that the user has changed is never replaced."""
    contents = {folder / name: resources.files(__name__).joinpath(name).read_bytes() for name in FILES}
    with writing(folder):
        for path, content in contents.items():
            if path.exists() and path.read_bytes() != content:
                remedy = f"Give another folder with -o, or run your own job with: fepost run {folder / FILES[0]}"
                raise InputError(path, "this file differs from the demo's, and is left as it is.", remedy)
        folder.mkdir(parents=True, exist_ok=True)
        for path, content in contents.items():
            path.write_bytes(content)
    return folder / FILES[0]
