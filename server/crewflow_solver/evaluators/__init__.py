"""The two ways to price an order, behind one interface."""
