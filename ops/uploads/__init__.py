"""Bringing a file into an area: reading it on the slow queue, the preview, and the admin's pages for both ways."""
