"""Hydra's view of conf/ and of a user's own folder, with its errors put in plain words."""

import logging
import os
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, cast

import yaml
from hydra import version
from hydra._internal.config_loader_impl import ConfigLoaderImpl
from hydra._internal.utils import create_config_search_path
from hydra.core.config_search_path import SearchPathQuery
from hydra.errors import HydraException
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from ctt.core.paths import DATA
from ctt_validator.errors import InputError, choose

DEFAULT_NAME = "config"
_CONF = DATA / "conf"
_log = logging.getLogger(__name__)


class Sources:
    """As with Hydra's --config-dir, the user's folder is searched after the application's.

    Hydra's public compose() cannot take its primary file from such a folder, hence the loader.
    """

    def __init__(self, folder: Path | None = None, name: str | None = None) -> None:
        self.folder = folder and folder.expanduser()
        version.setbase(None)
        path = create_config_search_path(str(_CONF))
        if self.folder:
            if not self.folder.is_dir():
                raise InputError("--config-dir must name a folder", str(folder))
            last = SearchPathQuery(provider="schema")
            path.prepend("command-line", f"file://{self.folder.resolve()}", last)
        self._loader = ConfigLoaderImpl(path)
        name = (name or DEFAULT_NAME).removesuffix(".yaml")
        self.name = name if self._files(name) else choose("--config-name", name, self.options(""))

    def options(self, group: str) -> list[str]:
        """Empty unless it is a group."""
        if "." in group or group.startswith(("hydra", "/")):
            return []
        folders = filter(None, (_CONF, self.folder))
        return sorted({path.stem for each in folders for path in (each / group).glob("*.yaml")})

    def compose(self, overrides: list[str]) -> DictConfig:
        with self.explained():
            composed = self._loader.load_configuration(self.name, overrides, RunMode.RUN)
        for name in self._used(composed):
            if len(files := self._files(name)) > 1:
                _warn_once(f"{files[1]} is not used, as ctt has its own {name}; rename yours")
        return composed

    def option(self, group: str, choice: str | None) -> dict[str, Any]:
        """What that one file says, before any override."""
        if not self._files(name := f"{group}/{choice}"):
            return {}
        loaded: Any = self._loader.repository.load_config(name)
        values = cast(dict[str, Any], OmegaConf.to_container(loaded.config))
        return values.get(group, {}) if loaded.header["package"] == "_global_" else values

    def file(self, name: str) -> Path | None:
        return next(iter(self._files(name)), None)

    def place_of(self, key: str, composed: DictConfig) -> tuple[str | None, int | None]:
        """The user's file and line that set a key, if one can be found."""
        pattern = re.compile(rf"""(^|[\s{{,"']){re.escape(key.rpartition(".")[2])}["']?\s*:""")
        for path in filter(None, map(self.file, self._used(composed))):
            lines = [] if path.is_relative_to(_CONF) else path.read_bytes().splitlines()
            for number, line in enumerate(lines, 1):
                if pattern.search(line.decode(errors="replace").partition("#")[0]):
                    return str(path), number
        return None, None

    @contextmanager
    def explained(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings(action="ignore"):
                yield
        except InputError:
            raise
        except yaml.MarkedYAMLError as error:
            mark = error.problem_mark
            place = (mark.name, mark.line + 1) if mark else (None, None)
            raise InputError(f"not valid YAML: {error.problem}", *place) from None
        except (UnicodeDecodeError, yaml.YAMLError) as error:
            start = getattr(error, "object", b"")
            files = self.folder.rglob("*.yaml") if self.folder and start else ()
            file = next((each for each in files if start in each.read_bytes()), self.folder)
            raise InputError("not plain YAML in UTF-8; save it as that", str(file)) from None
        except (HydraException, OmegaConfBaseException, ValueError, RecursionError) as error:
            lines = (str(each).partition("\n")[0] for each in (error, error.__cause__ or ""))
            raise InputError(f"the configuration: {' '.join(lines).strip()}") from None

    def _used(self, composed: DictConfig) -> list[str]:
        choices = composed.hydra.runtime.choices.items()
        return [self.name, *(f"{g}/{c}" for g, c in choices if c and not g.startswith("hydra"))]

    def _files(self, name: str) -> list[Path]:
        paths = (folder / f"{name}.yaml" for folder in (_CONF, self.folder) if folder)
        return list({path.resolve(): path for path in paths if os.path.isfile(path)}.values())


@cache
def _warn_once(text: str) -> None:
    _log.warning("%s", text)
