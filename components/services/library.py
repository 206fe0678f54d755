"""The networks that the dashboard can show: the samples, the saved ones, and unsaved ones."""

import threading
from dataclasses import replace
from itertools import count
from weakref import WeakValueDictionary

from components.services.cache import SharedCache
from components.services.import_report import ImportReport, tables_report
from solver.io import Sample, parse_network, read_network, samples
from solver.model.errors import InputError
from solver.model.network import Network
from solver.store import NetworkStore, new_key
from solver.store.names import LONGEST_NAME

UNSAVED_KEPT, SAVED_IN_MEMORY = 24, 6
TOYS = ("toy", "four-passengers")
LOST = (
    "The server no longer has this network. Open its file again, or choose another from the "
    "Network menu; your scenario is kept."
)


class Library:
    """A key stands for one content for good. A sample's is its name; no other can be guessed.

    A key gives the same `Network` object for as long as anything uses it, which is how a plan
    is known to belong to the network on display.
    """

    def __init__(self, store: NetworkStore) -> None:
        self.samples, self.store = samples(), store
        self._unsaved = SharedCache[tuple[Network, ImportReport]](UNSAVED_KEPT)
        self._bases = SharedCache[str](UNSAVED_KEPT)
        self._samples_read: dict[str, Network] = {}
        self._saved_read = SharedCache[Network](SAVED_IN_MEMORY)
        self._in_use: WeakValueDictionary[str, Network] = WeakValueDictionary()
        self._reading = threading.Lock()

    @property
    def sample_groups(self) -> dict[str, list[Sample]]:
        railways = [sample for name, sample in self.samples.items() if name not in TOYS]
        toys = [self.samples[name] for name in TOYS]
        return {"Sample railways": railways, "Toy examples from the papers": toys}

    def network(self, key: str) -> Network:
        if held := self._unsaved.get(key):
            return held[0]
        if network := self._samples_read.get(key) or self._saved_read.get(key):
            return network
        with self._reading:
            return self._read(key)

    def report(self, key: str) -> ImportReport:
        if sample := self.samples.get(key):
            return tables_report(self.network(key), sample.summary)
        if held := self._unsaved.get(key):
            return held[1]
        if (report := self.store.report(key)) is None:
            raise InputError(LOST)
        return report

    def title(self, key: str) -> str:
        if sample := self.samples.get(key):
            return sample.title
        return (self.store.find(key) or self.network(key)).name

    def as_titled(self, key: str, network: Network) -> Network:
        """For a file, as a network keeps the name that it was read with."""
        return network if network.name == (name := self.title(key)) else replace(network, name=name)

    def versions(self, key: str) -> list[str]:
        """The keys of all its versions, the oldest first. Unsaved corrections come last."""
        base = None if self.is_kept(key) else self._bases.get(key)
        return [*self.versions(base), key] if base else self.store.versions(key) or [key]

    def is_later(self, key: str, than: str) -> bool:
        return than in (keys := self.versions(key)) and keys.index(key) > keys.index(than)

    def has(self, key: str) -> bool:
        return key in self.samples or bool(self._unsaved.get(key) or self.store.find(key))

    def is_kept(self, key: str) -> bool:
        """Whether the network outlasts a restart."""
        return key in self.samples or self.store.find(key) is not None

    def key_of(self, network: Network) -> str | None:
        with self._reading:
            known = [*self._samples_read.items(), *self._in_use.items()]
        return next((key for key, each in known if each is network), None)

    def keep(self, key: str) -> None:
        """Save an unsaved network, under its own name or the next that is free."""
        if not self.is_kept(key):
            network = self.network(key)
            self.store.add(self.free_name(network.name), network, self.report(key), key)

    def free_name(self, wanted: str) -> str:
        taken = {each.name.casefold() for each in self.store.latest()}
        stem = wanted[: LONGEST_NAME - 8].strip() or "Network"
        names = (stem if number == 1 else f"{stem} ({number})" for number in count(1))
        return next(name for name in names if name.casefold() not in taken)

    def open(self, data: bytes, filename: str) -> str:
        """Read a zip or a workbook, and give its key."""
        network = parse_network(data, filename)
        return self.hold(network, tables_report(network, f"Read from {filename}."))

    def hold(
        self, network: Network, report: ImportReport, key: str | None = None, base: str = ""
    ) -> str:
        """Keep an unsaved network until many others have been used since, and give its key.

        `base` is the key of the network that it corrects.
        """
        key = key or new_key()
        if not self.has(key):
            self._bases.put(key, base)
            self._unsaved.put(key, (self._in_use.setdefault(key, network), report))
        return key

    def save(self, name: str, base: str, key: str, network: Network, report: ImportReport) -> str:
        """Under the name that `base` is saved by, it is the next version; under another, a copy.

        It keeps its key where it can, so that a tab which has it open outlasts a restart.
        """
        earlier, wanted = self.store.find(base), None if key in self.samples else key
        if earlier and earlier.name == name.strip() and key != base:
            saved = self.store.update(base, network, report, wanted)
        else:
            saved = self.store.add(name, network, report, wanted)
        self._saved_read.put(saved, self._in_use.setdefault(saved, network))
        return saved

    def _read(self, key: str) -> Network:
        if sample := self.samples.get(key):
            if key not in self._samples_read:
                self._samples_read[key] = read_network(sample.path)
            return self._samples_read[key]
        if (network := self._in_use.get(key) or self.store.network(key)) is None:
            raise InputError(LOST)
        self._saved_read.put(key, self._in_use.setdefault(key, network))
        return network
