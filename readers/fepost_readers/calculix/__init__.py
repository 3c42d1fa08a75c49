"""CalculiX results."""

from fepost.model.reading import Reader

READERS: tuple[Reader, ...] = ()
