"""The only code that touches Java. It runs in a worker process, where a JVM can do no harm."""
