import base64
import io

import numpy as np
import pytest
from msgspec.structs import replace
from PIL import Image

from twin.features.yard.events import Scan
from twin.scans.comparer import Comparer
from twin.simulator.equipment.yard_scenes import Weather
from twin.simulator.equipment.yard_scenes_images import ImageScene
from twin.track.network import YardSensor


def camera(scene):
    return YardSensor("C", "optical", "t", 0, "up", 40, **scene.camera)


def judged(sensor, *readings):
    comparer = Comparer(10, 50, 2)
    for index, reading in enumerate(readings):
        verdict = comparer.judge(Scan(at=10.0 * index, sensor="C", **reading), sensor)
        comparer = Comparer.loads(comparer.dumps())
    return verdict


def encoded(picture, kind="PNG"):
    file = io.BytesIO()
    picture.save(file, kind)
    return {"image": base64.b64encode(file.getvalue()).decode()}


def opened(reading):
    return Image.open(io.BytesIO(base64.b64decode(reading["image"])))


@pytest.mark.parametrize("shift", [0.04, -0.04, 0.5])
@pytest.mark.parametrize("seed", range(3))
def test_a_shift_is_measured_with_its_sign_in_other_light(seed, shift):
    scene = ImageScene(seed)
    verdict = judged(camera(scene), scene.scan(), scene.scan(shift, Weather(fade=0.6)))
    assert verdict.moved
    assert verdict.distance == pytest.approx(shift, abs=0.006)


@pytest.mark.parametrize(("away", "turn"), [("up", 90), ("down", -90)])
def test_an_infrared_camera_on_its_side_with_sixteen_bits(away, turn):
    scene = ImageScene(1)
    scene.away = "right"
    frames = [opened(scene.scan(shift)).crop((16, 22, 176, 74)).rotate(turn, expand=True) for shift in (0, 0.06)]
    deep = [encoded(Image.fromarray(np.asarray(frame).astype(np.uint16) * 4 + 29_000)) for frame in frames]
    assert judged(replace(camera(scene), region=None, away=away), *deep).distance == pytest.approx(0.06, abs=0.006)


def test_a_bad_picture_is_not_watching_and_says_why():
    scene = ImageScene(0)
    sensor, good = camera(scene), scene.scan()
    cases = [
        ({"image": "ñot base64"}, "not a whole PNG or JPEG"),
        ({"image": good["image"][:2000]}, "not a whole PNG or JPEG"),
        (encoded(opened(good), "BMP"), "not a whole PNG or JPEG"),
        (encoded(Image.new("1", (5000, 5000))), "more than 4,200,000 pixels"),
        (encoded(Image.new("L", (50, 50))), "does not fit"),
        (encoded(opened(good).resize((400, 200))), "has changed"),
        (scene.scan(weather=Weather(blind=True)), "blinded"),
        (good, "frozen"),
        ({"step": 0.04, "samples": [0.0] * 8}, "cannot be compared"),
    ]
    for reading, words in cases:
        verdict = judged(sensor, good, reading)
        assert (verdict.watching, verdict.moved) == (False, False)
        assert words in verdict.reason
    assert "`scale`" in judged(replace(sensor, scale=None), good).reason
    assert "too little detail" in judged(sensor, scene.scan(weather=Weather(blind=True))).reason
