"""`python -m acodsa` is the `acodsa` command."""

from acodsa.cli import script

script()
