"""An explorer on the page: its widgets, and what happens when they move."""

import base64
from collections.abc import Callable
from html import escape
from typing import TYPE_CHECKING, Any

import ipywidgets as widgets

from asp_lib.core.units import ImpossibleInput
from asp_lib.teaching.pictures import Picture, as_png, captioned, pixels, release
from asp_lib.teaching.stage import Stage
from asp_lib.teaching.style import WIDTH

if TYPE_CHECKING:
    from asp_lib.teaching.explorer import Explorer

Readings = dict[str, str]


class View:
    """One explorer on the page. `failure` holds an error that was not the student's doing."""

    def __init__(self, source: "Explorer") -> None:
        self.source = source
        self.stage = Stage(source.axes, source.height)
        self.controls = {name: control.widget() for name, control in source.controls.items()}
        self.readings: Readings = {}
        self.problem = ""
        self.failure: Exception | None = None
        self._pinned: tuple[str, Readings] = ("", {})
        self._resetting = False
        self.layer = _layer("").add_class("asp-moving")
        self.pin_button = _button("Pin", "Keep this picture in grey, to compare with")
        self.reset_button = _button("Reset", "Go back to the starting values")
        self.pin_button.on_click(lambda _: self.pin())
        self.reset_button.on_click(lambda _: self.reset())
        self._pin_note = widgets.HTML()
        self.still = self._still()
        self.widget = self._assemble()
        for control in self.controls.values():
            control.observe(lambda _: self.update(), "value")
        self.update()

    @property
    def settings(self) -> dict[str, Any]:
        """Where the controls stand."""
        return {name: control.value for name, control in self.controls.items()}

    def update(self) -> None:
        """Redraw what moves, and send it with the numbers as one message."""
        if self._resetting:
            return
        svg = self._draw(self.stage.svg)
        ghost, pinned_readings = self._pinned
        if self.problem:
            picture = (
                '<div role="alert" style="position:absolute;left:15%;right:10%;top:25%;padding:1em;'
                f'color:#222;background:#fdf0e6;border-left:4px solid #D55E00">'
                f"{escape(self.problem)}</div>"
            )
        else:
            picture = svg + ghost
        numbers = "".join(
            f'<div style="margin-bottom:0.45em"><div style="opacity:0.8">{escape(name)}</div>'
            f'<b style="font-size:1.1em">{escape(value)}</b>'
            f"{_was(pinned_readings.get(name, value), value)}</div>"
            for name, value in self.readings.items()
        )
        self.layer.value = self._side_by_side(picture, numbers)

    def pin(self) -> None:
        """Keep the present curves and numbers to compare with."""
        ghost = self._draw(self.stage.ghost_svg)
        if ghost:
            self._pinned = ghost, self.readings
            self._pin_note.value = _small(f"Pinned in grey: {escape(self._settings_text())}")
            self.update()

    def reset(self) -> None:
        """Return to the starting values and drop the pin."""
        self._pinned, self._pin_note.value = ("", {}), ""
        self._resetting = True
        for name, control in self.controls.items():
            control.value = self.source.controls[name].start
        self._resetting = False
        self.update()

    def close(self) -> None:
        """Release the widgets, which ipywidgets would otherwise keep for ever."""
        _close(self.widget)

    def _draw(self, finish: Callable[[], Any]) -> Any:
        self.readings, self.problem, self.failure = {}, "", None
        try:
            with self.stage.frame() as axes:
                readings = self.source.draw(axes, **self.settings)
                result = finish()
        except ImpossibleInput as error:
            self.problem = str(error)
        except Exception as error:  # JupyterLab would swallow it and leave a stale picture.
            self.failure = error
            self.problem = f"This setting could not be drawn ({type(error).__name__}: {error})."
        else:
            self.readings = readings
            return result
        return None

    def _settings_text(self) -> str:
        controls = self.source.controls
        return ", ".join(
            f"{controls[name].name} {controls[name].text(value)}"
            for name, value in self.settings.items()
        )

    def _still(self) -> Picture:
        image = self._draw(self.stage.flattened) or pixels(self.stage.figure)
        release(self.stage.figure)
        numbers = [f"{name}: {value}" for name, value in self.readings.items()] or [self.problem]
        footer = f"Drawn for {self._settings_text()}. Run the cell to move the sliders."
        title = self.source.title + ("" if self.source.title.endswith("?") else ".")
        alt = f"{title} {self.source.alt} {'; '.join(numbers)}"
        return Picture(as_png(captioned(image, self.source.title, numbers, footer)), alt)

    def _side_by_side(self, picture: str, numbers: str) -> str:
        return (
            '<div style="display:flex;gap:1em;align-items:flex-start;line-height:1.25">'
            '<div style="position:relative;flex:1;min-width:0;'
            f'aspect-ratio:{WIDTH / self.source.height:.4f}">{picture}</div>'
            f'<div class="asp-numbers" style="width:12.5em;padding-top:0.4em">{numbers}</div></div>'
        )

    def _assemble(self) -> Any:
        png = base64.b64encode(self.stage.backdrop).decode()
        image = (
            f'<img src="data:image/png;base64,{png}" alt="{escape(self.source.alt)}" '
            'style="display:block;width:100%">'
        )
        labelled = []
        for name, control in self.controls.items():
            control.layout.width = "auto"
            text = self.source.controls[name].html
            text = f'<div style="line-height:1.2;min-height:1.5em">{text}</div>'
            label = widgets.HTML(text, layout={"margin": "4px 2px 0 2px"})
            labelled.append(widgets.VBox([label, control], layout={"justify_content": "flex-end"}))
        across = {4: 2, 7: 4, 8: 4}.get(len(labelled), 3)
        columns = {"grid_template_columns": f"repeat({across}, minmax(0, 1fr))"}
        box = widgets.VBox(
            [
                widgets.HTML(f'<b style="font-size:1.15em">{escape(self.source.title)}</b>'),
                widgets.GridBox([_layer(self._side_by_side(image, "")), self.layer]),
                widgets.GridBox(labelled, layout=columns | {"grid_gap": "0 1em"}),
                widgets.HBox([self.pin_button, self.reset_button, self._pin_note]),
            ],
            layout={"max_width": "76em"},
        )
        return box.add_class("asp-explorer")


def _layer(html: str) -> Any:
    # Both layers take the same cell of a grid, so one lies exactly over the other.
    return widgets.HTML(html, layout={"grid_area": "1 / 1", "margin": "0"})


def _button(text: str, tooltip: str) -> Any:
    return widgets.Button(
        description=text, tooltip=tooltip, layout={"width": "6em", "flex": "none"}
    )


def _small(html: str) -> str:
    return f'<div style="line-height:1.2;font-size:0.9em;padding:2px 0.6em">{html}</div>'


def _was(pinned: str, now: str) -> str:
    if pinned == now:
        return ""
    # The unit is left off, or a second line would push the sliders away in mid-drag.
    number, _, unit = pinned.partition(" ")
    short = number if unit == now.partition(" ")[2] else pinned
    return f' <span style="opacity:0.7">was&nbsp;{escape(short)}</span>'


def _close(widget: Any) -> None:
    for part in (*getattr(widget, "children", ()), widget.layout, getattr(widget, "style", None)):
        if isinstance(part, widgets.DOMWidget):
            _close(part)
        elif part is not None:
            part.close()
    widget.close()
