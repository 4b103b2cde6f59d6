"""Mending findings where they are shown, many at once."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from ops.editor.draft import remind_to_publish
from ops.editor.links import NO_BUFFER_STOP, end_of
from ops.track import rows
from ops.track.checking import check
from ops.track.history import noting
from ops.track.models import Area, BufferStop
from twin.kernel.texts import say


@require_POST
def add_buffer_stops(request: HttpRequest, pk: int) -> HttpResponse:
    area = get_object_or_404(Area, pk=pk)
    ticked = set(request.POST.getlist("end"))
    with noting(area, request.user.get_username(), say("Added buffer stops")):
        # Only where the finding still stands: a colleague may have joined that end to something.
        found = [f for f in check(rows.read(area)).warnings if f.kind == NO_BUFFER_STOP]
        ends = [(f.subject, end_of(f)) for f in found if f"{f.subject}:{end_of(f)}" in ticked]
        for track, end in ends:
            BufferStop.objects.create(area=area, track=area.track_set.get(code=track), end=end)
    messages.info(request, _("Buffer stops added: {count} of {ticked}.").format(count=len(ends), ticked=len(ticked)))
    if ends:
        remind_to_publish(request, area)
    return redirect("admin:track_area_publish", area.pk)
