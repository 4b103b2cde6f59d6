"""A site under load: make it suffer faults, see it recover from each, and hand the evidence to the checkers."""

import asyncio
import threading
import time
from concurrent.futures import Future
from dataclasses import dataclass, field

from ops.journal.live import LIVE_WITHIN
from tests.api.wiring import in_database
from tests.faults import checkers
from tests.faults.load import NETWORK, Dispatcher, Field, Screen
from tests.faults.site import PATIENCE, ROOT, Site
from tests.support.desk import Desk
from tests.support.stack import wait_for


@dataclass
class Area:
    slug: str
    token: str
    field: Field
    screen: Screen
    dispatcher: Dispatcher
    seen: list = field(default_factory=list)
    outages: list = field(default_factory=list)


class Trial:
    def __init__(self, site: Site, areas: int = 1):
        self.site, self.areas = site, []
        self.login = site.stack.add_user()
        self.recoveries = []  # the fault, and the seconds from its end until every screen was up to date
        self._stop_desks, self._stop_field, self._over = (threading.Event() for _ in range(3))
        self._desks, self._fields, self._screens = [], [], []
        for number in range(areas):
            slug = site.stack.add_area(NETWORK)
            tokens = {name: site.stack.add_gateway(slug, name) for name in ("counters", "radio")}
            # With two Daphnes, what comes in by one is watched from the other.
            near, far = (site.url(site.webs[(number + step) % len(site.webs)]) for step in (0, 1))
            screen = Screen(far, slug, tokens["radio"])
            self.areas.append(Area(slug, tokens["radio"], Field(near, tokens), screen, Dispatcher(screen)))

    def begin(self, *processes):
        """Start these processes, or else all but the slow worker, and then the load."""
        site = self.site
        site.start("redis", *(processes or [*site.workers, *site.webs]))
        wait_for(lambda: all(map(site.healthy, site.webs)), "the site to start", PATIENCE)
        for area in self.areas:
            desk = Desk(site.stack, area.slug, self.login)
            self._desks.append(_in_thread(area.dispatcher.run, desk, self._stop_desks))
            self._fields.append(_in_thread(asyncio.run, area.field.run(self._stop_field)))
            self._screens.append(_in_thread(asyncio.run, self._watch(area.screen)))
        self.await_life()
        return self

    def suffer(self, fault, *, stale=True):
        """`fault` is one of faults.py. With `stale`, it lasts until screens must have gone stale."""
        site = self.site
        site.note(fault.name)
        with fault.on(self):
            began = site.now()
            if stale:
                time.sleep(LIVE_WITHIN + 0.2)
                healthy = any(site.healthy(web, timeout=1) for web in site.webs)
                for area in self.areas:
                    shown = area.screen.state()["at"]
                    area.outages.append(checkers.Outage(fault.name, began, time.monotonic(), shown, healthy))
        site.note("mended")
        mended = time.monotonic()
        self.await_life()
        self.recoveries.append((fault.name, time.monotonic() - mended))

    def await_life(self):
        """Until every screen shows a present state, with axles that pass from now on."""
        marks = [area.field.counted for area in self.areas]
        for area, mark in zip(self.areas, marks, strict=True):

            def caught_up(state, mark=mark):
                return (state["blocks"]["COUNTED"]["axles"] or 0) > mark and abs(self.site.now() - state["at"]) < 5

            area.seen.append(self.await_state(area, caught_up, "new axles"))

    def await_warrants(self):
        """Until every dispatcher has seen another one through. So messages still reach the drivers."""
        marks = [area.dispatcher.finished for area in self.areas]
        for area, mark in zip(self.areas, marks, strict=True):
            self.await_state(area, lambda _, a=area, mark=mark: a.dispatcher.finished > mark, "a finished warrant")

    def await_state(self, area, wanted, what):
        def attempt():
            assert not self.site.dead(), f"{self.site.dead()} ended unasked."
            for job in (*self._desks, *self._fields, *self._screens):
                if job.done():
                    job.result()
            time.sleep(0.1)
            return (state := area.screen.state()) and wanted(state) and state

        return wait_for(attempt, f"{what} on the screen of {area.slug}", PATIENCE)

    def evidence(self):
        """Ends the load and the site's processes."""
        self.await_warrants()
        for stop, jobs in ((self._stop_desks, self._desks), (self._stop_field, self._fields)):
            stop.set()
            for job in jobs:
                job.result(PATIENCE)
        ended = self.site.now()
        for area in self.areas:
            area.seen.append(self.await_state(area, lambda state: state["at"] > ended, "the last event"))
        self.end()
        self.site.kill(*set(self.site.running()) - {"database"})
        moments = {area.slug: [state["at"] for state in area.seen] for area in self.areas}
        code = f"sys.path.insert(0, {str(ROOT)!r}); from tests.faults.audit import audit\n"
        audits = in_database(self.site.stack, f"{code}result = [audit(*each) for each in {moments}.items()]")
        return [
            checkers.Evidence(
                *(area.field.counted, area.field.acknowledged, area.field.messages, area.dispatcher.answers),
                *(area.screen.frames, area.seen, area.outages),
                **audit,
            )
            for area, audit in zip(self.areas, audits, strict=True)
        ]

    def check(self):
        evidence = self.evidence()
        for each in evidence:
            assert not (found := checkers.broken(each)), found
        return evidence

    def end(self):
        for stop in (self._stop_desks, self._stop_field, self._over):
            stop.set()

    async def _watch(self, screen):
        watching = asyncio.create_task(screen.run())
        while not self._over.is_set() and not watching.done():
            await asyncio.sleep(0.2)
        if watching.done():
            watching.result()


def _in_thread(function, *arguments):
    """A daemon, so that a gateway still waiting for a broken site cannot keep pytest from ending."""
    future = Future()

    def run():
        try:
            future.set_result(function(*arguments))
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future
