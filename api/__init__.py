"""REST and websocket endpoints, credentials and the gateway client."""
