"""The plan of `bench --against`: another experiment's protocol and runs, and the algorithms that are new to it."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from fdafsp_cli.catalogue.built_in import ALGORITHMS, FIRST_RELEASE, FIRST_VALUES
from fdafsp_cli.catalogue.lookup import check_config
from fdafsp_cli.catalogue.selection import select_instances
from fdafsp_cli.errors import InputError, InputWarning
from fdafsp_cli.experiment.plan import Borrowed, Plan, Settings, enter, load_algorithms, load_instances
from fdafsp_cli.experiment.task import Entrant
from fdafsp_cli.formats.config import Config
from fdafsp_cli.formats.plans.options import ReadOptions
from fdafsp_cli.formats.runs.experiment_json import RECORD_FILE, Record, read_record
from fdafsp_cli.formats.runs.published import comparisons, find_experiment
from fdafsp_cli.formats.runs.reader import RUNS_FILE, folder_runs, runs_file
from fdafsp_cli.formats.runs.row import visible
from fdafsp_cli.formats.runs.stored_instances import stored_instance
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.search.budget import Budget


class Source:
    """The experiment to borrow from. It is only ever read."""

    def __init__(self, given: str) -> None:
        self.folder = find_experiment(Path(given))
        self.name = visible(self.folder.resolve().name)
        path = self.folder / RECORD_FILE
        if not (path.is_file() and runs_file(self.folder).is_file()):
            expected = f"a folder with {RUNS_FILE} and {RECORD_FILE}, or one of {', '.join(comparisons())}"
            raise InputError(f"found no experiment to borrow from; expected {expected}", given)
        self.record = read_record(path, "restore the file")
        if self.record.get("kind") == "tune":
            raise InputError("found a Taguchi study; expected an experiment that `fdafsp bench` made", given)
        try:
            self.settings = _settings(self.record["settings"])
            self._instances = {
                name: (str(entry["hash"]), int(entry["factories"])) for name, entry in self.record["instances"].items()
            }
            first = FIRST_VALUES if self.record["software"]["fdafsp"] == FIRST_RELEASE else {}
            for entry in self.record["algorithms"].values():
                entry["parameters"] = ({} if "hash" in entry else first.get(entry["name"], {})) | entry["parameters"]
        except (AttributeError, KeyError, TypeError, ValueError) as error:
            raise InputError(f"found a damaged or missing entry ({error}); restore the file", path) from None

    def agreed(self, config: Config, runs: int | None, budget: dict[str, Any], **options: Any) -> Settings:
        """Its settings. An option or a config may lower the number of runs, and must agree with all the rest."""
        theirs = self.settings.record()
        given = {name: config.settings.get(name) if value is None else value for name, value in options.items()}
        for name, value in (given | {"budget": Budget(**budget) if budget else None}).items():
            if value is not None and value != (own := self.settings.budget if name == "budget" else theirs[name]):
                cause = f"found the {name.replace('_', ' ')} {value}, but {self.name} was run with {own}"
                raise InputError(f"{cause}; leave it out, as --against takes it from there")
        runs = config.settings.get("runs", self.settings.runs) if runs is None else runs
        if not 1 <= runs <= self.settings.runs:
            raise InputError(f"found --runs {runs}; expected 1 to {self.settings.runs}, as many as {self.name} has")
        return replace(self.settings, runs=runs)

    def plan(
        self, targets: Sequence[str], algos: Sequence[str], config: Config, settings: Settings, reading: ReadOptions
    ) -> Plan:
        if not algos:
            raise InputError(f"found no algorithm to compare with {self.name}; give --algos, such as mine.py:idea")
        instances = self._chosen(targets, config, reading)
        every = folder_runs(self.folder, settings.objective)
        present = {run.algorithm for run in every}
        entries = {name: entry for name, entry in self.record["algorithms"].items() if name in present}
        runs = [run for run in every if run.instance in instances and run.algorithm in entries]
        runs = [run for run in runs if 1 <= run.number <= settings.runs]
        if not runs:
            raise InputError("found no finished run to borrow on these instances", self.folder)
        if lacking := len(instances) * len(entries) * settings.runs - len(runs):
            cause = f"{self.name} is unfinished: it lacks {lacking:,} of the runs to borrow"
            warnings.warn(f"{cause}. Finish it and repeat this command to add them", InputWarning, stacklevel=2)
        named = [name for name in algos if name.strip() not in entries or name.strip() in config.variants]
        algorithms = load_algorithms(named, config) if named else []
        config = check_config(config, algorithms, entries)
        asked = {each.name: enter(each, config, instances.values(), settings) for each in algorithms}
        for name, entry in entries.items():
            self._check_same(name, entry, asked.get(name), config)
        at_hand = {name: _entrant(entry, asked.get(name)) for name, entry in entries.items()}
        record = self.record | {"algorithms": entries}
        runnable = {name: each for name, each in at_hand.items() if each}
        borrowed = Borrowed(self.name, self.folder, record, runs, runnable, every)
        entrants = {name: entrant for name, entrant in asked.items() if name not in entries}
        return Plan("bench", f"against-{self.name}", instances, entrants, settings, reading, config.labels, borrowed)

    def _chosen(self, targets: Iterable[str], config: Config, reading: ReadOptions) -> dict[str, Instance]:
        """Its instances, or those of them that are given by name, by pattern, by suite or as files."""
        objective = self.settings.objective
        names, files = [] if targets else list(self._instances), []
        for target in targets:
            if Path(target).is_file() or (Path(target).is_dir() and Path(target).resolve() != self.folder.resolve()):
                files.append(target)
            else:
                names += select_instances(target, list(self._instances))
        if not files and reading != ReadOptions():
            cause = f"found options for reading tables, but the instances come from {self.name} as it read them"
            raise InputError(f"{cause}; leave those options out, or give the instances' files")
        found = load_instances(files, config, reading, objective) if files else {}
        for name, instance in found.items():
            if name not in self._instances:
                raise InputError(
                    f"found the instance {name!r}, which {self.name} has not run; expected some of its own"
                )
            if instance.fingerprint_for(objective) != self._instances[name][0]:
                cause = f"the instance {name!r} differs from the one that {self.name} ran"
                raise InputError(f"{cause}; give the same file, with the same --factories and other options")
        for name in (name for name in names if name not in found):
            if not (stored := stored_instance(self.folder, name, *self._instances[name], objective)):
                cause = f"cannot find the instance {name!r} as this experiment ran it"
                raise InputError(
                    f"{cause}; give its file or folder, as in `fdafsp bench plans/ --against`", self.folder
                )
            found[name] = replace(stored, name=name)
        return {name: found[name] for name in self._instances if name in found}

    def _check_same(self, name: str, entry: Record, asked: Entrant | None, config: Config) -> None:
        """A borrowed algorithm is not run again, so a command that means something else by its name is refused."""
        cure = f'give yours another name, in a config\'s table such as [{name}-2] with algorithm = "..."'
        code = asked.plugin if asked else None
        origin = (code.name, code.digest) if code else (asked.algorithm, None) if asked else None
        if origin and origin != (entry["name"], entry.get("hash")):
            raise InputError(f"{self.name} has runs of another algorithm or version named {name}; {cure}")
        for key, value in config.parameters.get(name, {}).items():
            if value != (theirs := entry["parameters"].get(key)):
                cause = f"found {key} = {value!r} for {name}, whose runs in {self.name} had {theirs!r}"
                raise config.error(f"{cause}; {cure}", name, key)


def _settings(stored: Record) -> Settings:
    return Settings(
        int(stored["runs"]),
        int(stored["seed"]),
        Budget(**stored["budget"]),
        MaxRule.parse(stored["max_rule"]),
        Objective.parse(stored.get("objective", "makespan")),
        bool(stored.get("stop_at_optimum")),
    )


def _entrant(entry: Record, asked: Entrant | None) -> Entrant | None:
    """A borrowed algorithm as it was run. A user's own is at hand only if the command names its file."""
    if "hash" in entry:
        return asked and replace(asked, parameters=entry["parameters"])
    algorithm = ALGORITHMS.get(entry["name"])
    return Entrant(algorithm.name, algorithm.configure(Config()) | entry["parameters"]) if algorithm else None
