"""The share of uniform instances proved, by size and fleet: python -m benchmarks.exact_reach

Speeds go round 1, 1.5 and 2, and nothing is pinned. A method is not tried beyond the first size
at which it proves nothing.
"""

from itertools import cycle, islice
from pathlib import Path
from typing import Annotated

import plotly.graph_objects as go
import typer
from plotly.subplots import make_subplots
from typer import Option

import mdtsp
from mdtsp.formats.colours import PALETTE

Shares = dict[tuple[int, str], dict[int, float]]  # by fleet and method, then size


def main(
    sizes: str = "10,20,30,50,75,100,125,150",
    vehicles: str = "2,3,5,10",
    methods: str = "exact,milp",
    seeds: Annotated[int, Option(help="Instances of each size and fleet.")] = 5,
    time_limit: float = 3,
    threads: int = 2,
    out: Annotated[Path | None, Option(help="A chart: .html, or .png (needs Chromium).")] = None,
) -> None:
    shares: Shares = {}
    for fleet in map(int, vehicles.split(",")):
        speeds = list(islice(cycle([1, 1.5, 2]), fleet))
        for method in methods.split(","):
            line = shares[fleet, method] = {}
            for size in map(int, sizes.split(",")):
                instances = [mdtsp.generate(size, speeds, seed=seed) for seed in range(seeds)]
                seconds = [proof_seconds(each, method, time_limit, threads) for each in instances]
                proved = sum(each is not None for each in seconds)
                line[size] = proved / seeds
                shown = " ".join("-" if each is None else f"{each:.2f}" for each in seconds)
                print(f"{fleet} vehicles, {size} targets, {method}: {proved}/{seeds} ({shown})")
                if not proved:
                    break
    if out:
        title = f"Proved optimal within {time_limit:g} s on {threads} threads, {seeds} seeds a size"
        save(chart(shares, title, max(map(int, sizes.split(",")))), out)


def proof_seconds(
    instance: mdtsp.Instance, method: str, limit: float, threads: int
) -> float | None:
    try:
        result = mdtsp.solve(instance, method, time_limit=limit, threads=threads)
    except mdtsp.InputError:  # too large for the method
        return None
    return result.seconds if result.status == "optimal" else None


def chart(shares: Shares, title: str, largest: int) -> go.Figure:
    fleets, methods = (list(dict.fromkeys(column)) for column in zip(*shares, strict=True))
    titles = [f"{fleet} vehicles" for fleet in fleets]
    figure = make_subplots(1, len(fleets), shared_yaxes=True, subplot_titles=titles)
    for (fleet, method), line in shares.items():
        style = methods.index(method)
        trace = go.Scatter(
            x=list(line),
            y=list(line.values()),
            name=method,
            mode="lines+markers",
            line={"color": PALETTE[style], "dash": "dash" if style else "solid"},
            showlegend=fleet == fleets[0],
        )
        figure.add_trace(trace, row=1, col=1 + fleets.index(fleet))
    figure.update_xaxes(title="targets", range=[0, largest * 1.04])
    figure.update_yaxes(tickformat=".0%", range=[-0.05, 1.05])
    return figure.update_layout(title=title, template="simple_white", width=1100, height=380)


def save(figure: go.Figure, out: Path) -> None:
    if out.suffix != ".png":
        figure.write_html(out)
        return
    from tests.browser.driving import chromium

    with chromium() as browser:
        page = browser.new_page()
        page.set_content(figure.to_html(config={"displayModeBar": False}))
        page.locator(".js-plotly-plot").screenshot(path=out)


if __name__ == "__main__":
    typer.run(main)
