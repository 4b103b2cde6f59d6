"""Where each train has been, and how that compared with detection."""
