"""What this feature declares."""

from twin.planning import questions
from twin.railway.feature import Feature

FEATURE = Feature(
    questions={
        "warrant.options": questions.limits,
        "warrant.check": questions.check,
        "warrant.suggest": questions.suggest,
    }
)
