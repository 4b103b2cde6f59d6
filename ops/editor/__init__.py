"""The admin pages for track data. They edit the draft; nothing reaches the twin until it is published."""
