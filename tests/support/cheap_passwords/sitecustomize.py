"""Loaded by a test stack's processes, and by no others: a password is hashed with a thousandth of the work.

It waits until Django's hashers are imported, since many commands never load Django.
"""

import sys
from importlib.machinery import PathFinder, SourceFileLoader


class _Cheapening(SourceFileLoader):
    @classmethod
    def find_spec(cls, name, path, target=None):
        if name != "django.contrib.auth.hashers":
            return None
        spec = PathFinder.find_spec(name, path)
        spec.loader = cls(name, spec.origin)
        return spec

    def exec_module(self, module):
        super().exec_module(module)
        module.PBKDF2PasswordHasher.iterations = 1000


sys.meta_path.insert(0, _Cheapening)
