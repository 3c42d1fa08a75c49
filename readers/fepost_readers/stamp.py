"""Results are read long after their file is indexed, so each read checks that it is still the same file."""

from pathlib import Path

from fepost.errors import InputError


class Stamp:
    def __init__(self, path: Path) -> None:
        self._path, self._absolute = path, path.absolute()
        self.size, self._time = self._now()

    def _now(self) -> tuple[int, int]:
        try:
            status = self._absolute.stat()
        except OSError:
            return 0, 0
        return status.st_size, status.st_mtime_ns

    def check(self) -> None:
        if self._now() != (self.size, self._time):
            remedy = "Wait for the solver, or whatever else writes it, and run again."
            raise InputError(self._path, "the file changed while it was being read.", remedy)
