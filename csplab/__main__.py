"""`python -m csplab` is the command `csplab`."""

from csplab.experiments.cli.main import main

if __name__ == "__main__":
    main()
