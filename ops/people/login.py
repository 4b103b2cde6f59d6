"""The login form, which the site and the admin share."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.forms import AuthenticationForm
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext

from ops.people.guard import public
from ops.people.throttle import Attempt, MustWait, remember_browser


class LoginForm(AuthenticationForm):
    must_wait = 0

    def clean(self) -> dict[str, Any]:
        if self.errors or self.request is None:
            return self.cleaned_data  # a field is empty, so no password is tried
        attempt = Attempt.of(self.request, self.cleaned_data["username"])
        try:
            with attempt.turn():
                try:
                    cleaned = super().clean()
                except ValidationError:
                    attempt.failed()
                    raise
        except MustWait as wait:
            self.must_wait = wait.seconds
            words = gettext("Too many wrong passwords have come from here. Try again in %(seconds)s s.")
            raise ValidationError(words, "wait", {"seconds": wait.seconds}) from None
        attempt.succeeded()
        return cleaned


def login_page(view: Callable[..., Any]) -> Callable[..., HttpResponse]:
    """For a view that shows LoginForm."""

    @wraps(view)
    def page(request: HttpRequest) -> HttpResponse:
        response: HttpResponse = view(request)
        if request.method == "POST" and response.status_code == 302:
            remember_browser(response, request.user.get_username())
        elif seconds := getattr(getattr(response, "context_data", {}).get("form"), "must_wait", 0):
            response.status_code, response["Retry-After"] = 429, seconds
        return response

    return public(page)
