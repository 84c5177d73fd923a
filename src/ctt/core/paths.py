"""Where the package's own data, the user's cache and the user's runs live."""

import os
from pathlib import Path

import platformdirs

PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries conf/ and instances/ inside the package; a checkout has them at its top.
DATA = PACKAGE / "_data" if (PACKAGE / "_data").is_dir() else PACKAGE.parent.parent
TRACKING_FOLDER = Path("mlruns")  # the default; conf/config.yaml names it too


def cache_folder() -> Path:
    """Holds downloaded instances and compiled kernels; safe to delete."""
    return Path(os.environ.get("CTT_CACHE") or platformdirs.user_cache_path("ctt"))
