"""Whether VTK can draw here. It crashes its process where it cannot, so another process tries first."""

import os
import subprocess
import sys
from functools import cache

from fepost.errors import InputError

_TRIAL = """
import vtkmodules.vtkRenderingOpenGL2
from vtkmodules.vtkRenderingCore import vtkRenderer, vtkRenderWindow
window = vtkRenderWindow()
window.SetOffScreenRendering(True)
window.AddRenderer(vtkRenderer())
window.Render()
print(window.GetClassName() if window.SupportsOpenGL() else "")
"""
_INSTEAD = "Pictures need neither a display nor a driver: add --screenshot F.png, or open report.html."


@cache
def _window_class() -> str:
    """The kind of window that VTK makes; empty if it makes none."""
    try:
        done = subprocess.run([sys.executable, "-P", "-c", _TRIAL], capture_output=True, timeout=120, check=True)
    except (OSError, subprocess.SubprocessError):
        return ""
    return done.stdout.decode(errors="replace").strip()


def require_driver(window: bool) -> None:
    """Refuse to go on without OpenGL, or without a display if a window is wanted."""
    install = (
        "Install a graphics driver with OpenGL 3.2. Without a graphics card, Mesa will do: on Debian and Ubuntu "
        "`apt install libgl1 libglx-mesa0 libgl1-mesa-dri libosmesa6`, on Fedora `dnf install mesa-libGL "
        "mesa-dri-drivers`, and on Windows Mesa3D's opengl32.dll beside python.exe."
    )
    if window and sys.platform not in ("win32", "darwin") and not os.environ.get("DISPLAY"):
        remedy = f"Run it on a desktop, or through `ssh -X`. {_INSTEAD}\nA window also needs a driver. {install}"
        raise InputError("view", "there is no display to open a window on.", remedy)
    made = _window_class()
    if not made or (window and ("EGL" in made or "OSOpenGL" in made)):
        raise InputError("view", "no OpenGL window can be opened here.", f"{install}\n{_INSTEAD}")
