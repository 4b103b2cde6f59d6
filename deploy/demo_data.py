"""What the demo keeps in the database: one simulated area, its gateways and a login."""

import secrets

import msgspec
from django.contrib.auth.models import Group, User
from django.db import transaction

from api.credentials import add_gateway
from deploy.folder import DataFolder, write_private
from ops.journal.entries import append
from ops.journal.live import current_state
from ops.journal.publishing import publish
from ops.people.models import Grant
from ops.timetable.importing import make_up_timetable
from ops.track.models import Area
from ops.track.store import save_draft
from twin.simulator.berths import berths
from twin.simulator.life import depot_gateways
from twin.track.graph import Graph
from twin.track.network import Network

LOGIN_GROUP = "Demo login"  # tells our account from a real person's who happens to be called demo


def has_real_areas() -> bool:
    return Area.objects.filter(simulated=False).exists()


@transaction.atomic
def replace_area(network: Network) -> dict[str, str]:
    """Start afresh, and return a token for each simulated gateway."""
    from deploy.demo_field import gateway_names

    Area.objects.filter(simulated=True).delete()
    area = save_draft(network)
    area.simulated = True
    area.save(update_fields=["simulated"])
    publish(area, "demo")
    make_up_timetable(area)
    # The depot's units are kept out of the network's own fleet, all of which is run on the line.
    graph = Graph(network)
    if units := [msgspec.to_builtins(berth.vehicle) for berth in berths(graph)]:
        append(area.pk, [{"type": "vehicle.register", "vehicle": unit, "by": "demo"} for unit in units])
    return {name: add_gateway(area, name) for name in dict.fromkeys([*gateway_names(network), *depot_gateways(graph)])}


def has_trains(network: Network) -> bool:
    """True once the page would not be empty."""
    live = current_state(Area.objects.get(slug=network.id))
    return live is not None and bool(live[1]["trains"] or live[1]["gateways"])


def has_moving_trains(network: Network) -> bool:
    live = current_state(Area.objects.get(slug=network.id))
    return live is not None and any(train["speed"] for train in live[1]["trains"].values())


def open_login(folder: DataFolder) -> tuple[str, str]:
    """The password is made up once for each data folder, so a browser stays logged in across runs."""
    kept = folder.path / "demo-password"
    if not kept.exists():
        write_private(kept, "".join(secrets.choice("abcdefghjkmnpqrstuvwxyz23456789") for _ in range(10)))
    password = kept.read_text().strip()
    group, _ = Group.objects.get_or_create(name=LOGIN_GROUP)
    user = group.user_set.first()
    if user is None:
        taken = User.objects.filter(username="demo").exists()
        user = User(username=f"demo-{secrets.token_hex(2)}" if taken else "demo")
    if not (user.password and user.check_password(password)):
        user.set_password(password)
    user.is_active, user.is_superuser = True, False
    user.save()
    user.groups.add(group)
    Grant.objects.update_or_create(user=user, role="administrator", area=None, defaults={"simulated_only": True})
    return user.username, password


def close_login() -> None:
    User.objects.filter(groups__name=LOGIN_GROUP).update(is_active=False)
