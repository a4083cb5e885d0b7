"""A result as one HTML file that needs no network."""

from collections.abc import Iterator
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
from mdtsp.charts.tables import own_plan_rows, sortie_rows, stop_rows, vehicle_rows
from mdtsp.charts.timeline import timeline_figure
from mdtsp.problem import Result

_TEMPLATE = Path(__file__).with_name("report.html")


def html_report(
    result: Result,
    heuristic: Result | None = None,
    what_if: go.Figure | None = None,
    *,
    own: Result | None = None,
    caveats: Caveats | None = None,
) -> bytes:
    """Report a result that has a plan, with the user's `own` and the heuristic's if given.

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
        caveats=caveats or caveats_of(result, heuristic, own),
        others=list(_others(result, heuristic, own)),
        own_vehicles=own and own_plan_rows(own, result),
        symbols=symbol_key(instance, routes=result.routes),
        routes=_routes(result),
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


def _others(
    result: Result, heuristic: Result | None, own: Result | None
) -> Iterator[tuple[str, str, Markup]]:
    """The title, the remark and the picture of each plan that stands beside the result's."""
    if own:
        makespan = words.duration(own.instance, own.makespan or 0.0)
        yield words.OWN_PLAN, f"{makespan}. {words.time_saved(own, result)}", _routes(own)
    if heuristic:
        title = words.method_title(heuristic.method)
        yield title, words.heuristic_remark(heuristic, result), _routes(heuristic)


def _routes(result: Result) -> Markup:
    return _embedded(routes_figure(result.instance, result.routes))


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
