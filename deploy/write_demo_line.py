"""`python -m deploy.write_demo_line` writes demo_line.json afresh from twin/simulator/world/demo_line.py."""

import json
from pathlib import Path

import msgspec

from twin.simulator.world.demo_line import demo_line


def _compact(value: object) -> str:
    """One element to a line, so that the file can be read and a change to it reviewed."""
    if isinstance(value, list | tuple):
        return "[\n" + ",\n".join(f"    {json.dumps(item, ensure_ascii=False)}" for item in value) + "\n  ]"
    return json.dumps(value, ensure_ascii=False)


if __name__ == "__main__":
    network = json.loads(
        msgspec.json.encode(demo_line()), parse_float=lambda s: int(s[:-2]) if s.endswith(".0") else float(s)
    )
    keys = sorted(network, key=lambda key: isinstance(network[key], list))
    text = "{\n" + ",\n".join(f'  "{key}": {_compact(network[key])}' for key in keys) + "\n}\n"
    Path(__file__).with_name("demo_line.json").write_text(text, encoding="utf-8")
