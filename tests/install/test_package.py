"""The Debian package, unpacked outside the checkout."""

import re
from pathlib import Path

from installing import check_shipped_cases, need, output_of


def test_package_holds_everything_and_names_its_dependencies(build, cases):
    need("dpkg-deb", "dpkg-shlibdeps", "file")
    output_of("cpack", "--config", build / "CPackConfig.cmake", "-B", Path.cwd())
    (package,) = Path().glob("rapidity_*.deb")

    depends = output_of("dpkg-deb", "--field", package, "Depends")
    for library in ("libc6", "libcjson", "libhdf5", "liblua5.4", "libg?omp"):
        assert re.search(library, depends), depends
    assert "python3-matplotlib" in output_of("dpkg-deb", "--field", package, "Recommends")

    output_of("dpkg-deb", "--extract", package, "root")
    names = {path.name for path in Path("root/usr").rglob("*")}
    development = {"librapidity.so", "rapidity.h", "RapidityConfig.cmake", "rapidity.pc"}
    assert development | {"rapidity.1", "completions", "python"} <= names
    check_shipped_cases(Path("root/usr/bin/rapidity").resolve(), cases)
