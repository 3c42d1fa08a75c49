"""[screening]."""

from fepost.job.schema.values import Scope, Table


class ScreeningKeys(Table):
    """What a group may say of screening."""


class Screening(Scope):
    """Find and rank every weld point."""
