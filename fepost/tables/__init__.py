"""Tables in CSV and xlsx files, as people save them."""

from fepost.tables.table import Columns, Table, find_header, read_parts, read_table

__all__ = ["Columns", "Table", "find_header", "read_parts", "read_table"]
