import pytest


@pytest.fixture
def study(tmp_path, monkeypatch):
    """An empty study. Return the folder of its own records."""
    monkeypatch.setenv("ACODSA_STUDY", str(tmp_path / "study"))
    return tmp_path / "study" / "data" / "results"
