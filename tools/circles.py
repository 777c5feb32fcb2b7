"""Exits 1 if modules of the product import each other in a circle, also inside a function or only for types."""

import graphlib
import sys

import grimp


def circle(package):
    graph = grimp.build_graph(package, cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) - {module} for module in graph.modules}
    try:
        graphlib.TopologicalSorter(imports).prepare()
    except graphlib.CycleError as found:
        return found.args[1][::-1]
    return None


if __name__ == "__main__":
    if modules := circle("station_tui"):
        sys.exit("An import circle: " + " -> ".join(modules))
    print("No import circle.")
