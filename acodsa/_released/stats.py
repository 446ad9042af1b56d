"""The first rule, when it was the only one, and what its rank tests need."""

import numpy as np

from acodsa.study.judging.first_rule import first_verdict
from acodsa.study.judging.stats import ALPHA, with_holm

MOST = 0.8  # the share of a claim's comparisons that must hold for it to be reproduced
FEWEST_RUNS = 10
VERDICTS = ("reproduced", "partly reproduced", "not reproduced", "not testable")
decide, verdict = with_holm, first_verdict


def fewest_runs(tests: int) -> int:
    """The fewest pairs with which Wilcoxon's test can pass the correction for so many tests."""
    return int(np.log2(2 * tests / ALPHA)) + 1
