"""Each format, read back by a program that is not ours, has the names as they were."""

import csv
import io
import re
import shutil
import subprocess
from dataclasses import replace
from html.parser import HTMLParser
from urllib.parse import unquote

import pytest
from markdown_it import MarkdownIt

from bench.common.text import printable
from bench.harness.report.rendering import Format, html_table, render
from bench.harness.store.manifest import InstanceEntry
from tests.harness.report.made_up import AWKWARD, awkward, eventful, paper_grid, results, run

SHOWN = {printable(name) for name in AWKWARD}


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.links, self.texts = [], [], {}
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name in ("href", "src")]

    def handle_data(self, data):
        self.texts.setdefault(self.tags[-1] if self.tags else "", set()).add(data)


def test_names_stay_text_in_html_and_in_its_plots():
    page = Page(render(awkward(), Format.HTML))
    assert page.texts["td"] >= SHOWN
    assert page.texts["text"] >= SHOWN
    assert page.tags.count("svg") == 2 + len(AWKWARD) - 1  # A scatter for all but the baseline.
    assert not {"script", "link", "img"} & set(page.tags)


def test_the_notebook_table_is_a_fragment_that_keeps_to_itself(tmp_path):
    (tmp_path / "run.log").touch()
    found = results([run("mibs", 1.5, log="run.log")], tmp_path)
    page = Page(html_table(found))
    assert "1.50" in page.texts["td"]
    assert "1 answer checked, 0 wrong." in page.texts["p"]
    assert "Source of the optima: enumeration." in page.texts["li"]
    assert not {"html", "body", "a", "svg"} & set(page.tags)
    rules = [line for text in page.texts["style"] for line in text.splitlines() if line]
    assert {rule.split()[0] for rule in rules} == {".bench-results"}


def test_names_in_a_notebook_are_neither_markup_nor_formulas():
    fragment = html_table(awkward())
    assert not re.search(r"[$\\](?!</span>)", fragment)
    page = Page(re.sub("</?span>", "", fragment))
    assert page.texts["td"] >= SHOWN
    assert not {"script", "a"} & set(page.tags)


def test_names_stay_text_in_markdown():
    page = Page(
        MarkdownIt().enable(["table", "strikethrough"]).render(render(awkward(), Format.MARKDOWN))
    )
    assert page.texts["td"] >= SHOWN
    assert not {"script", "a", "em", "code", "s"} & set(page.tags)


def test_csv_is_rectangular_and_holds_no_formula():
    header, *rows = csv.reader(io.StringIO(render(awkward(), Format.CSV)))
    assert len(rows) == len(AWKWARD) * (len(AWKWARD) + 1)
    assert {len(row) for row in rows} == {len(header)}
    assert not any(cell.startswith(("=", "+", "@")) for row in rows for cell in row)
    assert {row[header.index("solver")].removeprefix("'") for row in rows} == SHOWN


def test_csv_is_unrounded_and_keeps_the_papers_rows_apart():
    found = results([run("od-bbc", 1 / 3, "m10-n50-s0")], instances=paper_grid())
    rows = list(csv.DictReader(io.StringIO(render(found, Format.CSV, paper=True))))
    assert (float(rows[0]["median_s"]), rows[1]["median_s"]) == (1 / 3, "")
    assert {(row["origin"], row["machine"].split()[0]) for row in rows} == {
        ("measured", "Abacus"),
        ("paper", "Intel"),
    }


def test_links_lead_from_the_page_to_the_logs_that_exist(tmp_path):
    folder, elsewhere = tmp_path / "runs #1", tmp_path / "site" / "deep"
    elsewhere.mkdir(parents=True)
    (folder / "logs").mkdir(parents=True)
    kept = {folder / "logs" / name for name in ('a_b&c% "é".log', "second?.log")}
    for path in (*kept, tmp_path / "outside.log"):
        path.touch()
    logs = [*(f"logs/{path.name}" for path in kept), "logs/gone.log", "../outside.log"]
    found = results([run("mibs", 1.0, repeat=k, log=log) for k, log in enumerate(logs)], folder)
    for page_folder in (None, elsewhere):
        links = Page(render(found, Format.HTML, summary=False, page_folder=page_folder)).links
        assert {((page_folder or folder) / unquote(link)).resolve() for link in links} == kept
        assert not any(link.startswith("/") or "#" in link or "?" in link for link in links)


def compiled(text, folder):
    if not (shutil.which("pdflatex") and shutil.which("pdftotext")):
        pytest.skip("pdflatex and pdftotext are not installed")
    (folder / "report.tex").write_text(text, encoding="ascii")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "report.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stdout[-1000:]
    assert "Overfull" not in done.stdout
    return subprocess.check_output(["pdftotext", "report.pdf", "-"], cwd=folder, text=True)


def test_names_stay_text_in_compiled_latex(tmp_path):
    found = awkward()
    alphabet = " ".join(map(chr, [*range(1, 0x250), *range(0x370, 0x400), *range(0x2010, 0x2030)]))
    found = replace(found, manifest=replace(found.manifest, bench_version=alphabet))
    text = compiled(render(found, Format.LATEX), tmp_path)
    for name in ("=1+1", "<script>", "a_b&c%", "a|b", "\\input{x}~#--", "[U+6771]"):
        assert name in text


def test_long_and_wide_latex_tables_stay_on_the_page(tmp_path):
    found = eventful(paper_grid(range(8)), repeat=2)
    assert "Beside the paper" in compiled(render(found, Format.LATEX, paper=True), tmp_path)
    long_names = {f"{k}-{'long_name' * 9}": InstanceEntry("") for k in range(39)}
    assert "38-" in compiled(render(eventful(long_names), Format.LATEX), tmp_path)


def test_latex_tables_are_floats_that_fit_a_narrow_page(tmp_path):
    found = eventful(paper_grid())
    tables = render(found, Format.LATEX, tables=["slowdowns", "by"])
    assert tables.count(r"\begin{table}") == 2
    packages = r"\usepackage[T1]{fontenc}\usepackage{lmodern,booktabs,graphicx,longtable}"
    page = (
        rf"\documentclass{{article}}{packages}\begin{{document}}{chr(10)}{tables}\end{{document}}"
    )
    text = compiled(page, tmp_path)
    assert "Table 1: Times and slowdowns" in text and "Source of the optima" in text
    labels = re.findall(r"newlabel\{(.*?)\}", (tmp_path / "report.aux").read_text())
    assert labels == ["tab:slowdowns", "tab:by-class"]


@pytest.mark.parametrize("format", Format)
def test_every_format_states_its_setting_even_with_no_runs(format):
    found = results([run("mibs", 1.0)])
    report = render(replace(found, records=[]), format)
    assert all(fact in report for fact in ("Abacus 3000", "0.1.0", "60"))


def test_the_same_results_give_the_same_page():
    found = results([run("od-bbc", 1.0), run("mibs", 2.0)])
    assert render(found, Format.HTML) == render(found, Format.HTML)
