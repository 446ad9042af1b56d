"""Table 5 in the form that earlier chapters took it in."""

import pandas as pd

from acodsa.study.judging.paper import STAGES, table


def stages() -> pd.DataFrame:
    """Table 5 with a row for each instance and stage."""
    wide = table(5)
    parts = [
        wide[["instance"]].assign(
            setting=name, sd_avg=wide[f"{short}_sd_avg"], time_s=wide[f"{short}_time_s"]
        )
        for short, name in zip(("init", "first", "second"), STAGES, strict=True)
    ]
    return pd.concat(parts, ignore_index=True)
