"""Writes docs/study.md from the settings schema. Run it after changing a key, a default or a description."""

from pathlib import Path

from infraccs.settings.reference import reference

if __name__ == "__main__":
    (Path(__file__).parents[1] / "docs" / "study.md").write_text(reference(), encoding="utf-8", newline="\n")
