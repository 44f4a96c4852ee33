"""The project as a task network, described once for everything that prices or checks it."""
