"""The service that each train runs: its plan, its progress and its delay."""
