"""Stress tables in CSV and xlsx."""

from fepost.model.reading import Reader

READERS: tuple[Reader, ...] = ()
