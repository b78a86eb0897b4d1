"""The design project's town: its numbers for Python, and a real town to put in its place."""

from collections.abc import Mapping
from dataclasses import replace
from types import SimpleNamespace

from asp_book.project.exercises import BRIEF, TOWN
from asp_lib.core.quantities import Given, Values, read, require, require_single
from asp_lib.core.units import ImpossibleInput
from asp_lib.models import aeration, loads, nitrogen
from asp_tutor.questions import Brief
from asp_tutor.questions.exercises import Exercise

from asp_lib.symbols import (  # isort: skip
    A, G_a, N_0, N_ti, N_us, Q, Q_p, S_rb, S_ti, T_hi, T_lo, V_aer, V_anox, f_dry, f_month, f_q,
)  # fmt: skip

TownBasis = loads.Basis | Mapping[str, Given] | None
OWN_TOWN = " (own town)"  # added to the id, or `mark` would try the plant in the personal town
_BASIS = {
    **{"flow": Q, "cod": S_ti, "tkn": N_ti, "month_factor": f_month, "hour_factor": f_dry},
    **{"peak_flow": Q_p, "winter": T_lo, "summer": T_hi},
}
_SYMBOLS = {name: q for name, (q, _, _) in TOWN.items()}
_GROUPS = {
    "organics": ("flow", "influent_cod", "soluble_inert_fraction", "particulate_inert_fraction"),
    "nitrogen": (
        *("readily_biodegradable_cod", "tkn", "influent_ammonia", "soluble_inert_nitrogen"),
        "alkalinity",
    ),
    "site": ("elevation", "diffuser_depth", "standard_efficiency", "alpha"),
}


def brief_of(task: Exercise) -> Brief:
    """The project's brief, if that is what `task` holds."""
    brief = getattr(task, "question", None)
    if not isinstance(brief, Brief) or task.id.removesuffix(OWN_TOWN) != "12.2":
        raise ValueError("This needs exercise 12.2. Run the cell that shows the brief again.")
    return brief


def town_of(task: Exercise) -> SimpleNamespace:
    """The numbers of `task`, which is exercise 12.2, by the names and in the units of its brief.

    `organics`, `nitrogen` and `site` hold the models' arguments, and `whose` says which town it is.
    """
    town = _named(brief_of(task).numbers(task.seed))
    town.whose = f"the town for the id {task.student}" if task.student else "the class's town"
    if task.id.endswith(OWN_TOWN):
        town.whose = f"the town of your basis from chapter 9, with the rest from {town.whose}"
    return town


def numbers_of(town: SimpleNamespace) -> Values:
    """The numbers of a `town` from `town_of`, by their symbols."""
    return {q: getattr(town, name) for name, q in _SYMBOLS.items()}


def numbers_for(student: str | int | None, basis: TownBasis) -> Values:
    """The numbers that the brief has for the id `student`, with a `basis` as for `with_basis`."""
    personal = BRIEF.numbers(Exercise("12.2", BRIEF, student).seed)
    return personal if basis is None else _merged(personal, _entries(basis))


def with_basis(task: Exercise, basis: TownBasis) -> Exercise:
    """The brief for chapter 9's town, or `task` itself if there is no `basis`.

    task: exercise 12.2, whose town gives every number that the basis does not.
    basis: a result of `design_basis`, or a dictionary. That has the mean `flow` and the `peak_flow`
        in m³/d, `cod` and `tkn` in mg/L, the `month_factor` that raises those to the peak month's,
        the `hour_factor`, and `winter` and `summer` in °C. It may set any other number too.
    """
    if basis is None:
        return task
    numbers = _merged(brief_of(task).numbers(task.seed), _entries(basis))
    usual = BRIEF.numbers("")
    _refuse_impossible(numbers, shortest_age=BRIEF.choices["sludge_age"][1])
    load = numbers[Q] * numbers[S_ti] / (usual[Q] * usual[S_ti])
    sizes = dict.fromkeys((V_anox, V_aer, G_a), load)
    sizes[A] = numbers[Q] * numbers[f_q] / (usual[Q] * usual[f_q])
    choices = {
        name: (q, float(f"{low * sizes.get(q, 1):.2g}"), float(f"{high * sizes.get(q, 1):.2g}"))
        for name, (q, low, high) in BRIEF.choices.items()
    }
    own = replace(BRIEF, given=numbers, choices=choices)
    needs, _ = own.assess(own.right_answer(""), "")
    if unmet := [need.label.lower() for need in needs if need.margin < 0]:
        raise ImpossibleInput(
            f"I found no plant of this kind that suits your town. The nearest fails on "
            f"{'; '.join(unmet)}. Check the basis, or add an easier permit to it, as in "
            "nitrogen_limit=20 or ammonia_limit=4."
        )
    return Exercise("12.2" + OWN_TOWN, own, task.student)


def _named(numbers: Values) -> SimpleNamespace:
    named = {name: numbers[q] for name, q in _SYMBOLS.items()}
    groups = {group: {name: named[name] for name in names} for group, names in _GROUPS.items()}
    return SimpleNamespace(**named, **groups)


def _entries(basis: object) -> Mapping[str, Given]:
    if isinstance(basis, loads.Basis):
        found = {name: getattr(basis, name, None) for name in (*_BASIS, "alkalinity")}
        found |= {"cod": basis.design_cod, "tkn": basis.design_tkn, "month_factor": 1}
        return {name: value for name, value in found.items() if value is not None}
    if not isinstance(basis, Mapping):
        raise ImpossibleInput("The basis must be None, chapter 9's basis, or dict(flow=..., ...).")
    if unknown := [str(name) for name in basis if name not in _BASIS | _SYMBOLS]:
        raise ImpossibleInput(f"Neither a basis nor the town has {', '.join(unknown)}.")
    if missing := [name for name in _BASIS if basis.get(name, ...) is ...]:
        raise ImpossibleInput(f"The basis still needs {', '.join(missing)}, from section 9.4.")
    return basis


def _merged(personal: Values, entries: Mapping[str, Given]) -> Values:
    basis = read(entries, **_BASIS)
    others = read(entries, **{name: _SYMBOLS[name] for name in entries if name not in _BASIS})
    require_single(basis | others)
    require(
        basis[Q_p] >= basis[Q],
        "The peak flow (peak_flow) is {Q_p}, but it cannot be below the mean flow of {Q}.",
        basis,
    )
    require(basis[T_lo] <= basis[T_hi], "The winter is {T_lo}, but the summer only {T_hi}.", basis)
    numbers = personal | {q: basis[q] for q in (Q, f_dry, T_lo, T_hi)}
    numbers[f_q] = basis[Q_p] / basis[Q]
    # Records seldom split the COD or the TKN, so each part keeps its share of the whole.
    for whole, parts in ((S_ti, [S_rb]), (N_ti, [N_0, N_us])):
        scale = basis[f_month] * basis[whole] / personal[whole]
        numbers |= {q: scale * personal[q] for q in (whole, *parts)}
    return {q: float(f"{value:.4g}") for q, value in numbers.items()} | others | {Q: basis[Q]}


def _refuse_impossible(numbers: Values, shortest_age: float) -> None:
    """The models do the refusing. The youngest and coldest sludge takes the most nitrogen."""
    town = _named(numbers)
    seasons = [town.winter, town.summer]
    no_removal = {"anoxic_fraction": 0, "internal_recycle": 0, "recycle_ratio": 1}
    nitrogen.design(
        **town.organics, **town.nitrogen, **no_removal, sludge_age=shortest_age, temperature=seasons
    )
    aeration.size_diffusers(**town.site, oxygen_demand=1, temperature=seasons, dissolved_oxygen=2)
