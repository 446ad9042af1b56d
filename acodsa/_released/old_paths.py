"""Where the modules and the names of earlier releases are now."""

_HERE, _STUDY, _CHAPTERS = "acodsa._released", "acodsa.study", "acodsa.pages.chapters"
_PUBLISHING = (
    "book", "browser", "cells", "downloads", "execute", "lifeline", "pdf", "printable", "schedule",
    "server", "slides",
)  # fmt: skip

# An old module's path, and its new one. A package that is gone has none.
MODULES = {
    # 3e03e8f
    **{f"{_STUDY}.{m}": f"{_STUDY}.keeping.{m}" for m in ("places", "records", "store")},
    **{
        f"{_STUDY}.{m}": f"{_STUDY}.running.{m}"
        for m in ("benchmarks", "budgets", "grid", "jobs", "peers", "verify", "workers")
    },
    **{f"{_STUDY}.{m}": f"{_STUDY}.judging.{m}" for m in ("paper", "stats")},
    **{f"{_STUDY}.{m}": f"acodsa.publishing.{m}" for m in ("book", "execute")},
    f"{_STUDY}.claims": f"{_STUDY}.judging.first_rule",
    # dd36656, whose _config.yml names it
    "acodsa.publishing._layout": "acodsa.publishing.layout",
    # 4b1deca
    f"{_STUDY}.publishing": "",
    **{f"{_STUDY}.publishing.{m}": f"acodsa.publishing.{m}" for m in _PUBLISHING},
    **{f"{_STUDY}.publishing.{m}": f"{_STUDY}.{m}" for m in ("chapters", "kinds")},
    f"{_STUDY}.judging.claims": f"{_STUDY}.judging.first_rule",
    **{
        f"{_STUDY}.judging.{m}": f"{_HERE}.{m}" for m in ("findings", "fitted", "parts", "readings")
    },
    **{
        f"{_CHAPTERS}.{m}": f"{_HERE}.chapters.{m}"
        for m in (
            "ablation", "contest", "delivery", "fitting", "front", "held_out", "replication",
            "rivals", "stages",
        )
    },
    f"{_CHAPTERS}.one_run": f"{_CHAPTERS}.hybrid",
    f"{_CHAPTERS}.own_cities": f"{_CHAPTERS}.your_cities",
    f"{_CHAPTERS}.parts": f"{_CHAPTERS}.plus",
    f"{_CHAPTERS}.race": f"{_CHAPTERS}.speed",
    f"{_CHAPTERS}.timings": f"{_CHAPTERS}.speed",
    f"{_CHAPTERS}.two_programs": f"{_CHAPTERS}.kernels",
    f"{_CHAPTERS}.yardstick": f"{_CHAPTERS}.problem",
}  # fmt: skip

# A module that is still there, and the modules that have the names which it has lost
NAMES = {
    **{
        f"acodsa.paper.{m}": [f"{_HERE}.kernels"]
        for m in ("ants", "chain", "cluster_annealing", "clusters", "colony", "hybrid", "links")
    },
    **{
        f"acodsa.pages.{m}": [f"{_HERE}.{m}"]
        for m in ("charts", "page", "passages", "tables", "verdicts")
    },
    **{
        f"{_CHAPTERS}.{m}": [f"{_HERE}.chapters.experiments"]
        for m in ("hybrid", "kernels", "plus", "problem", "your_cities")
    },
    f"{_CHAPTERS}.speed": [f"{_HERE}.chapters.experiments", f"{_HERE}.chapters.targets"],
    f"{_CHAPTERS}.readings": [f"{_HERE}.chapters.ablations"],
    f"{_CHAPTERS}.your_method": [f"{_HERE}.chapters.equal_time"],
    f"{_CHAPTERS}.cluster_size": [f"{_HERE}.chapters.cluster_size"],
    "acodsa.functions": ["acodsa.sources", f"{_HERE}.constants"],
    "acodsa.checks": [f"{_HERE}.readers"],
    f"{_CHAPTERS}.verdict": [f"{_HERE}.slips"],
    f"{_STUDY}.judging.paper": [f"{_HERE}.slips", f"{_HERE}.paper"],
    "acodsa.plus.kicks": [f"{_HERE}.kicks"],
    "acodsa.io.catalogue": [f"{_HERE}.constants"],
    **{
        f"acodsa.io.{m}": [f"{_HERE}.constants", f"{_HERE}.readers"]
        for m in ("columns", "framing", "matrices", "points", "tsplib")
    },
    "acodsa.pages.animations": [f"{_HERE}.constants"],
    "acodsa.pages.live.driver": ["acodsa.pages.live.program"],
    "acodsa.pages.exports.cells": [f"{_HERE}.page"],
    "acodsa.publishing.book": [f"{_HERE}.constants", "acodsa.publishing.hosting"],
    "acodsa.publishing.execute": [f"{_HERE}.execute"],
    "acodsa.publishing.schedule": [f"{_HERE}.constants"],
    f"{_STUDY}.chapters": [f"{_HERE}.parameters"],
    f"{_STUDY}.kinds": [f"{_HERE}.parameters"],
    f"{_STUDY}.judging.first_rule": [f"{_HERE}.claims"],
    f"{_STUDY}.judging.stats": [f"{_HERE}.stats"],
    f"{_STUDY}.keeping.places": [f"{_HERE}.places"],
    f"{_STUDY}.running.benchmarks": [f"{_HERE}.benchmarks"],
    f"{_STUDY}.running.budgets": [f"{_HERE}.budgets"],
    f"{_STUDY}.running.grid": [f"{_STUDY}.running.sweep"],
    f"{_STUDY}.running.jobs": [f"{_STUDY}.running.performing"],
    f"{_STUDY}.running.recheck": [f"{_HERE}.constants"],
}

# A class, and the new names of its fields and methods
MEMBERS = {
    "acodsa.paper.ants": {"Memory": {"trails": "pheromone"}},
    "acodsa.paper.chain": {"Workspace": {"habits": "settings", "nest": "memory"}},
    "acodsa.paper.colony": {"Ants": {"habits": "kernel_settings"}},
    "acodsa.paper.links": {
        "Links": {"log_trails": "log_pheromone", "trail_power": "pheromone_power"}
    },
}
