"""`python -m crewflow`, for where the `crewflow` command is not on PATH."""

from crewflow.cli.main import main

raise SystemExit(main())
