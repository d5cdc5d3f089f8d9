"""Draw the manual's pictures, by running the code of the pages that show them.

python scripts/make_pictures.py
"""

import contextlib
import re
from pathlib import Path

import matplotlib as mpl

ROOT = Path(__file__).resolve().parents[1]

if __name__ == "__main__":
    with contextlib.chdir(ROOT / "docs"), mpl.rc_context({"savefig.dpi": 80}):
        for page in ROOT / "README.md", ROOT / "docs" / "gallery.md":
            blocks = re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)
            exec("\n".join(blocks), {})
