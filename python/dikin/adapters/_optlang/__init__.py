"""The parts of `dikin.adapters.optlang`."""

# optlang tells an object's interface by the module of its class, and pickles name that module too.
INTERFACE = "dikin.adapters.optlang"
