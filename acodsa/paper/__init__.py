"""The algorithms as the paper publishes them, with nothing added."""
