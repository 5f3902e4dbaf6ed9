"""The built-in algorithms by name. Their parameters' defaults are in configs/defaults.toml."""

from pkgutil import resolve_name

from fdafsp_cli.catalogue.entry import Algorithm, Parameter
from fdafsp_cli.catalogue.ranges import RANGES
from fdafsp_cli.formats.config import read_config
from fdafsp_cli.resources import CONFIGS

DEFAULTS = read_config(CONFIGS / "defaults.toml")
FIRST_RELEASE = "0.1.0"
FIRST_VALUES = read_config(CONFIGS / "release-0.1.toml").parameters  # by algorithm, where they are not the defaults

_PAPER = "Zuo, Wang, Fan, Li, Guo, Gao 2023, doi:10.3233/JIFS-230592"
_XIONG = "reconstruction of Xiong, Xing 2014, doi:10.1080/00207543.2014.884290"


def _built_in(name: str, function: str, title: str, source: str, check: str | None = None) -> Algorithm:
    defaults = DEFAULTS.parameters.get(name, {})
    return Algorithm(
        name,
        title,
        source,
        lambda: resolve_name(f"fdafsp_cli.algorithms.{function}"),
        {key: Parameter(defaults[key], *limits) for key, limits in RANGES.get(name, {}).items()},
        lambda *problem: resolve_name(f"fdafsp_cli.algorithms.{check}")(*problem) if check else None,
        FIRST_VALUES.get(name, {}),
    )


ALGORITHMS = {
    algorithm.name: algorithm
    for algorithm in (
        _built_in("eabc", "eabc.main:eabc", "efficient artificial bee colony", _PAPER),
        _built_in(
            "ecica",
            "ecica:ecica",
            "imperialist competitive algorithm with empire cooperation",
            "reconstruction of Li, Su, Lei 2021, doi:10.3233/JIFS-201391",
        ),
        _built_in("ga-rvns", "ga_rvns:ga_rvns", "genetic algorithm with reduced VNS", _XIONG),
        _built_in("vns", "vns:vns", "variable neighbourhood search", _XIONG),
        _built_in(
            "cma",
            "cma:cma",
            "competitive memetic algorithm",
            "reconstruction of Deng, Wang, Wang, Zheng 2016, doi:10.1080/00207543.2015.1084063",
        ),
        _built_in(
            "diwo",
            "diwo:diwo",
            "discrete invasive weed optimisation",
            "reconstruction of Sang, Pan, Li, Wang, Han, Gao, Duan 2019",
        ),
        _built_in("eabc1", "eabc.variants:eabc1", "EABC without subpopulations", _PAPER),
        _built_in("eabc2", "eabc.variants:eabc2", "EABC that searches as plain ABC does", _PAPER),
        _built_in("auto", "auto.main:auto", "annealing, exact methods and bounds; stops at a proof", "this project"),
        _built_in(
            "exact", "exact.main:exact", "dynamic programming over job sets", "this project", "exact.limits:check"
        ),
    )
}
_SIX = ("eabc", "ecica", "ga-rvns", "vns", "cma", "diwo")
GROUPS = {"paper": _SIX, "ablation": ("eabc", "eabc1", "eabc2"), "all": (*_SIX, "eabc1", "eabc2", "auto")}
RESERVED = {*ALGORITHMS, *GROUPS, "bench", "levels", "format"}
