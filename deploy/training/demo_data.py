"""What the demo keeps in the database: one training area and a login."""

import secrets

from django.contrib.auth.models import Group, User

from deploy.storage.folder import DataFolder, write_private
from ops.drills.areas import make_demo
from ops.drills.models import Training
from ops.journal.live import current_state
from ops.people.models import Grant
from ops.track.models import Area
from twin.track.network import Network

LOGIN_GROUP = "Demo login"  # tells our account from a real person's who happens to be called demo


def has_real_areas() -> bool:
    return Area.objects.filter(simulated=False).exists()


def replace_area(network: Network, faulty_odometer: str = "", nudges: bool = False) -> None:
    Area.objects.filter(simulated=True).delete()
    make_demo(network, faulty_odometer, nudges)


def trouble(network: Network) -> str:
    """Why its simulator gave up, if it has."""
    return Training.objects.get(area__slug=network.id).trouble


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
    """And with it the demo's simulator, which a later `serve` must not carry on."""
    if User.objects.filter(groups__name=LOGIN_GROUP, is_active=True).update(is_active=False):
        Training.objects.filter(source=None).update(wanted=False)
