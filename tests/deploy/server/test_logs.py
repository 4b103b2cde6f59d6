import json
import logging

from deploy.server.logs import JsonLines, WithoutTokens

TOKEN = "bp_" + "x7-Q" * 10


def failure():
    error = ConnectionError("redis://:hunter2@127.0.0.1:6379/0 refused")
    message = 'Cannot answer %s\n{"level": "forged"}'
    return logging.LogRecord("api", logging.ERROR, "", 1, message, (f"/track/{TOKEN}/",), (type(error), error, None))


def test_a_json_entry_is_one_line_whatever_it_quotes():
    [line] = JsonLines().format(failure()).splitlines()
    entry = json.loads(line)
    assert entry.keys() == {"time", "level", "role", "pid", "logger", "message", "exception"}
    assert (entry["level"], entry["message"]) == ("ERROR", 'Cannot answer /track/bp_[hidden]/\n{"level": "forged"}')


def test_neither_format_shows_a_token_or_a_password():
    for formatter in (JsonLines(), WithoutTokens()):
        text = formatter.format(failure())
        assert TOKEN not in text
        assert "redis://:[hidden]@127.0.0.1:6379/0 refused" in text
