"""`python -m fepost` is the `fepost` command."""

from fepost.cli import main

raise SystemExit(main())
