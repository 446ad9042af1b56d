import pandas as pd
import pytest

from acodsa.pages import page, playgrounds, tables
from acodsa.study import paper


@pytest.mark.parametrize("make", [playgrounds.colony, playgrounds.annealer, playgrounds.hybrid])
def test_every_control_redraws_its_playground(make):
    playground = make()
    playground.redraw()
    for control in playground.controls.values():
        before = bytes(playground.picture.value)
        control.value = (
            not control.value
            if isinstance(control.value, bool)
            else control.min
            if control.value > control.min
            else control.max
        )
        assert bytes(playground.picture.value).startswith(b"\x89PNG")
        assert bytes(playground.picture.value) != before or control.description in ("λ", "rho")


def test_text_from_data_stays_text():
    html = page.table_html(pd.DataFrame({"<i>": ["<b>"]}, pd.Index(["<u>"], name="city")), "<s>")
    assert not any(tag in html for tag in ("<i>", "<b>", "<u>", "<s>"))
    assert page.listed(["$x$", "<b>", "a_b"]) == r"\$x\$, \<b\> and a\_b"


def test_the_papers_figure_stands_only_beside_its_own_setting():
    runs = pd.DataFrame(
        {"instance": ["pr76", "pr76", "mine"], "setting": "SA", "gap": [1.0, 3.0, 5.0]}
    )
    columns = {"error": ("gap", "mean", "sd_avg")}
    table = tables.beside_paper(runs, paper.table(3), columns)["error"]
    assert table.fillna("").to_numpy().tolist() == [["28.36", "2.00\xa0±\xa012.71"], ["", "5.00"]]
    assert list(tables.beside_paper(runs.tail(1), paper.table(3), columns)["error"]) == ["ours"]
