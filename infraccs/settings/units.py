"""Units of mass, and of mass by day or year, as headers, cells, titles and studies write them."""

import re
import unicodedata
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

KNOWN = "kg, t, kt, Mt, Gt or short tons"

_TONNES = "(?:t|(?:metric)?tonnes?|metrictons?|tonnen|tonn|toneladas?|tonnellate|megagrams?)"
_TIMES = f"(?:of|de|di)?{_TONNES}"
_THOUSAND = "thousands?|thous|ths|thsd|1000|tsd|tausend|milliers|migliaia|duizend|tusen|tusind|tys|tis"
_TONNES_IN = {
    "kg|kilogram(?:me)?s?|kilogramm": Fraction(1, 1000),
    _TONNES: Fraction(1),
    f"(?:k|kilo){_TONNES}|(?:{_THOUSAND}){_TIMES}|k(?:ilo)?tons?|gg|gigagrams?": Fraction(10**3),
    f"(?:m|mm|mega){_TONNES}|(?:mio|mln|millions?|millionen|millones|milioni){_TIMES}|m(?:ega)?tons?"
    "|tg|teragrams?": Fraction(10**6),
    f"(?:g|giga){_TONNES}|(?:billions?|mrd){_TIMES}|g(?:iga)?tons?|petagrams?": Fraction(10**9),
    "(?:short|us)tons?": Fraction("0.90718474"),
    "(?:thousand|1000)(?:short|us)tons?": Fraction("907.18474"),
    "million(?:short|us)tons?": Fraction("907184.74"),
}
_OF = "(?:(?:of|de|di)?(?:(?P<carbon>co2c|c|carbon[eo]?|kohlenstoff)|(?P<co2>co2)(?:e|eq|equiv|equivalents?)?))?"
_PER = "(?:(?:per|par|pro|p)?(?:(?P<year>a|y|yr|year|annum|jahr|an|año|anno|jaar|år|rok)|(?P<day>d|day|tag|jour)))?"
_PATTERNS = {re.compile(f"(?:{mass}){_OF}{_PER}"): tonnes for mass, tonnes in _TONNES_IN.items()}
# Few plants run all year, so these count only where the study itself states them.
_IN_A_YEAR = {
    "s|sec|second": Fraction(8760 * 3600),
    "h|hr|hour": Fraction(8760),
    "week": Fraction(365, 7),
    "month": Fraction(12),
}
_SHORT_PERIOD = re.compile(rf"(?i)(?:/|\bper )\s*({'|'.join(_IN_A_YEAR)})\b")
# A plain "ton" is metric, short or long, depending on who wrote it.
_FOREIGN = re.compile(
    r"tons?|lbs?|pounds?|[mk]?[ns]?m3|[bmt]c[mf]|mmcfd?|m*scfd?|m*bbl|barrels?|grams?|m*tce|[km]?tph"
    r"|10+k?t|s|h|hr|hour|week|month"
)
# Beside a unit, these make it another one: anywhere, just before it, and just after it.
_QUALIFIER = re.compile(r"thousands?|millions?|billions?|mio|1?000s?|10[369]?|day|daily|hourly|weekly|monthly")
_BEFORE = re.compile(
    r"hundreds?|mill?|mila|tys|lakhs?|crores?|k|kilo|mega|giga|long|imperial|mn|bn|mln|tsd|mrd|(?!19|20)[0-9]{3,}|1e.+"
)
_AFTER = re.compile(r"(?:/|\bper )\s*(?:min|minute|wk|mo|mon|quarter|qtr|[kmg]wh|[mgt]j|mmbtu|k?m2|ha|capita)\b")
_PER_MASS = re.compile(r"(?:\S/|\bper )\s*(?:t|tonnes?|kg)\b")
# These are words in their own right, except just before a mass.
_ABBREVIATIONS = {
    r"(mill\.|mn)[ _]*(?=t|metric)": "million ",
    r"bn[ _]*(?=t|metric)": "billion ",
    r"miles de (?=t)": "thousand ",
    r"kgs\b": "kg",
}
_POWERS = {"3": " thousand ", "6": " million ", "9": " billion "}
_GAP = "|"
_LONGEST_WORDS = 9


class Unit(NamedTuple):
    mt: Fraction
    """Its size in Mt, or in Mt/y."""
    is_rate: bool = False
    substance: str | None = None
    """`carbon` or `co2`, if it says what is weighed."""


def parse_unit(text: str) -> Unit | None:
    if (period := _SHORT_PERIOD.search(text)) and period.end() == len(text):
        mass = _from_letters("".join(_words(text[: period.start()])))
        times = next(times for names, times in _IN_A_YEAR.items() if re.fullmatch(names, period[1], re.IGNORECASE))
        return mass._replace(mt=mass.mt * times, is_rate=True) if mass and not mass.is_rate else None
    return _from_letters("".join(_words(text)))


def short_period(text: str) -> str | None:
    """The hour, week or the like that a rate is given for."""
    match = _SHORT_PERIOD.search(text)
    return match[1] if match else None


def mass_in(text: str) -> str | None:
    """The symbol of the mass in a rate by the hour or the like, if it is understood."""
    try:
        unit = unit_in(_SHORT_PERIOD.sub(" ", text))
    except ValueError:
        return None
    return symbol_of(unit) if unit and not unit.is_rate else None


def symbol_of(unit: Unit) -> str | None:
    """How a study's key would write it, whatever is weighed."""
    masses = ("kg", "t", "kt", "Mt", "Gt", "short tons")
    symbols = (mass + period for period in ("", "/d") for mass in masses)
    return next((symbol for symbol in symbols if (own := parse_unit(symbol)) and own.mt == unit.mt), None)


def unit_in(header: str) -> Unit | None:
    """The unit that a header or a cell states, if any. One that is not understood is a ValueError."""
    if re.search(r"(?i)metric[\s_]*ton", header):  # beside which MT is its abbreviation
        header = re.sub(r"\bMT(?=\b|CO)", "t ", header)
    unit, rest = _longest_unit(_words(header))
    if not unit:
        unit, rest = _longest_unit(_words(re.sub(r"(?<=[a-z2])(?=[A-Z])", " ", header)))
    if not unit:
        if any((len(word) > 1 and _FOREIGN.fullmatch(word)) or word in ("thousand", "thousands") for word in rest):
            raise ValueError(header)
        return None
    text = _normal(header).replace("_", " ")
    before = rest[: rest.index(_GAP)][-1:]
    if any(_BEFORE.fullmatch(word) and re.search(rf"\b{word}\.?\s*\w", text) for word in before):
        raise ValueError(header)
    if short_period(text) or _AFTER.search(text):
        raise ValueError(header)
    other, beyond = _longest_unit(rest)
    if any(_FOREIGN.fullmatch(word) or _QUALIFIER.fullmatch(word) for word in beyond):
        raise ValueError(header)
    if not other:
        return unit
    # Two letters may mean something else, as MT does Montana. The gap counts as one.
    is_spelt_out = len("".join(rest)) - len("".join(beyond)) > 1
    if _PER_MASS.search(text) or (other.mt != unit.mt and is_spelt_out):
        raise ValueError(header)
    return unit._replace(substance=unit.substance or other.substance) if other.mt == unit.mt else unit


def unit_in_titles(titles: list[str]) -> str | None:
    """The one unit that the lines above a table give in brackets, or after "in" or a colon or comma."""
    phrases = (
        re.split(r"\s+(?:using|for|by|from|unless|[-–]\s|(?:19|20)[0-9]{2}\b)", phrase)[0].removeprefix("units of ")
        for title in titles
        for phrase in re.findall(
            r"(?:\b[Ii]n\s|[:(\[]|,(?!000))\s*((?:(?!\bin\s)[^:,;.()\[\]]|,(?=000)|(?<=Mio|Tsd|Mrd)\.)+)", title
        )
    )
    units = {unit.mt: phrase.strip() for phrase in phrases if (unit := parse_unit(phrase))}
    return next(iter(units.values())) if len(units) == 1 else None


@lru_cache(maxsize=4096)
def _from_letters(letters: str) -> Unit | None:
    for pattern, tonnes in _PATTERNS.items():
        if match := pattern.fullmatch(letters):
            substance = next((name for name in ("carbon", "co2") if match[name]), None)
            return Unit(tonnes / 10**6 * (365 if match["day"] else 1), bool(match["year"] or match["day"]), substance)
    return None


def _longest_unit(words: list[str]) -> tuple[Unit | None, list[str]]:
    """The unit, and the other words with a gap in its place."""
    for length in range(min(len(words), _LONGEST_WORDS), 0, -1):
        for start in range(len(words) - length, -1, -1):
            if words[start].startswith("000"):  # the end of a longer number
                continue
            if unit := _from_letters("".join(words[start : start + length])):
                return unit, [*words[:start], _GAP, *words[start + length :]]
    return None, words


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", _normal(text))


def _normal(text: str) -> str:
    """In lower case, with one spelling for what has several."""
    text = re.sub(r"(?<![0-9])(?:10(?:\^|\*\*)|1[eE]\+?0?|10(?=[³⁶⁹]))([369³⁶⁹])(?![0-9])", _power, text)
    text = re.sub(r"(?<![A-Za-z])Mg(?![a-z])", " megagram ", text)  # whereas mg is a milligram
    text = re.sub(r"(?<![A-Za-z])Pg(?![a-z])", " petagram ", text)
    text = re.sub(r"(?<=[a-z])[-−]1\b", "", unicodedata.normalize("NFKC", text).casefold())  # as in Mt yr-1
    text = re.sub(r"(?<![0-9])(?<![0-9][,.'’\s])1[,.'’\s]?000[,.'’\s]?000(?![,.'’\s]?[0-9])", " million ", text)
    text = re.sub(r"(?<![0-9])(?<![0-9][,.'’\s])000s?(?![0-9])", "1000", text)  # as in '000 t
    text = re.sub(r"\bx\s*(?=1|thousand|million|billion)", "", text)
    text = re.sub(r"\bd['’](?=[^\W\d])", "de ", text)  # as in "t d'équivalent CO2", which is not by the day
    text = re.sub(r"carbon[\s_-]*dioxide", "co2", text)  # so that its first word is not taken for carbon
    for short, full in _ABBREVIATIONS.items():
        text = re.sub(rf"(?<![^\W_]){short}", full, text)
    return text


def _power(match: re.Match[str]) -> str:
    return _POWERS[unicodedata.normalize("NFKC", match[1])]
