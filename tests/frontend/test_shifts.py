from frontend.layout import lay_out
from frontend.layout.shifts import from_origin, shifted
from tests.support import scenarios
from twin.track.graph import Graph


def test_a_shifted_track_takes_the_ends_of_its_neighbours_with_it():
    automatic = lay_out(Graph(scenarios.network("junction")))
    moved = shifted(automatic, {"main": ((0, 0, -100), (1, 10, -100)), "removed since": ((0, 1, 1),)})
    old, new = ({t["id"]: t["lines"][0] for t in layout["tracks"]} for layout in (automatic, moved))
    _, x, y = old["main"][-1]
    assert new["main"][-1][1:] == new["straight"][0][1:] == new["curve"][0][1:] == (round(x + 10, 2), y - 100)
    assert (new["straight"][-1], new["branch"]) == (old["straight"][-1], old["branch"])
    assert min(y for track in from_origin(moved)["tracks"] for _, _, y in track["lines"][0]) == 0
