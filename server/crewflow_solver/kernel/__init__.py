"""Code that Numba compiles. It works in place on named arrays and allocates nothing."""
