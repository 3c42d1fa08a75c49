"""[report]."""

from fepost.job.schema.values import Table


class Report(Table):
    """The particulars and the views of the report."""
