"""Reading instances and writing routes."""

from acodsa.io.loading import load, load_tour

__all__ = ["load", "load_tour"]
