"""What is too large is refused, with what to change."""

import numpy as np
import pytest

from infraccs.clustering import kmeans, node_limit
from infraccs.errors import InputError
from infraccs.readers.subjects.network import read_network
from infraccs.settings.study import read_study
from tests.studies import node, write_network, write_study


def cluster(longitude, max_rms_km):
    n = len(longitude)
    return kmeans.cluster_sites(
        longitude, [0] * n, [1] * n, ["source"] * n, ["AT"] * n, [False] * n, max_rms_km=max_rms_km
    )


def test_a_study_may_have_a_hundred_years(tmp_path):
    study = write_study(tmp_path, {"capture.total_mtpa": 1})
    read_study(study, (), {"years": list(range(2000, 2100))})
    with pytest.raises(InputError, match="101 years, and the limit is 100: plan in longer steps"):
        read_study(study, (), {"years": list(range(2000, 2101))})


def test_too_many_nodes_cannot_be_asked_for(tmp_path):
    with pytest.raises(InputError, match=r"max_nodes.*at most 20000"):
        read_study(write_study(tmp_path, {"clustering.max_nodes": 20_001}))


def test_a_network_file_has_the_same_limits(tmp_path):
    path = write_network(tmp_path / "n.json", years=list(range(2000, 2101)), nodes=[node(k) for k in range(20_001)])
    with pytest.raises(InputError, match=r"(?s)101 years.*20,001 nodes, and the limit is 20,000"):
        read_network(path)


def test_sites_up_to_the_limit_may_all_be_kept():
    assert len(cluster(np.linspace(0, 20, 20_000), 0).longitude) == 20_000


@pytest.mark.parametrize("max_rms_km", [0, 0.0001])
def test_far_too_many_nodes_are_refused_before_any_k_means(monkeypatch, max_rms_km):
    monkeypatch.delattr(kmeans, "_cluster_groups")
    with pytest.raises(InputError, match=r"at least 20,001 nodes; the limit is 20,000\. Raise it"):
        cluster(np.linspace(0, 20, 20_001), max_rms_km)


def test_a_narrow_miss_is_refused_and_a_narrow_fit_is_not(monkeypatch):
    # Three pairs, each 11.13 km wide. Three nodes are 5.57 km from their sites, and four 5.57 × √(2/3) = 4.54 km.
    monkeypatch.setattr(node_limit, "MAX_NODES", 3)
    pairs = [0, 0.1, 2, 2.1, 4, 4.1]
    assert len(cluster(pairs, 5.6).longitude) == 3
    with pytest.raises(InputError, match="at least 4 nodes"):
        cluster(pairs, 5.5)
