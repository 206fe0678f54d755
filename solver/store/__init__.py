"""What outlasts a restart, in one SQLite file. Whatever cannot be done raises `InputError`."""

from solver.store.cases import CaseContent, CaseStore, SavedCase
from solver.store.database import FOLDER_VARIABLE, Database, data_folder
from solver.store.networks import NetworkStore, SavedNetwork, new_key

__all__ = [
    "FOLDER_VARIABLE",
    "CaseContent",
    "CaseStore",
    "Database",
    "NetworkStore",
    "SavedCase",
    "SavedNetwork",
    "data_folder",
    "new_key",
]
