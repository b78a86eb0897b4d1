"""The columns that the reader knows, and what a heading says about name, stream and unit."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

# Our name: its unit, and other names without spaces or the words in _FILLER and _INFLUENT.
COLUMNS = {
    "date": ("", "datetime timestamp datum fecha"),
    "flow": ("m³/d", "q flowrate inflow qin zufluss abwassermenge caudal débit"),
    "cod": ("mg/L", "tcod codt chemicaloxygendemand dqo dco csb"),
    "bod": ("mg/L", "bod5 bod5day 5daybod dbo dbo5 bsb bsb5"),
    "tss": ("mg/L", "ss suspendedsolids"),
    "vss": ("mg/L", "volatilesuspendedsolids"),
    "tkn": ("mg/L", "kjeldahlnitrogen kjeldahln"),
    "ammonia": ("mg/L", "ammonian ammonianitrogen ammonium ammoniumn nh3 nh4 nh3n nh4n fsa"),
    "phosphorus": ("mg/L", "tp"),
    "alkalinity": ("mg CaCO₃/L", "alk"),
    "ph": ("", ""),
    "temperature": ("°C", "temp temperatur temperatura"),
    "mlss": ("mg/L", "mixedliquorsuspendedsolids"),
    "substrate": ("mg/L", "s"),
    "growth_rate": ("/d", "specificgrowthrate mu μ"),
    "influent_substrate": ("mg/L", "s0 so"),
    "effluent_substrate": ("mg/L", "se"),
    "biomass": ("mg/L", "x mlvss"),
    "sludge_age": ("d", "srt mcrt θc solidsretentiontime cellresidencetime"),
    "hrt": ("d", "θ hydraulicretentiontime hydraulicresidencetime detentiontime"),
    "volume": ("m³", "v reactorvolume"),
    "time": ("d", "day days elapsedtime uhrzeit"),
    "oxygen_uptake": ("mg/(L·d)", "our oxygenuptakerate oxygenutilisationrate"),
}
_NAMES = {
    alias: name
    for name, (_, aliases) in COLUMNS.items()
    for alias in [name.replace("_", ""), *aliases.split()]
} | dict.fromkeys(["biochemicaloxygendemand", "biologicaloxygendemand"], "bod")
_INFLUENT = {"influent", "inf", "infl", "inlet", "in", "raw", "feed", "incoming"}
_INFLUENT |= {"zulauf", "entrada", "entrée", "affluent"}
_EFFLUENT = {"effluent", "eff", "effl", "outlet", "out", "outflow", "final", "treated"}
_EFFLUENT |= {"ablauf", "salida", "sortie"}
_ELSEWHERE = {"primary", "secondary", "settled", "aeration", "reactor", "ras", "was", "return"}
_FILLER = {
    *("total", "daily", "average", "avg", "mean", "concentration", "conc", "value", "of", "as"),
    *("sample", "sampling", "water", "wastewater", "sewage", "plant", "hom", "homogenisiert"),
    *("load", "fracht"),
}
# Each unit as units.convert takes it, then its other spellings as _unit_key leaves them.
_SPELLINGS = (
    "m³/d m3/d m3d cmd kl/d, m³/h m3/h m3h, m³/s m3/s m3s, L/s l/s lps, L/h l/h, L/d l/d, "
    "ML/d ml/d mld 1000m3/d, MGD mgd mg/d mgal/d, gpm, gpd, cfs, m³ m3, L l, kg/d, lb/d lbs/d, %, "
    "mg/L mg/l mgl g/m3 ppm, g/L g/l kg/m3, µg/L μg/l ug/l, d, h, min minutes, /d 1/d, /h 1/h, "
    "°C c °c oc degc celsius, °F f °f of degf fahrenheit, mg/(L·d) mg/l/d mg/ld g/m3/d g/m3d, "
    "mg/(L·h) mg/l/h mg/lh g/m3/h g/m3h, mmol/L mmol/l mol/m3, meq/L meq/l mval/l"
)
_UNITS = {key: keys.split()[0] for keys in _SPELLINGS.split(",") for key in keys.split()}
FLOW_UNITS = ("m³/d", "m³/h", "m³/s", "L/s", "ML/d", "MGD", "gpm")
EFFLUENT_LABEL = re.compile(r"(?i)(final )?(effl?|effluent|outlet|outflow|ablauf)(\W+\w+)?")
_SUBSTANCE = r"(?:n|p|o2?|cod|bod5?|(?:ml)?[tv]?ss|caco3|nh[34]-n)"
_BRACKETS = re.compile(r"[(\[]((?:[^()\[\]]|\([^()]*\))*)[)\]]")
_AFTER_CYRILLIC = "\u0530"


class Heading(NamedTuple):
    label: str  # The text without its unit.
    unit: str
    name: str | None  # The known column that it is, if any.


def words(text: str) -> list[str]:
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", unicodedata.normalize("NFKC", text))
    return re.findall(r"[^\W_]+|%", text.lower())


def stream(text: str) -> str | None:
    """The sampling point that a label such as "Final effluent" names."""
    found = set(words(text))
    if found & _EFFLUENT:
        return "effluent"
    return min(found & _ELSEWHERE, default="influent" if found & _INFLUENT else None)


def names_sewage(text: str) -> bool:
    """Whether a heading says that it is about the water, and so not the air."""
    return bool(stream(text) or re.search("(?i)water|sewage", text))


def may_hide_a_scale(text: str) -> bool:
    """Whether a heading has a word that could mean "thousands" in some language."""
    label, unit, name = parse_heading(text)
    if name:
        return False
    # A single letter marks a train, unless it is one that multiplies or that means the flow.
    found = re.findall(r"[^\W\d]+", " ".join(words(label)))
    found = [word for word in found if not re.fullmatch("(?![kmqtx])[a-z]", word)]
    # One word before a bracket is the column's name, in an alphabet that puts spaces between words.
    if len(found) == 1 and max(found[0]) < _AFTER_CYRILLIC and unit in _BRACKETS.findall(text):
        return False
    return bool({*found} - {*_NAMES, *_INFLUENT, *_FILLER, "rate", "train", "line"})


def _unit_key(text: str) -> str:
    key = unicodedata.normalize("NFKC", text).lower().replace("−", "-").replace("^", "")
    key = re.sub(r"(?<![a-z])per[ _]|_(?:per_)?", "/", key)
    key = re.sub(r"[\s()·⋅.*]", "", key)
    key = re.sub(rf"(?<=g)-?{_SUBSTANCE}(?=/|l-1)|(?<=/l)(?:as)?{_SUBSTANCE}$", "", key)
    key = re.sub(r"(d)ays?|(h)(?:ou)?rs?|(l)it(?:re|er)s?|(deg)rees?", r"\1\2\3\4", key)
    key = re.sub("([ldhsj])-1", r"/\1", key)
    return re.sub("/(j|jour|d[ií]a|[dt]ag|giorno)$", "/d", key)


def standard_unit(text: str) -> str:
    """A usual spelling in any letter case, in standard form. Others are left for pint."""
    exact = text.startswith("mL") or re.search("(?i)mol.*caco", text)  # A mole of it is 2 eq.
    return text if exact else _UNITS.get(_unit_key(text), text)


def is_unit(text: str, *, known: bool = False) -> bool:
    """Whether this is a unit that we know or, unless `known`, has the look of one."""
    look = re.fullmatch(r"(?!(?i:n/a)$)[^\W\d]\S{0,5}/\S+", text)
    return _unit_key(text) in _UNITS or bool(look and not known)


def _known_name(label: str) -> str | None:
    found = [word for word in words(label) if word not in _FILLER]
    core = "".join(word for word in found if word not in _INFLUENT | _EFFLUENT)
    name = _NAMES.get(core)
    if _EFFLUENT.intersection(found):
        return "effluent_substrate" if name in ("substrate", "effluent_substrate") else None
    if _INFLUENT.intersection(found):
        return "influent_substrate" if name == "substrate" else name if core else "flow"
    return name


@lru_cache(maxsize=1024)
def parse_heading(text: str) -> Heading:
    """Take apart "Influent COD (mg/L)", "COD [in], mg/l" or "flow_m3_d"."""
    text = " ".join(text.split())
    if len(text) > 120:  # a remark, which would be slow to search
        return Heading(text, "", None)
    label, units = _BRACKETS.sub(" ", text).strip(" *:#"), []
    for gap in re.finditer(r"[\s,_]+(?:in )?|(?=[/°])", label):
        start, tail = label[: gap.start()], label[gap.end() :]
        # With no space before it, "/BOD" in "COD/BOD" is part of the name.
        if start and is_unit(tail, known=not gap[0]) and not _known_name(label):
            label, units = start, [tail]
            break
    asides = [aside.strip(" '\"") for aside in _BRACKETS.findall(text)]
    has_unit = bool(units) or any(map(is_unit, asides))
    for aside in asides:
        if re.fullmatch(r"(?i)[^\w%]*|as (n|p|caco[3₃])|5.day|s\.?u\.?|units?", aside):
            continue
        if is_unit(aside):
            units.append(aside)
        elif (same := _known_name(aside)) and same == _known_name(label):
            continue
        elif has_unit or (stream(aside) and "/" not in aside) or set(words(aside)) <= _FILLER:
            label += f" {aside}"
        else:
            units.append(aside)
    name = None if re.fullmatch("S_[A-Z]", label) else _known_name(label)  # a model's symbol
    if name == "flow" and set(words(label)) <= _INFLUENT | _FILLER:
        # "Influent" alone is the flow only if its unit says so.
        name = "flow" if units and re.search("/d|GD", standard_unit(units[0])) else None
    distinct = {standard_unit(unit): unit for unit in units}
    return Heading(label, " and ".join(distinct.values()), name)
