"""How a result shows in a notebook: a short table, in which every name stays text."""

from collections.abc import Sequence
from html import escape

from mdtsp.problem.errors import listed, shortened
from mdtsp.problem.instance import Instance
from mdtsp.problem.itinerary import has_sorties
from mdtsp.problem.routes import Route

_MOST_ROUTES, _MOST_STOPS, _MOST_WARNINGS = 20, 12, 10
# Jupyter would typeset whatever stands between two dollar signs.
_NO_MATHEMATICS = "tex2jax_ignore mathjax_ignore"


def routes_html(
    caption: str, instance: Instance, routes: Sequence[Route], warnings: Sequence[str]
) -> str:
    parts = [_element("p", caption)]
    if routes:
        parts.append(_table(instance, routes[:_MOST_ROUTES]))
    if (more := len(routes) - _MOST_ROUTES) > 0:
        parts.append(_element("p", f"And {more:,} more, which stops() shows."))
    parts += [_element("p", f"Warning: {warning}") for warning in warnings[:_MOST_WARNINGS]]
    return f'<div class="{_NO_MATHEMATICS}">{"".join(parts)}</div>'


def _table(instance: Instance, routes: Sequence[Route]) -> str:
    unit = f" ({instance.time_unit})" if instance.time_unit else ""
    columns = {
        "Vehicle": [shortened(route.vehicle) for route in routes],
        f"Time{unit}": [f"{route.time:,.6g}" for route in routes],
        "Targets": [f"{len(route.targets):,}" for route in routes],
        "Sorties": ["" if r.sorties is None else f"{len(r.sorties):,}" for r in routes],
        "Route": [listed([*map(shortened, route.targets)], _MOST_STOPS) for route in routes],
    }
    if not has_sorties(instance):
        del columns["Sorties"]
    sides = ["left", *["right"] * (len(columns) - 2), "left"]

    def row(tag: str, cells: Sequence[str]) -> str:
        styles = (f' style="text-align: {side}"' for side in sides)
        return f"<tr>{''.join(map(_element, [tag] * len(cells), cells, styles))}</tr>"

    body = "".join(row("td", cells) for cells in zip(*columns.values(), strict=True))
    return f"<table><thead>{row('th', list(columns))}</thead><tbody>{body}</tbody></table>"


def _element(tag: str, text: str, attributes: str = "") -> str:
    return f"<{tag}{attributes}>{escape(text)}</{tag}>"
