"""The REST routes and their OpenAPI description."""
