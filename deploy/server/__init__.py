"""What every request passes through, and the logs."""
