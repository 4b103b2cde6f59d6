"""A stored field cannot be renamed, dropped or given another default without a new format and a migration.

formats/N.json is a memory of format N with a value of its own in every field, and the fields' defaults.
`python -m tests.twin.record.test_stored_formats` writes the present format's. Never write a released one again.
"""

import json
from itertools import count
from pathlib import Path

import msgspec
import pytest
from msgspec import inspect

from twin import snapshots
from twin.installed import Memory
from twin.kernel import texts

FORMATS = Path(__file__).with_name("formats")


def sample(memory=Memory):
    numbers, defaults = count(2), {}

    def fill(kind, path, inside):
        match kind:
            case inspect.StructType():
                for field in kind.fields:
                    default = field.default if field.default_factory is msgspec.NODEFAULT else field.default_factory()
                    if default is not msgspec.NODEFAULT:
                        defaults[f"{path}/{field.encode_name}"] = json.loads(msgspec.json.encode(default))
                fields = [it for it in kind.fields if it.required or inside.count(kind.cls) < 1]
                inside = [*inside, kind.cls]
                return {it.encode_name: fill(it.type, f"{path}/{it.encode_name}", inside) for it in fields}
            case inspect.UnionType():
                return fill(next(it for it in kind.types if not isinstance(it, inspect.NoneType)), path, inside)
            case inspect.DictType():
                return {f"key {next(numbers)}": fill(kind.value_type, path, inside)}
            case inspect.CollectionType():
                return [fill(kind.item_type, path, inside)]
            case inspect.TupleType():
                return [fill(it, path, inside) for it in kind.item_types]
            case inspect.NamedTupleType():
                return [fill(it.type, path, inside) for it in kind.fields]
            case inspect.LiteralType():
                return next(it for it in kind.values if it != defaults.get(path))
            case inspect.BoolType():
                return not defaults.get(path)
            case inspect.IntType():
                return next(numbers)
            case inspect.FloatType():
                return 1 + next(numbers) / 1024
            case inspect.StrType() if path.endswith("/language"):
                return "es"
            case inspect.StrType():
                return f"text {next(numbers)}"
            case inspect.CustomType(cls=texts.Sentence):
                return texts.to_json(texts.say("Train {train} is late.", train=f"text {next(numbers)}"))
            case inspect.NoneType():
                return None
            case inspect.ByteArrayType():
                return "AAECAw=="
        raise AssertionError(f"{path}: there is no sample of {kind}")

    return {"memory": fill(inspect.type_info(memory), "", []), "defaults": defaults}


def leaves(value):
    if isinstance(value, dict | list):
        return [leaf for each in (value.values() if isinstance(value, dict) else value) for leaf in leaves(each)]
    return [json.dumps(value)]


def kept(format):
    return json.loads((FORMATS / f"{format}.json").read_text())


@pytest.mark.parametrize("format", range(1, snapshots.FORMAT + 1))
def test_every_value_of_every_format_is_read(format):
    memory = kept(format)["memory"]
    read = leaves(json.loads(snapshots.encode(snapshots.read(format, json.dumps(memory).encode()))))
    for leaf in leaves(memory):
        assert leaf in read, f"The value {leaf} of format {format} is lost."
        read.remove(leaf)


def test_the_present_format_is_the_one_that_is_kept():
    """If this fails for a released format, raise `snapshots.FORMAT` and add a migration. Then keep the new one."""
    assert sample() == kept(snapshots.FORMAT)


@pytest.mark.parametrize("format", range(1, snapshots.FORMAT))
def test_a_field_that_was_left_out_still_means_its_old_default(format):
    """Defaults are not stored, so a field's must not change. Give the field another name, and migrate."""
    present = sample()["defaults"]
    assert not {path for path, default in kept(format)["defaults"].items() if present.get(path, default) != default}


def test_a_field_that_this_release_does_not_know_is_not_passed_over():
    with pytest.raises(ValueError, match="unknown field `gone`"):
        snapshots.load(b'{"format": 1, "memory": {"gone": 1}}')


def test_every_flipped_bit_is_noticed():
    data = snapshots.dump(snapshots.read(snapshots.FORMAT, b'{"now": 12.5, "serial": 4}'))
    assert snapshots.load(data).serial == 4
    for bit in range(8 * len(data)):
        spoilt = bytearray(data)
        spoilt[bit // 8] ^= 1 << bit % 8
        with pytest.raises(ValueError):
            snapshots.load(bytes(spoilt))


if __name__ == "__main__":
    (FORMATS / f"{snapshots.FORMAT}.json").write_text(json.dumps(sample(), indent=1) + "\n")
