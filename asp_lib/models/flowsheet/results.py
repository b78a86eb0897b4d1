"""What a plant is like at one moment, or through a run."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from operator import mul
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from asp_lib.core.quantities import Number, unusual
from asp_lib.core.results import Result, shows
from asp_lib.core.types import Array
from asp_lib.core.units import ALKALI_GRAMS, ImpossibleInput
from asp_lib.models import nitrogen
from asp_lib.models.flowsheet import settling
from asp_lib.models.flowsheet.balances import Balances
from asp_lib.models.flowsheet.influent import COMPONENTS, FLOW, TEMPERATURE
from asp_lib.models.flowsheet.layout import Settings
from asp_lib.models.flowsheet.terms import SOLIDS
from asp_lib.models.methods.processes import TRACE
from asp_lib.symbols import Alk_d, Alk_e, E_b, MO_t, N, N_g, N_n, Q, T, X_et, X_t, t, theta_c
from asp_lib.symbols.asm1 import Local

if TYPE_CHECKING:
    import pandas as pd

Sample = Mapping[str, Number]

_BLANKET = Local("h_b", "height of the sludge blanket", "m")
_OXYGEN_PER_KWH = 1800  # g that the diffusers would give to water with no oxygen, as in BSM1
_ROUNDING = 1e-5  # mg/L: a solver may stray this far below zero


class Readings(NamedTuple):
    """What a controller sees. Each is as in a `State`, and `time` is in days."""

    time: float
    flow: float
    temperature: float
    tanks: Mapping[str, Sample]
    effluent: Sample
    underflow: Sample
    blanket: float
    pumps: Mapping[str, float]


@dataclass(frozen=True, repr=False, eq=False)
class State(Result):
    """A plant at one moment. The MLSS is the last tank's, and the gas is per litre of influent.

    `effluent`, `underflow` and each of `tanks` give a component or "TSS" by name. `layers` is the
    TSS in each layer of the settler, from the top. `pumps` gives each pump's flow, `transfer` each
    tank's K_La per day, and `feed` each tank's share of the influent. The sludge age is the tanks'
    solids over those that are leaving.
    """

    flow: Number = shows(Q)
    temperature: Number = shows(T)
    effluent_ammonia: Number = shows(N)
    effluent_nitrate: Number = shows(N_n)
    effluent_solids: Number = shows(X_et)
    mlss: Number = shows(X_t)
    sludge_age: Number = shows(theta_c)
    blanket: Number = shows(_BLANKET)
    nitrogen_gas: Number = shows(N_g)
    oxygen_demand: Number = shows(MO_t)
    aeration_energy: Number = shows(E_b)
    alkalinity_lacking: Number = shows(Alk_d, "alkalinity that the influent lacks")
    effluent: Sample = field(kw_only=True)
    underflow: Sample = field(kw_only=True)
    tanks: Mapping[str, Sample] = field(kw_only=True)
    layers: Array = field(kw_only=True)
    pumps: Sample = field(kw_only=True)
    transfer: Sample = field(kw_only=True)
    feed: Sample = field(kw_only=True)
    contents: Array = field(kw_only=True)  # the solver's last state, for a run to start from

    def frame(self) -> pd.DataFrame:
        """A row for each time, with columns such as "blanket", "effluent S_NH" and "waste flow"."""
        import pandas as pd

        columns = {item.name: getattr(self, item.name) for item in fields(State) if item.metadata}
        samples = {"effluent": self.effluent, "underflow": self.underflow, **self.tanks}
        for place, sample in samples.items():
            columns |= {f"{place} {name}": values for name, values in sample.items()}
        for what, parts in (("transfer", self.transfer), ("feed", self.feed), ("flow", self.pumps)):
            columns |= {f"{name} {what}": values for name, values in parts.items()}
        return pd.DataFrame(columns, pd.Index(getattr(self, "time", [0]), name="time"))


@dataclass(frozen=True, repr=False, eq=False)
class Run(State):
    """The same at each of the times asked for, as arrays. `end` is the `State` at the last."""

    time: Array = shows(t)
    end: State = field(kw_only=True)

    def plot(self, *columns: str) -> None:
        """Draw these columns of `frame()` against time with pyplot, one above another."""
        frame = self.frame()
        names = columns or ("flow", "effluent_ammonia", "effluent_nitrate", "effluent_solids")
        if unknown := [name for name in names if name not in frame]:
            raise ImpossibleInput(
                f"This run has no {unknown[0]!r}. Its frame().columns lists what can be plotted."
            )
        size = 7, 0.6 + 1.3 * len(names)
        for ax in frame[[*names]].plot(subplots=True, figsize=size, xlabel="Time (d)"):
            ax.set_ylim(0, 1.1 * ax.get_ylim()[1])


def _sampled(plant: Balances, values: Any, thickening: Number, pumps: Any) -> dict[str, Any]:
    """What could be measured. Each of the state's `values` is a float, or an array over time."""
    layout, names, terms = plant.layout, plant.reactions.names, plant.terms
    tanks, weights = {}, plant.reactions.solids.tolist()
    for number, name in enumerate(layout.tanks):
        own = values[number * plant.width : (number + 1) * plant.width]
        tanks[name] = dict(zip(names, own, strict=True), TSS=sum(map(mul, own, weights)))
    feed, underflow = plant.settled(values, thickening)
    layers = values[plant.layers]
    escaping = 0 if layout.ideal else layers[0] / (feed[SOLIDS] + TRACE)
    particles, dissolved = [*(names[n] for n in terms.particles), "TSS"], len(terms.dissolved)

    def leaving(solids: list[Number], layer: Any) -> Sample:
        water = {names[n]: amount for n, amount in zip(terms.dissolved, layer, strict=False)}
        return tanks[layout.tanks[-1]] | dict(zip(particles, solids, strict=True)) | water

    in_settler = values[layout.top * plant.width :]  # nothing, if it is ideal
    return {
        "tanks": tanks,
        "effluent": leaving([escaping * amount for amount in feed], in_settler),
        "underflow": leaving(underflow, in_settler[-dissolved - 1 :]),
        "blanket": settling.blanket(np.transpose(layers), layout.thickness),
        "pumps": dict(zip(layout.pumps, pumps, strict=True)),
    }


def readings(plant: Balances, state: Array, day: float) -> Readings:
    """What a controller sees now."""
    row, values = plant.influent.at(day), np.maximum(state, 0).tolist()
    thickening = float(plant.thickening(row[FLOW], plant.flows))
    found = _sampled(plant, values, thickening, plant.settings.pumps.tolist())
    return Readings(day, row[FLOW], row[TEMPERATURE], **found)


def measured(
    plant: Balances,
    states: Array,
    rows: Array,
    settings: Settings,
    lowest: Array,
    raised: Number = 0,
) -> dict[str, Any]:
    """A result's fields, at one moment or at several.

    `lowest` is the least of each unknown. `raised` is how fast each tank's held oxygen was raised.
    """
    layout, reactions, top = plant.layout, plant.reactions, plant.layout.top
    flow, temperature = rows.T[FLOW], rows.T[TEMPERATURE]
    # No rate depends on the alkalinity, so a dose raises it alike in every cell and at every time.
    alkalinity = plant.component == reactions.names.index("S_ALK")
    least = lowest[alkalinity].min()
    lacking = -least if least < -_ROUNDING else 0.0
    values = np.maximum(np.where(alkalinity, states + lacking, states), 0).T
    by_influent, by_pumps = both = layout.flows(settings)
    flows = flow * by_influent.T + by_pumps.T
    found = _sampled(plant, values, plant.thickening(flow, both), settings.pumps.T)

    def in_cells(name: str) -> Array:
        """In each cell. Of the layers only the top and bottom matter, and outside only oxygen."""
        fed = rows.T[COMPONENTS][plant.oxygen]
        tanks = [tank[name] for tank in found["tanks"].values()]
        upper = [found["effluent"][name]] * (layout.layers - 1)
        return np.array([*tanks, *upper, found["underflow"][name], fed])

    tanks = values[: top * plant.width].reshape(top, plant.width, *np.shape(flow)).swapaxes(0, 1)
    speeds = reactions.rates(reactions.constants(temperature), tanks)
    rates = np.array(np.broadcast_arrays(*speeds)).T
    used = -rates @ reactions.matrix[:, plant.oxygen]
    carried = (flows * in_cells("S_O")[layout.sources]).T
    gains = 1.0 * (layout.targets[:, None] == range(top)) - (layout.sources[:, None] == range(top))
    supplied = np.maximum(used + raised - carried @ gains / layout.volumes, 0)
    saturation = np.array(np.broadcast_arrays(*plant.saturation(temperature), flow)[:-1]).T
    transfer = np.where(
        settings.held > 0, supplied / (saturation - settings.held), settings.transfer
    )
    solids = in_cells("TSS")
    lost = (flows * solids[layout.sources])[layout.targets == layout.outside].sum(axis=0)
    return found | {
        "flow": flow,
        "temperature": temperature,
        "effluent_ammonia": found["effluent"]["S_NH"],
        "effluent_nitrate": found["effluent"]["S_NO"],
        "effluent_solids": found["effluent"]["TSS"],
        "mlss": solids[top - 1],
        "sludge_age": layout.volumes @ solids[:top] / lost,
        "nitrogen_gas": rates @ reactions.gas @ layout.volumes / flow,
        "oxygen_demand": used @ layout.volumes / 1000,
        "aeration_energy": (transfer * saturation) @ layout.volumes / _OXYGEN_PER_KWH,
        "alkalinity_lacking": ALKALI_GRAMS * lacking,
        "layers": values[plant.layers].T,
        "transfer": dict(zip(layout.tanks, transfer.T, strict=True)),
        "feed": dict(zip(layout.tanks, settings.feed.T, strict=True)),
        "contents": np.atleast_2d(states)[-1],
        "notes": unusual({T: temperature}) + _unlikely(found, solids[top - 1]) + _too_acid(least),
    }


def require_enough(plant: Balances, lowest: Array, rounding: float = _ROUNDING) -> None:
    """Refuse a plant in which a process takes more of a component than there is."""
    short = {
        plant.reactions.names[n] for n in plant.component[plant.may_overdraw & (lowest < -rounding)]
    }
    if "S_NH" in short:
        raise ImpossibleInput(
            "The influent has too little nitrogen: the heterotrophs would take more ammonia than "
            "there is, and ASM1 cannot slow them. Add ammonia (S_NH) to the influent."
        )
    for name in sorted(short - {"S_ALK"}):
        raise ImpossibleInput(
            f"A process takes more {name} than there is. Give its rate a switch, such as "
            f"{name}/(K + {name}), so that it stops when none is left."
        )


def _unlikely(found: Mapping[str, Any], solids: Array) -> tuple[str, ...]:
    notes = []
    if solids.max() > 11_250:
        thickest = X_t.text(solids.max())
        notes.append(f"The sludge is {thickest}, which no real settler could hold.")
    if np.max(found["effluent"]["S_ALK"]) > 40:
        notes.append("S_ALK is very high. It is in mol/m³, which is mg CaCO₃/L divided by 50.")
    return tuple(notes)


def _too_acid(alkalinity: float) -> tuple[str, ...]:
    lowest, floor = ALKALI_GRAMS * alkalinity, nitrogen.CONSTANTS["Alk_min"]
    if lowest >= floor:
        return ()
    note = (
        f"The alkalinity would fall to {Alk_e.text(lowest, 3)}, and the pH with it, which ASM1 "
        f"does not notice. To keep {Alk_e.text(floor)}, dose {Alk_d.text(floor - lowest, 3)}."
    )
    if lowest < 0:
        note += " The tanks' S_ALK includes just enough to keep it from going below zero."
    return (note,)
