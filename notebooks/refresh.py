"""Run notebooks in a kernel, and store outputs that a code host can show.

    python notebooks/refresh.py [NOTEBOOK]...

Code hosts strip the styles of an HTML output, so each picture is stored as its SVG instead.
"""

import os
import sys
import tempfile
from pathlib import Path

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient

SVG_TOO = """
get_ipython().display_formatter.formatters["image/svg+xml"].for_type(
    object, lambda value: value.svg() if hasattr(value, "svg") else None
)
"""
WIDGET = "application/vnd.jupyter.widget-view+json"
BEST_FIRST = ["image/svg+xml", "image/png", "text/plain"]


def run(path):
    """The notebook with all its outputs, from this Python and an empty folder."""
    notebook = nbformat.read(path, as_version=4)
    notebook.cells.insert(0, nbformat.v4.new_code_cell(SVG_TOO))
    with tempfile.TemporaryDirectory() as folder:
        # With no folders to search, a user's own "python3" kernel cannot stand in for this one.
        kernel = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
        if os.name == "posix":
            kernel.transport, kernel.ip = "ipc", str(Path(folder, "kernel"))
        client = NotebookClient(notebook, km=kernel, timeout=600, coalesce_streams=True)
        environment = {**os.environ, "IPYTHONDIR": folder, "TMPDIR": folder}
        environment.pop("MPLBACKEND", None)
        client.execute(cwd=folder, env=environment, cleanup_kc=True)
    del notebook.cells[0]
    return notebook


def trim(notebook):
    """Leaves one form of each output, and nothing that changes from run to run."""
    notebook.metadata.language_info = {"name": "python"}
    notebook.metadata.pop("widgets", None)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    for number, cell in enumerate(code, 1):
        cell.execution_count = number
        cell.metadata.pop("execution", None)
        # A widget is nothing without its kernel.
        cell.outputs = [each for each in cell.outputs if WIDGET not in each.get("data", ())]
        for output in cell.outputs:
            if "execution_count" in output:
                output.execution_count = number
            if "data" in output:
                form = next(form for form in BEST_FIRST if form in output.data)
                output.data = {form: output.data[form]}
    return notebook


if __name__ == "__main__":
    for path in sys.argv[1:] or sorted(Path(__file__).parent.glob("*.ipynb")):
        nbformat.write(trim(run(path)), path)
        print(path)
