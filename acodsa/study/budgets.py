"""Giving every method the same time, as an amount of work, so that the runs can be replayed."""

from collections.abc import Callable

import pandas as pd

from acodsa.study.grid import Settings
from acodsa.study.jobs import Subject

# The parameter to which each method's time is proportional
EFFORT = ("iterations", "moves_per_level", "generations", "starts", "kicks")


def given_equal_time(runs: pd.DataFrame, base: str) -> Callable[[Subject], Settings]:
    """The settings of these runs, each with its effort scaled to take as long as `base` did.

    This takes time to be proportional to effort, which set-up spoils in a very short run. Apply it
    again to a few runs of the scaled settings to correct for that.
    """

    def settings(subject: Subject) -> Settings:
        here = runs[runs.instance == subject.name]
        seconds, scaled = here.groupby("setting").cpu_seconds.median(), {}
        for row in here.drop_duplicates("setting").itertuples():
            scaled[row.setting] = {"method": row.method, **row.options}
            for name in EFFORT if row.setting != base else ():
                if name in row.params:
                    effort = (
                        (row.params[name] or row.work)
                        * seconds[base]
                        / max(seconds[row.setting], 1e-6)
                    )
                    scaled[row.setting][name] = max(1, round(float(f"{effort:.2g}")))
        return scaled

    return settings
