import json
from pathlib import Path

import pytest

from infraccs.errors import InputError
from infraccs.readers.subjects.network import read_network

MANUAL = Path(__file__).parents[3] / "docs" / "commands.md"


@pytest.fixture
def network():
    return json.loads(MANUAL.read_text(encoding="utf-8").split("```json")[1].split("```")[0])


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "network.json"
        path.write_text(content if isinstance(content, str) else json.dumps(content), encoding="utf-8-sig")
        return read_network(path)

    return read


def test_the_manuals_example_comes_back_as_given(read, network):
    assert read(network).model_dump(by_alias=True, exclude_unset=True) == network
    assert [node.injectivity_by_year() for node in read(network).nodes] == [[0, 0], [3, 6]]


def test_unusual_networks_are_fine(read, network):
    network["years"] = [2030.0, 2040.0]
    network["nodes"][1]["capture_mtpa"] = [1, 1]
    network["pipes"].append(network["pipes"][0] | {"id": "2", "length_km": 0, "effective_km": 0})
    assert [pipe.id for pipe in read(network).pipes] == [1, "2"]
    assert read(network | {"pipes": []}).pipes == []


@pytest.mark.parametrize(
    ("part", "change", "message"),
    [
        ("pipes", {"to": "nowhere"}, r"pipes\[0\].to: no node has the id 'nowhere'"),
        ("pipes", {"to": "port"}, "to itself"),
        ("pipes", {"id": True}, "text or a whole number"),
        ("pipes", {"effective_km": -1}, "at least 0"),
        ("nodes", {"id": "field"}, r"nodes\[1\].id: repeats 'field'"),
        ("nodes", {"capture_mtpa": [1]}, "1 values for 2 years"),
        ("nodes", {"injectivity_mtpa": [1, 2, 3]}, "3 values for 2 years"),
        ("nodes", {"injectivity_mtpa": [1, -2]}, r"injectivity_mtpa\[1\]: must be at least 0"),
        ("nodes", {"capacity_mt": float("nan")}, "finite"),
        ("nodes", {"kind": "coal"}, "must be one of"),
    ],
)
def test_a_bad_network_is_explained(read, network, part, change, message):
    network[part][0] |= change
    with pytest.raises(InputError, match=message):
        read(network)


@pytest.mark.parametrize(
    ("text", "message"),
    [("{", "not valid JSON"), ("[]", "the network"), ("{}", "years: is required"), ('{"a": 1, "a": 2}', "twice")],
)
def test_other_json_is_explained(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
