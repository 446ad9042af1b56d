"""`python -m acodsa` is the `acodsa` command."""

from acodsa.cli import main

raise SystemExit(main())
