"""Puts the library into the wheel, and its Rust source into the source archive."""

import json
import os
import shutil
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

CRATE_FILES = ["Cargo.toml", "Cargo.lock", "build.rs", "cbindgen.toml", "src"]
CRATE_IN_ARCHIVE = "crate"


class LibraryHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        crate = root / CRATE_IN_ARCHIVE if (root / CRATE_IN_ARCHIVE).is_dir() else root.parents[1]
        licences = [path.name for path in crate.glob("LICENSE*")]
        included = build_data["force_include"]
        if self.target_name == "sdist":
            for name in CRATE_FILES + licences:
                included[str(crate / name)] = f"{CRATE_IN_ARCHIVE}/{name}"
            return
        library = build_library(crate)
        for path in [library, *(crate / name for name in licences)]:
            included[str(path)] = f"trawl/{path.name}"
        # ctypes loads the library, so the wheel is bound to a platform but to no Python version.
        platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data.update(pure_python=False, tag=f"py3-none-{platform}")


def build_library(crate: Path) -> Path:
    cargo = os.environ.get("CARGO", "cargo")
    if shutil.which(cargo) is None:
        raise RuntimeError("building libtrawl needs Rust's cargo: install Rust, or use a wheel")
    flags = ["--release", "--lib", "--locked", "--message-format=json-render-diagnostics"]
    built = subprocess.run([cargo, "build", *flags], cwd=crate, stdout=subprocess.PIPE, check=True)
    return next(
        Path(name)
        for message in map(json.loads, built.stdout.splitlines())
        if message["reason"] == "compiler-artifact" and message["target"]["name"] == "trawl"
        for name in message["filenames"]
        if name.endswith((".so", ".dylib", ".dll"))
    )
