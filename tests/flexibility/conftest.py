from tests.commands.conftest import folder, turnback

__all__ = ["folder", "turnback"]
