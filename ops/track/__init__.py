"""Track data: the draft that engineers edit, and the revisions that the twin runs on."""
