"""Code that Numba compiles. Every function works in place on named arrays and allocates nothing."""
