"""Solver plug-ins for modelling tools: import `dikin.adapters.cvxpy`, `.pulp` or `.pyomo`."""
