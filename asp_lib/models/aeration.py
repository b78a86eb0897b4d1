"""Oxygen transfer by diffusers: from kilograms of oxygen to air and power (chapter 11)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import sympy as sp

from asp_lib.core.equations import Equation, evaluate
from asp_lib.core.quantities import Given, Number, read, require, unusual
from asp_lib.core.results import Result, shows, shows_error
from asp_lib.core.types import Array
from asp_lib.core.units import ImpossibleInput

from asp_lib.symbols import (  # isort: skip
    C, C_0, C_f, C_inf, C_s, C_s20, E_b, F_d, G_a, H, K_f, K_La, Omega, OTR, OUR, P_b, SOTR, T,
    T_K, V, alpha_w, beta_w, eta, eta_b, eta_s, f_field, p_a, p_L, p_out, r_p, rho_a, t,
    w_O, z,
)  # fmt: skip

ABSOLUTE_TEMPERATURE = Equation(T_K, T + 273.15, empirical=True)
# Benson and Krause's formula for fresh water: ln C_s as a series in 1/kelvin.
_SERIES = (-139.34411, 1.575701e5, -6.642308e7, 1.243800e10, -8.621949e11)
_LOGARITHM = sum(term / ABSOLUTE_TEMPERATURE.rhs**power for power, term in enumerate(_SERIES))
SATURATION = Equation(C_s, sp.exp(_LOGARITHM, evaluate=False), empirical=True)

# By symbol name, so that `Worksheet(**CONSTANTS)` takes them.
CONSTANTS = {"C_s20": float(SATURATION.rhs.subs(T, 20)), "w_O": 0.2318}

REAERATION = Equation(C, C_inf - (C_inf - C_0) * sp.exp(-K_La * t))
STANDARD_RATE = Equation(SOTR, K_La * C_inf * V)
STANDARD_EFFICIENCY = Equation(eta_s, SOTR / (G_a * rho_a * w_O))

# 10.33 m of water is one atmosphere, and the bubbles act as if at 0.4 of the depth.
DEEP_SATURATION = Equation(C_inf, C_s20 * (1 + 0.4 * H / 10.33), empirical=True)
# The constant is gM/R for air, in K/m.
PRESSURE_RATIO = Equation(Omega, sp.exp(-0.03418 * z / T_K), empirical=True)
FIELD_SATURATION = Equation(C_f, beta_w * Omega * C_inf * C_s / C_s20)
FIELD_RATIO = Equation(f_field, alpha_w * F_d * 1.024 ** (T - 20) * (C_f - C) / C_inf)
FIELD_EFFICIENCY = Equation(eta, f_field * eta_s)
STANDARD_RATE_NEEDED = Equation(SOTR, OTR / f_field)

SITE_PRESSURE = Equation(p_a, 101.325 * Omega, empirical=True)
# The ideal gas law: the constant is M/R for air.
AIR_DENSITY = Equation(rho_a, 3.4845 * p_a / T_K, empirical=True)
AIR_FLOW = Equation(G_a, SOTR / (eta_s * rho_a * w_O))
OUTLET_PRESSURE = Equation(p_out, p_a + 9.81 * H + p_L, empirical=True)
COMPRESSION_RATIO = Equation(r_p, p_out / p_a)
# Adiabatic compression of a gas whose ratio of specific heats is 7/5.
BLOWER_POWER = Equation(P_b, 7 * p_a * G_a * (r_p ** sp.Rational(2, 7) - 1) / (2 * eta_b))
BLOWER_ENERGY = Equation(E_b, P_b)

TANK_OXYGEN = Equation(C, C_f - OUR / K_f)

# The whole sizing in order. It needs CONSTANTS, OTR, T, z, H, C, alpha_w, beta_w, F_d, eta_s,
# p_L and eta_b.
STEPS = (
    *(ABSOLUTE_TEMPERATURE, SATURATION, DEEP_SATURATION, PRESSURE_RATIO, FIELD_SATURATION),
    *(FIELD_RATIO, FIELD_EFFICIENCY, STANDARD_RATE_NEEDED),
    *(SITE_PRESSURE, AIR_DENSITY, AIR_FLOW),
    *(OUTLET_PRESSURE, COMPRESSION_RATIO, BLOWER_POWER, BLOWER_ENERGY),
)


@dataclass(frozen=True, repr=False, eq=False)
class Diffusers(Result):
    """What it takes to meet an oxygen demand. The air is measured at the site."""

    field_saturation: Number = shows(C_f)
    field_efficiency: Number = shows(eta, "transfer efficiency in the field")
    standard_oxygen_rate: Number = shows(SOTR)
    air_flow: Number = shows(G_a, "air flow at the site")
    blower_power: Number = shows(P_b)
    blower_energy: Number = shows(E_b)


def size_diffusers(
    *,
    oxygen_demand: Given,
    temperature: Given,
    elevation: Given,
    diffuser_depth: Given,
    dissolved_oxygen: Given,
    alpha: Given,
    standard_efficiency: Given,
    beta: Given = 0.95,
    fouling: Given = 0.9,
    pressure_loss: Given = 7,
    blower_efficiency: Given = 0.7,
) -> Diffusers:
    """The air and power that hold `dissolved_oxygen` against a steady demand.

    The air is dry, and as warm as the water.

    oxygen_demand: the oxygen that the sludge takes up, in kg O₂/d.
    temperature: the temperature of the mixed liquor, in °C.
    elevation: the site's height above sea level, in m.
    diffuser_depth: the depth of water over the diffusers, in m.
    dissolved_oxygen: the oxygen to be held in the tank, in mg O₂/L.
    alpha: the ratio of transfer in mixed liquor to that in clean water.
    standard_efficiency: the fraction of the oxygen that dissolves in clean water, which is the
        maker's figure for this depth.
    beta: the ratio of saturation in mixed liquor to that in clean water.
    fouling: the fraction of their transfer that fouled diffusers keep.
    pressure_loss: the pressure lost in the pipes and diffusers, in kPa.
    blower_efficiency: the fraction of the blower's power that compresses air.
    """
    given = read(
        locals(),
        oxygen_demand=OTR,
        temperature=T,
        elevation=z,
        diffuser_depth=H,
        dissolved_oxygen=C,
        alpha=alpha_w,
        standard_efficiency=eta_s,
        beta=beta_w,
        fouling=F_d,
        pressure_loss=p_L,
        blower_efficiency=eta_b,
    )
    values = evaluate(given | {q: CONSTANTS[q.name] for q in (C_s20, w_O)}, *STEPS)
    require(
        values[C] < values[C_f],
        "The dissolved oxygen (dissolved_oxygen) is {C}, but at {T} and an elevation of {z} this "
        "water is saturated at {C_f}. No amount of air can reach it.",
        values,
    )
    require(
        values[eta] <= 1,
        "The standard efficiency (standard_efficiency) is {eta_s}, but with an alpha factor "
        "(alpha) of {alpha_w} the water would take more oxygen than the air holds.",
        values,
    )
    return Diffusers.of_cases(values, given, notes=unusual(given))


@dataclass(frozen=True, repr=False, eq=False)
class CleanWaterFit(Result):
    """The constants of a clean-water test, at the test's own temperature and pressure."""

    transfer_coefficient: float = shows(K_La)
    transfer_coefficient_error: float = shows_error(K_La)
    saturation: float = shows(C_inf)
    saturation_error: float = shows_error(C_inf)
    initial_oxygen: float = shows(C_0, "dissolved oxygen at the first reading")


def fit_clean_water(*, times: Given, dissolved_oxygen: Given) -> CleanWaterFit:
    """Fit the rise of dissolved oxygen by least squares on the readings themselves.

    The curve starts at the first reading, so the clock may have started at any time before.

    times: the time of each reading, in d.
    dissolved_oxygen: the readings, in mg O₂/L.
    """
    from scipy.optimize import least_squares

    days, readings = t.read(times, "times"), C.read(dissolved_oxygen, "dissolved_oxygen")
    if np.ndim(days) != 1 or np.shape(days) != np.shape(readings) or np.unique(days).size < 4:
        raise ImpossibleInput(
            f"times has {np.unique(days).size} different values and dissolved_oxygen has "
            f"{np.size(readings)} readings, but a fit needs one reading at each of four or more."
        )
    days = days - days.min()

    def misfit(trial: Array) -> Array:
        constants = dict(zip((K_La, C_inf, C_0), trial, strict=True))
        return REAERATION.evaluate(constants | {t: days}) - readings

    hours = 24 * days.max()
    start = [3 / hours, readings.max() + 1, readings.min() + 1]
    fit = least_squares(misfit, start, bounds=(0, np.inf), x_scale=start, xtol=1e-12, gtol=1e-12)
    rate, saturation, initial = fit.x
    variance = 2 * fit.cost / (days.size - 3)
    errors = np.sqrt(variance * np.diag(np.linalg.pinv(fit.jac.T @ fit.jac)))
    fitted = readings + fit.fun
    rise = fitted[days.argmax()] - fitted[days.argmin()]
    if rise <= 0.01 * saturation or rate * hours < 0.5 or errors[0] > rate:
        raise ImpossibleInput(
            "The readings (dissolved_oxygen) do not both rise and begin to level off, so they "
            "cannot fix the transfer coefficient. Follow the test from near zero to saturation."
        )
    return CleanWaterFit.of(
        {K_La: rate, C_inf: saturation, C_0: initial},
        transfer_coefficient_error=errors[0],
        saturation_error=errors[1],
    )
