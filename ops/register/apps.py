from django.apps import AppConfig


class RegisterConfig(AppConfig):
    name = "ops.register"
    label = "register"

    def ready(self) -> None:
        from ops.journal import readers
        from ops.register.chain import Registrar

        readers.READERS.append(Registrar)
