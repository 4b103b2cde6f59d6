"""Track data as spreadsheets. Nothing here needs a database, and only `writing` needs Django."""
