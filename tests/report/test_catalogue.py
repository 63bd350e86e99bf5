import subprocess
import sys

import reliab
from tests.helpers import tie


def test_the_terminals_summary_does_not_load_matplotlib(tmp_path):
    reliab.run(tie(), tmp_path / "out.zarr")
    script = (
        "import sys; from reliab.cli.show import show; show(sys.argv[1]); "
        "sys.exit('matplotlib' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script, tmp_path / "out.zarr"], check=True)
