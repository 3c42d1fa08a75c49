"""The file formats that fepost reads. Each ends its solver's habits here, and registers as an entry point."""
