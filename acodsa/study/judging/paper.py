"""The paper's own figures."""

import pandas as pd

from acodsa.paths import DATA

STAGES = ("initialisation", "first annealing", "second annealing")
LABELS = {"algorithm": "setting", "ratio": "setting"}


def table(number: int) -> pd.DataFrame:
    """One of the paper's nine tables, with its methods or mixes in the column `setting`."""
    (path,) = (DATA / "paper").glob(f"table{number}_*.csv")
    return pd.read_csv(path).rename(columns=LABELS)


def iterations() -> dict[tuple[str, str], int]:
    """Table 1's iterations, by instance and colony."""
    return table(1).set_index(["instance", "setting"]).iterations.to_dict()
