"""Two scripts measure the core from within, by functions that a wheel does not have."""

from dikin import _core


def require_bench_build() -> None:
    if not hasattr(_core, "rehearse"):
        raise SystemExit(
            "this script needs dikin built with the option DIKIN_BENCH; in the checkout, run:\n"
            "    pip install --config-settings cmake.define.DIKIN_BENCH=ON '.[bench]'"
        )
