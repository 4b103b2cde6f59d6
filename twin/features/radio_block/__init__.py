"""Method 3: running the line by warrants and written notices when the CTC is down."""
