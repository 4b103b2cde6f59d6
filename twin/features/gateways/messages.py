"""What this feature sends."""

from typing import Literal

from twin.railway.railway import Message


class ReportAll(Message):
    """The gateway is to report every block and switch again."""

    type: Literal["report_all"]
