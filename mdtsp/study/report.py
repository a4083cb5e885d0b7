"""The files that summarise a study: runs.csv, each table as CSV and LaTeX, and the report."""

from collections.abc import Iterable
from importlib import metadata, resources

from jinja2 import Environment
from plotly.offline import get_plotlyjs

from mdtsp.study.analysis import Analysis
from mdtsp.study.figures import group_charts, overall_charts
from mdtsp.study.file_names import REPORT, RUNS, TABLES
from mdtsp.study.results import Results
from mdtsp.study.spreadsheet import runs_csv, table_csv
from mdtsp.study.table import Table
from mdtsp.study.tables import all_tables, conditions, runs_without_plan

_MOST_GROUPS_DRAWN = 30  # a browser draws every figure at once
_LATEX_ESCAPES = str.maketrans(
    {sign: f"\\{sign}" for sign in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", '"': "''"}
    | {"[": "{[}", "*": "{*}"}  # at the start of a row, these would belong to the last one's \\
    | dict.fromkeys("\r\n", " ")
)


def summary_files(results: Results) -> dict[str, bytes]:
    """The files' contents, by their paths within the study's folder."""
    analysis = Analysis(results.study, results.records())
    tables = all_tables(analysis)
    files = {RUNS: runs_csv(results), REPORT: html_report(analysis)}
    for table in tables:
        rows = table.frame.itertuples(index=False)
        files[f"{TABLES}/{table.name}.csv"] = table_csv([table.frame.columns, *rows])
        files[f"{TABLES}/{table.name}.tex"] = _latex(table).encode(errors="replace")
    return files


def html_report(analysis: Analysis) -> bytes:
    """One page that needs no other file and no network."""
    source = resources.files("mdtsp.study").joinpath("report.html").read_text(encoding="utf-8")
    template = Environment(autoescape=True, trim_blocks=True).from_string(source)
    drawn = analysis.groups[:_MOST_GROUPS_DRAWN]
    return template.render(
        conditions=conditions(analysis),
        warnings=analysis.warnings,
        tables=[*all_tables(analysis), runs_without_plan(analysis)],
        overall=overall_charts(analysis),
        groups={group: group_charts(analysis, group) for group in drawn},
        undrawn=len(analysis.groups) - len(drawn),
        plotly=get_plotlyjs(),
        version=metadata.version("mdtsp"),
    ).encode(errors="replace")


def _latex(table: Table) -> str:
    def row(cells: Iterable[str]) -> str:
        return " & ".join(cell.translate(_LATEX_ESCAPES) for cell in cells) + r" \\"

    alignment = "".join("r" if is_number else "l" for is_number in table.number_columns())
    return "\n".join(
        [
            r"\begin{table}",
            r"\centering\small",
            rf"\caption{{{f'{table.title}. {table.note}'.translate(_LATEX_ESCAPES)}}}",
            rf"\begin{{tabular}}{{{alignment}}}",
            r"\hline",
            row(table.frame.columns),
            r"\hline",
            *map(row, table.as_text().itertuples(index=False)),
            r"\hline",
            r"\end{tabular}",
            "\\end{table}\n",
        ]
    )
