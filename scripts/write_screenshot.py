"""Runs the demo in a scratch database and saves the top of its page as docs/demo.png. Needs Chromium.

It prints the two tables that the README quotes, from the same run.
"""

import io
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

OUT = Path(__file__).resolve().parent.parent / "docs" / "demo.png"
README = OUT.parent.parent / "README.md"
WIDTH, YEAR_STEP = 1120, "2"  # 2040, when some pipes still have room for later


def write_demo_page(home: str) -> Path:
    environment = os.environ | {"INFRACCS_HOME": home, "INFRACCS_DATABASE_URL": ""}
    try:
        subprocess.run([sys.executable, "-m", "infraccs", "demo"], env=environment, check=True)
        [query] = re.findall(r'infraccs sql "([^"]+)"', README.read_text(encoding="utf-8"))
        subprocess.run([sys.executable, "-m", "infraccs", "sql", query], env=environment, check=True)
    finally:
        subprocess.run([sys.executable, "-m", "infraccs", "db", "stop"], env=environment, check=False)
    return Path(home) / "demo.html"


def photograph(path: Path, chromium: str) -> bytes:
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=chromium) as browser:
        page = browser.new_page(viewport={"width": WIDTH, "height": 820}, device_scale_factor=1.5)
        page.goto(path.as_uri())
        page.fill("#year", YEAR_STEP)
        page.locator("#year").blur()
        height = page.evaluate("document.getElementById('atlas').getBoundingClientRect().bottom") + 28
        return page.screenshot(full_page=True, clip={"x": 0, "y": 0, "width": WIDTH, "height": height})


def main() -> None:
    chromium = shutil.which("chromium") or sys.exit("Chromium is missing. Run scripts/setup.sh clients.")
    with tempfile.TemporaryDirectory() as home:
        picture = Image.open(io.BytesIO(photograph(write_demo_page(home), chromium)))
    picture.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(OUT, optimize=True)
    print(OUT)


if __name__ == "__main__":
    main()
