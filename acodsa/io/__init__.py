"""Reading instances and writing routes."""

from acodsa.io.export import itinerary, save
from acodsa.io.loading import load, load_tour

__all__ = ["itinerary", "load", "load_tour", "save"]
