"""The benchmark harness behind `./dev bench`; docs/benchmarks.md describes its method."""
