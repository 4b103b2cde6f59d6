"""Questions on their way to the worker that holds an area's twin, and the answers on their way back.

They change nothing, so they travel through Redis alone. One that is lost is simply asked again.
"""

import logging
import secrets
import time
from typing import Any

import msgspec

from ops.journal.broker import key, redis
from ops.journal.lease import ring
from ops.journal.live import is_live
from twin.core import Twin
from twin.kernel.texts import spread

log = logging.getLogger(__name__)

AT_A_TIME = 4  # between two batches, so that questions cannot starve the journal
KEPT = 30  # seconds that an uncollected question or answer stays in Redis
_BEHIND, _FAILED = b"behind", b"failed"


class Unanswered(Exception):
    """No worker with an up-to-date twin answered in time."""


class QuestionFailed(Exception):
    """The twin raised, which is a bug."""


class Question(msgspec.Struct):
    reply_to: str
    deadline: float
    body: Any


def ask(area_id: int, body: object, wait: float) -> bytes:
    """The twin's answer, as JSON."""
    deadline = time.monotonic() + wait
    question = Question(key("answer", secrets.token_hex(16)), time.time() + wait, body)
    answer, waiting = _BEHIND, key("questions", area_id)
    while (left := deadline - time.monotonic()) > 0.01:
        if answer == _BEHIND:
            redis().pipeline().rpush(waiting, msgspec.json.encode(question)).expire(waiting, KEPT).execute()
            ring(area_id)
        # In short waits, because the connection gives up on a long silence.
        _, answer = redis().blpop([question.reply_to], timeout=min(left, 1)) or (None, b"")
        if answer == _FAILED:
            raise QuestionFailed
        if answer == _BEHIND:
            time.sleep(0.1)
        elif answer:
            return answer
    raise Unanswered


def take(area_id: int) -> list[Question]:
    """Call it before applying the journal, so that answers reflect whatever was acknowledged before the asking."""
    found = redis().lpop(key("questions", area_id), AT_A_TIME) or ()
    return [msgspec.json.decode(text, type=Question) for text in found]


def answer(area_id: int, twin: Twin, questions: list[Question]) -> None:
    for question in questions:
        if time.time() > question.deadline:
            continue
        try:
            text = msgspec.json.encode(spread(twin.ask(question.body))) if is_live(twin.now) else _BEHIND
        except Exception:
            # Unlike an event, a question only reads, so the twin is as sound as it was.
            log.exception("Area %s: the twin failed on the question %.300r.", area_id, question.body)
            text = _FAILED
        redis().pipeline().rpush(question.reply_to, text).expire(question.reply_to, KEPT).execute()
