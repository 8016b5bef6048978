"""Reads borders and elevation; writes the surface's arrays, `stage.cost_surface` and `stage.graph`."""

from infraccs.database.outputs import Details, Output, Stages, read_output
from infraccs.load.study import Scenario


def make_surface(stages: Stages, scenario: Scenario) -> Output:
    def build(output_id: int) -> Details:
        from .storage import write_surface

        return write_surface(stages.db, output_id, scenario)

    settings = scenario.settings
    inputs = {
        "method": 1,
        "maps": {key: read_output(stages.db, output_id).fingerprint for key, output_id in scenario.maps.items()},
        "countries": sorted(settings.region.countries or ()),
        **settings.terrain.model_dump(exclude={"elevation"}),
    }
    return stages.reuse_or_build("surface", inputs, build)


def make_graph(stages: Stages, surface: Output) -> Output:
    def build(output_id: int) -> Details:
        from .storage import read_surface, write_graph

        return write_graph(stages.db, output_id, read_surface(stages.db, surface))

    return stages.reuse_or_build("graph", {"method": 1, "surface": surface.fingerprint}, build)
