"""`help()` gives every argument of every model, with the unit in which the model reads it."""

import inspect
import re

import pytest

import asp_lib
from asp_lib.core.units import rival_units
from asp_lib.symbols.quantity import Quantity
from tests.everything import ROOT

LISTED = re.findall(
    r"(?m)^\| (`\w+`(?:, `\w+`)*) \| \d+ \| (.*) \|$",
    (ROOT / "docs" / "reference.md").read_text(encoding="utf-8"),
)
MODELS = {
    f"{module}.{name}": getattr(getattr(asp_lib, module), name)
    for modules, names in LISTED
    for module, group in zip(re.findall(r"\w+", modules), names.split(";"), strict=True)
    for name in re.findall(r"`(\w+)`", group)
}
# These take tables, or a name, where the others take quantities.
NOT_CALLED = ("records.", "loads.", "asm1.column")

USUAL = {"flow": 10_000, "volume": 2500, "sludge_age": 10, "temperature": 20, "times": [0, 0.1]}
USUAL |= {"influent_substrate": 250, "initial_substrate": 250, "initial_biomass": 50}
USUAL |= {"max_growth_rate": 3, "half_saturation": 60, "growth_yield": 0.5, "decay_rate": 0.06}
USUAL |= {"substrate": [20, 60, 180], "growth_rate": [0.75, 1.5, 2.25]}
USUAL |= {"influent_bod": 250, "effluent_bod": 20, "effluent_solids": 22, "mlvss": 3500}
USUAL |= {"return_solids": 10_000, "return_flow": 5000, "return_biomass": 8000}
USUAL |= {"tank_volume": 600, "tank_substrate": [4, 6], "feed_split": [1, 0]}
USUAL |= {"storm_flow": 20_000, "storm_start": 0, "storm_split": [0, 1], "switch_time": 0}
USUAL |= {"initial_vss": 3000, "initial_active": 1500, "oxygen_uptake": [30, 29]}
USUAL |= {"soluble_inert_fraction": 0.1, "particulate_inert_fraction": 0.1, "influent_cod": 500}
USUAL |= {"sludge_ages": [5, 10], "food_to_mass": [0.68, 0.42], "reactor_tss": 4000}
USUAL |= {"peak_flow": 25_000, "mlss": 4000, "dsvi": 100, "area": 800, "tss_mass": 30_000}
USUAL |= {"available_ammonia": 40, "recycle_ratio": 1, "flow_swing": 0.3, "blanket_volume": 300}
USUAL |= {"hold": "MLSS", "volatile_fraction": 0.8, "load_growth": 0.05}
USUAL |= {"summer_temperature": 22, "winter_temperature": 12, "internal_recycle": 4}
USUAL |= {"readily_biodegradable_cod": 100, "tkn": 50, "influent_ammonia": 40, "alkalinity": 250}
USUAL |= {"soluble_inert_nitrogen": 1, "anoxic_fraction": 0.3, "dissolved_oxygen": 2}
USUAL |= {"oxygen_demand": 5000, "elevation": 0, "diffuser_depth": 4, "alpha": 0.5}
USUAL |= {"standard_efficiency": 0.25, "influent": {"S_S": 200, "S_NH": 30}, "volumes": [2500]}
USUAL |= {"layout": "UCT", "vfa": 20, "influent_phosphorus": 10, "influent_iss": 20}
USUAL |= {"anaerobic_fraction": 0.1, "anaerobic_tanks": 2}
MEASURED = {"unhindered_velocity": "8 m/h", "hindrance": 0.4}
# What each call adds to that, so that between them they use every argument.
CALLS = {
    "cmas.fit_constants": [
        {"sludge_age": [1, 3, 10], "hrt": 0.25}
        | {"effluent_substrate": [33, 9, 3.4], "biomass": [410, 1225, 3080]}
    ],
    "aeration.fit_clean_water": [{"times": [0, 1, 2, 3], "dissolved_oxygen": [1, 5, 7, 8]}],
    "uct.design": [{"influent_iss": 20}, {"volatile_fraction": 0.8}],
    "settler.flux_design": [{"dsvi": 100}, MEASURED],
    "settler.state_point": [{"dsvi": 100}, MEASURED],
    "nitrification.steady_state": [{"dissolved_oxygen": 2}],
}
NOT_NUMBERS = {"layout", "hold", "size_limits", "influent", "constants"}


def described(model):
    lines = re.findall(r"(?m)^(\w+): (.*(?:\n    .*)*)", inspect.getdoc(model))
    return {name: " ".join(text.split()) for name, text in lines}


def test_the_reference_lists_every_function_that_takes_quantities():
    for module in (getattr(asp_lib, name) for name in {name.split(".")[0] for name in MODELS}):
        for name, function in inspect.getmembers(module, inspect.isfunction):
            own = function.__module__.startswith(module.__name__) and not name.startswith("_")
            if own and "Given" in function.__annotations__.values():
                assert function in MODELS.values(), name


@pytest.mark.parametrize("name", MODELS)
def test_every_argument_is_described_in_order(name):
    signature = inspect.signature(MODELS[name])
    assert list(described(MODELS[name])) == list(signature.parameters)
    assert "Measured" not in str(signature)  # which would be Given, spelt out


@pytest.mark.parametrize("name", [name for name in MODELS if not name.startswith(NOT_CALLED)])
def test_each_description_gives_the_unit_that_is_read(name, monkeypatch):
    model, units, checked = MODELS[name], {}, Quantity.checked

    def watched(quantity, plain, argument=""):
        units.setdefault(argument, quantity.unit)
        return checked(quantity, plain, argument)

    monkeypatch.setattr(Quantity, "checked", watched)
    arguments = inspect.signature(model).parameters.values()
    needed = {each.name: USUAL.get(each.name) for each in arguments if each.default is each.empty}
    for more in CALLS.get(name, [{}]):
        model(**needed | more)
    for argument, text in described(model).items():
        if argument in NOT_NUMBERS:
            continue
        if rival_units(unit := units[argument]):
            assert re.search(rf'its unit, as in "\d+ {re.escape(unit)}"', text), argument
        else:
            stated = re.findall(r", in (?!the )(.+?)[.,]", text)
            assert stated == ([unit] if unit else []), argument
