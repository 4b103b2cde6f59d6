"""The part of the state that says what was decided."""


def essence(state):
    """What no later version may decide otherwise. It may add to the state, and word its explanations anew."""

    def of(table, *keys):
        return {name: [each[key] for key in keys] for name, each in state[table].items()}

    return {
        "mode": state["mode"],
        "warrants": of("warrants", "train", "to", "state", "blocks", "switches", "text", "steps"),
        "possessions": of("possessions", "blocks", "note", "by"),
        "reservations": of("blocks", "reservations", "version"),
        "stopped": of("stopped", "notice"),
        "notices": {
            (name, train): (copy["text"], copy["state"])
            for name, notice in state["notices"].items()
            for train, copy in notice["trains"].items()
        },
        "trains": of("trains", "front", "direction", "moved", "vehicles"),
        "on_duty": of("on_duty", "since"),
    }
