"""Where InfraCCS keeps its own files, on any system."""

import os
from pathlib import Path


def default_home() -> Path:
    """INFRACCS_HOME, or else the user's data folder."""
    if home := os.environ.get("INFRACCS_HOME"):
        return Path(home).expanduser().absolute()
    import platformdirs

    return platformdirs.user_data_path("infraccs", appauthor=False)
