"""Countries by name or code. Everything past the readers uses ISO 3166 alpha-2 codes."""

import re
import unicodedata
from functools import cache

UNKNOWN_LAND = "ZZ"

_EU_CODES = {"UK": "GB", "EL": "GR"}
_NOT_IN_ISO = {"XK": "Kosovo", UNKNOWN_LAND: "Unknown land"}
_OTHER_NAMES = {
    "AE": ["UAE"],
    "BA": ["Bosnia", "Bosnia Herzegovina", "Bosnia and Herz."],
    "BN": ["Brunei"],
    "CD": ["Democratic Republic of the Congo", "DR Congo", "DRC", "Dem. Rep. Congo", "Congo-Kinshasa"],
    "CG": ["Congo-Brazzaville"],
    "CI": ["Ivory Coast"],
    "CV": ["Cape Verde"],
    "CZ": ["Czech Republic", "Czech Rep."],
    "FK": ["Falkland Islands"],
    "FM": ["Micronesia"],
    "GB": ["U.K.", "Great Britain", "Britain", "England", "Scotland", "Wales", "Northern Ireland"],
    "IE": ["Republic of Ireland"],
    "KR": ["Republic of Korea", "Korea, Rep."],
    "MK": ["Macedonia", "FYROM", "Former Yugoslav Republic of Macedonia"],
    "MM": ["Burma"],
    "MO": ["Macau"],
    "NL": ["Holland", "Netherland"],
    "PS": ["Palestine"],
    "RU": ["Russia"],
    "SZ": ["Swaziland"],
    "TL": ["East Timor"],
    "TR": ["Turkey"],
    "US": ["U.S."],
    "VA": ["Vatican", "Vatican City", "Holy See"],
    "XK": ["Kosovo", "XKX", "KOS"],
}


def country_code(text: str) -> str | None:
    """The alpha-2 code for a country's English name or code, or None if it is not known.

    Any two letters pass, so that users can give codes of their own to regions.
    """
    text = text.strip()
    if len(text) == 2 and text.isascii() and text.isalpha():
        return _EU_CODES.get(text.upper(), text.upper())
    return _codes_by_name().get(_plain(text))


def country_name(code: str) -> str:
    """The country's everyday name; a code that is no country's stands for itself."""
    import pycountry

    country = pycountry.countries.get(alpha_2=code)
    if country is None:
        return _NOT_IN_ISO.get(code, code)
    return _names(country)[0]


def _names(country: object) -> list[str]:
    fields: dict[str, str] = dict(country)  # type: ignore[call-overload]
    return [fields[key] for key in ("common_name", "name", "official_name", "alpha_3") if key in fields]


@cache
def _codes_by_name() -> dict[str, str]:
    import pycountry

    names = [(country.alpha_2, _names(country)) for country in pycountry.countries] + list(_OTHER_NAMES.items())
    return {_plain(name): code for code, spellings in names for name in spellings}


def _plain(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name.casefold().replace("&", " and "))
    words = re.findall(r"\w+", "".join(letter for letter in letters if not unicodedata.combining(letter)))
    return "".join("saint" if word == "st" else word for word in words if word != "the")
