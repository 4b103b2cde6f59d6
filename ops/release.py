"""Which release this is. The package's version is read from here."""

RELEASE = "0.2.0"
