"""fepost's own HDF5 store."""

from fepost.model.reading import Reader

READERS: tuple[Reader, ...] = ()
