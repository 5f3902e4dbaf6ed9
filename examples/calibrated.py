"""EABC with configs/eabc-calibrated.toml under a name of its own, so that one experiment can hold both EABCs."""

from fdafsp_cli.algorithms.eabc.main import eabc
from fdafsp_cli.catalogue.built_in import ALGORITHMS
from fdafsp_cli.formats.config import read_config
from fdafsp_cli.resources import CONFIGS
from fdafsp_cli.search.run import Run

VALUES = ALGORITHMS["eabc"].configure(read_config(CONFIGS / "eabc-calibrated.toml"))


def eabc_calibrated(run: Run) -> None:
    """EABC with calibrated values."""
    eabc(run, **VALUES)
