"""A prediction as one HTML page that needs no network. It has the look of a report."""

import json
from typing import Any

import jinja2
import numpy as np
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from dewscale._moisture.sorbent import AIR_PERMEABILITY
from dewscale._moisture.specimen import Array
from dewscale._predict import wording
from dewscale._predict.case import DAY_S, roughly
from dewscale._predict.prediction import Prediction
from dewscale._report.pages import figures
from dewscale._report.pages.figures import BLUE, GREEN, GREY, INK, ORANGE, RED

_WHOLE = 10_000  # points, up to which a line keeps them all, so that it can be zoomed


class _Plots:
    def __init__(self, found: Prediction) -> None:
        self.found, self.clock_s = found, found.outside.clock_s

    def x(self, t_s: Array) -> Any:
        """Dates are text, which Plotly does not move to the reader's time zone."""
        if self.clock_s is None:
            return t_s / DAY_S
        return np.interp(t_s, self.found.outside.t_s, self.clock_s).astype("datetime64[s]").astype(str)

    def line(self, t_s: Array, values: Array, name: str, colour: str, **style: Any) -> go.Scatter:
        if len(t_s) > _WHOLE:
            t_s, values = figures.thinned(t_s, values, np.inf)
        return figures.line(self.x(t_s), values, name, colour, **style)

    def styled(self, figure: go.Figure, title: str, height: int) -> Any:
        axis = {"title": "Elapsed time, days"} if self.clock_s is None else {"type": "date"}
        figure.update_layout(xaxis=axis, yaxis={"title": title, "hoverformat": ".1f"}, hovermode="x")
        return json.loads(figures.styled(figure, height).update_layout(legend_traceorder="normal").to_json())

    def humidity(self) -> Any:
        found, t_s, curves = self.found, self.found.course.t_s, self.found.curves
        figure = go.Figure(self.line(found.outside.t_s, found.outside.rh_pct, "Outside", GREY, width=1))
        if found.banded:
            low, high = (
                self.line(t_s, each, "Uncertainty", BLUE, width=0)
                for each in (curves.low_pct, curves.high_pct)
            )
            figure.add_trace(low.update(showlegend=False))
            figure.add_trace(high.update(fill="tonexty", fillcolor="rgba(0,114,178,0.25)"))
        if logged := found.logged:
            figure.add_trace(self.line(logged.t_s, logged.rh_pct, "Inside, as logged", ORANGE))
        figure.add_trace(self.line(t_s, curves.rh_pct, "Inside, as predicted", BLUE, width=1.8))
        for limit_pct in found.case.limits_pct or ():
            figure.add_hline(limit_pct, line={"color": GREEN, "width": 1.2, "dash": "dash"})
        for leaves_s in filter(None, found.leaves_s[:1]):
            figure.add_vline(
                self.x(np.array([leaves_s])).item(), line={"color": RED, "width": 1, "dash": "dot"}
            )
        return self.styled(figure, "RH, %", 380)

    def temperature(self) -> Any:
        course = self.found.course
        figure = go.Figure(self.line(course.t_s, course.inside_c, "Inside and outside", INK, width=1))
        if (course.inside_c != course.outside_c).any():
            figure.update_traces(name="Inside")
            figure.add_trace(self.line(course.t_s, course.outside_c, "Outside", GREY, width=1))
        return self.styled(figure, "°C", 190)


def render(found: Prediction, document: dict[str, Any]) -> str:
    loaders = [jinja2.PackageLoader("dewscale._predict"), jinja2.PackageLoader("dewscale._report.pages")]
    environment = jinja2.Environment(
        loader=jinja2.ChoiceLoader(loaders), autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"duration": roughly, "share": wording.share}
    plots = _Plots(found)
    return environment.get_template("prediction.html").render(
        document=document,
        case=found.case,
        summaries=found.summaries,
        answers=list(wording.answers(found)),
        air_permeability=AIR_PERMEABILITY,
        plots={"humidity": plots.humidity(), "temperature": plots.temperature()},
        plotly_js=get_plotlyjs(),
    )
