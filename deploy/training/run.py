"""One training area's simulator, from its start until it is stopped, reset or taken over."""

import asyncio
import copy
import threading
import time
from collections import deque
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from django.db import connection

from api.auth.credentials import simulator_tokens
from deploy.training.demo_field import SEED, run_connected, sensor_computer
from ops.drills.desk import Desk, News, Word
from ops.drills.models import Training
from ops.language.radio import spoken
from ops.track.store import live_graph
from twin.simulator.drills.drill import Exercise
from twin.simulator.drills.faults import Cannot
from twin.simulator.drills.services import Roster
from twin.simulator.people.demo_traffic import demo_field
from twin.simulator.people.life import Life

PACE = 0.25  # seconds between looks at the database
WRITE_EVERY = 1.0  # unless there is news: each write waits for the disk
WORDS_KEPT = 60


class TrainingRun:
    def __init__(self, training: Training, desk: Desk) -> None:
        assert training.area
        self._area, self._desk, graph = training.area, desk, live_graph(training.area)
        now, resume = datetime.now(ZoneInfo(graph.network.timezone)), desk.bookmark()
        self._day, midnight = now.date(), now.replace(hour=0, minute=0, second=0, microsecond=0).timestamp()
        field = demo_field(graph, SEED, (now.timestamp(), midnight), resume, training.faulty_odometer or None)
        life = Life(field, SEED)
        life.open_depot(sensor_computer(graph.network.rules), nudges=training.nudges, resumed=resume is not None)
        self._exercise, self._roster = Exercise(life, spoken), Roster(field, midnight)
        self._said: deque[Any] = deque(training.status.get("said", ()), maxlen=WORDS_KEPT)

    def run(self, url: str, stopping: threading.Event) -> None:
        life = self._exercise.life
        names = [*life.field.detectors.districts, *life.field.fitments, *life.in_depot]
        asyncio.run(self._run(url, simulator_tokens(self._area, names), stopping))

    async def _run(self, url: str, tokens: dict[str, str], stopping: threading.Event) -> None:
        # A slow database must not make the trains late, so it has a thread of its own.
        loop, exercise = asyncio.get_running_loop(), self._exercise
        field = asyncio.create_task(run_connected(exercise, dict.fromkeys(tokens, url), tokens, {}))
        with ThreadPoolExecutor(1) as database:
            try:
                wanted, written = True, 0.0
                while wanted and not field.done() and not stopping.is_set():
                    await asyncio.sleep(PACE)
                    due = time.monotonic() - written >= WRITE_EVERY
                    answers = self._take(await loop.run_in_executor(database, self._desk.read, due))
                    if due or answers or exercise.said or exercise.finished:
                        written = time.monotonic()
                        wanted = await loop.run_in_executor(database, self._desk.write, self._word(answers))
                field.cancel()
                await asyncio.wait([field])
                if exercise.debrief:
                    exercise.end("interrupted")
                    exercise.said.clear()
                await loop.run_in_executor(database, self._desk.write, self._word({}), True)
            finally:
                field.cancel()
                await asyncio.wait([field])
                database.submit(lambda: connection.close())
        if not field.cancelled():
            field.result()

    def _take(self, news: News) -> dict[int, str]:
        exercise, answers = self._exercise, {}
        if news.state:
            exercise.see(news.state)
        for record in news.records:
            exercise.follow(record)
        for order in news.orders:
            try:
                exercise.obey(order.body, order.by)
                answers[order.pk] = "ok"
            except Cannot as refusal:
                answers[order.pk] = refusal.reason
        return answers

    def _word(self, answers: dict[int, str]) -> Word:
        exercise, drill = self._exercise, self._exercise.debrief
        self._said += exercise.said
        status = {
            "said": list(self._said),
            "trains": [*exercise.life.drivers, *exercise.life.units],
            "faults": [[fault.kind, fault.subject, fault.struck] for fault in exercise.sabotage.faults.values()],
            "drill": drill and {"name": drill.drill, "started": drill.started, "steps": list(drill.steps.items())},
            "next": exercise.next_step,
        }
        debriefs = [*exercise.finished, *([copy.deepcopy(drill)] if drill else [])]
        exercise.said, exercise.finished = [], []
        commands = [
            {**command, "day": str(self._day + timedelta(days))} for days, command in self._roster.assignments()
        ]
        return Word(status, exercise.life.field.world.whereabouts(), answers, debriefs, commands)
