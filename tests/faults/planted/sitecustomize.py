"""Loaded by the processes of a site under test, and by no others: a wall clock that the test can step.

With FAULTS_DEFECT it also breaks the product on purpose, to show that the checkers notice.
"""

import mmap
import os
import time
from pathlib import Path

with Path(os.environ["FAULTS_CLOCK"]).open("rb") as _file:
    _error = memoryview(mmap.mmap(_file.fileno(), 8, access=mmap.ACCESS_READ)).cast("d")
_true_time = time.time
time.time = lambda: _true_time() + _error[0]

if _defect := os.environ.get("FAULTS_DEFECT"):
    import django

    _set_up = django.setup

    def _set_up_with_defect(*arguments, **named):
        _set_up(*arguments, **named)
        django.setup = _set_up
        exec(_defect, {})

    django.setup = _set_up_with_defect
