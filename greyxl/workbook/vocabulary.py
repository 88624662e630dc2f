"""The words of stream tables, in English, Spanish, Portuguese, German and French.

They are compared by `bare`: without case, accents, spaces or punctuation.
"""

import re
import unicodedata
from functools import cache, lru_cache
from itertools import product

from greyxl.workbook import schema
from greyxl.workbook.fields import Field


@lru_cache(maxsize=4096)
def bare(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.replace("∆", "d").replace("Σ", "sum")).casefold()
    return re.sub(r"[\W_]+", "", letters.replace("δ", "d").replace("delta", "d").replace("#", "no"))


def _words(text: str) -> frozenset[str]:
    return frozenset(map(bare, text.split(",")))


TEMPERATURE = _words("T, θ, temp, temperature, temperatura, Temperatur")
_FROM = _words(
    "ent, origem, origen, supply, in, inlet, initial, start, source, entry, entrada, inicial, "
    "suministro, alimentação, fornecimento, Eintritt, Eintritts, Eingangs, ein, Anfangs, entrée, "
    "initiale, départ, source"
)
_TO = _words(
    "sal, target, out, outlet, final, end, exit, salida, saída, objetivo, destino, alvo, meta, "
    "Austritt, Austritts, Ausgangs, aus, Ziel, sortie, finale, cible, arrivée"
)


def _temperatures(directions: frozenset[str]) -> frozenset[str]:
    pairs = list(product(TEMPERATURE, directions))
    joined = {noun + link + way for noun, way in pairs for link in ("", "de", "da", "d")}
    return frozenset(joined | {way + noun for noun, way in pairs})


_NAMES = _words(
    "tag no, name, stream, streams, stream name, stream ID, ID, tag, label, nombre, corriente, "
    "nome, corrente, Strom, Stoffstrom, Stromname, Bezeichnung, nom, flux, courant"
)
UTILITY_WORDS = _words(
    "utility, utilities, utility name, utility data, utility streams, hot utility, cold utility, "
    "hot utilities, cold utilities, servicio, servicios, utilidade, utilidades, Betriebsmittel, "
    "utilité, utilités"
)
HEAT_CAPACITY = _words(
    "CP, heat capacity, capacidad calorífica, capacidade calorífica, capacidade térmica, "
    "Wärmekapazität, capacité thermique, capacité calorifique"
)
"""Either CP or specific heat: the unit and the other columns tell which."""

SURE: dict[Field, frozenset[str]] = {
    schema.NAME: _NAMES | UTILITY_WORDS,
    schema.KIND: _words("kind, hot/cold, hot or cold, H/C"),
    schema.SUPPLY: _temperatures(_FROM) | _words("Ts, Ti, Tsup"),
    schema.TARGET: _temperatures(_TO) | _words("Tt, Tf, Ttar, Ttarg"),
    schema.CP: _words(
        "capacidad calorífica de flujo, débit de capacité calorifique, FCp, mCp, WCp, FC, CP flow, "
        "mdot Cp, heat capacity flow, heat capacity flow rate, heat capacity rate, flow heat "
        "capacity, capacity flow rate, flujo de capacidad calorífica, caudal de capacidad "
        "calorífica, taxa de capacidade calorífica, Wärmekapazitätsstrom, Waermekapazitaetsstrom, "
        "débit de capacité thermique, débit calorifique"
    ),
    schema.DUTY: _words(
        "flujo de calor, fluxo de calor, flux thermique, duty, heat duty, heat load, load, Q, "
        "Qdot, ΔH, enthalpy, enthalpy change, enthalpy flow, heat flow, heat, carga, carga "
        "térmica, calor, entalpía, Wärmestrom, Wärmeleistung, Wärmelast, Leistung, Enthalpiestrom, "
        "puissance, puissance thermique, charge, charge thermique, enthalpie"
    ),
    schema.MASS_FLOW: _words(
        "mass flow, mass flow rate, mass rate, mdot, flujo másico, caudal másico, gasto másico, "
        "vazão mássica, caudal mássico, Massenstrom, Massestrom, débit massique"
    ),
    schema.SPECIFIC_HEAT: _words(
        "specific heat, specific heat capacity, spec heat, calor específico, spezifische Wärme, "
        "spezifische Wärmekapazität, chaleur spécifique, chaleur massique, capacité thermique "
        "massique"
    ),
    schema.CONTRIBUTION: _words(
        "ΔTmin contrib, ΔT contribution, ΔTcont, ΔT contrib, ΔTmin contribution, ΔTmin/2, "
        "contribución ΔT, contribuição ΔT, ΔT Beitrag, contribution ΔT, temperature contribution"
    ),
    schema.PRICE: _words(
        "price, cost, stream cost, unit cost, utility cost, precio, coste, costo, preço, custo, "
        "Preis, Kosten, prix, coût"
    ),
    schema.CAPACITY: _words("capacity, capacidad, capacidade, Kapazität, capacité"),
    schema.INCLUDE: _words("include, included, active, enabled, incluir, aktiv, inclure"),
    schema.NOTE: _words(
        "note, notes, comment, comments, remark, remarks, nota, notas, observaciones, Bemerkung, "
        "remarque"
    ),
}
SURE[schema.SUPPLY] |= _words("input temperature")
SURE[schema.TARGET] |= _words("output temperature")

POSSIBLE: dict[Field, frozenset[str]] = {
    schema.KIND: _words("type, stream type, utility type, designation, tipo, Typ, Art, nature"),
    schema.SUPPLY: _FROM | _words("from, T1"),
    schema.TARGET: _TO | _words("to, T2"),
    schema.MASS_FLOW: _words("flow, flow rate, m, F, W, caudal, flujo, vazão, Durchsatz, débit"),
}
"""These count only where the cells below them fit."""

SPARE_NAMES = tuple(
    map(
        bare,
        (
            "description",
            "descripción",
            "descrição",
            "Beschreibung",
            "designation",
            "number",
            "no",
            "Nr",
            "stream no",
            "stream number",
        ),
    )
)
"""Where no column is headed Name, the first of these that is there names the streams."""
HARMLESS = frozenset(SPARE_NAMES) | _words(
    "HTC, h, heat transfer coefficient, film coefficient, zone, process zone, area, subsystem, "
    "plant, fluid, state, phase, pressure"
)
"""Columns that are plainly not input, so that passing over them needs no warning."""

ENDS = dict.fromkeys(
    _words(
        "low, lo, lower, min, minimum, mínimo, mínima, bajo, baja, baixo, baixa, bas, basse, unten"
    ),
    "low",
)
ENDS |= dict.fromkeys(
    _words("high, hi, upper, max, maximum, máximo, máxima, alto, alta, haut, haute, oben"), "high"
)
TOTALS = _words(
    "net, Gesamtsumme, Zwischensumme, total, totals, totales, totaux, subtotal, grand total, sum, "
    "suma, soma, Summe, gesamt, somme"
)

SUMMARIES = _words(
    "average, mean, max, min, maximum, minimum, ΔTmin, pinch, QH, QC, QHmin, QCmin, year, "
    "promedio, Mittelwert, moyenne"
)
UTILITY_STEMS = ("utilit", "utilidad", "servicio", "betriebsmittel", "hilfsmedi")
SIDE_STEMS = {
    "hot": _words("hot, caliente, calientes, quente, quentes, heiß, heiße, warme, chaud, chauds"),
    "cold": _words("cold, fría, frías, fríos, kalt, kalte, froid, froids"),
}
"""The words of subtitles."""

_HOT = _words("hot, H, hot stream, source, caliente, quente, Q, heiß, warm, W, chaud, chaude")
_COLD = _words("cold, C, cold stream, sink, frío, fría, F, kalt, K, froid, froide")
KINDS: dict[str, tuple[str | None, bool]] = {
    **dict.fromkeys(_HOT, ("hot", False)),
    **dict.fromkeys(_COLD, ("cold", False)),
    **dict.fromkeys(_words("process, proceso, processo, Prozess, procédé"), (None, False)),
    **dict.fromkeys(UTILITY_WORDS, (None, True)),
    **dict.fromkeys(
        _words("HU, hot utility, utility hot, servicio caliente, utilidade quente, utilité chaude"),
        ("hot", True),
    ),
    **dict.fromkeys(
        _words("CU, cold utility, utility cold, servicio frío, utilidade fria, utilité froide"),
        ("cold", True),
    ),
    "both": ("both", True),
    "1": ("cold", False),
    "2": ("hot", False),
    "3": ("cold", True),
    "4": ("hot", True),
}
"""What each entry under Kind says: the side, if any, and whether the row is a utility."""


@cache
def sure_fields() -> dict[str, Field]:
    return {word: column for column, words in SURE.items() for word in words}


@cache
def nearest(name: str) -> str | None:
    """The heading that a name misspells, if there is just one column that it could be."""
    if len(bare(name)) < 6 or bare(name) in HARMLESS:
        return None
    from rapidfuzz.distance import OSA

    # Two slips in that long word are safe. Two elsewhere turn "inner" into "inlet".
    parts = map(bare, re.split(r"[\s_]+", name))
    word = "".join("temperature" if OSA.distance(p, "temperature") <= 2 else p for p in parts)
    known = [*sure_fields(), *HEAT_CAPACITY]
    close = {own: n for own in known if (n := OSA.distance(word, own, score_cutoff=1)) <= 1}
    best = [own for own, distance in close.items() if distance == min(close.values())]
    return min(best) if len({sure_fields().get(own) for own in best}) == 1 else None
