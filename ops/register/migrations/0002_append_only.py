"""The database itself refuses to change or remove an entry. A simulated one may go, so that the demo can start afresh."""

from typing import Any

from django.db import migrations

WHY = "'An entry in the register is never changed or removed.'"
REFUSE = f"BEGIN SELECT RAISE(ABORT, {WHY}); END"
CALL = "EXECUTE FUNCTION register_refuse()"
CREATE = {
    "sqlite": [
        f"CREATE TRIGGER register_no_update BEFORE UPDATE ON register_entry {REFUSE}",
        f"CREATE TRIGGER register_no_delete BEFORE DELETE ON register_entry WHEN NOT OLD.simulated {REFUSE}",
        # INSERT OR REPLACE removes a row without running the trigger above.
        "CREATE TRIGGER register_no_replace BEFORE INSERT ON register_entry WHEN EXISTS (SELECT 1 FROM register_entry"
        f" WHERE id = NEW.id OR (area_id = NEW.area_id AND number = NEW.number)) {REFUSE}",
    ],
    "postgresql": [
        "CREATE FUNCTION register_refuse() RETURNS trigger LANGUAGE plpgsql"
        f" AS $$ BEGIN RAISE integrity_constraint_violation USING MESSAGE = {WHY}; END $$",
        f"CREATE TRIGGER register_no_update BEFORE UPDATE ON register_entry FOR EACH ROW {CALL}",
        f"CREATE TRIGGER register_no_delete BEFORE DELETE ON register_entry FOR EACH ROW WHEN (NOT OLD.simulated) {CALL}",
        f"CREATE TRIGGER register_no_truncate BEFORE TRUNCATE ON register_entry {CALL}",
    ],
}
DROP = {
    "sqlite": [f"DROP TRIGGER register_no_{what}" for what in ("update", "delete", "replace")],
    "postgresql": ["DROP FUNCTION register_refuse CASCADE"],
}


def running(statements: dict[str, list[str]]) -> Any:
    def run(apps: Any, editor: Any) -> None:
        for statement in statements[editor.connection.vendor]:
            editor.execute(statement, None)

    return run


class Migration(migrations.Migration):
    dependencies = [("register", "0001_initial")]
    operations = [migrations.RunPython(running(CREATE), running(DROP))]
