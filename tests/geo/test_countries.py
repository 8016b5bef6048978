import pycountry
import pytest

from infraccs.geo.countries import country_code, country_name


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (" germany ", "DE"),
        ("DEU", "DE"),
        ("Czech Republic", "CZ"),
        ("The Netherlands", "NL"),
        ("Bosnia & Herzegovina", "BA"),
        ("Cote d'Ivoire", "CI"),
        ("Turkey", "TR"),
        ("South Korea", "KR"),
        ("Niger", "NE"),
        ("uk", "GB"),
        ("EL", "GR"),
        ("Kosovo", "XK"),
        ("NA", "NA"),
        ("qq", "QQ"),
        *((text, None) for text in ("", "-99", "N/A", "Atlantis", "Korea", "ÅÄ")),
    ],
)
def test_country_code(text, code):
    assert country_code(text) == code


def test_country_name():
    assert [country_name(code) for code in ("PL", "KR", "XK", "QQ")] == ["Poland", "South Korea", "Kosovo", "QQ"]


def test_every_name_leads_back_to_its_code():
    codes = [country.alpha_2 for country in pycountry.countries]
    assert [country_code(country_name(code)) for code in codes] == codes
