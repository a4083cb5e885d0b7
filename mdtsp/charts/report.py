"""A result as one HTML file that needs no network."""

from pathlib import Path

import jinja2
import plotly.graph_objects as go
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from mdtsp.charts import words
from mdtsp.charts.caveats import Caveats, caveats_of
from mdtsp.charts.playback import playback_figure
from mdtsp.charts.progress import progress_figure
from mdtsp.charts.routes import routes_figure, symbol_key
from mdtsp.charts.stages import stage_rows
from mdtsp.charts.style import INK
from mdtsp.charts.tables import sortie_rows, stop_rows, vehicle_rows
from mdtsp.charts.timeline import timeline_figure
from mdtsp.problem import Result

_TEMPLATE = Path(__file__).with_name("report.html")


def html_report(
    result: Result,
    heuristic: Result | None = None,
    what_if: go.Figure | None = None,
    *,
    caveats: Caveats | None = None,
) -> bytes:
    """Report a result that has a plan, with the paper's heuristic beside it if given.

    `caveats` replace those of the results, for a caller that knows of more.
    """
    instance = result.instance
    staged = [each for each in (result, heuristic) if each and each.stages]
    template = jinja2.Template(_TEMPLATE.read_text("utf-8"), autoescape=True)
    page = template.render(
        plotly=Markup(get_plotlyjs()),
        words=words,
        result=result,
        instance=instance,
        caveats=caveats or caveats_of(result, heuristic),
        heuristic=heuristic,
        symbols=symbol_key(instance, routes=result.routes),
        routes=_embedded(routes_figure(instance, result.routes)),
        heuristic_routes=heuristic and _embedded(routes_figure(instance, heuristic.routes)),
        stages={each.method: stage_rows(each, result) for each in staged},
        timeline=_embedded(timeline_figure(result)),
        playback=_embedded(playback_figure(result)),
        progress=_embedded(progress_figure(result)),
        what_if=what_if and _embedded(what_if),
        vehicles=vehicle_rows(result),
        sorties=sortie_rows(result),
        stops=stop_rows(result),
    )
    return page.encode(errors="replace")


def _embedded(figure: go.Figure) -> Markup:
    figure.update_layout(font={"family": "system-ui, sans-serif", "color": INK})
    return Markup(
        figure.to_html(
            full_html=False,
            include_plotlyjs=False,
            auto_play=False,
            default_height=f"{figure.layout.height}px",
            config={"displaylogo": False},
        )
    )
