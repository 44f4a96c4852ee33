"""How good an order is: lower bounds, and the mixed-integer program that closes the gap."""
