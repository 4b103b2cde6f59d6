"""Who is asking: gateway tokens, what each may say, and what happens when one is revoked."""
