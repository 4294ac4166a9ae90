"""The findings are written by hand, so their numbers are compared with the tables in results/."""

import re
import tomllib

from made_up_runs import csv_records
from support import ROOT

from paintsched.experiments.paper.report import FINDINGS_FILE

RESULTS = ROOT / "results"
NUMBER = re.compile(r"-?\d+(?:\.\d+)?")


def rows(table, start):
    found = csv_records(RESULTS / f"tables/{table}.csv")
    return [row for row in found if ",".join(row.values()).startswith(start)]


def cell(table, start, column):
    """The numbers in a cell of the one row that starts so."""
    (row,) = rows(table, start)
    return [float(each) for each in NUMBER.findall(row[column])]


def ours(claim):
    return cell("scorecard", claim, "Fresh")


def ahead(band, baseline):
    return -cell("sizes", band, f"Lead over {baseline} mean")[0]


def proofs(backend):
    return sum(row[f"MIP ({backend}) status"] == "optimal" for row in rows("table1-wide", ""))


def span(solver):
    gaps = [float(row["GAP % mean"]) for row in rows("effort", solver)]
    return min(gaps), max(gaps)


def test_each_number_of_the_findings_is_in_the_tables():
    named = rows("table1", "sp")
    expected = [
        *cell("fresh-small", "all", "Instances"),
        *(ours("Table 1: ISS's runs")[0], ours("Table 1: ISS's mean")[0]),
        *cell("scorecard", "Table 1: ISS's mean", "Paper"),
        *cell("fresh-small", "12×", "Mean GAP % to bound"),
        *cell("fresh-small", "12×", "n×m"),
        cell("scorecard", "Table 1: ISS's mean", "Named")[0],
        *(proofs("CP-SAT"), max(float(row["MIP (CP-SAT) t"]) for row in named), proofs("HiGHS")),
        *cell("sizes", "all", "Instances"),
        *(ahead("all", "H-SS"), ahead("all", "S-GA")),
        *cell("scorecard", "Table 2: Lead over H-SS", "Paper"),
        *cell("scorecard", "Table 2: Lead over S-GA", "Paper"),
        *cell("sizes", "all", "ISS best on"),
        *(*cell("sizes", "40", "Group"), *cell("sizes", "135", "Group"), ahead("135", "H-SS")),
        *cell("effort", "ISS,beam_width=24", "Range GAP % to best known"),
        *cell("effort", "ISS,beam_width=24", "Range GAP % to bound"),
        *(*span("H-SS"), *span("S-GA")),
        *cell("table2-equal-time", "Mean", "ISS seconds"),
        *(
            cell("table2-equal-time", "Mean", f"{solver} GAP % to {end}")[0]
            for solver in ("ISS", "H-SS", "S-GA", "hybrid")
            for end in ("best known", "bound")
        ),
        len({row["Readings"] for row in rows("readings", "")}),
        *cell("readings-effects", "L:", "Makespan % mean"),
        -cell("readings-effects", "O:", "Makespan % mean")[0],
        *cell("sensitivity", "dense", "Lead over H-SS mean"),
        *(*ours("Fig. 6: Lead")[::3], -ours("Fig. 6: Iterations")[0]),
        *cell("ablation-tests", "iss without sequence", "GAP difference mean"),
        -ours("Fig. 9: Personnel")[0],
        *(ours("Fig. 8")[0], -ours("Section 3.1")[0]),
    ]
    findings = tomllib.loads(FINDINGS_FILE.read_text(encoding="utf-8"))["findings"]
    written = NUMBER.findall(" ".join(f"{each['headline']} {each['text']}" for each in findings))
    digits = (len(text.partition(".")[2]) for text in written)
    assert written == [f"{value:.{n}f}" for value, n in zip(expected, digits, strict=True)]


def test_the_findings_without_a_number_agree_with_the_tables():
    differing = {
        row["Claim"]: (row["Verdict"], row["Verdict on named"])
        for row in rows("scorecard", "")
        if row["Verdict on named"] not in ("", row["Verdict"])
    }
    claims = (
        "Table 1: ISS's mean GAP",
        "Table 1: Its GAP is below 1.9%",
        "Fig. 9: Relinking gains more early than late",
    )
    assert differing == dict.fromkeys(claims, ("reproduced", "inconclusive"))
    assert proofs("CP-SAT") == len(rows("table1-wide", ""))
    assert {row["MIP (HiGHS) status"] for row in rows("table1-wide", "")} == {"optimal", "feasible"}
    assert {row["Lead over S-GA ahead"] for row in rows("sizes", "")} == {"S-GA"}
    assert not rows("sizes", "40")[0]["Lead over H-SS ahead"]
    assert {row["Paper's ranking"] for row in rows("readings", "")} == {"no"}
    for reading in ("R:", "I:", "S:"):
        (row,) = rows("readings-effects", reading)
        assert float(row["Makespan % 95% from"]) < 0 < float(row["Makespan % to"])
    families = rows("sensitivity", "")
    assert [row["Lead over H-SS ahead"] for row in families] == ["", "", "", "ISS", ""]
    for row in families:
        assert float(row["Lead over S-GA mean"]) < min(0, float(row["Lead over H-SS mean"]))
    for variant in ("relinking", "personnel"):
        assert cell("ablation-tests", f"iss without {variant}", "p")[0] > 0.05
    for claim in ("Fig. 8", "Section 3.1"):
        assert ours(claim)[1] < 0 < 0.5 < ours(claim)[2]


def test_the_page_is_short_and_its_links_lead_somewhere():
    page = (RESULTS / "README.md").read_text(encoding="utf-8")
    assert len(page.replace("|", " ").split()) < 2000
    for file, anchor in re.findall(r"\]\(([\w.]*)#((?:table|figure)-[\w-]+)\)", page):
        assert f'id="{anchor}"' in (RESULTS / (file or "README.md")).read_text(encoding="utf-8")


def test_the_readme_repeats_the_scorecard():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    for claim in ("Table 1: ISS's runs", "Table 1: ISS's mean", "Table 2"):
        for row in rows("scorecard", claim):
            assert f"| {row['Paper']} | {row['Fresh']} | {row['Verdict']} |" in readme
