"""What was decided stays decided, whatever the rules are by the time that the journal is read again."""
