"""VTK, XDMF and the other neutral formats."""

from fepost.model.reading import Reader

READERS: tuple[Reader, ...] = ()
