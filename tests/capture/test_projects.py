from infraccs.capture.allocation import place_projects


def test_a_project_takes_the_nearest_node_of_its_own_country():
    assert place_projects([0, 3, 9], [0, 0, 0], ["BB", "AA", "AA"], [0], [0], ["AA"]).tolist() == [1]


def test_nearness_reaches_across_the_180th_meridian():
    assert place_projects([175, -179], [0, 0], ["FJ", "FJ"], [179], [0], ["FJ"]).tolist() == [1]


def test_the_nearer_project_wins_and_the_first_of_two_as_near():
    assert place_projects([0, 9], [0, 0], ["AA"] * 2, [2, 1, 1], [0] * 3, ["AA"] * 3).tolist() == [-1, 0, -1]


def test_a_project_in_a_country_without_nodes_needs_its_own():
    assert place_projects([0], [0], ["AA"], [0], [0], ["BB"]).tolist() == [-1]
    assert place_projects([], [], [], [0], [0], ["BB"]).tolist() == [-1]


def test_no_projects():
    assert place_projects([0], [0], ["AA"], [], [], []).shape == (0,)
