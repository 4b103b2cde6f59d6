"""Step 3: give each node its x, so that every edge has its width and short tracks are stretched least."""

from frontend.layout.flow import Edge, Flow

_LARGEST_SHIFT = 60  # nodes moved together; bounds the work on a large network
_PASSES = 6
_TIGHT = 1e-6


def columns(flow: Flow) -> dict[int, float]:
    order = flow.ordered()
    x: dict[int, float] = {}
    for node in order:
        x[node] = max((x[edge.tail] + edge.width for edge in flow.arriving[node]), default=0.0)
    _draw_in_feeders(flow, order, x)
    stiffness = {edge: (edge.run.length + 20) ** -0.5 for edge in flow.edges}
    for _ in range(_PASSES):
        moved = [_shift(flow, x, stiffness, node, True) for node in reversed(order)]
        moved += [_shift(flow, x, stiffness, node, False) for node in order]
        if not any(moved):
            break
    return x


def _draw_in_feeders(flow: Flow, order: list[int], x: dict[int, float]) -> None:
    """Whatever joins the longest line from the left starts at the far left: bring it up to its junction."""
    origin = max(order, key=x.__getitem__)
    while flow.arriving[origin]:
        origin = max(flow.arriving[origin], key=lambda edge: x[edge.tail] + edge.width).tail
    reached = {origin}
    for node in order:
        if node in reached:
            reached.update(edge.head for edge in flow.leaving[node])
    for node in reversed(order):
        if node not in reached and flow.leaving[node]:
            x[node] = min(x[edge.head] - edge.width for edge in flow.leaving[node])


def _shift(flow: Flow, x: dict[int, float], stiffness: dict[Edge, float], first: int, right: bool) -> bool:
    """Move a node, and all that it pushes, if that takes out more stretch than it puts in."""

    def slack(edge: Edge) -> float:
        return x[edge.head] - x[edge.tail] - edge.width

    ahead, behind = (flow.leaving, flow.arriving) if right else (flow.arriving, flow.leaving)
    group, inside = [first], {first}
    for node in group:
        pushed = [edge.head if right else edge.tail for edge in ahead[node] if slack(edge) < _TIGHT]
        # A buffer stop comes along with its switch.
        towed = [edge.tail if right else edge.head for edge in behind[node]]
        for other in pushed + [end for end in towed if len(ahead[end]) == 1 and not behind[end]]:
            if other not in inside:
                inside.add(other)
                group.append(other)
        if len(group) > _LARGEST_SHIFT:
            return False
    shrinking, growing = (
        [edge for node in group for edge in side[node] if not (edge.tail in inside and edge.head in inside)]
        for side in (ahead, behind)
    )
    if sum(stiffness[edge] for edge in shrinking) <= sum(stiffness[edge] for edge in growing) + _TIGHT:
        return False
    step = min(map(slack, shrinking))
    for node in group:
        x[node] += step if right else -step
    return True
