"""The register: every step of radio block, with who, when and the exact text."""
